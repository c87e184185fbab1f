#include "inspiral/mean_track.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "apsis/error.hpp"
#include "inspiral/flow.hpp"
#include "table/chebyshev_grid.hpp"

namespace apsis::inspiral {
namespace {

/// The first channels of the curve. Those of MeanErrors follow.
struct MeanChannels {
  double t = 0;
  double dt_ds = 0;
  double y = 0;
  double dy_ds = 0;
  double q_r = 0;
  double q_phi = 0;
  double omega_r = 0;
  double omega_phi = 0;
  double omega_r_ds = 0;
  double omega_phi_ds = 0;
};

template <class Channels>
Channels channels_at(const Curve& curve, double s, std::size_t first = 0) {
  std::array<double, sizeof(Channels) / sizeof(double)> values;
  curve.evaluate(s, values, first);
  return std::bit_cast<Channels>(values);
}

/// Lengths in s.
constexpr double first_leg = 1;
constexpr double shortest_leg = 1e-3;  // one this short is taken whatever its error
constexpr double closest_to_exit = 1e-8;
/// A smooth model needs about one for each unit of s. Beyond these, legs are taken as they come.
constexpr int most_leg_attempts = 300;

/// p is rounded, and the model sees the gap through it.
double rounding_on(const MeanChart& chart, const Stretch& stretch) {
  const double gap = std::min(chart.gap(stretch.begin()), chart.gap(stretch.end()));
  return 2 * std::numeric_limits<double>::epsilon() * (8 + gap) / gap;
}

[[noreturn]] void refuse_widening(const Orbit& orbit) {
  throw InputError(fmt::format(
      "near p = {:g}, e = {:g} the losses do not narrow p - 6 - 2e, as the complete method needs",
      orbit.p, orbit.e));
}

}  // namespace

MeanTrack::MeanTrack(const MeanEquations& equations, const Orbit& start, Direction direction,
                     double reach)
    : chart_{start, direction, equations.domain()} {
  const CompleteSettings& settings = equations.settings();
  const TableDomain& domain = chart_.domain;
  const bool future = direction == Direction::future;
  const double last_gap =
      future ? std::max(settings.margin, domain.smallest_gap) : domain.largest_gap;
  const double last = chart_.sign() * std::log(last_gap / gap_of(start));
  stop_ = future && settings.margin >= domain.smallest_gap ? InspiralStop::separatrix
                                                           : InspiralStop::edge;
  Response response;
  double y = 0;
  double length = first_leg;
  for (int attempt = 0; last - places_.back() > closest_to_exit; ++attempt) {
    if (!empty() && duration() >= reach) {
      stop_ = InspiralStop::time;
      return;
    }
    const double begin = places_.back();
    const Stretch stretch(begin, std::min(begin + length, last));
    length = stretch.end() - begin;
    const double noise = rounding_on(chart_, stretch);
    const double tolerance = std::max(settings.tolerance, noise);
    std::optional<Leg> leg = solve_leg(equations, chart_, stretch, y, tolerance);
    if (!leg) {
      length /= 2;
      if (length > closest_to_exit) continue;
      const Orbit here = chart_.orbit(begin, y);
      if (equations.drift(here).correction < largest_correction) refuse_widening(here);
    }

    // Beyond an exit the leg is wrong, so it is solved again up to there.
    if (const auto exit = leg ? first_exit(*leg) : Exit{begin, true}) {
      length = exit->s - begin;
      if (length > closest_to_exit) continue;
      expansion_fails_ = exit->expansion_fails;
      stop_ = expansion_fails_ ? InspiralStop::separatrix : InspiralStop::edge;
      return;
    }

    // The error of a leg goes about as its length to the power of half its nodes.
    const double growth = std::pow(0.3 * tolerance / leg->error, 2.0 / Stretch::nodes);
    const bool accurate = leg->error <= tolerance;
    if (!accurate && length > shortest_leg && attempt < most_leg_attempts) {
      length *= std::clamp(growth, 0.2, 0.8);
      continue;
    }
    converged_ = converged_ && accurate;
    leg->error += noise;
    append(*leg, response);
    y = leg->y[Stretch::nodes - 1];
    length *= accurate ? std::clamp(growth, 1.0, 2.0) : 2;
  }
}

std::optional<MeanTrack::Exit> MeanTrack::first_exit(const Leg& leg) const {
  const auto is_outside = [&](double y) {
    constexpr double slack = 1e-13;  // for a start on the edge
    const double e = chart_.start.e * std::exp(y);
    return e > chart_.domain.largest_e + slack || e < chart_.domain.smallest_e - slack;
  };
  const Stretch& stretch = leg.stretch;
  for (std::size_t j = 0; j < Stretch::nodes; ++j) {
    const bool fails = leg.correction[j] > largest_correction;
    if (!fails && !is_outside(leg.y[j])) continue;
    if (j == 0) return Exit{stretch.begin(), fails};
    const auto is_beyond = [&](double s) {
      return stretch.interpolate(leg.correction, s) > largest_correction ||
             is_outside(stretch.interpolate(leg.y, s));
    };
    // Stopping a little short spares the next leg a further cut.
    const double s = last_good(stretch.point(j - 1), stretch.point(j), is_beyond);
    return Exit{s - closest_to_exit / 4, fails};
  }
  return std::nullopt;
}

void MeanTrack::append(const Leg& leg, Response& response) {
  const Stretch& stretch = leg.stretch;
  const auto from = empty() ? MeanChannels{} : channels_at<MeanChannels>(curve_, stretch.begin());
  const Leg::Values t = from.t + stretch.integral(leg.dt_ds);

  Curve::Piece piece(stretch);
  for (const Leg::Values& channel : std::initializer_list<Leg::Values>{
           t, leg.dt_ds, leg.y, leg.dy_ds, from.q_r + stretch.integral(leg.omega_r * leg.dt_ds),
           from.q_phi + stretch.integral(leg.omega_phi * leg.dt_ds), leg.omega_r, leg.omega_phi,
           stretch.derivative(leg.omega_r), stretch.derivative(leg.omega_phi)}) {
    piece.add(channel);
  }
  for (const Leg::Values& channel : response.follow(leg)) piece.add(channel);
  curve_.append(std::move(piece));

  for (std::size_t j = 1; j < Stretch::nodes; ++j) {
    places_.push_back(stretch.point(j));
    elapsed_.push_back(std::max(elapsed_.back(), std::abs(t[j])));
  }
}

double MeanTrack::locate(double t) const {
  const double elapsed = std::abs(t);
  if (elapsed == 0) return 0;
  if (elapsed >= duration()) return places_.back();
  const auto above =
      static_cast<std::size_t>(std::ranges::upper_bound(elapsed_, elapsed) - elapsed_.begin());
  const double low = places_[above - 1];
  const double high = places_[above];
  double s = std::lerp(low, high,
                       (elapsed - elapsed_[above - 1]) / (elapsed_[above] - elapsed_[above - 1]));
  // Newton's method: after a step of 1e-8 what is left is rounding.
  for (int iteration = 0; iteration < 8; ++iteration) {
    const auto [time, slope] = channels_at<std::array<double, 2>>(curve_, s);
    const double step = (t - time) / slope;
    s = std::clamp(s + step, low, high);
    if (std::abs(step) < 1e-8) break;
  }
  return s;
}

double MeanTrack::time_at(double s) const {
  return channels_at<std::array<double, 1>>(curve_, s)[0];
}

MeanState MeanTrack::state(double s, double t) const {
  const auto here = channels_at<MeanChannels>(curve_, s);
  const Orbit orbit = s == 0 ? chart_.start : chart_.orbit(s, here.y);
  const double ds_dt = 1 / here.dt_ds;
  const double e_rate = orbit.e * here.dy_ds * ds_dt;
  return {.t = t,
          .p = orbit.p,
          .e = orbit.e,
          .q_r = s == 0 ? 0 : here.q_r + here.omega_r * (t - here.t),
          .q_phi = s == 0 ? 0 : here.q_phi + here.omega_phi * (t - here.t),
          .omega_r = here.omega_r,
          .omega_phi = here.omega_phi,
          .p_rate = chart_.sign() * gap_of(orbit) * ds_dt + 2 * e_rate,
          .e_rate = e_rate,
          .omega_r_rate = here.omega_r_ds * ds_dt,
          .omega_phi_rate = here.omega_phi_ds * ds_dt};
}

MeanErrors MeanTrack::errors(double s) const {
  if (s == 0) return {};
  using Numbers = std::array<double, sizeof(MeanErrors) / sizeof(double)>;
  auto values = channels_at<Numbers>(curve_, s, sizeof(MeanChannels) / sizeof(double));
  for (double& value : values) value = std::abs(value);
  return std::bit_cast<MeanErrors>(values);
}

}  // namespace apsis::inspiral
