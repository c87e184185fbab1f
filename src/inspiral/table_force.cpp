#include "inspiral/table_force.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "apsis/error.hpp"
#include "apsis/inspiral.hpp"
#include "apsis/table.hpp"
#include "inspiral/circuit.hpp"
#include "inspiral/notes.hpp"
#include "inspiral/tiles.hpp"

namespace apsis {
namespace inspiral {
namespace {

/// The force on one orbit as numbers: alpha, then for each harmonic in turn the coefficients of
/// cos(n chi) and sin(n chi) in F^r and in F^phi.
constexpr std::size_t numbers_per_harmonic = 4;

/// The true harmonics fall as exp(-decay n), but the table's level off at its own error. Any even
/// sampling would take those for lower harmonics, and one of them for the mean. So they fade out,
/// from where the true ones are 1e-7 to well before the 32 e-folds that an average is sampled for.
/// The lowest three always stay, since they drive de/dt however small e is.
double share_kept(std::size_t n, double decay) {
  if (n < 3) return 1;
  const double e_folds = static_cast<double>(n - 2) * decay;
  if (e_folds > 34) return 0;  // below rounding
  return std::erfc((e_folds - 22) / 2) / 2;
}

std::vector<double> force_numbers(const Table& table, const Orbit& orbit) {
  const ForceSeries force = table.total_series(orbit);
  const std::array columns{&force.r.cosine, &force.r.sine, &force.phi.cosine, &force.phi.sine};
  std::vector<double> numbers{table.alpha(orbit).value};
  const double decay = harmonic_decay(orbit);
  for (std::size_t n = 0; n < columns[0]->size(); ++n) {
    const double kept = share_kept(n, decay);
    for (const std::vector<double>* column : columns) numbers.push_back(kept * (*column)[n]);
  }
  return numbers;
}

Acceleration sum_harmonics(std::span<const double> numbers, const OrbitState& state) {
  const double c = state.e > 0 ? state.e_cos_chi / state.e : 1;
  const double s = state.e > 0 ? state.e_sin_chi / state.e : 0;
  double cosine = 1;
  double sine = 0;
  Acceleration force;
  for (std::size_t k = 1; k < numbers.size(); k += numbers_per_harmonic) {
    force.r += numbers[k] * cosine + numbers[k + 1] * sine;
    force.phi += numbers[k + 2] * cosine + numbers[k + 3] * sine;
    const double next_cosine = cosine * c - sine * s;
    sine = sine * c + cosine * s;
    cosine = next_cosine;
  }
  return force;
}

class TableForce : public ForceModel {
 public:
  explicit TableForce(Table table) : table_(std::move(table)) {}

  [[nodiscard]] const Table& table() const { return table_; }

  [[nodiscard]] Acceleration first_order(const OrbitState& state) const override {
    return sum_harmonics(force_numbers(table_, {state.p, state.e}), state);
  }

  void first_order_around(std::span<const OrbitState> states,
                          std::span<Acceleration> accelerations) const override {
    if (states.empty()) return;
    const std::vector<double> numbers = force_numbers(table_, {states[0].p, states[0].e});
    std::ranges::transform(states, accelerations.begin(),
                           [&](const OrbitState& state) { return sum_harmonics(numbers, state); });
  }

  [[nodiscard]] double alpha(const Orbit& orbit) const override {
    return table_.alpha(orbit).value;
  }

  [[nodiscard]] bool contains(const Orbit& orbit) const override {
    return table_.domain().contains(orbit);
  }

  /// The averaged force against the fluxes, which the table interpolates on their own.
  [[nodiscard]] double relative_error(const Orbit& orbit) const override {
    const Interpolated balance = table_.rates(orbit).p;
    const double mismatch = std::abs(adiabatic_rates(*this, orbit).p - balance.value);
    return (mismatch + balance.error) / std::abs(balance.value);
  }

  [[nodiscard]] std::string description() const override {
    return fmt::format("the self-force table for {}, from {}", in_words(table_.domain()),
                       table_.identity());
  }

 private:
  Table table_;
};

class TiledTableForce final : public TableForce {
 public:
  explicit TiledTableForce(const Table& source)
      : TableForce(source), tiles_(source.domain(), [this](const Orbit& orbit) {
          return force_numbers(table(), orbit);
        }) {}

  [[nodiscard]] Acceleration first_order(const OrbitState& state) const override {
    return sum_harmonics(tiles_.at({state.p, state.e}), state);
  }

  [[nodiscard]] double alpha(const Orbit& orbit) const override { return tiles_.at(orbit)[0]; }

 private:
  mutable Tiles tiles_;
};

}  // namespace

std::unique_ptr<ForceModel> tiled_force(const ForceModel& model) {
  const auto* force = dynamic_cast<const TableForce*>(&model);
  if (force == nullptr) return nullptr;
  return std::make_unique<TiledTableForce>(force->table());
}

}  // namespace inspiral

std::unique_ptr<ForceModel> table_force(const Table& table) {
  if (!table.has_force()) {
    throw InputError(
        "the table holds no force, which this method needs: make it without fluxes_only. For "
        "fluxes alone, use the method complete with the terms 0pa");
  }
  return std::make_unique<inspiral::TableForce>(table);
}

}  // namespace apsis
