#include "source/worldtube.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/gauss.hpp"

namespace apsis {
namespace {

/// The nodes that interpolate exp(z x) erfc(b x) on [-1, 1], if its Chebyshev coefficients fall no
/// faster than exp(-decay n). The nth is about rho^-n exp(z rho / 2 + (b rho / 2)^2) / sqrt(2 pi n)
/// at the best rho.
int nodes_needed(double z, double b, double decay, double accuracy) {
  const auto log_coefficient = [&](int n) {
    const double rho = 4 * n / (z + std::sqrt(z * z + 8 * n * b * b));
    return z * rho / 2 + b * b * rho * rho / 4 - n * std::log(rho) -
           std::log(2 * std::numbers::pi * n) / 2;
  };
  const double log_smallest = std::log(std::max(1e-16, accuracy / 10));
  auto size = static_cast<int>(std::ceil(std::max(z, (1 - log_smallest) / decay)));
  while (log_coefficient(size) > log_smallest) ++size;
  return size;
}

}  // namespace

BySide<double> Worldtube::edges(const Trajectory& trajectory, int l) {
  const double margin = std::exp(0.25 / (l + 2));
  return {trajectory.apoapsis() * margin, trajectory.periapsis() / margin};
}

Worldtube::Worldtube(const Trajectory& trajectory, int l, double omega, double step_width,
                     double accuracy)
    : edge_(edges(trajectory, l)) {
  const double whole = std::log(edge_[outer] / edge_[inner]);
  const double steepness = step_width > 0 ? 1 / step_width : 0;
  const auto wavenumber = [&](double x) {  // per ln r, and rising with r
    const double r = std::max(4.0, edge_[inner] * std::exp(x));
    return std::abs(omega) * r / (1 - 2 / r);
  };
  // Across a panel r^l may change by e^7, which bounds the rounding, and the phase by 24 radians.
  // Lay such panels inwards until they cover the tube, and then narrow them all alike to fit it.
  const auto lay = [&](double share) {
    for (std::size_t n = breaks_.size() - 1; n > 0; --n) {
      breaks_[n - 1] = breaks_[n] - share / std::max({(l + 2) / 7.0, wavenumber(breaks_[n]) / 24,
                                                      steepness / 4, 1.4});
    }
    return breaks_.front();
  };
  breaks_ = {whole};
  while (lay(1) > 0) breaks_.push_back(whole);
  double share = 1;
  for (int pass = 0; pass < 4; ++pass)
    share *= std::pow(whole / (whole - lay(share)), 0.7);  // damped
  const double misfit = lay(share);
  for (double& x : breaks_) x = (x - misfit) * (whole / (whole - misfit));

  int size = 0;
  for (int panel = 0; panel < panel_count(); ++panel) {
    const double to_horizon = std::acosh(1 + 2 * std::log(panel_start(panel) / 2) / width(panel));
    size = std::max(
        size, nodes_needed(std::hypot(l + 3, wavenumber(breaks_[panel + 1])) * width(panel) / 2,
                           steepness * width(panel) / 2, to_horizon, accuracy));
  }
  points_ = chebyshev::Nodes(chebyshev::Kind::gauss, size, 0, 1);
  for (int panel = 0; panel < panel_count(); ++panel) {
    for (const double x : points_.points()) nodes_.push_back(radius(panel, x));
  }
}

double Worldtube::radius(int panel, double x) const {
  return edge_[inner] * std::exp(breaks_[panel] + x * width(panel));
}

double Worldtube::panel_start(int panel) const { return edge_[inner] * std::exp(breaks_[panel]); }

int Worldtube::basis(double r, std::vector<double>& values) const {
  const double position = std::log(r / edge_[inner]);
  const auto end = std::upper_bound(breaks_.begin() + 1, breaks_.end() - 1, position);
  const int panel = static_cast<int>(end - breaks_.begin()) - 1;
  values.resize(points_.size());
  points_.basis((position - breaks_[panel]) / width(panel), values);
  return panel * panel_size();
}

void Worldtube::add_weights(int panel, double from, double to, std::vector<double>& weights) const {
  std::vector<double> values(points_.size());
  for (const auto& [x, weight] : gauss_rule(from, to)) {
    points_.basis(x, values);
    const double dr = weight * width(panel) * radius(panel, x);
    for (int j = 0; j < panel_size(); ++j) weights[panel * panel_size() + j] += dr * values[j];
  }
}

std::vector<double> Worldtube::weights_between(double from, double to) const {
  std::vector<double> weights(nodes_.size());
  for (int panel = 0; panel < panel_count(); ++panel) {
    const auto local = [&](double r) {
      return std::clamp((std::log(r / edge_[inner]) - breaks_[panel]) / width(panel), 0.0, 1.0);
    };
    if (local(from) < local(to)) add_weights(panel, local(from), local(to), weights);
  }
  return weights;
}

}  // namespace apsis
