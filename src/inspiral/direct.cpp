#include "inspiral/direct.hpp"

#include <cmath>
#include <limits>
#include <numbers>

#include "inspiral/request.hpp"
#include "inspiral/step_control.hpp"
#include "inspiral/turn.hpp"
#include "orbit/trajectory.hpp"

namespace apsis::inspiral {
namespace {

constexpr double rounding = std::numeric_limits<double>::epsilon();

/// A sum of millions of small terms, by Kahan's compensation.
class Total {
 public:
  explicit Total(double start) : sum_(start) {}
  void add(double term) {
    const double corrected = term + lost_;
    const double sum = sum_ + corrected;
    lost_ = corrected - (sum - sum_);
    sum_ = sum;
  }
  [[nodiscard]] double plus(double term = 0) const { return sum_ + (lost_ + term); }
  [[nodiscard]] double distance_to(double value) const { return (value - sum_) - lost_; }

 private:
  double sum_;
  double lost_ = 0;
};

/// By how many turns the principal argument jumps back between two nearby numbers.
int branch_crossings(std::complex<double> from, std::complex<double> to) {
  if (std::signbit(from.imag()) == std::signbit(to.imag())) return 0;
  return static_cast<int>(std::lround((std::arg(from) - std::arg(to)) / (2 * std::numbers::pi)));
}

/// The state at the start of the current turn, and the errors gathered so far.
class DirectFlight {
 public:
  DirectFlight(Inspiral& inspiral, const ForceModel& model, std::span<const double> times,
               double until)
      : inspiral_(inspiral),
        model_(model),
        times_(times),
        until_(until),
        integrator_(model, inspiral.mass_ratio, inspiral.settings),
        control_(inspiral.settings.tolerance),
        p_(inspiral.start.orbit.p),
        eta_real_(inspiral.start.orbit.e * std::cos(inspiral.start.chi)),
        eta_imag_(inspiral.start.orbit.e * std::sin(inspiral.start.chi)),
        phi_(inspiral.start.phi) {
    begin_turn();
    windings_ = std::llround((inspiral.start.chi - std::arg(turn_.eta)) / (2 * std::numbers::pi));
  }

  ForceDoubt run(const Poll& poll) {
    for (int turns_left = 0;; --turns_left) {
      if (poll) poll();
      if (turns_left == 0) {
        quality_ = control_.calibrate(integrator_, turn_);
        turns_left = quality_.turns;
        inspiral_.converged = control_.converged();
        force_error_ = model_.relative_error({turn_.p, std::abs(turn_.eta)});
      }
      integrator_.fly(turn_, control_.steps());
      doubt_.add(force_error_, turn_.changes.back().t, turn_.changes.back().phi);
      if (!report_turn()) return doubt_;
      finish_turn();
    }
  }

 private:
  void begin_turn() {
    turn_.p = p_.plus();
    turn_.eta = {eta_real_.plus(), eta_imag_.plus()};
  }

  void finish_turn() {
    const Change& change = turn_.changes.back();
    const std::complex<double> last_eta = turn_.eta + change.eta();
    p_.add(change.p);
    eta_real_.add(change.eta_real);
    eta_imag_.add(change.eta_imag);
    t_.add(change.t);
    phi_.add(change.phi);
    lag_ += (quality_.drift_error + 10 * rounding) * change.t;
    begin_turn();
    windings_ += 1 + branch_crossings(last_eta, turn_.eta);
  }

