#pragma once

// What drives a complete inspiral: the averaged losses and the redshift, which are free of the
// gauge. To supply your own, derive from LossModel and write `first_order`; the rest is optional.

#include <memory>
#include <optional>
#include <string>

#include "apsis/orbit.hpp"
#include "apsis/table.hpp"

namespace apsis {

/// Rates of loss of the actions L and J_r, positive when carried away, with absolute errors. That
/// of J_r goes as e^2, and must keep its relative accuracy down to e = 1e-4.
struct ActionLosses {
  double angular_momentum = 0;
  double radial_action = 0;
  double angular_momentum_error = 0;
  double radial_action_error = 0;
};

/// The actions, per unit mu M, fall at the rates eps (F1 + eps F2), where eps = mu / M. The orbit
/// given is the geodesic with the same actions. All terms must be smooth functions of p and e^2.
class LossModel {
 public:
  virtual ~LossModel() = default;

  /// F1.
  [[nodiscard]] virtual ActionLosses first_order(const Orbit& orbit) const = 0;

  /// F2 at fixed actions, which is asked for only if `has_second_order`.
  [[nodiscard]] virtual ActionLosses second_order(const Orbit& /*orbit*/) const { return {}; }
  [[nodiscard]] virtual bool has_second_order() const { return false; }

  /// U_gsf as in force.hpp, with its derivatives, which is asked for only if `has_redshift`.
  [[nodiscard]] virtual Interpolated redshift(const Orbit& /*orbit*/) const { return {}; }
  [[nodiscard]] virtual bool has_redshift() const { return false; }

  /// Nothing is asked for outside it; an inspiral stops at its edge.
  [[nodiscard]] virtual TableDomain domain() const {
    return {.smallest_gap = 1e-3, .largest_gap = 1e6, .smallest_e = 0, .largest_e = 0.999};
  }
  /// For messages and files.
  [[nodiscard]] virtual std::string description() const { return "a user's losses"; }
};

/// The tables that come with Apsis. Throws FileError if they cannot be found.
[[nodiscard]] std::shared_ptr<const LossModel> default_losses();

/// The fluxes of `table`, its redshift if it has one, and the losses of a second-order table, on
/// the domain that they share. The model keeps copies.
[[nodiscard]] std::shared_ptr<const LossModel> table_losses(
    const Table& table, const std::optional<Table>& second_order = {});

}  // namespace apsis
