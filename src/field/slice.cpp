#include "field/slice.hpp"

#include <algorithm>
#include <cmath>

#include "radial/unknowns.hpp"

namespace apsis {

WithSlope<Fields> on_other_slice(const WithSlope<Fields>& mode, bool to_hyperboloidal, double omega,
                                 double r) {
  const double rate = to_hyperboloidal ? -omega : omega;
  const std::complex<double> phase = std::polar(1.0, rate * height(r));
  WithSlope<Fields> changed{};
  accumulate(changed, phase, mode);
  accumulate(changed, phase * std::complex(0.0, rate * height_slope(r)), {{}, mode.value});
  return changed;
}

double magnitude(const WithSlope<Fields>& h, double r) {
  double size = 0;
  for (int i = 0; i < field_total; ++i) {
    size = std::max({size, std::abs(h.value[i]), std::isinf(r) ? 0 : r * std::abs(h.slope[i])});
  }
  return size;
}

}  // namespace apsis
