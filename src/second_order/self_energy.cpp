#include "second_order/self_energy.hpp"

#include <cmath>
#include <numbers>

namespace apsis::second_order {

SelfEnergy::SelfEnergy(const Trajectory& trajectory, const Particle& x)
    : trajectory_(trajectory), x_(x), lapse_((1 - 2 / x.r) / trajectory.constants().energy) {
  constexpr int points = 12;  // b < 2a on a bound orbit, so this rule errs by less than 1e-17
  const double momentum = trajectory.constants().angular_momentum;
  for (int j = 0; j < points; ++j) {
    const double sine2 = std::pow(std::sin((j + 0.5) * std::numbers::pi / (2 * points)), 2);
    const double square = x.r * x.r + momentum * momentum * sine2;
    const double term = 1 / (points * std::sqrt(square));
    mean_ += term;
    by_a_ -= term * (1 - sine2) / (2 * square);
    by_b_ -= term * sine2 / (2 * square);
  }
}

double SelfEnergy::with_metric(const Quantities& psi) const {
  const double momentum = psi[metric_t_phi] + psi[metric_r_phi] * trajectory_.dr_dt(x_) +
                          psi[metric_phi_phi] * trajectory_.dphi_dt(x_);
  return variation(-lapse_ * metric_along_velocity(trajectory_, x_, psi) / 2,
                   psi[metric_theta_theta], psi[metric_phi_phi], momentum);
}

// Lambda^2 = f - v^2 / f - r^2 w^2, with v = dr/dt and w = dphi/dt.
double SelfEnergy::with_orbit(double r, double dr_dt, double dphi_dt) const {
  const double f = 1 - 2 / x_.r;
  const double v = trajectory_.dr_dt(x_);
  const double w = trajectory_.dphi_dt(x_);
  const double area = 2 * x_.r * r;
  const double square = 2 * r / (x_.r * x_.r) * (1 + v * v / (f * f)) - 2 * v * dr_dt / f -
                        w * (area * w + 2 * x_.r * x_.r * dphi_dt);
  return variation(square / (2 * lapse_), area, area, area * w + x_.r * x_.r * dphi_dt);
}

double SelfEnergy::variation(double lapse, double polar, double azimuthal, double momentum) const {
  const double u_phi = trajectory_.constants().angular_momentum;
  const double b = azimuthal + 2 * u_phi * (momentum - u_phi * lapse) / lapse_;
  return (mean_ * lapse + lapse_ * (by_a_ * polar + by_b_ * b)) / 2;
}

}  // namespace apsis::second_order
