#include "source/worldtube.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/gauss.hpp"

namespace apsis {

BySide<double> Worldtube::edges(const Trajectory& trajectory, int l) {
  const double margin = std::exp(0.25 / (l + 2));
  return {trajectory.apoapsis() * margin, trajectory.periapsis() / margin};
}

Worldtube::Worldtube(const Trajectory& trajectory, int l, double omega, double step_width,
                     double accuracy)
    : edge_(edges(trajectory, l)) {
  const double width = std::log(edge_[outer] / edge_[inner]);

  // Across a panel r^l may change by e^7, which bounds the rounding, and the phase by 24 radians.
  const double wavenumber = std::abs(omega) * edge_[outer] / (1 - 2 / edge_[outer]);  // per ln r
  const double steepness = step_width > 0 ? 1 / step_width : 0;
  panel_count_ = static_cast<int>(
      std::ceil(width * std::max({(l + 2) / 7.0, wavenumber / 24, steepness / 4, 1.4})));
  panel_width_ = width / panel_count_;

  // The nth Chebyshev coefficient of exp(z x) erfc(b x) is about rho^-n exp(z rho / 2 + (b rho /
  // 2)^2) / sqrt(2 pi n) at the best rho. The horizon limits that decay.
  const double z = std::hypot(l + 3, wavenumber) * panel_width_ / 2;
  const double b = steepness * panel_width_ / 2;
  const auto log_coefficient = [&](int n) {
    const double rho = 4 * n / (z + std::sqrt(z * z + 8 * n * b * b));
    return z * rho / 2 + b * b * rho * rho / 4 - n * std::log(rho) -
           std::log(2 * std::numbers::pi * n) / 2;
  };
  const double to_horizon = std::acosh(1 + 2 * std::log(edge_[inner] / 2) / panel_width_);
  const double log_smallest = std::log(std::max(1e-16, accuracy / 10));
  auto size = static_cast<int>(std::ceil(std::max(z, (1 - log_smallest) / to_horizon)));
  while (log_coefficient(size) > log_smallest) ++size;

  points_ = chebyshev::Nodes(chebyshev::Kind::gauss, size, 0, 1);
  for (int panel = 0; panel < panel_count_; ++panel) {
    for (const double x : points_.points())
      nodes_.push_back(edge_[inner] * std::exp((panel + x) * panel_width_));
  }
}

double Worldtube::panel_start(int panel) const {
  return edge_[inner] * std::exp(panel * panel_width_);
}

int Worldtube::basis(double r, std::vector<double>& values) const {
  const double position = std::log(r / edge_[inner]) / panel_width_;
  const int panel = std::clamp(static_cast<int>(position), 0, panel_count_ - 1);
  values.resize(points_.size());
  points_.basis(position - panel, values);
  return panel * panel_size();
}

void Worldtube::add_weights(int panel, double from, double to, std::vector<double>& weights) const {
  std::vector<double> values(points_.size());
  for (const auto& [x, weight] : gauss_rule(from, to)) {
    points_.basis(x, values);
    const double dr = weight * panel_width_ * edge_[inner] * std::exp((panel + x) * panel_width_);
    for (int j = 0; j < panel_size(); ++j) weights[panel * panel_size() + j] += dr * values[j];
  }
}

std::vector<double> Worldtube::weights_between(double from, double to) const {
  std::vector<double> weights(nodes_.size());
  for (int panel = 0; panel < panel_count_; ++panel) {
    const auto local = [&](double r) {
      return std::clamp(std::log(r / edge_[inner]) / panel_width_ - panel, 0.0, 1.0);
    };
    if (local(from) < local(to)) add_weights(panel, local(from), local(to), weights);
  }
  return weights;
}

}  // namespace apsis
