#include "field/field_context.hpp"

#include <algorithm>
#include <cmath>

#include "force/special_modes.hpp"

namespace apsis {

FieldContext::FieldContext(const Orbit& orbit, const FieldRequest& given, Solver solver,
                           int puncture_order, const Poll& given_poll)
    : request(given),
      poll(given_poll),
      sampling(orbit),
      slice(sampling, given, solver),
      puncture(slice.mass(), puncture_order, given_poll) {
  for (const Particle& x : sampling.quadrature(8)) {
    strength = std::max(strength, magnitude({{}, slice.mass().jump(x)}, x.r));
  }
}

// The source integral errs in proportion to the source, however small the mode. On a slice of
// constant t the derivative and the phase both magnify that by omega r.
double FieldContext::rounding(int k) const {
  const double omega = trajectory().frequency(request.m, k);
  const double wavelengths =
      request.hyperboloidal ? 0 : std::abs(omega) * std::ranges::max(request.radii);
  const double loss = has_closed_form(multipole(), k) ? 1e-10 : near_static_loss(slice.mass(), k);
  return strength * (1e-13 + loss) * (1 + wavelengths * (1 + 0.01 * wavelengths));
}

}  // namespace apsis
