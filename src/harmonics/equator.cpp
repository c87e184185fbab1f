#include "harmonics/equator.hpp"

#include <boost/math/special_functions/spherical_harmonic.hpp>
#include <cmath>
#include <numbers>

namespace apsis {

EquatorialHarmonic::EquatorialHarmonic(const Multipole& multipole) {
  const auto [l, m] = multipole;
  const auto harmonic = [degree = static_cast<unsigned>(l)](int order) {
    return boost::math::spherical_harmonic_r(degree, order, std::numbers::pi / 2, 0.0);
  };
  if (multipole.parity() == Parity::even) {
    value = harmonic(m);
  } else {  // the raising operator, where cot(theta) = 0
    dtheta = std::sqrt((l - m) * (l + m + 1.0)) * harmonic(m + 1);
  }
}

}  // namespace apsis
