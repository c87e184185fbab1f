#include "inspiral/step_control.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "inspiral/request.hpp"

namespace apsis::inspiral {
namespace {

constexpr int fewest_steps = 4;
/// Errors below this are those of rounding, not of a rough force.
constexpr double rounding_error = 1e-10;
/// An error that does not accumulate may be this much larger than the tolerance.
constexpr double passing_allowance = 1e4;

void raise_to(double& largest, double value) { largest = std::max(largest, std::abs(value)); }

/// `fine` has twice the steps of `coarse`. Either may have been cut short.
TurnQuality compare_turns(const Turn& coarse, const Turn& fine) {
  TurnQuality quality;
  double wobble = 0;
  for (std::size_t j = 1; j < coarse.changes.size() && 2 * j < fine.changes.size(); ++j) {
    const Change& rough = coarse.changes[j];
    const Change& now = fine.changes[2 * j];
    const Change& before = fine.changes[2 * j - 1];
    const double dt = now.t - before.t;
    raise_to(quality.p_rate, (now.p - before.p) / dt);
    raise_to(quality.e_rate, std::abs(now.eta() - before.eta()) / dt);
    raise_to(quality.phi_rate, (now.phi - before.phi) / dt);
    raise_to(quality.time_error, std::abs(rough.t - now.t) +
                                     std::abs(rough.phi - now.phi) * dt / (now.phi - before.phi));
    raise_to(quality.p_error, rough.p - now.p);
    raise_to(quality.e_error, std::abs(rough.eta() - now.eta()));
    raise_to(wobble, std::abs(now.p) / fine.p + std::abs(now.eta()));
  }
  if (coarse.stop || fine.stop) return quality;

  // The error of p and e is set against their drift, or a thousandth of their wobble if that is
  // larger. An error in the direction of eta is only one of phase.
  const Change& rough = coarse.changes.back();
  const Change& whole = fine.changes.back();
  const double e = std::abs(fine.eta);
  const std::complex<double> direction = std::polar(1.0, -std::arg(fine.eta));
  const std::complex<double> eta_error = (rough.eta() - whole.eta()) * direction;
  const double e_drift = std::abs(fine.eta + whole.eta()) - e;
  const double drift = std::abs(whole.p) / fine.p + std::abs(e_drift) + 1e-3 * wobble;
  const double error = std::abs(rough.p - whole.p) / fine.p + std::abs(eta_error.real()) * e;
  if (drift > 0) quality.drift_error = error / drift;
  raise_to(quality.drift_error, rough.t / whole.t - 1);
  raise_to(quality.drift_error, rough.phi / whole.phi - 1);
  if (wobble > 0) raise_to(quality.drift_error, std::abs(eta_error) / (e + wobble));

  // Compare again before the orbit has moved by 3% of its distance from a singularity.
  const double room = std::min(gap_of({fine.p, e}), 1 - e);
  const double pace = std::abs(whole.p) * room / gap_of({fine.p, e}) + 2 * std::abs(e_drift);
  quality.turns = static_cast<int>(std::clamp(0.03 * room / pace, 1.0, 256.0));
  return quality;
}

struct Trial {
  int steps = 0;
  double error = 0;
};

/// On a force with a step or a kink the error falls only as a power of the steps, and the most
/// allowed would take hours. So three digits of the best result are given up: that leaves about 32
/// steps for a step, and 64 for a kink. Fewer than 32 would be good only by chance.
int steps_if_rough(const std::vector<Trial>& trials) {
  return std::ranges::find_if(trials,
                              [&](const Trial& trial) {
                                return trial.steps >= 32 &&
                                       trial.error <= 1e3 * trials.back().error;
                              })
      ->steps;
}

}  // namespace

TurnQuality StepControl::calibrate(TurnIntegrator& integrator, const Turn& start) {
  if (try_fewer_) steps_ = std::max(fewest_steps, steps_ - 1 - steps_ / 16);
  std::vector<Trial> trials;
  Turn coarse = start;
  Turn fine = start;
  for (bool first = true;; first = false) {
    integrator.fly(coarse, steps_);
    integrator.fly(fine, 2 * steps_);
    const TurnQuality quality = compare_turns(coarse, fine);
    const double passing_error = std::max(
        {quality.time_error * quality.phi_rate, quality.p_error / start.p, quality.e_error});
    const double error = std::max(quality.drift_error, passing_error / passing_allowance);
    trials.push_back({steps_, error});
    if (error <= tolerance_ || steps_ == most_steps_) {
      converged_ = converged_ && error <= tolerance_;
      if (!rough_ && error > std::max(tolerance_, rounding_error)) {
        rough_ = true;
        steps_ = most_steps_ = steps_if_rough(trials);
        continue;
      }
      try_fewer_ = first && error < tolerance_ / 10;
      return quality;
    }
    steps_ = std::min(most_steps_, steps_ + 1 + steps_ / (error > 100 * tolerance_ ? 4 : 16));
  }
}

}  // namespace apsis::inspiral
