#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "apsis/complete_inspiral.hpp"
#include "apsis/error.hpp"
#include "inspiral/mean_track.hpp"
#include "inspiral/notes.hpp"
#include "inspiral/request.hpp"

namespace apsis {

using inspiral::Direction;
using inspiral::MeanTrack;

struct MeanMotion::Solution {
  MeanStart start;
  Binary binary;
  CompleteSettings settings;
  std::optional<MeanTrack> future;
  std::optional<MeanTrack> past;
  TimeSpan span;

  Solution(const LossModel& model, const MeanStart& from, const Binary& masses,
           const CompleteSettings& with, const TimeSpan& wanted)
      : start(from), binary(masses), settings(with), span{0, 0} {
    const inspiral::MeanEquations equations(model, binary, settings);
    inspiral::require_angle("q_r", start.q_r);
    inspiral::require_angle("q_phi", start.q_phi);
    equations.require_inside(start.orbit);
    if (!(wanted.earliest <= 0 && wanted.latest >= 0)) {
      throw InputError(fmt::format("the span from {} to {} M is not allowed: it must include t = 0",
                                   wanted.earliest, wanted.latest));
    }
    if (wanted.earliest < 0) {
      past.emplace(equations, start.orbit, Direction::past, -wanted.earliest);
      span.earliest = std::max(wanted.earliest, -past->duration());
    }
    if (wanted.latest > 0 || !past) {
      inspiral::require_beyond_margin(start.orbit, settings.margin);
      future.emplace(equations, start.orbit, Direction::future, wanted.latest);
      span.latest = std::min(wanted.latest, future->duration());
    }
    if (ends().empty()) refuse_start(model);
  }

  [[nodiscard]] static bool moves(const std::optional<MeanTrack>& track) {
    return track && !track->empty();
  }

  [[noreturn]] void refuse_start(const LossModel& model) const {
    const auto [p, e] = start.orbit;
    if (!(future ? future : past)->expansion_fails()) {
      throw InputError(fmt::format("{}from p = {}, e = {} the inspiral at once leaves {}",
                                   future ? "" : "backwards ", p, e, model.description()));
    }
    throw InputError(fmt::format(
        "mass ratio = {} is too large for a 1PA expansion from p = {}, e = {}: start further out{}",
        binary.mass_ratio, p, e,
        binary.expansion == Expansion::symmetric ? "" : ", or expand in the symmetric ratio"));
  }

  [[nodiscard]] const MeanTrack& track_at(double t) const {
    if (!(t >= span.earliest && t <= span.latest)) {
      throw InputError(fmt::format("the time {} M is not allowed: the inspiral spans {} to {} M", t,
                                   span.earliest, span.latest));
    }
    return t < 0 || !moves(future) ? *past : *future;
  }

  [[nodiscard]] static InspiralStop stop_of(const std::optional<MeanTrack>& track, double t) {
    return track && std::abs(t) == track->duration() ? track->stop() : InspiralStop::time;
  }

