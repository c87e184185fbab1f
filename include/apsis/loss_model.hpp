#pragma once

// What drives a complete inspiral. To supply your own, derive from LossModel and write `rates`; the
// rest is optional. Each call answers as Table's of the same name does.

#include <memory>
#include <string>

#include "apsis/orbit.hpp"
#include "apsis/table.hpp"

namespace apsis {

/// With eps = mu / M, a distant observer's t, and (p, e) the geodesic that has the orbit's actions,
///
///   d(p, e)/dt = eps rates + eps^2 second_order_rates,   dq/dt = Omega + eps frequency_shifts.
///
/// All must be smooth, p - 6 - 2e must fall, and both de/dt must vanish as e.
class LossModel {
 public:
  virtual ~LossModel() = default;

  [[nodiscard]] virtual AveragedRates rates(const Orbit& orbit) const = 0;

  /// Asked for only if `has_second_order`.
  [[nodiscard]] virtual AveragedRates second_order_rates(const Orbit& /*orbit*/) const {
    return {};
  }
  [[nodiscard]] virtual bool has_second_order() const { return false; }

  /// Asked for only if `has_frequency_shifts`.
  [[nodiscard]] virtual InterpolatedShifts frequency_shifts(const Orbit& /*orbit*/) const {
    return {};
  }
  [[nodiscard]] virtual bool has_frequency_shifts() const { return false; }

  /// Whether both kinds of rates come with d_dp and d_de, which halves the work.
  [[nodiscard]] virtual bool has_derivatives() const { return false; }

  /// Nothing is asked for outside it; an inspiral stops at its edge. This is the widest allowed.
  [[nodiscard]] virtual TableDomain domain() const {
    return {.smallest_gap = 1e-3, .largest_gap = 1e6, .smallest_e = 0, .largest_e = 0.999};
  }
  /// For messages and files.
  [[nodiscard]] virtual std::string description() const { return "a user's losses"; }
};

/// The model keeps a copy of the table.
[[nodiscard]] std::shared_ptr<const LossModel> table_losses(const Table& table);

/// Those of `default_table()`.
[[nodiscard]] std::shared_ptr<const LossModel> default_losses();

}  // namespace apsis
