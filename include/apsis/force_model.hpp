#pragma once

// The force that drives an inspiral. To supply your own, derive from ForceModel and write
// `first_order`; the rest is optional, and no derivatives are asked for.

#include <memory>
#include <span>
#include <string>

#include "apsis/orbit.hpp"

namespace apsis {

class Table;

/// A position and velocity in the equatorial plane, given by the geodesic tangent to them.
/// Unlike chi, the two components of the eccentricity stay regular on a circular orbit.
struct OrbitState {
  double p = 0;
  double e = 0;
  double e_cos_chi = 0;
  double e_sin_chi = 0;

  [[nodiscard]] double chi() const;  ///< between -pi and pi
  [[nodiscard]] double r() const;
  /// The contravariant four-velocity.
  [[nodiscard]] double ut() const;
  [[nodiscard]] double ur() const;
  [[nodiscard]] double uphi() const;
};

/// Contravariant Schwarzschild components of Du/dtau. The t component follows from u.f = 0.
struct Acceleration {
  double r = 0;
  double phi = 0;
};

/// Du/dtau = eps f1 + eps^2 f2, where eps is the mass ratio. Both terms must be smooth functions
/// of position and velocity. An exception thrown here reaches the caller of the inspiral.
class ForceModel {
 public:
  virtual ~ForceModel() = default;

  /// f1.
  [[nodiscard]] virtual Acceleration first_order(const OrbitState& state) const = 0;
  /// f1 at several points of one geodesic. Override it if they can share work.
  virtual void first_order_around(std::span<const OrbitState> states,
                                  std::span<Acceleration> accelerations) const;

  /// f2, which is asked for only if `has_second_order`.
  [[nodiscard]] virtual Acceleration second_order(const OrbitState& /*state*/) const { return {}; }
  [[nodiscard]] virtual bool has_second_order() const { return false; }

  /// A distant observer's clock runs at (1 + eps alpha) times the rate of the model's t.
  [[nodiscard]] virtual double alpha(const Orbit& /*orbit*/) const { return 0; }
  /// The force is never asked for outside this region; an inspiral stops at its edge.
  [[nodiscard]] virtual bool contains(const Orbit& /*orbit*/) const { return true; }
  /// The relative error of the dissipative part of f1, if known.
  [[nodiscard]] virtual double relative_error(const Orbit& /*orbit*/) const { return 0; }
  /// For messages and files. It should state the region, if there is one.
  [[nodiscard]] virtual std::string description() const { return "a user's force model"; }
};

/// The hybrid force of Kidder, Will and Wiseman: the terms linear in eps of the harmonic-gauge
/// equations of motion through 2.5PN order. It tests methods; it is not an accurate self-force.
[[nodiscard]] std::unique_ptr<ForceModel> post_newtonian_force();

/// The Lorenz-gauge self-force of a table, of which the model keeps a copy. Throws InputError if
/// the table holds fluxes alone.
[[nodiscard]] std::unique_ptr<ForceModel> table_force(const Table& table);

}  // namespace apsis