  /// Gives the points that fall in this turn. Returns false if the inspiral ends in it.
  bool report_turn() {
    const std::vector<Change>& changes = turn_.changes;
    for (std::size_t j = 0; j + 1 < changes.size(); ++j) {
      const auto within_step = [&](double t) { return t_.distance_to(t) <= changes[j + 1].t; };
      const auto point_at = [&](double t) -> std::optional<InspiralPoint> {
        const auto instant = integrator_.at_time(turn_, j, t_.distance_to(t));
        if (instant) return point(t, j, *instant);
        return std::nullopt;
      };
      for (; !times_.empty() && within_step(times_[0]); times_ = times_.subspan(1)) {
        const auto sample = point_at(times_[0]);
        if (!sample) return stop_after(j, InspiralStop::edge);
        inspiral_.points.push_back(*sample);
      }
      if (within_step(until_)) {
        const auto last = point_at(until_);
        if (!last) return stop_after(j, InspiralStop::edge);
        inspiral_.end = *last;
        return false;
      }
      windings_ += branch_crossings(turn_.eta + changes[j].eta(), turn_.eta + changes[j + 1].eta());
    }
    return turn_.stop ? stop_after(changes.size() - 1, *turn_.stop) : true;
  }

  bool stop_after(std::size_t steps, InspiralStop stop) {
    const Change& change = turn_.changes[steps];
    inspiral_.end =
        point(t_.plus(change.t), steps, {turn_.step * static_cast<double>(steps), change});
    inspiral_.stop = stop;
    for (; !times_.empty() && times_[0] == inspiral_.end.t; times_ = times_.subspan(1)) {
      inspiral_.points.push_back(inspiral_.end);
    }
    return false;
  }

  /// The instant lies in step j.
  [[nodiscard]] InspiralPoint point(double t, std::size_t j,
                                    const TurnIntegrator::Instant& instant) const {
    const std::complex<double> eta = turn_.eta + instant.change.eta();
    const auto windings = windings_ + branch_crossings(turn_.eta + turn_.changes[j].eta(), eta);
    InspiralPoint point{.t = t,
                        .p = p_.plus(instant.change.p),
                        .e = std::abs(eta),
                        .chi = 2 * std::numbers::pi * static_cast<double>(windings) +
                               (instant.theta + std::arg(eta)),
                        .phi = phi_.plus(instant.change.phi)};
    if (t == 0) {
      set_to_start(point, inspiral_.start);
    } else {
      estimate_errors(point, instant.change.t);
    }
    const Particle particle = Trajectory({point.p, point.e}).at_chi(point.chi);
    point.r = particle.r;
    point.q_r = particle.q;
    point.q_phi = point.phi - particle.dphi;
    return point;
  }

  /// An error in the drift makes the orbit early or late. The factor allows for the sampling of
  /// the rates, and for the errors of p and e feeding one another.
  void estimate_errors(InspiralPoint& point, double time_in_turn) const {
    constexpr double safety = 4;
    const double lag = safety * (lag_ + quality_.drift_error * time_in_turn + quality_.time_error);
    point.p_error = quality_.p_rate * lag + safety * (quality_.p_error + rounding * point.p);
    point.e_error = quality_.e_rate * lag + safety * (quality_.e_error + rounding * point.e);
    point.phi_error = quality_.phi_rate * lag + safety * rounding * std::abs(point.phi);
    point.chi_error = point.phi_error + chi_error_from_e(point);
  }

  Inspiral& inspiral_;
  const ForceModel& model_;
  std::span<const double> times_;  ///< those still to come
  double until_;
  TurnIntegrator integrator_;
  StepControl control_;
  Turn turn_;
  TurnQuality quality_;

  Total p_;
  Total eta_real_;
  Total eta_imag_;
  Total phi_;
  Total t_{0};
  long long windings_ = 0;  ///< chi is 2 pi times this, plus theta and the argument of eta
  double lag_ = 0;          ///< the error of the turns so far, as a time
  double force_error_ = 0;  ///< the model's own, at the last calibration
  ForceDoubt doubt_;
};

}  // namespace

ForceDoubt integrate_directly(Inspiral& inspiral, const ForceModel& model,
                              std::span<const double> times, double until, const Poll& poll) {
  return DirectFlight(inspiral, model, times, until).run(poll);
}

}  // namespace apsis::inspiral
