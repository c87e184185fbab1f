#pragma once

// The ten Barack-Lousto-Sago fields of one (l, m). With Y = Y_lm (Condon-Shortley), s = sin(theta),
// f = 1 - 2/r, Lam = l(l+1), lam = Lam - 2,
//
//   V1 = Y_th / Lam,      T1 = (s (Y_th/s)_th - Y_phph/s^2) / (lam Lam),
//   V2 = Y_ph / (s Lam),  T2 = 2 (Y_ph/s)_th / (lam Lam),
//
// the metric perturbation (not trace-reversed) is 1/(2r) times the sum over l and m of
//
//   tt: (h1 + f h6) Y                     tr: h2 Y / f        rr: (h1 - f h6) Y / f^2
//   t th: r (h4 V1 + h8 V2)               t ph: r s (h4 V2 - h8 V1)
//   r th: (r/f) (h5 V1 + h9 V2)           r ph: (r/f) s (h5 V2 - h9 V1)
//   th th: r^2 (h3 Y + h7 T1 + h10 T2)    th ph: r^2 s (h7 T2 - h10 T1)
//   ph ph: r^2 s^2 (h3 Y - h7 T1 - h10 T2)

#include <array>
#include <complex>

namespace apsis {

enum Field : int { h1, h2, h3, h4, h5, h6, h7, h8, h9, h10 };
inline constexpr int field_total = 10;

using Fields = std::array<std::complex<double>, field_total>;

/// The number of angular indices that each field carries. A field exists only for l >= spin.
inline constexpr std::array<int, field_total> spin{0, 0, 0, 1, 1, 0, 2, 1, 1, 2};

/// The odd field that shares a spin-weighted component, and an equation, with each even one.
inline constexpr std::array odd_partner{h1, h2, h3, h8, h9, h6, h10};

/// An equatorial source excites h1..h7 when l + m is even, and h8..h10 when it is odd.
enum class Parity { even, odd };

struct Multipole {
  int l = 0;
  int m = 0;

  [[nodiscard]] constexpr Parity parity() const {
    return (l + m) % 2 == 0 ? Parity::even : Parity::odd;
  }
  /// Lam = l(l+1).
  [[nodiscard]] constexpr double eigenvalue() const { return l * (l + 1.0); }
};

/// Hot loops hold the fields of one parity alone, from slot 0.
inline constexpr int slot_total = 7;
[[nodiscard]] constexpr int first_field(Parity parity) { return parity == Parity::even ? h1 : h8; }
[[nodiscard]] constexpr int slot_count(Parity parity) { return parity == Parity::even ? 7 : 3; }

/// The fields of one (l, m) at a point, with their derivatives in r and t.
struct FieldJet {
  Fields value{};
  Fields dr{};
  Fields dt{};
};

}  // namespace apsis
