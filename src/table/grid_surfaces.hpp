#pragma once

// All that is interpolated from the orbits of a grid, which come in the grid's order.

#include <array>
#include <vector>

#include "table/quantity.hpp"

namespace apsis {

/// The rates are interpolated on their own: from interpolated fluxes, de/dt would lose its digits
/// at small e, and both would near the separatrix.
struct FluxSurfaces {
  FluxSurfaces(const Interpolator& grid, const std::vector<ForceResult>& nodes);

  ScalarQuantity p_rate;
  ScalarQuantity e_rate;
  std::vector<ScalarQuantity> fluxes;  ///< in the order of stored::fluxes
};

class ForceSurfaces {
 public:
  ForceSurfaces(const Interpolator& grid, std::vector<ForceResult> nodes);

  [[nodiscard]] ForceParts<InterpolatedSeries> series(const Place& place) const;
  [[nodiscard]] ForceSeries total_series(const Place& place) const;

  ScalarQuantity redshift;
  ScalarQuantity alpha;

 private:
  [[nodiscard]] InterpolatedSeries part(std::size_t index, const Place& place) const;

  std::vector<SeriesQuantity> columns_;             ///< in the order of stored::force_columns
  std::array<std::vector<double>, 2> node_errors_;  ///< of each part
};

}  // namespace apsis
