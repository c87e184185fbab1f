#pragma once

// Extended solutions cancel to (r_max / r_min)^l. But a source farther out than r is timelike to
// any point (t, r) outside the particle, and there the outer and inner Green functions agree. So
// the outer field at r may switch from one to the other by any smooth step that lies wholly beyond
// r; the inner field mirrors this. One step serves a narrow band of radii.

#include <span>
#include <vector>

#include "modes/sweep.hpp"

namespace apsis {

/// arccosh(r - 1), in which near-zone solutions grow and fall as exponentials of rate l.
[[nodiscard]] inline double rapidity(double r) { return std::acosh(r - 1); }
[[nodiscard]] inline double radius_at_rapidity(double rho) { return 1 + std::cosh(rho); }

/// The points of a sweep whose fields add up to one solution at one radius.
struct Extension {
  std::size_t first = 0;
  std::size_t count = 0;

  [[nodiscard]] ModeFields sum(const ModeBatch& batch, Parity parity) const {
    ModeFields h = batch.fields[first];
    if (count == 1) return h;
    add_scaled(h.value, 1, batch.fields[first + 1].value, parity);
    add_scaled(h.slope, 1, batch.fields[first + 1].slope, parity);
    return h;
  }
};

class OneSidedSteps {
 public:
  /// `accuracy` is relative to the field at the particle.
  OneSidedSteps(const Trajectory& trajectory, int l, double accuracy);

  /// The widest band, in rapidity, that one step may serve.
  [[nodiscard]] double band_width() const { return band_growth_ / power_; }

  /// Adds to the request the field on one side of the particle at a band of ascending radii. It is
  /// analytic across the band, and true wherever the particle is on the other side.
  std::vector<Extension> add(SweepRequest& request, Side side, std::span<const double> radii,
                             bool hyperboloidal = false) const;

  /// What a step leaves on the wrong side, relative to the field at the particle.
  [[nodiscard]] double leak() const;

 private:
  int l_;
  double power_;            ///< l + 2, the fastest growth
  BySide<double> turning_;  ///< the rapidities of the apoapsis and the periapsis
  double band_growth_;      ///< this and the next two are in units of 1 / power
  double width_;
  double offset_;
  double plain_growth_;  ///< the logarithm of the cancellation that goes without a step
};

/// The common scale of the fields of one (l, m) at the particle: h_i / (l + 1)^spin is about this.
[[nodiscard]] double field_scale(OrbitSampling& sampling, const Multipole& multipole);

/// The squared size of each lane on that scale: the norm of the values, and of the derivatives
/// in r and t times r / (l + 1).
[[nodiscard]] inline Lanes squared_size(const Multipole& multipole, const ModeFields& h, double r,
                                        const Lanes& omega) {
  const double length = std::isinf(r) ? 0 : r / (multipole.l + 1);
  const double per_spin = 1 / ((multipole.l + 1.0) * (multipole.l + 1.0));
  const std::array<double, 3> weights{1, per_spin, per_spin * per_spin};
  const Lanes with_rate = 1.0 + (length * length) * omega * omega;
  Lanes sum = 0.0;
  for (int i = 0; i < slot_count(multipole.parity()); ++i) {
    sum += weights[spin[first_field(multipole.parity()) + i]] *
           (with_rate * norm(h.value[i]) + (length * length) * norm(h.slope[i]));
  }
  return sum;
}

}  // namespace apsis
