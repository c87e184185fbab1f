#include "modes/point_layout.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>

#include "source/worldtube.hpp"

namespace apsis {
namespace {

template <class Order = std::less<>>
void sort_and_merge(std::vector<double>& values, Order order = {}) {
  std::ranges::sort(values, order);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

template <class Order = std::less<>>
std::size_t position(const std::vector<double>& values, double x, Order order = {}) {
  return std::ranges::lower_bound(values, x, order) - values.begin();
}

/// A solution grows as r^(l + 2) at most, from each source that has a share in it towards r.
double growth_at(const Trajectory& trajectory, const SweepRequest& request,
                 const FieldPoint& point) {
  if (point.share == FieldPoint::true_mode) return 1;
  const double power = (point.side == outer ? 1 : -1) * (request.multipole.l + 2.0);
  const double farthest = point.side == outer ? trajectory.apoapsis() : trajectory.periapsis();
  const double reach = power * std::log(farthest / point.r);
  if (reach <= 0) return 1;
  if (point.share == FieldPoint::whole_orbit) return std::exp(reach);
  double growth = 1;
  for (int n = 1; n < reach + 1; ++n) {
    const double x = std::min<double>(n, reach);
    const double share = std::abs(request.shares[point.share](point.r * std::exp(x / power)));
    if (share == 0) break;
    growth = std::max(growth, share * std::exp(x));
  }
  return growth;
}

}  // namespace

PointLayout::PointLayout(const Trajectory& trajectory, const SweepRequest& request)
    : edge(Worldtube::edges(trajectory, request.multipole.l)), share_count(request.shares.size()) {
  const auto beyond = [&](const Place& place) {
    return place.side == outer ? place.r > edge[outer] : place.r < edge[inner];
  };
  for (const FieldPoint& point : request.points) {
    Place& place = places.emplace_back(Place{point});
    const bool boundary = point.r == 2 || std::isinf(point.r);
    if (point.share == FieldPoint::true_mode) {
      if (trajectory.periapsis() < point.r && point.r < trajectory.apoapsis()) {
        breaks.push_back(point.r);
      } else {
        place.side = point.r > trajectory.periapsis() ? outer : inner;
        place.share = FieldPoint::whole_orbit;
      }
    }
    const bool may_be_probe = place.share == FieldPoint::whole_orbit && beyond(place);
    if (!(point.r >= 2) || (boundary && !(may_be_probe && point.hyperboloidal))) {
      throw std::logic_error("a solution is wanted where it does not exist");
    }
    if (!may_be_probe) edge = {std::max(edge[outer], point.r), std::min(edge[inner], point.r)};
    place.growth = growth_at(trajectory, request, place);
    growth = std::max(growth, place.growth);
  }
  for (Place& place : places) {
    place.probe = beyond(place);
    (place.probe ? probes[place.side] : radii).push_back(place.probe ? 2 / place.r : place.r);
  }
  sort_and_merge(radii);
  sort_and_merge(breaks);
  sort_and_merge(probes[outer]);
  sort_and_merge(probes[inner], std::greater{});
  for (Place& place : places) {
    place.index = !place.probe          ? position(radii, place.r)
                  : place.side == outer ? position(probes[outer], 2 / place.r)
                                        : position(probes[inner], 2 / place.r, std::greater{});
  }
}

std::size_t PointLayout::break_of(const Place& place) const { return position(breaks, place.r); }

}  // namespace apsis
