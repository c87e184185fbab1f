#include <fmt/format.h>

#include "apsis/error.hpp"
#include "apsis/second_order.hpp"
#include "modes/limits.hpp"
#include "second_order/cost.hpp"

namespace apsis {

void validate(const Orbit& orbit, const SecondOrderSettings& settings) {
  constexpr double smallest_gap = 0.01;
  constexpr double smallest_e = 1e-4;  // the response to a force loses digits as 1 / e^2
  require_bound(orbit);
  limits::require_within("at second order, e", orbit.e, 0.0, 0.8);
  if (orbit.e > 0 && orbit.e < smallest_e) {
    throw InputError(
        fmt::format("e = {} is too small for second order: it must be 0, or at least {:g}", orbit.e,
                    smallest_e));
  }
  limits::require_within("at second order, p", orbit.p, 6 + 2 * orbit.e + smallest_gap, 1000.0);
  limits::require_within("at second order, the tolerance", settings.tolerance, 1e-7,
                         limits::largest_tolerance);
  using namespace second_order;
  require_room(field_bytes(Layout(orbit, Resolution(orbit, settings.tolerance, 0))),
               fmt::format("the field of p = {}, e = {} at the tolerance {:g}", orbit.p, orbit.e,
                           settings.tolerance),
               "loosen the tolerance");
}

}  // namespace apsis
