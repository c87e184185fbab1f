#pragma once

// The orbit at first order, x = x0(q, J) + eps z(q, J) with dq/dt = Omega(J) and dJ/dt = eps G.
// With Lg and S of second_order/response.hpp, and v = G . d(r, phi - q_phi)/dJ at fixed q_r, for
// all w
//
//   S''(z, w) + < w^a (F_a / u^t - G . du_a/dJ) + (w^a d/dx^a + dw^a/dt d/dxdot^a) dLg/dxdot^b v^b
//   > = 0.
//
// Shifts of the two angles are null vectors of S''. Their conditions are the balance laws, which
// give G. They leave z free by such a shift, which we fix by <z^r sin q_r> = <z^phi> = 0.

#include <memory>
#include <span>
#include <vector>

#include "second_order/response.hpp"

namespace apsis::second_order {

/// The samples of the way out, and then their mirror images in the order of time.
[[nodiscard]] std::vector<WeightedParticle> whole_orbit(std::span<const WeightedParticle> way_out);

/// What the dissipative force does, at each point of the orbit.
struct Drift {
  ByAngle<double> frequencies{};     ///< dOmega/dt
  std::vector<Planar> displacement;  ///< z
  std::vector<Planar> position;      ///< v
  std::vector<Planar> velocity;      ///< the rate at which dx/dt changes with the frequencies alone
};

class OrbitResponse {
 public:
  /// Forces are given at the whole_orbit of the midpoint rule with `samples` points.
  OrbitResponse(const Trajectory& trajectory, int samples);
  ~OrbitResponse();

  /// z under a conservative F_a / u^t.
  [[nodiscard]] std::vector<Planar> displacement(std::span<const Planar> force) const;
  /// What that tends to for each l of the body's own field.
  [[nodiscard]] std::vector<Planar> limiting_displacement() const;
  [[nodiscard]] Drift drift(std::span<const Planar> force) const;

 private:
  struct Equations;
  std::unique_ptr<Equations> equations_;
};

}  // namespace apsis::second_order
