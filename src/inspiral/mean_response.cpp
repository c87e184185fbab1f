#include "inspiral/mean_response.hpp"

namespace apsis::inspiral {
namespace {

/// dp/dt. The gap narrows by a factor e in the time |dt/ds|.
Leg::Values p_rate_on(const Leg& leg) {
  return 2.0 * leg.e * leg.dy_ds / leg.dt_ds - leg.gap / std::abs(leg.dt_ds);
}

}  // namespace

std::array<Leg::Values, 4> Response::effect(const Leg& leg, const Cause& cause, Shift& shift) {
  using Values = Leg::Values;
  const Stretch& stretch = leg.stretch;
  const Values log_e_rate = leg.dy_ds / leg.dt_ds;
  // The relative change of dt/ds, which is the gap over its rate.
  const Values slower =
      (cause.p_rate - 2.0 * leg.e * cause.log_e_rate) * std::abs(leg.dt_ds) / leg.gap;

  const Values y =
      stretch.solve(leg.dy_ds_by_y, cause.log_e_rate * leg.dt_ds + slower * leg.dy_ds, shift.y);
  const Values dt_ds = slower * leg.dt_ds + leg.dt_ds_by_y * y;
  const Values t = shift.t + stretch.integral(dt_ds);
  const Values q_r =
      shift.q_r +
      stretch.integral(leg.omega_r * dt_ds + (cause.omega_r + leg.omega_r_by_y * y) * leg.dt_ds);
  const Values q_phi =
      shift.q_phi + stretch.integral(leg.omega_phi * dt_ds +
                                     (cause.omega_phi + leg.omega_phi_by_y * y) * leg.dt_ds);

  constexpr std::size_t last = Stretch::nodes - 1;
  shift = {y[last], t[last], q_r[last], q_phi[last]};
  return {std::abs(2.0 * leg.e * y - p_rate_on(leg) * t), std::abs(leg.e * (y - log_e_rate * t)),
          std::abs(q_r - leg.omega_r * t), std::abs(q_phi - leg.omega_phi * t)};
}

std::array<Leg::Values, 5> Response::follow(const Leg& leg) {
  // All the rates of p and e scaled alike, and both frequencies.
  const auto slowing = [&](const Leg::Values& share) {
    return Cause{.p_rate = share * p_rate_on(leg), .log_e_rate = share * leg.dy_ds / leg.dt_ds};
  };
  const auto detuning = [&](const Leg::Values& share) {
    return Cause{.omega_r = share * leg.omega_r, .omega_phi = share * leg.omega_phi};
  };

  const Leg::Values numerical(leg.error, Stretch::nodes);
  const std::array errors{Cause{.p_rate = leg.p_rate_error},
                          Cause{.log_e_rate = leg.log_e_rate_error},
                          Cause{.omega_r = leg.omega_r_error, .omega_phi = leg.omega_phi_error},
                          slowing(numerical), detuning(numerical)};
  std::array sums{Leg::zeros(), Leg::zeros(), Leg::zeros(), Leg::zeros(), Leg::zeros()};
  for (std::size_t k = 0; k < errors.size(); ++k) {
    const auto changes = effect(leg, errors[k], from_errors_[k]);
    for (std::size_t i = 0; i < changes.size(); ++i) sums[i] += changes[i];
  }

  // The 2PA terms are taken to be the square of the 1PA ones.
  const Leg::Values squared = leg.correction * leg.correction;
  sums.back() = effect(leg, slowing(squared), from_higher_orders_[0]).back() +
                effect(leg, detuning(squared), from_higher_orders_[1]).back();
  return sums;
}

}  // namespace apsis::inspiral
