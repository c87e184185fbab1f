// The second-order field and its sources, from C++. tests/python checks them against the Einstein
// tensor, the Lorenz condition and the flux.

#include <catch2/catch.hpp>
#include <cmath>
#include <map>
#include <random>

#include "radial/collocation.hpp"
#include "second_order_field/job.hpp"

using namespace apsis;

namespace {

using Unknowns = Collocation::Unknowns;

Unknowns unknowns_of(Parity parity, double sigma, const Fields& fields) {
  Slots<double> slots{};
  for (int i = 0; i < slot_count(parity); ++i) {
    const std::complex<double> z = fields[first_field(parity) + i];
    slots[i] = {z.real(), z.imag()};
  }
  const Slots<double> mixed = to_unknowns(parity, 1 / (1 - sigma), slots);
  Unknowns u{};
  for (int i = 0; i < slot_count(parity); ++i) u[i] = complex_lane(mixed[i], 0);
  return u;
}

/// The unknowns, with their slopes in sigma.
WithSlope<Unknowns> unknowns_of(Parity parity, double sigma, const WithSlope<Fields>& h) {
  WithSlope<Unknowns> u{unknowns_of(parity, sigma, h.value), unknowns_of(parity, sigma, h.slope)};
  for (std::complex<double>& slope : u.slope) slope *= -2 / (sigma * sigma);
  const int divided = parity == Parity::even ? 2 : 1;  // the first by f^divided, and so on
  for (int i = 0; i < divided; ++i) u.slope[i] += (divided - i) / (1 - sigma) * u.value[i];
  return u;
}

/// Values of sigma: the two ends of a range, and a point within it.
using Range = std::array<double, 3>;

/// How far from the field the spectral solver comes at that point, relative to what the sources
/// add there. The field's own run has other radii for the quadratic source, and never forms the
/// slow-time source. Its values at the ends start at the radius `first`.
double spectral_miss(const SecondOrderFieldResult& field, const SecondOrderFieldMode& mode,
                     const Range& sigmas, std::size_t first, double tolerance) {
  const Parity parity = Multipole{mode.l, mode.m}.parity();
  const Collocation solver(mode.l, parity, mode.omega,
                           Collocation::mesh(mode.l, mode.omega, {sigmas[0], sigmas[2]}));
  SourceRequest request{{mode.l}, {mode.m}, {mode.k}, {}};
  std::map<double, std::size_t> nodes;
  static_cast<void>(solver.solve([&](double sigma) {
    if (sigma > sigmas[0] && sigma < sigmas[2]) {
      nodes[sigma] = request.radii.size();
      request.radii.push_back(2 / sigma);
    }
    return Unknowns{};
  }));
  Settings settings;
  settings.tolerance = tolerance;
  const SourceMode source = compute_second_order_sources(field.orbit, request, settings).modes[0];

  const auto within = [&](const Collocation::Solution& solution) {
    return solver.evaluate(solution, sigmas[1]).value;
  };
  const Unknowns driven = within(solver.solve([&](double sigma) {
    Fields rows{};
    for (int i = 0; i < field_total && nodes.contains(sigma); ++i) {
      rows[i] = source.quadratic[nodes[sigma]][i] - source.slow_time[nodes[sigma]][i];
    }
    return nodes.contains(sigma) ? unknowns_of(parity, sigma, rows) : Unknowns{};
  }));
  Unknowns of_ends{};
  for (const int end : {0, 2}) {
    const WithSlope<Fields> h{mode.value[first + end], mode.derivative[first + end]};
    const WithSlope<Unknowns> u = unknowns_of(parity, sigmas[end], h);
    for (int i = 0; i < slot_count(parity); ++i) {
      const Unknowns part = within(solver.solve_jump(sigmas[end], i, u.value[i], u.slope[i]));
      for (int j = 0; j < slot_count(parity); ++j) of_ends[j] += (1.0 - end) * part[j];
    }
  }
  const Unknowns expected = unknowns_of(parity, sigmas[1], mode.value[first + 1]);
  double miss = 0;
  double size = 0;
  for (int i = 0; i < slot_count(parity); ++i) {
    miss = std::max(miss, std::abs(of_ends[i] + driven[i] - expected[i]));
    size = std::max(size, std::abs(driven[i]));
  }
  return miss / size;
}

std::vector<double> radii_of(std::span<const Range> ranges) {
  std::vector<double> radii;
  for (const Range& range : ranges) {
    for (const double sigma : range) radii.push_back(2 / sigma);
  }
  return radii;
}

}  // namespace

TEST_CASE("blocks in any order give a field that the spectral solver reproduces") {
  const Range range{0.3, 0.38, 0.45};  // across the edge of the tube
  Settings settings;
  settings.tolerance = 1e-3;
  const Problem problem =
      second_order_field_problem({10, 0}, {{2}, {1}, {0}, radii_of({&range, 1})}, settings);
  const std::unique_ptr<Job> job = second_order_field_jobs.start(problem);
  const std::unique_ptr<Job> replay = second_order_field_jobs.start(problem);
  const std::unique_ptr<Worker> worker = second_order_field_jobs.make_worker();
  std::mt19937 random(13);  // NOLINT(cert-msc32-c, cert-msc51-cpp)
  std::vector<Block> out;
  while (!job->finished()) {
    while (const std::optional<Block> block = job->draw(true)) out.push_back(*block);
    REQUIRE(!out.empty());
    std::ranges::shuffle(out, random);
    const BlockData data = worker->compute(problem, out.back(), job->input(out.back()), {});
    job->accept(out.back(), data);
    replay->accept(out.back(), data);
    out.pop_back();
  }
  REQUIRE(replay->finished());
  const auto field = std::any_cast<SecondOrderFieldResult>(job->result().value);
  CHECK(field.converged);
  CHECK(replay->result().as<SecondOrderFieldResult>().modes.at(0).value == field.modes.at(0).value);
  CHECK(spectral_miss(field, field.modes[0], range, 0, 1e-3) < 1e-4);
}

// A minute: run it by hand, as `test_second_order_field [slow]`.
TEST_CASE("the spectral solver reproduces the field at (10, 0.3)", "[.slow]") {
  const std::array ranges{Range{0.05, 0.065, 0.085}, Range{0.42, 0.55, 0.65},
                          Range{0.75, 0.82, 0.9}};
  Settings settings;
  settings.tolerance = default_second_order_field_tolerance;
  const SecondOrderFieldResult field =
      compute_second_order_field({10, 0.3}, {{1, 2}, {1, 2}, {1}, radii_of(ranges)}, settings);
  for (const SecondOrderFieldMode& mode : field.modes) {
    for (std::size_t n = 0; n < ranges.size(); ++n) {
      const double miss = spectral_miss(field, mode, ranges[n], 3 * n, 1e-6);
      WARN("l = " << mode.l << ", m = " << mode.m << ", r = " << 2 / ranges[n][1] << ": " << miss);
      CHECK(miss < 1e-5);
    }
  }
}
