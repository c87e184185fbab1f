#pragma once

// The source of a point mass: E_i[h] = Q_i(t) delta(r - r_p(t)), with
//
//   Q_i = -16 pi f c_i / (u^t r^2)  times  conj(Y) for i <= 7 and conj(dY/dtheta) for i >= 8.

#include <array>
#include <complex>
#include <numbers>

#include "harmonics/equator.hpp"
#include "orbit/trajectory.hpp"
#include "support/complex.hpp"

namespace apsis {

/// Which c_i hold a factor i, and which change sign with u^r.
inline constexpr std::array<bool, field_total> source_is_imaginary{
    false, false, false, true, true, false, false, false, false, true};
inline constexpr std::array<bool, field_total> source_is_odd{false, true,  false, false, true,
                                                             false, false, false, true,  false};

/// Q_i exp(i m phi_p) by slot, without the factor i. `harmonic` is Y or dY/dtheta on the equator.
template <class T>
[[nodiscard]] std::array<T, slot_total> source_strengths(const Multipole& multipole,
                                                         double harmonic, const T& energy,
                                                         const T& momentum, const T& r,
                                                         const T& ur) {
  const double m = multipole.m;
  const T f = 1.0 - 2.0 / r;
  const T scale = -16 * std::numbers::pi * harmonic * f * f / (energy * r * r);
  const T along_t = 2.0 * scale * energy * momentum;
  const T along_r = -2.0 * scale * ur * momentum;
  const T along_phi = scale * momentum * momentum / r;
  if (multipole.parity() == Parity::odd) return {along_t, along_r, 2 * m * along_phi};
  return {scale * r * (energy * energy + ur * ur),
          -2.0 * scale * r * energy * ur,
          scale * r / f * (energy * energy - ur * ur),
          m * along_t,
          m * along_r,
          along_phi,
          (multipole.eigenvalue() - 2 * m * m) * along_phi};
}

/// One (l, m) of the point mass on an orbit, which must outlive it.
class PointMass {
 public:
  PointMass(const Trajectory& trajectory, const Multipole& multipole)
      : trajectory_(&trajectory), multipole_(multipole), harmonic_(multipole) {}

  [[nodiscard]] const Trajectory& trajectory() const { return *trajectory_; }
  [[nodiscard]] const Multipole& multipole() const { return multipole_; }
  [[nodiscard]] const EquatorialHarmonic& harmonic() const { return harmonic_; }

  [[nodiscard]] std::array<double, slot_total> strengths(const Particle& x) const {
    const OrbitConstants& constants = trajectory_->constants();
    return source_strengths(multipole_, harmonic_.amplitude(), constants.energy,
                            constants.angular_momentum, x.r, x.ur);
  }

  /// Q_i exp(i m phi_p).
  [[nodiscard]] Fields source(const Particle& x) const {
    const std::array<double, slot_total> strength = strengths(x);
    Fields q{};
    for (int slot = 0; slot < slot_count(multipole_.parity()); ++slot) {
      const int i = first_field(multipole_.parity()) + slot;
      q[i] = source_is_imaginary[i] ? std::complex(0.0, strength[slot]) : strength[slot];
    }
    return q;
  }

  /// The jump of dh/dr across the particle, J = Q / (f^2 - (dr_p/dt)^2), times exp(i m phi_p).
  [[nodiscard]] Fields jump(const Particle& x) const {
    const double f = 1 - 2 / x.r;
    const double speed = trajectory_->dr_dt(x);
    Fields jump = source(x);
    for (std::complex<double>& value : jump) value /= (f - speed) * (f + speed);
    return jump;
  }

 private:
  const Trajectory* trajectory_;
  Multipole multipole_;
  EquatorialHarmonic harmonic_;
};

/// Q_i exp(i (omega t - m phi)) averaged over a point of the orbit and its mirror image, from the
/// strength times the cosine of that phase (for an even source) or its sine (for an odd one).
template <class Real>
[[nodiscard]] Complex<Real> mirror_average(int field, const Real& weighted) {
  Complex<Real> value{weighted, 0.0};
  if (source_is_imaginary[field]) value = times_i(value);
  return source_is_odd[field] ? times_i(value) : value;
}

}  // namespace apsis
