#pragma once

// The force, fluxes, redshift, second-order losses and wave amplitudes anywhere inside a table, in
// the conventions of force.hpp and second_order.hpp. docs/tables.md gives the method and accuracy.

#include <compare>
#include <complex>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "apsis/force.hpp"

namespace apsis {

/// A rectangle in e and in the gap p - 6 - 2e above the separatrix, edges included.
struct TableDomain {
  double smallest_gap = 0;
  double largest_gap = 0;
  double smallest_e = 0;
  double largest_e = 0;

  /// Allows for the rounding of e and of p - 6 - 2e.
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

/// Of energy, angular momentum and radial action, through both boundaries together.
struct InterpolatedLosses {
  Interpolated energy;
  Interpolated angular_momentum;
  Interpolated radial_action;
};

/// At fixed actions the frequencies are Omega + eps dOmega; these are the dOmega.
struct InterpolatedShifts {
  Interpolated radial;
  Interpolated azimuthal;
};

/// A mode of the strain h+ - i hx = (mu / D) sum A_lmn (-2)Y_lm exp(-i (m q_phi + n q_r)), with
/// m > 0, or m = 0 and n > 0. Its partner is A(l, -m, -n) = (-1)^l conj(A_lmn).
struct ModeIndex {
  int l = 0;
  int m = 0;
  int n = 0;

  friend auto operator<=>(const ModeIndex&, const ModeIndex&) = default;
};

struct InterpolatedAmplitudes {
  /// A_lmn in the order of Table::modes(). Those too weak to be stored near the orbit are 0.
  std::vector<std::complex<double>> values;
  /// Absolute: the root of the sum over these modes of each one's squared error.
  double error = 0;
  /// The sum over l and m >= 0 of the largest error on the orbit of the sum over n.
  double strain_error = 0;
};

/// A table file in memory.
struct TableImage {
  std::string name;  ///< for messages
  std::string bytes;
};

/// Immutable, cheap to copy, and safe to share between threads. Every query throws InputError for
/// an orbit outside the domain, or for a part that the table does not hold.
///
/// At e = 0 the force does not depend on chi, and its harmonics vanish with e, so that it is a
/// regular function of (e cos chi, e sin chi).
class Table {
 public:
  /// Reads a table, or the table.h5 in a folder, and closes it. Throws FileError if it is missing,
  /// damaged or foreign, and InputError if its orbits were not laid out for interpolation.
  explicit Table(const std::filesystem::path& path);
  /// Several tables as one, on the domain that they share. Each part (the fluxes, the force with
  /// the redshift, the amplitudes, second order) comes from the file that has it at the tightest
  /// tolerance, and from the first of equals.
  [[nodiscard]] static Table combined(std::span<const std::filesystem::path> paths);
  /// The same from memory. `Table::from_images(table.images())` is a copy that needs no file.
  [[nodiscard]] static Table from_images(std::vector<TableImage> images);

  [[nodiscard]] const std::vector<TableImage>& images() const;
  /// Each file's name and the CRC-32 of its bytes: "default-table.h5 (crc32 0123abcd), ...".
  [[nodiscard]] const std::string& identity() const;

  [[nodiscard]] const TableDomain& domain() const;
  [[nodiscard]] bool has_fluxes() const;
  [[nodiscard]] bool has_force() const;  ///< and so the redshift and alpha
  [[nodiscard]] bool has_amplitudes() const;
  [[nodiscard]] bool has_second_order() const;

  [[nodiscard]] ForceParts<Components<Interpolated>> force(const Orbit& orbit, double chi) const;
  /// Costs the same as the force at one chi.
  [[nodiscard]] ForceParts<InterpolatedSeries> series(const Orbit& orbit) const;
  /// The sum of both parts, without derivatives or error, for a third of that cost.
  [[nodiscard]] ForceSeries total_series(const Orbit& orbit) const;

  [[nodiscard]] InterpolatedFluxes fluxes(const Orbit& orbit) const;
  /// Every table has these two: from its fluxes, or else from the F1 of its second-order runs.
  [[nodiscard]] AveragedRates rates(const Orbit& orbit) const;
  [[nodiscard]] InterpolatedLosses losses(const Orbit& orbit) const;
  [[nodiscard]] Interpolated redshift(const Orbit& orbit) const;
  [[nodiscard]] Interpolated alpha(const Orbit& orbit) const;

  /// For the next three, (p, e) labels the orbit by the geodesic that has its actions, and t is a
  /// distant observer's time. The shifts need the force or second order.
  [[nodiscard]] InterpolatedShifts frequency_shifts(const Orbit& orbit) const;
  /// F2 at fixed actions.
  [[nodiscard]] InterpolatedLosses second_order_losses(const Orbit& orbit) const;
  /// d(p, e)/dt = eps rates + eps^2 second_order_rates. Both de/dt vanish as e.
  [[nodiscard]] AveragedRates second_order_rates(const Orbit& orbit) const;

  /// Every mode that has an amplitude somewhere in the table, in rising order.
  [[nodiscard]] const std::vector<ModeIndex>& modes() const;
  [[nodiscard]] InterpolatedAmplitudes amplitudes(const Orbit& orbit) const;
  /// Of these modes only, in their order. The cost follows the number of distinct (l, m).
  [[nodiscard]] InterpolatedAmplitudes amplitudes(const Orbit& orbit,
                                                  std::span<const ModeIndex> wanted) const;

 private:
  class Model;
  explicit Table(std::shared_ptr<const Model> model);
  std::shared_ptr<const Model> model_;
};

/// The table of the force that comes with Apsis: the file named by the environment variable
/// APSIS_TABLE if that is set, else the one installed with the program or library. Throws FileError
/// if there is none.
[[nodiscard]] std::filesystem::path default_table_path();

/// All the tables that come with Apsis, or that of APSIS_TABLE alone; and the same combined, which
/// is read once and kept until a file changes.
[[nodiscard]] std::vector<std::filesystem::path> default_table_paths();
[[nodiscard]] Table default_table();

/// These files or folders combined, or the default table if there are none.
[[nodiscard]] Table table_or_default(std::span<const std::filesystem::path> paths);

}  // namespace apsis
