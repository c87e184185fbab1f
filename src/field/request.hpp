#pragma once

#include <vector>

#include "apsis/field.hpp"

namespace apsis {

struct Multipole;  // its header names a field h5, as files name their library

/// Where the fields of a sum over k are wanted: at each radius of each slice.
struct Slices {
  std::vector<double> times;
  std::vector<double> radii;
  bool hyperboloidal = false;
};

/// Every combination of the lists that has m <= l, each a FieldResult. It has either `k` or times.
struct FieldSelection {
  std::vector<int> l;
  std::vector<int> m;  ///< every m from 0 to l if empty
  std::vector<int> k;
  Slices slices;

  /// The request for the `index`th harmonic or time of a multipole.
  [[nodiscard]] FieldRequest request(const Multipole& multipole, std::size_t index) const;
};

inline constexpr std::size_t most_field_modes = 10'000;
inline constexpr std::size_t most_field_points = 500'000;  ///< modes times radii, at 1 kB each
inline constexpr std::size_t most_whole_field_points = 4'000'000;  ///< at 480 bytes each

/// Throws InputError, as for a single FieldRequest, and for a selection too large for one file.
void validate(const Orbit& orbit, const FieldSelection& selection, const Settings& settings);

/// In the order of the results.
[[nodiscard]] std::vector<Multipole> multipoles(const FieldSelection& selection);
[[nodiscard]] std::vector<Multipole> multipoles(const WholeFieldRequest& request);

[[nodiscard]] inline Slices slices_of(const WholeFieldRequest& request) {
  return {request.times, request.radii, request.hyperboloidal};
}

}  // namespace apsis
