#pragma once

// All that is interpolated from the orbits of a grid, which come in the grid's order.

#include <array>
#include <functional>
#include <vector>

#include "table/balance.hpp"
#include "table/grid_nodes.hpp"

namespace apsis {

/// dp/dt and de/dt are interpolated on their own: from interpolated losses, de/dt would lose its
/// digits at small e, and both would near the separatrix.
struct RateSurfaces {
  /// Gives a node's losses, and their errors.
  using LossesOf = std::function<std::pair<Losses, Losses>(const TableRow&)>;

  RateSurfaces(const GridNodes& nodes, const LossesOf& losses);

  [[nodiscard]] AveragedRates at(const Place& place) const { return {p.at(place), e.at(place)}; }

  ScalarQuantity p;
  ScalarQuantity e;
};

/// The first-order losses: from the fluxes if the nodes have them, and else from F1.
struct LossSurfaces {
  explicit LossSurfaces(const GridNodes& nodes);

  [[nodiscard]] InterpolatedLosses at(const Place& place) const {
    return {energy.at(place), angular_momentum.at(place), radial_action.at(place)};
  }

  RateSurfaces rates;
  ScalarQuantity energy;
  ScalarQuantity angular_momentum;
  ScalarQuantity radial_action;
};

/// An inspiral needs the averages of the dissipative force far better than the force itself. They
/// are smoother too, so they are interpolated apart, and imposed on the interpolated harmonics.
class ForceSurfaces {
 public:
  explicit ForceSurfaces(const GridNodes& nodes);

  /// These need a resonant place.
  [[nodiscard]] ForceParts<InterpolatedSeries> series(const Place& place) const;
  [[nodiscard]] ForceSeries total_series(const Place& place) const;

 private:
  [[nodiscard]] InterpolatedSeries part(std::size_t index, const Place& place) const;
  double impose_averages(const Place& place, ForceSeries& force) const;

  Averager averager_;
  RateSurfaces averages_;
  std::vector<SeriesQuantity> columns_;             ///< in the order of stored::force_columns
  std::array<std::vector<double>, 2> node_errors_;  ///< of each part
};

}  // namespace apsis
