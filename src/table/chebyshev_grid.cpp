#include "table/chebyshev_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "apsis/error.hpp"
#include "support/chebyshev.hpp"

namespace apsis {
namespace {

double to_ten_digits(double value) {
  const double scale = std::pow(10.0, 9 - std::floor(std::log10(value)));
  return std::round(value * scale) / scale;
}

void require_axis(std::string_view name, double first, double last, int count) {
  if (!(last - first >= 1e-3 * last && last > first && std::isfinite(last))) {
    throw InputError(fmt::format(
        "{} runs from {} to {}: for interpolation it must rise, by at least a thousandth", name,
        first, last));
  }
  if (count < ChebyshevGrid::fewest_nodes || count > ChebyshevGrid::most_nodes) {
    throw InputError(fmt::format("{} has count = {}: for interpolation it must lie from {} to {}",
                                 name, count, ChebyshevGrid::fewest_nodes,
                                 ChebyshevGrid::most_nodes));
  }
}

}  // namespace

bool TableDomain::contains(const Orbit& orbit) const {
  const double gap = gap_of(orbit);
  constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
  const double slack = rounding * (8 + largest_gap);
  return orbit.e >= smallest_e * (1 - rounding) && orbit.e <= largest_e * (1 + rounding) &&
         gap >= smallest_gap - slack && gap <= largest_gap + slack;
}

Axis::Axis(double first, double last, int count, double below, double beyond)
    : below_(below),
      beyond_(beyond),
      middle_((u(last) + u(first)) / 2),
      half_width_((u(last) - u(first)) / 2),
      nodes_{first} {
  const chebyshev::Nodes unit(chebyshev::Kind::lobatto, static_cast<std::size_t>(count));
  for (std::size_t j = 1; j + 1 < unit.size(); ++j) {
    const double ratio = std::exp(middle_ + half_width_ * unit.points()[j]);
    nodes_.push_back(to_ten_digits((ratio + below) / (1 + ratio / beyond)));
  }
  nodes_.push_back(last);
}

double Axis::u(double v) const { return std::log((v - below_) / (1 - v / beyond_)); }

double Axis::x(double v) const { return (u(v) - middle_) / half_width_; }

double Axis::dx_dv(double v) const { return (1 / (v - below_) + 1 / (beyond_ - v)) / half_width_; }

std::size_t Axis::interval(double v) const {
  const auto inner = nodes_.begin() + 1;
  return static_cast<std::size_t>(std::upper_bound(inner, nodes_.end() - 1, v) - inner);
}

// Everything is singular on the separatrix, at gap = 0, and weakly so at infinite p.
Axis ChebyshevGrid::gap_axis() const {
  return {domain.smallest_gap, domain.largest_gap, gap_nodes, 0, -30};
}

// The singularities are e = 1 and the mirror image of the separatrix, p = 6 - 2e, at e = -gap / 4.
// Powers of e have poles at Im u = pi, so the fluxes converge fastest with both ends further out.
Axis ChebyshevGrid::e_axis() const {
  return {domain.smallest_e, domain.largest_e, e_nodes, -0.35 * domain.smallest_gap,
          1 + 1.5 * (1 - domain.largest_e)};
}

std::vector<Orbit> ChebyshevGrid::orbits() const {
  const Axis gaps = gap_axis();
  const Axis eccentricities = e_axis();
  std::vector<Orbit> all;
  for (const double e : eccentricities.nodes()) {
    for (const double gap : gaps.nodes()) all.push_back(orbit_at(gap, e));
  }
  return all;
}

void validate(const ChebyshevGrid& grid) {
  const TableDomain& domain = grid.domain;
  require_axis("gap", domain.smallest_gap, domain.largest_gap, grid.gap_nodes);
  require_axis("e", domain.smallest_e, domain.largest_e, grid.e_nodes);
  require_bound(orbit_at(domain.smallest_gap, domain.smallest_e));
  require_bound(orbit_at(domain.smallest_gap, domain.largest_e));
}

}  // namespace apsis
