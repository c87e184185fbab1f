#pragma once

// What result files and tables store alike.

#include <array>
#include <string>
#include <vector>

#include "apsis/force.hpp"
#include "storage/hdf5.hpp"

namespace apsis::stored {

inline constexpr std::string_view force_conventions =
    "First-order Lorenz-gauge self-force on the geodesic r = p / (1 + e cos chi), with "
    "t = phi = chi = 0 at periapsis. F = mu Du/dtau in contravariant Schwarzschild components; the "
    "force and the fluxes scale as mu^2, and the metric perturbation as mu, with mu = 1 here. "
    "Fluxes are averages over t, positive when carried away from the orbit. The redshift is U_gsf "
    "in an asymptotically flat gauge. A distant observer's time is (1 + alpha mu) t. Errors are "
    "absolute; that of a part of the force bounds F^t, F^r and r F^phi on the whole orbit.";

inline constexpr h5::Format whole_field_format{"apsis-whole-field", 1};
inline constexpr h5::Format second_order_format{"apsis-second-order", 1};
inline constexpr h5::Format force_format{"apsis-force", 1};
inline constexpr h5::Format flux_format{"apsis-flux", 1};
inline constexpr h5::Format field_format{"apsis-field", 1};
inline constexpr h5::Format table_format{"apsis-table", 2};

/// A member of a structure, with its name in a file.
template <class Whole, class Part = double>
struct Member {
  const char* name;
  Part Whole::*member;
  const char* description = "";
};

inline constexpr std::array<Member<Fluxes>, 4> fluxes{{
    {"energy_infinity", &Fluxes::energy_infinity, "dE/dt to infinity"},
    {"energy_horizon", &Fluxes::energy_horizon, "dE/dt into the horizon"},
    {"angular_momentum_infinity", &Fluxes::angular_momentum_infinity, "dL/dt to infinity"},
    {"angular_momentum_horizon", &Fluxes::angular_momentum_horizon, "dL/dt into the horizon"},
}};

inline constexpr std::array<Member<ForceResult>, 6> force_scalars{{
    {"redshift", &ForceResult::redshift, "U_gsf, in an asymptotically flat gauge"},
    {"redshift_error", &ForceResult::redshift_error, "absolute error of the redshift"},
    {"alpha", &ForceResult::alpha, "a distant observer's time is (1 + alpha mu) t"},
    {"alpha_error", &ForceResult::alpha_error, "absolute error of alpha"},
    {"gauge_residual", &ForceResult::gauge_residual, "relative violation of the Lorenz condition"},
    {"flux_balance", &ForceResult::flux_balance, "relative mismatch of the force and the fluxes"},
}};

/// One of the six series of the force. Each is even or odd in chi, so has cosines or sines alone.
struct ForceColumn {
  const char* name;
  ForcePart ForceResult::*part;
  FourierSeries ForceSeries::*component;
  bool even;

  template <class Result>
  [[nodiscard]] auto& series(Result& result) const {
    return result.*part.*component;
  }
  template <class Series>
  [[nodiscard]] auto& coefficients(Series& of) const {
    return even ? of.cosine : of.sine;
  }
};

inline constexpr std::array<ForceColumn, 6> force_columns{{
    {"Ft_cons", &ForceResult::conservative, &ForceSeries::t, false},
    {"Fr_cons", &ForceResult::conservative, &ForceSeries::r, true},
    {"Fphi_cons", &ForceResult::conservative, &ForceSeries::phi, false},
    {"Ft_diss", &ForceResult::dissipative, &ForceSeries::t, true},
    {"Fr_diss", &ForceResult::dissipative, &ForceSeries::r, false},
    {"Fphi_diss", &ForceResult::dissipative, &ForceSeries::phi, true},
}};

/// The group "settings".
void write_settings(const h5::Group& root, const Settings& settings);
[[nodiscard]] Settings read_settings(const h5::Group& root);

/// The attributes p and e, and the group "geodesic".
void write_orbit(const h5::Group& root, const Orbit& orbit);
[[nodiscard]] Orbit read_orbit(const h5::Group& root);

/// Notes are stored one to a line.
[[nodiscard]] std::string join_lines(const std::vector<std::string>& lines);
[[nodiscard]] std::vector<std::string> split_lines(std::string_view text);

[[nodiscard]] std::span<const double> without_final_zeros(std::span<const double> coefficients);

/// The values of a dataset that must have this shape.
template <h5::Element T = double>
[[nodiscard]] std::vector<T> read_shaped(const h5::Group& group, const std::string& name,
                                         const h5::Shape& shape) {
  const h5::Dataset dataset = group.dataset(name);
  if (dataset.shape() != shape) dataset.damaged("the shape is wrong");
  return dataset.read<T>();
}

}  // namespace apsis::stored
