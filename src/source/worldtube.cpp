#include "source/worldtube.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/gauss.hpp"

namespace apsis {

Worldtube::Worldtube(const Trajectory& trajectory, int l, double omega, bool stepped,
                     double accuracy) {
  const double margin = std::exp(0.25 / (l + 2));
  edge_ = {trajectory.apoapsis() * margin, trajectory.periapsis() / margin};
  const double width = std::log(edge_[outer] / edge_[inner]);

  // Across a panel r^l may change by e^7, which bounds the rounding, and the phase by 24 radians.
  const double wavenumber = std::abs(omega) * edge_[outer] / (1 - 2 / edge_[outer]);  // per ln r
  panel_count_ =
      static_cast<int>(std::ceil(width * std::max({(l + 2) / 7.0, wavenumber / 24, 1.4})));
  panel_width_ = width / panel_count_;

  // The Chebyshev coefficients of exp(z x) fall as (z/2)^n / n!; the horizon limits that decay.
  const double z =
      std::hypot(l + 3, wavenumber) * panel_width_ / 2 + (stepped ? (l + 2) * panel_width_ / 4 : 0);
  const double to_horizon = std::acosh(1 + 2 * std::log(edge_[inner] / 2) / panel_width_);
  int size = 0;
  const double smallest = std::max(1e-16, accuracy / 10);
  for (double term = 1; term > smallest || size * to_horizon < 1 - std::log(smallest);
       term *= z / (2 * size))
    ++size;

  for (int j = 0; j < size; ++j) {
    const double angle = (j + 0.5) * std::numbers::pi / size;
    points_.push_back((1 - std::cos(angle)) / 2);
    barycentric_.push_back(j % 2 == 0 ? std::sin(angle) : -std::sin(angle));
  }
  for (int panel = 0; panel < panel_count_; ++panel) {
    for (const double x : points_)
      nodes_.push_back(edge_[inner] * std::exp((panel + x) * panel_width_));
  }
}

double Worldtube::panel_start(int panel) const {
  return edge_[inner] * std::exp(panel * panel_width_);
}

void Worldtube::panel_basis(double x, std::vector<double>& values) const {
  values.resize(points_.size());
  for (std::size_t j = 0; j < points_.size(); ++j) {
    values[j] = barycentric_[j] / (x - points_[j] + 1e-200);  // finite on a node too
  }
  double sum = 0;
  for (const double value : values) sum += value;
  for (double& value : values) value *= 1 / sum;
}

int Worldtube::basis(double r, std::vector<double>& values) const {
  const double position = std::log(r / edge_[inner]) / panel_width_;
  const int panel = std::clamp(static_cast<int>(position), 0, panel_count_ - 1);
  panel_basis(position - panel, values);
  return panel * panel_size();
}

void Worldtube::add_weights(int panel, double from, double to, std::vector<double>& weights) const {
  std::vector<double> values;
  for (const auto& [x, weight] : gauss_rule(from, to)) {
    panel_basis(x, values);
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
