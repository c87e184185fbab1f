#pragma once

// Closed forms on the geodesic r = p / (1 + a), with a = e cos(chi), b = e sin(chi) and
// e2 = e^2. They are templates so that jets, dual numbers and extended precision can pass through.

#include <cmath>

namespace apsis::geodesic {

using std::sqrt;

/// E = sqrt[ ((p-2)^2 - 4 e^2) / (p (p - 3 - e^2)) ].
template <class T>
[[nodiscard]] T energy(const T& p, const T& e2) {
  return sqrt(((p - 2.0) * (p - 2.0) - 4.0 * e2) / (p * (p - 3.0 - e2)));
}

/// L = p / sqrt(p - 3 - e^2).
template <class T>
[[nodiscard]] T angular_momentum(const T& p, const T& e2) {
  return p / sqrt(p - 3.0 - e2);
}

/// u^r. Factored: the textbook sqrt(E^2 - V) cancels at the turning points and for small e.
template <class T>
[[nodiscard]] T radial_velocity(const T& p, const T& e2, const T& a, const T& b) {
  return b * sqrt((p - 6.0 - 2.0 * a) / (p * (p - 3.0 - e2)));
}

/// dt/dchi = r^2 sqrt[ (p-2)^2 - 4 e^2 ] / ((p - 2 - 2a) sqrt(p - 6 - 2a)).
template <class T>
[[nodiscard]] T dt_dchi(const T& p, const T& e2, const T& a) {
  const T r = p / (1.0 + a);
  return r * r * sqrt(((p - 2.0) * (p - 2.0) - 4.0 * e2) / (p - 6.0 - 2.0 * a)) /
         (p - 2.0 - 2.0 * a);
}

/// dphi/dchi = sqrt[ p / (p - 6 - 2a) ].
template <class T>
[[nodiscard]] T dphi_dchi(const T& p, const T& a) {
  return sqrt(p / (p - 6.0 - 2.0 * a));
}

}  // namespace apsis::geodesic
