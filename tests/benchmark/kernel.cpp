// The share of the processor's peak arithmetic that the radial kernel reaches, both measured here.

#include <fmt/format.h>

#include <ctime>
#include <memory>

#include "radial/taylor_series.hpp"

using namespace apsis;

namespace {

/// The best rate of some rounds, in floating-point operations per second.
template <class Work>
double best_rate(const Work& operations) {
  double best = 0;
  for (int round = 0; round < 10; ++round) {
    const std::clock_t start = std::clock();
    const double count = operations();
    best = std::max(best, count * CLOCKS_PER_SEC / static_cast<double>(std::clock() - start));
  }
  return best;
}

double independent_multiply_adds(Lanes& sink) {
  constexpr int repeats = 5'000'000;
  by_register<Lanes>([&]<class Part>(const Register<Part>& part) {
    std::array<Part, 12> sums;
    const Part factor = 0.999 + 1e-9 * part.load(sink);
    unrolled<0, 12>([&](auto i) { sums[i] = factor + 1.0 * i; });
    for (int n = 0; n < repeats; ++n)
      unrolled<0, 12>([&](auto i) { sums[i] = sums[i] * factor + factor; });
    unrolled<1, 12>([&](auto i) { sums[0] += sums[i]; });
    part.store(1e-9 * sums[0], sink);
  });
  return 2.0 * 12 * lane_count * repeats;
}

/// The multiply-adds that one order of the recurrence needs, without those that prepare it.
constexpr int multiply_adds_per_order() {
  constexpr RecurrencePattern pattern(Parity::even, false);
  int count = 0;
  for (int column = 0; column < slot_total; ++column) {
    for (int n = 0; n < pattern.count; ++n) {
      const RecurrencePattern::Entry& entry = pattern.entries[n];
      if (std::max(entry.row, entry.column) < support(Parity::even, column, false).end)
        count += entry.complex ? 4 : 2;
    }
  }
  return count;
}

}  // namespace

int main() {
  Lanes sink = 1.0;
  const double peak = best_rate([&] { return independent_multiply_adds(sink); });

  const auto series = std::make_unique<TaylorSeries<Lanes, Parity::even, false>>();
  series->set_equations(12, 0.3);
  WithSlope<Columns<Lanes>> state{};
  for (int i = 0; i < slot_total; ++i) state.value[i][i].re = 1.0;
  const double kernel = best_rate([&] {
    double orders = 0;
    for (int n = 0; n < 2000; ++n) {
      series->expand(0.2, 0.05, state, 2e-16);
      orders += series->highest_order() - 1;
    }
    return 2.0 * lane_count * multiply_adds_per_order() * orders;
  });
  fmt::print("peak {:.1f} GFlop/s, Taylor step {:.1f} GFlop/s: {:.0f}%\n", peak / 1e9, kernel / 1e9,
             100 * kernel / peak);
}
