// The sources as right-hand sides of the spectral solver. tests/python/test_sources.py checks them
// against the Einstein tensor.

#include <catch2/catch.hpp>
#include <cmath>
#include <map>
#include <random>

#include "apsis/field.hpp"
#include "radial/collocation.hpp"
#include "second_order_sources/job.hpp"

using namespace apsis;

namespace {

using Unknowns = Collocation::Unknowns;

constexpr Orbit orbit{10, 0.3};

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

/// (i/2) (domega/dt) d2u/domega2 along the inspiral. Differentiating the radial equation twice
/// shows that this solves it with the source -E(1).
std::vector<WithSlope<Fields>> particular_solution(const SourceResult& sources,
                                                   const FieldRequest& request) {
  constexpr double step = 0.2;
  const std::array first{1 / 12.0, -2 / 3.0, 0.0, 2 / 3.0, -1 / 12.0};
  const std::array second{-1 / 12.0, 4 / 3.0, -2.5, 4 / 3.0, -1 / 12.0};
  Settings settings;
  settings.puncture_order = 0;
  std::vector<FieldResult> fields;
  double speed = 0;
  double acceleration = 0;
  for (int n = 0; n < 5; ++n) {
    const double time = step * (n - 2);
    fields.push_back(compute_field({orbit.p + time * sources.dp_dt, orbit.e + time * sources.de_dt},
                                   request, settings));
    speed += first[n] * fields[n].omega / step;
    acceleration += second[n] * fields[n].omega / (step * step);
  }
  std::vector<WithSlope<Fields>> solution(request.radii.size());
  for (int n = 0; n < 5; ++n) {
    const double weight = second[n] / (step * step) - acceleration / speed * first[n] / step;
    for (std::size_t j = 0; j < solution.size(); ++j) {
      accumulate(solution[j], {0, weight / (2 * speed)},
                 {fields[n].retarded.value[j], fields[n].retarded.derivative[j]});
    }
  }
  return solution;
}

}  // namespace

TEST_CASE("the spectral solver turns the slow-time source into a known solution") {
  const Multipole multipole = GENERATE(Multipole{2, 2}, Multipole{3, 2});
  const auto [l, m] = multipole;
  const Parity parity = multipole.parity();
  const std::array sigmas{0.04, 0.06, 0.09};  // the ends of the range, and a point within it
  const double omega = 2 * constants(orbit).azimuthal_frequency + constants(orbit).radial_frequency;
  const Collocation solver(l, parity, omega, Collocation::mesh(l, omega, {sigmas[0], sigmas[2]}));

  SourceRequest request{{l}, {m}, {1}, {}};
  std::map<double, std::size_t> nodes;
  static_cast<void>(solver.solve([&](double sigma) {
    if (sigma > sigmas[0] && sigma < sigmas[2]) {
      nodes[sigma] = request.radii.size();
      request.radii.push_back(2 / sigma);
    }
    return Unknowns{};
  }));
  Settings settings;
  settings.lmax = l;
  const SourceResult sources = compute_second_order_sources(orbit, request, settings);
  const auto known = particular_solution(
      sources, {l, m, 1, {}, {2 / sigmas[0], 2 / sigmas[1], 2 / sigmas[2]}, true});

  const auto within = [&](const Collocation::Solution& solution) {
    return solver.evaluate(solution, sigmas[1]).value;
  };
  const Unknowns driven = within(solver.solve([&](double sigma) {
    if (!nodes.contains(sigma)) return Unknowns{};
    return unknowns_of(parity, sigma, sources.modes[0].slow_time[nodes[sigma]]);
  }));
  Unknowns of_ends{};
  for (const int end : {0, 2}) {
    const WithSlope<Unknowns> u = unknowns_of(parity, sigmas[end], known[end]);
    for (int i = 0; i < slot_count(parity); ++i) {
      const Unknowns part = within(solver.solve_jump(sigmas[end], i, u.value[i], u.slope[i]));
      for (int j = 0; j < slot_count(parity); ++j) of_ends[j] += (1.0 - end) * part[j];
    }
  }
  const Unknowns expected = unknowns_of(parity, sigmas[1], known[1].value);
  double miss = 0;
  double size = 0;
  for (int i = 0; i < slot_count(parity); ++i) {
    miss = std::max(miss, std::abs(of_ends[i] - driven[i] - expected[i]));
    size = std::max(size, std::abs(driven[i]));
  }
  CHECK(miss < 1e-7 * size);
}

TEST_CASE("the sources do not depend on the order of their blocks, and resume from them") {
  Settings settings;
  settings.tolerance = 1e-2;
  const Problem problem = source_problem({20, 0.01}, {{1}, {}, {0, 1}, {3, 200}}, settings);
  const auto alone = run_alone<SourceResult>(source_jobs, problem, {});

  const std::unique_ptr<Job> job = source_jobs.start(problem);
  const std::unique_ptr<Job> replay = source_jobs.start(problem);
  const std::unique_ptr<Worker> worker = source_jobs.make_worker();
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
  for (const Result& result : {job->result(), replay->result()}) {
    for (std::size_t n = 0; n < alone.modes.size(); ++n) {
      CHECK(result.as<SourceResult>().modes.at(n).quadratic == alone.modes[n].quadratic);
      CHECK(result.as<SourceResult>().modes.at(n).slow_time == alone.modes[n].slow_time);
    }
  }
}
