#include "source/smooth_steps.hpp"

#include <algorithm>
#include <cmath>

namespace apsis {
namespace {

// In units of x = (l + 2) ln r. exp(x) erfc(x / width) / 2 peaks near 5 at this width; a narrower
// step would cost frequencies.
constexpr double width_in_x = 4;

}  // namespace

SmoothSteps::SmoothSteps(const Trajectory& trajectory, int l, double allowed_growth)
    : power_(l + 2), periapsis_(trajectory.periapsis()) {
  const double range = std::log(trajectory.apoapsis() / periapsis_);
  const double reach = std::clamp(std::log(allowed_growth), 3.0, 9.0);
  // The static modes of l < 2 come in closed form, which needs a constant share.
  if (l >= 2 && power_ * range > reach) {
    count_ = std::max(2, static_cast<int>(std::ceil(power_ * range / (2 * (reach - 1.5)))));
  }
  spacing_ = range / count_;
}

double SmoothSteps::width() const { return stepped() ? width_in_x / power_ : 0; }

int SmoothSteps::nearest(double r) const {
  if (!stepped()) return 0;
  return std::clamp(static_cast<int>(std::log(r / periapsis_) / spacing_), 0, count_ - 1);
}

double SmoothSteps::radius(int step) const {
  return periapsis_ * std::exp((step + 0.5) * spacing_);
}

double SmoothSteps::growth() const {
  return stepped() ? 5 * std::exp(power_ * spacing_ / 2) : std::exp(power_ * spacing_);
}

/// x, growing towards where the side's share vanishes.
double SmoothSteps::distance(int step, Side side, double r) const {
  return (side == outer ? power_ : -power_) * std::log(r / radius(step));
}

double SmoothSteps::share(int step, Side side, double r) const {
  return stepped() ? std::erfc(distance(step, side, r) / width_in_x) / 2 : 0.5;
}

// g = (1 + exp(x/3))^-3.
std::array<double, 3> SmoothSteps::profile(int step, Side side, double r) const {
  if (!stepped()) return {1, 0, 0};
  const double growth = std::exp(distance(step, side, r) / 3);
  const double root = 1 / (1 + growth);
  const double g = root * root * root;
  const double decay = growth * root;  // -d(ln g)/dx
  const double dx = (side == outer ? power_ : -power_) / r;
  return {g, -g * decay * dx, g * decay * dx * (dx * (decay - root / 3) + 1 / r)};
}

}  // namespace apsis
