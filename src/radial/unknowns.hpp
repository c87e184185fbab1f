#pragma once

// The unknowns of the radial equations on hyperboloidal slices. With sigma = 2/r, running from 0 at
// null infinity to 1 on the horizon, put h_i = exp(i omega K) u_i and solve for
//
//   even:  (u2 - u1)/f^2, (u4 - u5)/f  |  u1, u3, u5, u7  |  u3 - u6
//   odd:   (u8 - u9)/f  |  u9, u10
//
// These are regular at both ends, and each group is driven only by the groups to its right.

#include <array>
#include <cmath>

#include "harmonics/slots.hpp"

namespace apsis {

/// The half-open range of unknowns in one group.
struct Group {
  int begin;
  int end;
};

[[nodiscard]] constexpr Group group_of(Parity parity, int unknown) {
  if (parity == Parity::odd) return unknown < 1 ? Group{0, 1} : Group{1, 3};
  if (unknown < 2) return {0, 2};
  return unknown < 6 ? Group{2, 6} : Group{6, 7};
}

[[nodiscard]] constexpr int spin_of_unknown(Parity parity, int unknown) {
  constexpr std::array even{0, 1, 0, 0, 1, 2, 0};
  constexpr std::array odd{1, 1, 2};
  return parity == Parity::even ? even[unknown] : odd[unknown];
}

/// The height function K = r + 2 ln(r/2) - 2 ln f, for which dK/dr* = 1 - 2 sigma^2.
template <class T>
[[nodiscard]] T height(const T& r) {
  using std::log;
  return r + 2.0 * log(r * r / (2.0 * (r - 2.0)));
}

/// dK/dr.
template <class T>
[[nodiscard]] T height_slope(const T& r) {
  return (r * r - 8.0) / (r * (r - 2.0));
}

/// u_i and du_i/dsigma from the unknowns and their slopes.
template <class Real>
void to_fields(Parity parity, const Real& f, const WithSlope<Slots<Real>>& unknowns,
               WithSlope<Slots<Real>>& fields) {
  const auto map = [&](const Slots<Real>& u, Slots<Real>& h) {
    if (parity == Parity::odd) {
      h[0] = u[1] + f * u[0], h[1] = u[1], h[2] = u[2];
      return;
    }
    h[h1] = u[2], h[h3] = u[3], h[h5] = u[4], h[h7] = u[5];
    h[h2] = u[2] + (f * f) * u[0];
    h[h4] = u[4] + f * u[1];
    h[h6] = u[3] - u[6];
  };
  map(unknowns.value, fields.value);
  map(unknowns.slope, fields.slope);
  if (parity == Parity::odd) {
    fields.slope[0] -= unknowns.value[0];
  } else {
    fields.slope[h2] -= (2.0 * f) * unknowns.value[0];
    fields.slope[h4] -= unknowns.value[1];
  }
}

template <class Real>
[[nodiscard]] WithSlope<Slots<Real>> to_fields(Parity parity, const Real& f,
                                               const WithSlope<Slots<Real>>& unknowns) {
  WithSlope<Slots<Real>> fields{};
  to_fields(parity, f, unknowns, fields);
  return fields;
}

/// The unknowns from the u_i; the rows of a source combine in the same way.
template <class Real>
void to_unknowns(Parity parity, const Real& over_f, const Slots<Real>& h, Slots<Real>& u) {
  if (parity == Parity::odd) {
    u[0] = over_f * (h[0] - h[1]), u[1] = h[1], u[2] = h[2];
    return;
  }
  u[0] = (over_f * over_f) * (h[h2] - h[h1]);
  u[1] = over_f * (h[h4] - h[h5]);
  u[2] = h[h1], u[3] = h[h3], u[4] = h[h5], u[5] = h[h7];
  u[6] = h[h3] - h[h6];
}

template <class Real>
[[nodiscard]] Slots<Real> to_unknowns(Parity parity, const Real& over_f, const Slots<Real>& h) {
  Slots<Real> u{};
  to_unknowns(parity, over_f, h, u);
  return u;
}

}  // namespace apsis
