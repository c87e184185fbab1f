#include "source/point_source.hpp"

#include <algorithm>
#include <cmath>

#include "support/fft.hpp"

namespace apsis {

// The midpoint rule is exact up to the harmonic in lambda that is twice its number of points. The
// integrand reaches the fastest rate of its phase, and then the width of its envelope.
int PointSource::points_needed(const Batch& batch) const {
  const Trajectory& trajectory = sampling_->trajectory();
  if (trajectory.orbit().e == 0) return 1;
  const auto [l, m] = mass_.multipole();
  double phase_rate = 0;
  double growth_rate = 0;
  for (const WeightedParticle& x : sampling_->quadrature(16)) {
    const double dt = trajectory.dq_dlambda(x.r) / trajectory.constants().radial_frequency;
    const double speed = trajectory.dr_dt(x);
    for (const int i : {0, lane_count - 1}) {
      const double omega = lane(batch.omega, i);
      const double doppler = std::abs(omega) * speed / (1 - 2 / x.r);
      phase_rate =
          std::max(phase_rate, (std::abs(omega - m * trajectory.dphi_dt(x)) + doppler) * dt);
    }
    growth_rate = std::max(growth_rate, speed / x.r * dt);
  }
  // The spectrum of erfc(x / width) reaches rounding at 12 / width.
  const double envelope = std::max(4.0 * (l + 2), step_width_ > 0 ? l + 2 + 12 / step_width_ : 0);
  const double harmonics = 1.15 * phase_rate + 10 * std::cbrt(phase_rate) + envelope * growth_rate +
                           1.5 * sampling_->smooth_harmonics();
  return fft_size(static_cast<int>(harmonics / 2) + 2);  // few sizes, so that rules are reused
}

std::vector<PointSource::Point> PointSource::prepare(
    const std::vector<WeightedParticle>& particles) const {
  std::vector<Point> points;
  for (const WeightedParticle& x : particles) {
    points.push_back({x.r, mass_.strengths(x), OrbitalPhase(x, mass_.multipole().m)});
    for (double& strength : points.back().strength) strength *= x.weight;
  }
  return points;
}

void PointSource::project(const Batch& batch, const Worldtube& tube,
                          std::vector<Slots<Lanes>>& weights) {
  const int count = points_needed(batch);
  std::vector<Point>& rule = rules_[count];
  if (rule.empty()) rule = prepare(sampling_->quadrature(count));
  accumulate(batch, tube, rule, weights);
}

void PointSource::project(const Batch& batch, const Worldtube& tube,
                          const std::vector<WeightedParticle>& points,
                          std::vector<Slots<Lanes>>& weights) const {
  accumulate(batch, tube, prepare(points), weights);
}

void PointSource::accumulate(const Batch& batch, const Worldtube& tube,
                             const std::vector<Point>& points,
                             std::vector<Slots<Lanes>>& weights) const {
  const int first = first_field(mass_.multipole().parity());
  const int slots = slot_count(mass_.multipole().parity());
  weights.resize(tube.nodes().size());
  std::vector<double> basis;
  vectorised([&] {
    for (Slots<Lanes>& weight : weights) {
      for (int i = 0; i < slots; ++i) weight[i].re = 0.0;
    }
    for (const Point& point : points) {
      const Complex<Lanes> phase = point.phase(batch);
      Slots<Lanes>* const panel = &weights[tube.basis(point.r, basis)];
      for (int i = 0; i < slots; ++i) {
        const Lanes term = point.strength[i] * (source_is_odd[first + i] ? phase.im : phase.re);
        for (std::size_t j = 0; j < basis.size(); ++j) panel[j][i].re += basis[j] * term;
      }
    }
    for (Slots<Lanes>& weight : weights) {
      for (int i = 0; i < slots; ++i) weight[i] = mirror_average(first + i, weight[i].re);
    }
  });
}

}  // namespace apsis
