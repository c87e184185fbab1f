// The hybrid equations of motion of Kidder, Will and Wiseman. In harmonic coordinates (radius
// r - 1, direction n, velocity V) the geodesic acceleration gains -eps (A n + B V) / (r - 1)^2.

#include <cmath>

#include "apsis/force_model.hpp"
#include "support/lanes.hpp"

namespace apsis {
namespace {

Acceleration hybrid_acceleration(double p, double e2, double a, double b) {
  // The geodesic's coordinate velocities, arranged to share their divisions.
  const double z = 1 + a;
  const double u = z / p;  // 1 / r
  const double f = 1 - 2 * u;
  const double inverse_f = p / (p - 2 * z);
  const double inverse_W = 1 / ((p - 2) * (p - 2) - 4 * e2);
  const double rd = b * f * std::sqrt((p - 6 - 2 * a) * inverse_W);  // dr/dt
  const double r_omega = f * z * std::sqrt(p * inverse_W);           // r dphi/dt
  const double ut2 = inverse_f * inverse_f / (p * (p - 3 - e2) * inverse_W);

  const double x = z / (p - z);  // 1 / (r - 1)
  const double rd2 = rd * rd;
  const double V2 = rd2 + r_omega * r_omega * (1 - u) * (1 - u);

  const double A1 = -2 * x + 3 * V2 - 1.5 * rd2;
  const double B1 = 2 * rd;
  const double A2 = 87.0 / 4 * x * x + 3 * V2 * V2 + 15.0 / 8 * rd2 * rd2 - 4.5 * V2 * rd2 -
                    6.5 * x * V2 - 25 * x * rd2;
  const double B2 = -0.5 * rd * (15 * V2 - 41 * x - 9 * rd2);
  const double A25 = -8.0 / 5 * x * rd * (3 * V2 + 17.0 / 3 * x);
  const double B25 = 8.0 / 5 * x * (V2 + 3 * x);
  const double A = A1 + A2 + A25;
  const double B = B1 + B2 + B25;

  // f^mu = ut^2 (delta^mu_nu + u^mu u_nu) times the extra coordinate acceleration.
  const double scale = -ut2 * ut2 * x * x;
  return {.r = scale * ((f - r_omega * r_omega) * A + f * rd * B),
          .phi = scale * u * r_omega * (rd * A * inverse_f + f * B)};
}

void hybrid_around(std::span<const OrbitState> states, std::span<Acceleration> accelerations) {
  const double p = states[0].p;
  const double e2 = states[0].e * states[0].e;
  for (std::size_t j = 0; j < states.size(); ++j) {
    accelerations[j] = hybrid_acceleration(p, e2, states[j].e_cos_chi, states[j].e_sin_chi);
  }
}

class PostNewtonianForce final : public ForceModel {
 public:
  [[nodiscard]] Acceleration first_order(const OrbitState& state) const override {
    const double a = state.e_cos_chi;
    const double b = state.e_sin_chi;
    Acceleration force;
    vectorised_short([&] { force = hybrid_acceleration(state.p, a * a + b * b, a, b); });
    return force;
  }

  void first_order_around(std::span<const OrbitState> states,
                          std::span<Acceleration> accelerations) const override {
    if (!states.empty()) vectorised_short([&] { hybrid_around(states, accelerations); });
  }

  [[nodiscard]] std::string description() const override { return "the post-Newtonian test force"; }
};

}  // namespace

std::unique_ptr<ForceModel> post_newtonian_force() {
  return std::make_unique<PostNewtonianForce>();
}

}  // namespace apsis
