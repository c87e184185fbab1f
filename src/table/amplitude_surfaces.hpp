#pragma once

// The wave amplitudes anywhere in a grid. There are thousands of B_lmj (strain.hpp), and each orbit
// has its own set, so they are interpolated through the nearest nodes only.

#include <span>
#include <vector>

#include "table/grid_nodes.hpp"

namespace apsis {

class AmplitudeSurfaces {
 public:
  /// The nodes must outlive this.
  explicit AmplitudeSurfaces(const GridNodes& nodes);

  [[nodiscard]] const std::vector<ModeIndex>& modes() const { return modes_; }
  [[nodiscard]] InterpolatedAmplitudes at(const Orbit& orbit) const;
  [[nodiscard]] InterpolatedAmplitudes at(const Orbit& orbit,
                                          std::span<const ModeIndex> wanted) const;

 private:
  /// All that any node has of one (l, m).
  struct Multipole {
    StrainBand in_j;
    StrainBand in_n;
    std::size_t first_coefficient = 0;  ///< in a list of all the in_j
    std::size_t first_mode = 0;         ///< in modes_
  };

  struct Spectra {
    std::vector<StrainSpectrum> bands;
    double error = 0;
    double strain_error = 0;
  };

  /// Of the multipoles marked in `chosen`.
  [[nodiscard]] Spectra spectra(const Orbit& orbit, const std::vector<char>& chosen) const;

  const GridNodes& nodes_;
  Axis gap_;
  Axis e_;
  std::vector<double> floors_;         ///< at each node, the weakest amplitude worth following
  std::vector<Multipole> multipoles_;  ///< at l (l + 1) / 2 + m
  std::size_t coefficients_ = 0;
  std::vector<ModeIndex> modes_;
};

}  // namespace apsis
