#include "orbit/sampling.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/fourier.hpp"
#include "support/gauss.hpp"

namespace apsis {

const std::vector<WeightedParticle>& OrbitSampling::quadrature(int count) {
  std::vector<WeightedParticle>& points = quadratures_[count];
  for (int j = static_cast<int>(points.size()); j < count; ++j) {
    const Particle x = trajectory_.at_anomaly((j + 0.5) * std::numbers::pi / count);
    points.push_back({x, trajectory_.dq_dlambda(x.r) / count});
  }
  return points;
}

const std::vector<Particle>& OrbitSampling::uniform_in_time(int intervals) {
  std::vector<Particle>& points = time_grids_[intervals];
  for (int j = static_cast<int>(points.size()); j <= intervals; ++j) {
    points.push_back(trajectory_.at_phase(std::numbers::pi * (1.0 * j / intervals)));
  }
  return points;
}

int OrbitSampling::smooth_harmonics() {
  if (smooth_harmonics_ == 0) {
    const auto typical = [](double r) { return 1 / (r * (r - 2)); };
    smooth_harmonics_ = harmonics_above(trajectory_, typical, 1e-12) * 4 / 3;
  }
  return smooth_harmonics_;
}

std::vector<Particle> uniform_in_anomaly(const Trajectory& trajectory, int intervals) {
  std::vector<Particle> points;
  for (int j = 0; j <= intervals; ++j) {
    points.push_back(trajectory.at_anomaly(std::numbers::pi * (1.0 * j / intervals)));
    if (j > 0) points[j].r = std::max(points[j].r, points[j - 1].r);  // against rounding
  }
  return points;
}

int harmonics_above(const Trajectory& trajectory, const std::function<double(double)>& function,
                    double level) {
  FourierSeries series =
      fit_even([&](double lambda) { return function(trajectory.at_anomaly(lambda).r); });
  truncate(series, level * std::abs(series.cosine[0]));
  return static_cast<int>(series.cosine.size());
}

std::vector<double> panels_in_chi(const Trajectory& trajectory, double from, double to,
                                  double reach, double per_radian) {
  // dq/dchi is singular off the real axis: by the whirl at chi = 0, and at r = infinity by chi =
  // pi.
  const auto [p, e] = trajectory.orbit();
  const double whirl = std::acosh((p - 6) / (2 * e));
  const double escape = std::acosh(1 / e);
  std::vector<double> breaks{from};
  while (from < to) {
    const double q = trajectory.at_chi(from).q;
    double end = to;
    while (end - from > reach * std::min(std::hypot(from, whirl),
                                         std::hypot(std::numbers::pi - end, escape)) ||
           per_radian * (trajectory.at_chi(end).q - q) > 1) {
      end = from + 0.7 * (end - from);
    }
    breaks.push_back(from = end);
  }
  return breaks;
}

std::vector<WeightedParticle> quadrature_between(const Trajectory& trajectory, double r_low,
                                                 double r_high, double harmonic) {
  const std::vector<double> breaks =
      panels_in_chi(trajectory, trajectory.at_radius(r_low).chi, trajectory.at_radius(r_high).chi,
                    1.5, harmonic / 30);
  std::vector<WeightedParticle> points;
  for (std::size_t n = 0; n + 1 < breaks.size(); ++n) {
    for (const auto& [chi, weight] : gauss_rule(breaks[n], breaks[n + 1])) {
      points.push_back(
          {trajectory.at_chi(chi), weight * trajectory.dq_dchi(chi) / std::numbers::pi});
    }
  }
  return points;
}

}  // namespace apsis
