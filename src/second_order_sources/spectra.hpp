#pragma once

// The first-order modes of one (l, m) outside the libration region.

#include <algorithm>
#include <span>
#include <vector>

#include "modes/sweep.hpp"
#include "second_order/spectrum.hpp"

namespace apsis::sources {

using second_order::Spectrum;

/// The modes that are kept are solved this well, so that their errors hide below those of the cut.
[[nodiscard]] inline double solver_accuracy(double cut) { return std::max(1e-15, 0.01 * cut); }

/// The modes at each radius, but with their slopes along the slice. The sizes of those left out add
/// up to less than `cut`; the field at the particle has a size of order one.
[[nodiscard]] std::vector<Spectrum> solve_spectra(Sweeper& sweeper, OrbitSampling& sampling,
                                                  const Multipole& multipole,
                                                  std::span<const double> radii, double cut,
                                                  const Poll& poll);

/// Turns those slopes into the ones at constant t, which a Spectrum otherwise has.
void use_constant_time(const Trajectory& trajectory, double r, Spectrum& spectrum);

/// From the first to the last harmonic whose size at r is above the cut. With none, it is empty and
/// starts just beyond the largest.
[[nodiscard]] Band band_above(const Trajectory& trajectory, const Spectrum& spectrum, double r,
                              double cut);

/// Drops all but those, and two more on either side.
void trim(const Trajectory& trajectory, double r, double cut, Spectrum& spectrum);

/// The sum of the squared sizes.
[[nodiscard]] double power(const Trajectory& trajectory, const Spectrum& spectrum, double r);

}  // namespace apsis::sources
