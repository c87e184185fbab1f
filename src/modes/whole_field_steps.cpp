#include "modes/whole_field_steps.hpp"

#include <algorithm>
#include <cmath>

#include "source/point_mass.hpp"

namespace apsis {

// A step of width W placed n widths away leaks erfc(n) / 2, and amplifies rounding by
// exp(n W + W^2 / 4) at its own end of the band. Narrow steps cost frequencies, so W is as wide as
// rounding allows; below 1 it would cost many and gain little.
OneSidedSteps::OneSidedSteps(const Trajectory& trajectory, int l, double accuracy)
    : l_(l),
      power_(l + 2),
      turning_{rapidity(trajectory.apoapsis()), rapidity(trajectory.periapsis())} {
  constexpr double rounding = 1e-15;
  const double aim = std::max(accuracy, 1e-12);
  const double allowed = std::log(aim / rounding);
  const double widths = std::sqrt(-std::log(aim) - 1);
  band_growth_ = std::clamp(allowed / 3, 3.0, 5.0);
  width_ = std::clamp(2 * (std::sqrt(widths * widths + allowed - band_growth_) - widths), 1.0, 4.0);
  offset_ = widths * width_;
  plain_growth_ = offset_ + width_ * width_ / 4 + band_growth_;
}

double OneSidedSteps::leak() const { return std::erfc(offset_ / width_) / 2; }

std::vector<Extension> OneSidedSteps::add(SweepRequest& request, Side side,
                                          std::span<const double> radii, bool hyperboloidal) const {
  const double outwards = side == outer ? 1 : -1;
  const double near_end = rapidity(side == outer ? radii.back() : radii.front());
  const double far_end = rapidity(side == outer ? radii.front() : radii.back());
  // The closed forms and the near-static modes of l < 2 need the whole orbit.
  const bool stepped = l_ >= 2 && outwards * (turning_[side] - far_end) * power_ > plain_growth_;
  const int share = stepped ? static_cast<int>(request.shares.size()) : FieldPoint::whole_orbit;
  if (stepped) {
    const double centre = near_end + outwards * offset_ / power_;
    for (const double sign : {outwards, -outwards}) {
      request.shares.emplace_back([centre, rate = sign * power_ / width_](double r) {
        return std::erfc(rate * (rapidity(r) - centre)) / 2;
      });
    }
    request.step_width = width_ / power_ * std::tanh(turning_[inner] / 2);  // in ln r
  }
  std::vector<Extension> extensions;
  for (const double r : radii) {
    extensions.push_back({request.points.size(), stepped ? 2U : 1U});
    request.points.push_back({r, side, share, hyperboloidal});
    if (stepped) request.points.push_back({r, opposite(side), share + 1, hyperboloidal});
  }
  return extensions;
}

double field_scale(OrbitSampling& sampling, const Multipole& multipole) {
  const PointMass mass(sampling.trajectory(), multipole);
  double scale = 0;
  for (const Particle& x : sampling.quadrature(8)) {
    const Fields jump = mass.jump(x);
    for (int i = 0; i < field_total; ++i) {
      scale = std::max(scale, x.r * std::abs(jump[i]) * std::pow(multipole.l + 1, -1 - spin[i]));
    }
  }
  return scale / 2;
}

}  // namespace apsis