  /// The ends of the span that it was followed to.
  [[nodiscard]] std::vector<double> ends() const {
    std::vector<double> times;
    if (moves(future)) times.push_back(span.latest);
    if (moves(past)) times.push_back(span.earliest);
    return times;
  }
};

namespace {

/// False if the last of the inspiral is over in less than the error of its time.
bool is_placed(const MeanMotion& motion, double t) {
  const MeanState state = motion.at(t);
  return motion.errors(t).p < gap_of({state.p, state.e});
}

std::string_view missing_terms_note(const CompleteSettings& settings) {
  if (!settings.frequency_shifts && !settings.second_order_losses) {
    return "This is the 0PA inspiral: its phase lacks both 1PA terms, and so radians at any mass "
           "ratio.";
  }
  return settings.frequency_shifts
             ? "The second-order losses are off, so the phase lacks radians at any mass ratio."
             : "The frequency shifts are off, so the phase lacks radians at any mass ratio.";
}

}  // namespace

MeanMotion::MeanMotion(const LossModel& model, const MeanStart& start, const Binary& binary,
                       const CompleteSettings& settings, const TimeSpan& span)
    : solution_(std::make_shared<const Solution>(model, start, binary, settings, span)) {}

TimeSpan MeanMotion::span() const { return solution_->span; }

InspiralStop MeanMotion::stop() const {
  return Solution::stop_of(solution_->future, span().latest);
}

InspiralStop MeanMotion::past_stop() const {
  return Solution::stop_of(solution_->past, span().earliest);
}

bool MeanMotion::converged() const {
  return std::ranges::all_of(solution_->ends(), [&](double t) {
    return solution_->track_at(t).converged() && is_placed(*this, t);
  });
}

std::vector<std::string> MeanMotion::notes() const {
  const CompleteSettings& settings = solution_->settings;
  const bool complete = settings.frequency_shifts && settings.second_order_losses;
  std::vector<std::string> notes;
  for (const double t : solution_->ends()) {
    const MeanTrack& track = solution_->track_at(t);
    const InspiralStop reason = t < 0 ? past_stop() : stop();
    const MeanState end = at(t);
    const MeanErrors error = errors(t);
    notes.push_back(inspiral::stop_note(inspiral::in_words(reason), t, {end.p, end.e}));
    if (reason != InspiralStop::time && track.expansion_fails()) {
      notes.emplace_back("At this mass ratio the expansion fails beyond that point.");
    }
    notes.push_back(
        fmt::format("There the errors of the tables or model could cost {:.1e} rad in q_phi, and "
                    "{:.1e} in q_r.",
                    error.q_phi, error.q_r));
    if (complete) {
      notes.back() += fmt::format(" The orders beyond 1PA may add about {:.0e} rad to q_phi.",
                                  error.higher_orders);
    }
    if (!track.converged()) notes.emplace_back(inspiral::rough_note);
    if (!is_placed(*this, t)) notes.push_back(inspiral::unplaced_note(error.p / -end.p_rate));
  }
  for (const auto& [track, way] :
       {std::pair(&solution_->past, "Backwards"), {&solution_->future, "Forwards"}}) {
    if (*track && (*track)->empty())
      notes.push_back(fmt::format("{} it stops at once, at t = 0.", way));
  }
  notes.push_back(fmt::format(
      "p and e are mean elements, t is a distant observer's time, and M is {}.",
      solution_->binary.expansion == Expansion::symmetric ? "the total mass" : "the larger mass"));
  notes.emplace_back(complete ? "Left out: both spins, the growth of the hole, and the plunge."
                              : missing_terms_note(settings));
  return notes;
}

MeanState MeanMotion::at(double t) const {
  const MeanTrack& track = solution_->track_at(t);
  MeanState state = track.state(track.locate(t), t);
  state.q_r += solution_->start.q_r;
  state.q_phi += solution_->start.q_phi;
  return state;
}

MeanErrors MeanMotion::errors(double t) const {
  const MeanTrack& track = solution_->track_at(t);
  return track.errors(track.locate(t));
}

MeanPoint MeanMotion::point(double t) const {
  const MeanTrack& track = solution_->track_at(t);
  const double s = track.locate(t);
  const MeanState state = track.state(s, t);
  const MeanErrors error = track.errors(s);
  return {.t = t,
          .p = state.p,
          .e = state.e,
          .q_r = solution_->start.q_r + state.q_r,
          .q_phi = solution_->start.q_phi + state.q_phi,
          .omega_r = state.omega_r,
          .omega_phi = state.omega_phi,
          .p_error = error.p,
          .e_error = error.e,
          .q_r_error = error.q_r,
          .q_phi_error = error.q_phi};
}

std::vector<double> MeanMotion::knots(int per_e_fold) const {
  inspiral::require_between("knots per e-fold", per_e_fold, 1, 1e5);
  std::vector<double> times{0};
  for (const double end : solution_->ends()) {
    const MeanTrack& track = solution_->track_at(end);
    const double length = track.locate(end);
    const int steps = static_cast<int>(std::ceil(length * per_e_fold));
    for (int j = 1; j < steps; ++j) {
      times.push_back(
          std::clamp(track.time_at(length * j / steps), span().earliest, span().latest));
    }
    times.push_back(end);
  }
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

}  // namespace apsis
