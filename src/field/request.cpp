#include <fmt/format.h>

#include <cmath>

#include "apsis/error.hpp"
#include "apsis/field.hpp"
#include "modes/limits.hpp"
#include "orbit/trajectory.hpp"

namespace apsis {

void validate(const Orbit& orbit, const FieldRequest& request, const Settings& settings) {
  validate(orbit, settings);
  limits::require_within("l", request.l, 0, limits::largest_l);
  limits::require_within("m", request.m, 0, request.l);
  if (request.k.has_value() == request.time.has_value()) {
    throw InputError("a field needs either a harmonic k or a time, and not both");
  }
  if (request.time)
    limits::require_within("time", *request.time, -limits::largest_time, limits::largest_time);
  if (request.k) {
    const double omega = Trajectory(orbit).frequency(request.m, *request.k);
    if (std::abs(omega) > limits::largest_frequency || std::abs(*request.k) > limits::largest_k) {
      throw InputError(fmt::format(
          "k = {} (omega = {:g}) is too high: the limits are |k| <= {} and |omega| <= {}",
          *request.k, omega, limits::largest_k, limits::largest_frequency));
    }
  }
  limits::require_within("the number of radii", request.radii.size(), std::size_t{1},
                         limits::most_radii);
  for (const double r : request.radii) {
    if (!(r >= 2) || (std::isfinite(r) && r > limits::largest_radius)) {
      throw InputError(fmt::format("r = {} is not allowed: it must lie from 2 to {:g}, or be inf",
                                   r, limits::largest_radius));
    }
    if ((r == 2 || std::isinf(r)) && !request.hyperboloidal) {
      throw InputError(fmt::format("r = {} is reached only by hyperboloidal slices", r));
    }
    if (std::isinf(r) && request.l == 0 && request.k.value_or(0) == 0) {
      throw InputError("r = inf is not allowed for the static monopole, whose fields grow as r");
    }
  }
}

}  // namespace apsis
