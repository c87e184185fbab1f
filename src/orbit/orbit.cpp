#include "apsis/orbit.hpp"

#include <fmt/format.h>

#include <cmath>

#include "apsis/error.hpp"
#include "orbit/trajectory.hpp"

namespace apsis {

void require_bound(const Orbit& orbit) {
  const auto [p, e] = orbit;
  if (!(e >= 0 && e < 1)) {
    throw InputError(fmt::format("e = {} is not allowed: a bound orbit needs 0 <= e < 1", e));
  }
  if (!std::isfinite(p)) {
    throw InputError(fmt::format("p = {} is not allowed: it must be finite and above 6 + 2e", p));
  }
  if (p <= 6 + 2 * e) {
    throw InputError(fmt::format(
        "p = {} is on or inside the separatrix: with e = {} a stable orbit needs p > 6 + 2e = {:g}",
        p, e, 6 + 2 * e));
  }
}

OrbitConstants constants(const Orbit& orbit) { return Trajectory(orbit).constants(); }

OrbitPoint point_at(const Orbit& orbit, double chi) {
  if (!std::isfinite(chi)) throw InputError(fmt::format("chi = {} must be finite", chi));
  const Trajectory trajectory(orbit);
  const Particle x = trajectory.at_chi(chi);
  const double t = x.q / trajectory.constants().radial_frequency;
  return {.chi = chi,
          .t = t,
          .r = x.r,
          .phi = trajectory.constants().azimuthal_frequency * t + x.dphi,
          .radial_velocity = x.ur};
}

}  // namespace apsis
