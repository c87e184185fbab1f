#pragma once

// The force, fluxes and redshift anywhere inside a table, in the conventions of force.hpp.
// docs/tables.md gives the method and its accuracy.

#include <filesystem>
#include <memory>

#include "apsis/force.hpp"

namespace apsis {

/// A rectangle in e and in the gap p - 6 - 2e above the separatrix, edges included.
struct TableDomain {
  double smallest_gap = 0;
  double largest_gap = 0;
  double smallest_e = 0;
  double largest_e = 0;

  /// Allows for the rounding of p - 6 - 2e.
  [[nodiscard]] bool contains(const Orbit& orbit) const;

  friend bool operator==(const TableDomain&, const TableDomain&) = default;
};

struct Interpolated {
  double value = 0;
  double d_dp = 0;   ///< at fixed e and chi
  double d_de = 0;   ///< at fixed p and chi
  double error = 0;  ///< of the value: absolute, from the interpolation and the stored orbits
};

/// Contravariant Schwarzschild components.
template <class T>
struct Components {
  T t{};
  T r{};
  T phi{};
};

template <class T>
struct ForceParts {
  T conservative{};
  T dissipative{};
};

/// One part of the force around a whole orbit. All its series have the same length.
struct InterpolatedSeries {
  ForceSeries value;
  ForceSeries d_dp;
  ForceSeries d_de;
  double error = 0;  ///< of F^t, F^r and r F^phi, anywhere on the orbit
};

struct InterpolatedFluxes {
  Interpolated energy_infinity;
  Interpolated energy_horizon;
  Interpolated angular_momentum_infinity;
  Interpolated angular_momentum_horizon;
};

/// The averages of dp/dt and de/dt that balance the fluxes, per unit mass ratio.
struct AveragedRates {
  Interpolated p;
  Interpolated e;
};

/// Immutable, cheap to copy, and safe to share between threads. Every query throws InputError for
/// an orbit outside the domain, and all but `fluxes` and `rates` for a table of fluxes alone.
///
/// At e = 0 the force does not depend on chi, and its harmonics vanish with e, so that it is a
/// regular function of (e cos chi, e sin chi).
class Table {
 public:
  /// Reads a table, or the table.h5 in a folder, and closes it. Throws FileError if it is missing,
  /// damaged or foreign, and InputError if its orbits were not laid out for interpolation.
  explicit Table(const std::filesystem::path& path);

  [[nodiscard]] const TableDomain& domain() const;
  [[nodiscard]] bool has_force() const;

  [[nodiscard]] ForceParts<Components<Interpolated>> force(const Orbit& orbit, double chi) const;
  /// Costs the same as the force at one chi.
  [[nodiscard]] ForceParts<InterpolatedSeries> series(const Orbit& orbit) const;
  /// The sum of both parts, without derivatives or error, for a third of that cost.
  [[nodiscard]] ForceSeries total_series(const Orbit& orbit) const;

  [[nodiscard]] InterpolatedFluxes fluxes(const Orbit& orbit) const;
  [[nodiscard]] AveragedRates rates(const Orbit& orbit) const;
  [[nodiscard]] Interpolated redshift(const Orbit& orbit) const;
  [[nodiscard]] Interpolated alpha(const Orbit& orbit) const;

 private:
  class Model;
  std::shared_ptr<const Model> model_;
};

/// The table that comes with Apsis: the file named by the environment variable APSIS_TABLE if that
/// is set, else the one installed with the program or library. Throws FileError if there is none.
[[nodiscard]] std::filesystem::path default_table_path();

}  // namespace apsis
