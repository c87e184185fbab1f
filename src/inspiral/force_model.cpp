#include "apsis/force_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "apsis/error.hpp"
#include "inspiral/osculating.hpp"
#include "orbit/geodesic.hpp"

namespace apsis {

double OrbitState::chi() const { return std::atan2(e_sin_chi, e_cos_chi); }
double OrbitState::r() const { return p / (1 + e_cos_chi); }
double OrbitState::ut() const { return geodesic::energy(p, e * e) / (1 - 2 / r()); }
double OrbitState::ur() const { return geodesic::radial_velocity(p, e * e, e_cos_chi, e_sin_chi); }
double OrbitState::uphi() const { return geodesic::angular_momentum(p, e * e) / (r() * r()); }

void ForceModel::first_order_around(std::span<const OrbitState> states,
                                    std::span<Acceleration> accelerations) const {
  std::ranges::transform(states, accelerations.begin(),
                         [this](const OrbitState& state) { return first_order(state); });
}

void inspiral::refuse_non_finite_force(const Orbit& orbit) {
  throw InputError(
      fmt::format("the force model gave a value that is not finite near p = {:g}, "
                  "e = {:g}",
                  orbit.p, orbit.e));
}

}  // namespace apsis
