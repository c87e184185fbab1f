#include "inspiral/turn.hpp"

#include <algorithm>
#include <bit>
#include <boost/numeric/odeint/algebra/array_algebra.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>
#include <cmath>
#include <numbers>
#include <utility>

#include "inspiral/osculating.hpp"
#include "inspiral/request.hpp"

namespace apsis::inspiral {
namespace {

using ChangeArray = std::array<double, sizeof(Change) / sizeof(double)>;

/// Every stage of Fehlberg's method falls on a multiple of 1/108 of the step.
constexpr int ticks_per_step = 108;

}  // namespace

TurnIntegrator::TurnIntegrator(const ForceModel& model, double mass_ratio,
                               const InspiralSettings& settings)
    : model_(model),
      eps_(mass_ratio),
      margin_(settings.margin),
      has_second_order_(model.has_second_order()),
      observer_time_(settings.observer_time) {}

template <class Rotation>
std::optional<InspiralStop> TurnIntegrator::advance(const Turn& turn, Change& change, double theta,
                                                    double step, const Rotation& rotation) const {
  std::optional<InspiralStop> stop;
  const auto system = [&](const ChangeArray& y, ChangeArray& dy, double angle) {
    const std::complex<double> frame = rotation(angle);
    const std::complex<double> eta = turn.eta + std::complex(y[1], y[2]);
    const std::complex<double> e = eta * frame;
    const Orbit orbit{turn.p + y[0], std::sqrt(std::norm(eta))};
    if (!stop) stop = obstacle(model_, orbit, margin_);
    if (stop) {
      dy = {};
      return;
    }
    const OrbitState state{orbit.p, orbit.e, e.real(), e.imag()};
    Acceleration f = model_.first_order(state);
    if (has_second_order_) {
      const Acceleration second = model_.second_order(state);
      f = {f.r + eps_ * second.r, f.phi + eps_ * second.phi};
    }
    const double clock = observer_time_ ? 1 + eps_ * model_.alpha(orbit) : 1;
    if (!std::isfinite(f.r + f.phi + clock)) refuse_non_finite_force(orbit);
    const OsculatingRates rates =
        osculating_rates(orbit.p, e.real(), e.imag(), {eps_ * f.r, eps_ * f.phi});
    const std::complex<double> d_eta = std::complex(rates.forced_a, rates.forced_b) * conj(frame);
    dy = {rates.p, d_eta.real(), d_eta.imag(), clock * rates.t, rates.phi};
  };
  auto y = std::bit_cast<ChangeArray>(change);
  boost::numeric::odeint::runge_kutta_fehlberg78<ChangeArray>().do_step(system, y, theta, step);
  change = std::bit_cast<Change>(y);
  return stop;
}

void TurnIntegrator::fly(Turn& turn, int steps) {
  const std::size_t ticks = static_cast<std::size_t>(steps) * ticks_per_step;
  const double tick = 2 * std::numbers::pi / static_cast<double>(ticks);
  if (rotations_[0].size() != ticks + 1) std::swap(rotations_[0], rotations_[1]);
  auto& table = rotations_[0];
  if (table.size() != ticks + 1) {
    table.resize(ticks + 1);
    for (std::size_t k = 0; k <= ticks; ++k)
      table[k] = std::polar(1.0, tick * static_cast<double>(k));
  }
  const double per_tick = 1 / tick;
  const auto rotation = [&](double theta) {
    return table[static_cast<std::size_t>(theta * per_tick + 0.25)];  // nudged past rounding
  };

  turn.step = 2 * std::numbers::pi / steps;
  turn.changes.assign(1, Change{});
  Change change;
  for (int j = 0; j < steps; ++j) {
    turn.stop = advance(turn, change, j * turn.step, turn.step, rotation);
    if (!turn.stop) {
      const double e = std::sqrt(std::norm(turn.eta + change.eta()));
      turn.stop = obstacle(model_, {turn.p + change.p, e}, margin_);
    }
    if (turn.stop) return;
    turn.changes.push_back(change);
  }
}

std::optional<TurnIntegrator::Instant> TurnIntegrator::at_time(const Turn& turn, std::size_t j,
                                                               double t) const {
  const double begin = turn.step * static_cast<double>(j);
  const auto rotation = [](double theta) { return std::polar(1.0, theta); };
  // The secant method on the length of the step.
  Instant previous{begin, turn.changes[j]};
  Instant current{begin + turn.step, turn.changes[j + 1]};
  const double close = 1e-15 * current.change.t;
  for (int iteration = 0; iteration < 20 && std::abs(current.change.t - t) > close; ++iteration) {
    const double rise = current.change.t - previous.change.t;
    if (rise == 0) break;
    const double fraction = (t - previous.change.t) / rise;
    Instant next{
        std::clamp(std::lerp(previous.theta, current.theta, fraction), begin, begin + turn.step),
        turn.changes[j]};
    if (advance(turn, next.change, begin, next.theta - begin, rotation)) return std::nullopt;
    previous = std::exchange(current, next);
  }
  return current;
}

}  // namespace apsis::inspiral
