#include "field/slice.hpp"

#include <algorithm>
#include <cmath>

#include "force/solvers.hpp"

namespace apsis {

Slice::Slice(OrbitSampling& sampling, const FieldRequest& request, Solver solver)
    : hyperboloidal_(request.hyperboloidal),
      mass_(sampling.trajectory(), {request.l, request.m}),
      source_(sampling, mass_),
      tube_(sampling.trajectory(), request.l, 0, false),
      edge_(tube_.edge()),
      solver_(make_solver(solver)),
      retarded_(*solver_) {
  for (const double r : request.radii) {
    if (in_tube(r)) {
      tube_radii_.push_back(r);
    } else {
      probes_[r > edge_[outer] ? outer : inner].push_back(2 / r);
    }
  }
  std::ranges::sort(tube_radii_);
  for (auto& probes : probes_) std::ranges::sort(probes);
}

void Slice::solve(const Batch& batch, const Lanes& omega) {
  tube_ = Worldtube(mass_.trajectory(), mass_.multipole().l, batch.fastest(), false);
  retarded_.solve(mass_.multipole(), batch, omega, tube_, source_,
                  {.in_tube = tube_radii_,
                   .probes = {probes_[outer], probes_[inner]},
                   .accuracy = {.skip_barrier = false}});
}

Slots<Lanes> Slice::amplitude(Side side, const Batch& batch,
                              const std::vector<WeightedParticle>& points) const {
  std::vector<Slots<Lanes>> weights;
  source_.project(batch, tube_, points, weights);
  Slots<Lanes> sum{};
  for (std::size_t node = 0; node < weights.size(); ++node) {
    add_scaled(sum, 1, retarded_.green().amplitude(side, node, weights[node]),
               mass_.multipole().parity());
  }
  return sum;
}

Slice::Modes Slice::modes(Side side, double r, const Slots<Lanes>& amplitude) const {
  const auto index = [](const std::vector<double>& values, double x) {
    return static_cast<std::size_t>(std::ranges::lower_bound(values, x) - values.begin());
  };
  const GreenFunction<Lanes>& green = retarded_.green();
  const auto lanes = in_tube(r) ? green.field(side, index(tube_radii_, r), amplitude)
                                : green.probe(side, index(probes_[side], 2 / r), amplitude);
  const Parity parity = mass_.multipole().parity();
  Modes modes;
  for (int i = 0; i < lane_count; ++i) {
    modes[i] = {fields_in_lane(lanes.value, parity, i), fields_in_lane(lanes.slope, parity, i)};
    // The Green function is on slices of constant t in the tube, and hyperboloidal beyond it.
    if (in_tube(r) != hyperboloidal_) continue;
    modes[i] = on_other_slice(modes[i], hyperboloidal_, lane(green.problem().omega, i), r);
  }
  return modes;
}

WithSlope<Fields> on_other_slice(const WithSlope<Fields>& mode, bool to_hyperboloidal, double omega,
                                 double r) {
  const double rate = to_hyperboloidal ? -omega : omega;
  const std::complex<double> phase = std::polar(1.0, rate * height(r));
  WithSlope<Fields> changed{};
  accumulate(changed, phase, mode);
  accumulate(changed, phase * std::complex(0.0, rate * height_slope(r)), {{}, mode.value});
  return changed;
}

WithSlope<Fields> static_field(const StaticMode& mode, Side side, double r) {
  constexpr double step = 1e-4;
  if (std::isinf(r)) return {};
  if (r >= 2 + step) return mode(side, r);
  // The closed forms are 0/0 on the horizon, so extrapolate from just outside it.
  const double x = (r - 2) / step;
  WithSlope<Fields> sum{};
  accumulate(sum, (x - 2) * (x - 3) / 2, mode(side, 2 + step));
  accumulate(sum, -(x - 1) * (x - 3), mode(side, 2 + 2 * step));
  accumulate(sum, (x - 1) * (x - 2) / 2, mode(side, 2 + 3 * step));
  return sum;
}

double magnitude(const WithSlope<Fields>& h, double r) {
  double size = 0;
  for (int i = 0; i < field_total; ++i) {
    size = std::max({size, std::abs(h.value[i]), std::isinf(r) ? 0 : r * std::abs(h.slope[i])});
  }
  return size;
}

void accumulate(WithSlope<Fields>& sum, std::complex<double> factor,
                const WithSlope<Fields>& term) {
  for (int i = 0; i < field_total; ++i) {
    sum.value[i] += factor * term.value[i];
    sum.slope[i] += factor * term.slope[i];
  }
}

}  // namespace apsis
