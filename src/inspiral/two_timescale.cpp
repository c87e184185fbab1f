// From the slow solution to the motion at a given mass ratio.

#include <fmt/format.h>

#include <algorithm>
#include <boost/math/tools/roots.hpp>
#include <cmath>
#include <complex>
#include <numbers>
#include <utility>

#include "apsis/error.hpp"
#include "apsis/inspiral.hpp"
#include "apsis/version.hpp"
#include "inspiral/error_budget.hpp"
#include "inspiral/flow.hpp"
#include "inspiral/notes.hpp"
#include "inspiral/request.hpp"
#include "inspiral/slow_solution.hpp"

namespace apsis {
namespace inspiral {

struct SlowSolution {
  InspiralStart start;
  InspiralSettings settings;
  ModelSummary model;
  AdiabaticTrack track;
  Corrections corrections;
  ErrorBudget budget;

  SlowSolution() = default;
  SlowSolution(const ForceModel& force, const InspiralStart& from, const InspiralSettings& with,
               const Poll& poll)
      : start(from),
        settings(with),
        model(force, start.orbit),
        track(force, start.orbit, settings, poll),
        corrections(force, track, start, settings, poll),
        budget(force, track, corrections, settings.tolerance) {}

  void transfer(Archive& archive) { archive(start, settings, model, track, corrections, budget); }
};

namespace {

/// The expansion is abandoned where its 1PA terms reach this fraction of the 0PA ones.
constexpr double largest_expansion = 0.25;

/// The periodic relations between chi, q_r and phi on the mean geodesic, which lies at `offset`
/// from the 0PA one.
class MeanGeodesic {
 public:
  struct Angles {
    double q_r = 0;
    double dq_dchi = 0;
    double phi = 0;  ///< less q_phi
  };

  MeanGeodesic(const std::vector<Harmonic>& harmonics, const Orbit& offset)
      : harmonics_(harmonics), offset_(offset) {}

  [[nodiscard]] Angles at(double chi) const {
    const std::complex<double> turn = std::polar(1.0, chi);
    std::complex<double> phase = turn;
    Angles angles{.q_r = chi, .dq_dchi = 1};
    for (std::size_t n = 1; n < harmonics_.size(); ++n, phase *= turn) {
      const double q_r = coefficient(harmonics_[n].q_r);
      angles.q_r += q_r * phase.imag();
      angles.dq_dchi += q_r * phase.real() * static_cast<double>(n);
      angles.phi += coefficient(harmonics_[n].phi) * phase.imag();
    }
    return angles;
  }

  /// For q_r between -pi and pi.
  [[nodiscard]] double chi_at(double q_r) const {
    const auto equation = [&](double chi) {
      const Angles angles = at(chi);
      return std::pair(angles.q_r - q_r, angles.dq_dchi);
    };
    const double guess =
        q_r - std::clamp(coefficient(harmonics_[1].q_r), -1.0, 1.0) * std::sin(q_r);
    return boost::math::tools::newton_raphson_iterate(equation, guess, -3.2, 3.2, 22);
  }

 private:
  [[nodiscard]] double coefficient(const GeodesicTerm& term) const {
    return term.value + offset_.p * term.d_dp + offset_.e * term.d_de;
  }

  const std::vector<Harmonic>& harmonics_;
  Orbit offset_;
};

/// The solution at one mass ratio and order.
class Reconstruction {
 public:
  Reconstruction(const SlowSolution& slow, double mass_ratio, InspiralMethod method)
      : slow_(slow),
        eps_(mass_ratio),
        method_(method),
        weight_(method == InspiralMethod::adiabatic ? 0 : mass_ratio) {
    remove_start_wobble();
    find_end();
  }

  [[nodiscard]] InspiralStop stop() const { return stop_; }
  [[nodiscard]] bool ends_by_failing() const { return failed_; }
  [[nodiscard]] double duration() const { return end_time_ / eps_; }

  /// The s at which the time is t, by the secant method.
  [[nodiscard]] double locate(double t) const {
    // From a wide orbit the last stages are all over within one rounding of the time.
    if (t >= duration()) return end_;
    const double target = std::min(eps_ * t, end_time_);
    if (target <= 0) return 0;
    const double spacing = end_ / brackets;
    const auto above = std::lower_bound(times_.begin() + 1, times_.end() - 1, target);
    const double high = spacing * static_cast<double>(above - times_.begin());
    double previous = high - spacing;
    double previous_miss = *(above - 1) - target;
    double s = high;
    double miss = *above - target;
    for (int iteration = 0; iteration < 20; ++iteration) {
      if (std::abs(miss) <= 1e-15 * target || miss == previous_miss) break;
      const double step = miss * (s - previous) / (miss - previous_miss);
      previous = std::exchange(s, std::clamp(s - step, high - spacing, high));
      if (std::abs(step) < 1e-11 * s) break;
      previous_miss = std::exchange(miss, slow_time(s) - target);
    }
    return s;
  }

  [[nodiscard]] InspiralPoint at(double t) const {
    const double s = locate(t);
    const SlowState leading = slow_.track.at(s);
    const auto [rates, harmonics] = slow_.corrections.coefficients(s);
    const SlowState next =
        retime(slow_.corrections.at(s), slow_.track.strain(leading.time), leading, rates);
    const Orbit adiabatic = slow_.track.orbit(leading);
    const Orbit mean{leading.p + weight_ * next.p,
                     e_ratio_ * (leading.scaled_e + weight_ * next.scaled_e)};

    InspiralPoint point{.t = t,
                        .q_r = start_q_r_ + (leading.q_r + weight_ * next.q_r) / eps_,
                        .q_phi = start_q_phi_ + (leading.q_phi + weight_ * next.q_phi) / eps_};
    const MeanGeodesic geodesic(harmonics, {mean.p - adiabatic.p, mean.e - adiabatic.e});
    const double reduced_q_r = std::remainder(point.q_r, 2 * std::numbers::pi);
    const double chi = geodesic.chi_at(reduced_q_r);
    const Wobble wobble = wobble_at(harmonics, adiabatic.e, chi);
    // The eccentricity vector, in the frame of the mean chi.
    const std::complex<double> e(mean.e + weight_ * wobble.e, weight_ * wobble.e_across);

    point.p = mean.p + weight_ * wobble.p;
    point.e = std::sqrt(std::norm(e));
    point.chi = point.q_r - reduced_q_r + chi + std::arg(e) + weight_ * wobble.chi;
    point.phi = point.q_phi + geodesic.at(chi).phi + weight_ * wobble.azimuth;
    if (t == 0) {  // the round trip through the mean elements errs at order eps^2
      set_to_start(point, slow_.start);
    } else {
      slow_.budget.estimate(point, s, adiabatic, eps_, method_);
      limit_p_error(point, s);
    }
    point.r = point.p / (1 + point.e * std::cos(point.chi));
    return point;
  }

  /// Whether the integration's own error of time leaves any digit of p at t.
  [[nodiscard]] bool is_placed(double t) const {
    const double s = locate(t);
    return eps_ * slow_.budget.at(s).p.drift * slow_.budget.integration_lag(t) <
           slow_.track.at(s).p;
  }

 private:
  static constexpr std::size_t brackets = 32;

  [[nodiscard]] double slow_time(double s) const {
    const double leading = slow_.track.time_at(s);
    return leading + weight_ * slow_.track.strain(leading) * slow_.corrections.time_at(s);
  }

  /// The estimate is linear in the lag, but near the end the drift is brief. Being late can cost
  /// only the way that p came in that time, and being early only the gap.
  void limit_p_error(InspiralPoint& point, double s) const {
    const SlowState here = slow_.track.at(s);
    const double gap = gap_of(slow_.track.orbit(here));
    const ElementSizes sizes = slow_.budget.at(s).p;
    if (point.p_error < gap || sizes.drift == 0) return;
    const double earlier = point.t - point.p_error / (eps_ * sizes.drift);
    const double way = std::abs(slow_.track.at(locate(earlier)).p - here.p);
    point.p_error = std::min(point.p_error, way + gap + 3 * eps_ * sizes.swing);
  }

  /// Finds the mean elements at t = 0. The wobble is taken from the eccentricity as a vector,
  /// which stays right when e is as small as eps.
  void remove_start_wobble() {
    const InspiralStart& start = slow_.start;
    const Wobble& wobble = slow_.corrections.start_wobble();
    const std::complex<double> e(start.orbit.e - weight_ * wobble.e, -weight_ * wobble.e_across);
    e_ratio_ = std::abs(e) / slow_.track.at(0).scaled_e;

    const double chi = start.chi + std::arg(e) - weight_ * wobble.chi;
    const std::vector<Harmonic> harmonics = slow_.corrections.coefficients(0).harmonics;
    const Orbit offset{-weight_ * wobble.p, std::abs(e) - start.orbit.e};
    const MeanGeodesic::Angles angles = MeanGeodesic(harmonics, offset).at(chi);
    start_q_r_ = angles.q_r;
    start_q_phi_ =
        start.phi - angles.phi - weight_ * wobble_at(harmonics, start.orbit.e, chi).azimuth;
  }

  /// The 1PA inspiral ends where its swings would take it lower than the 0PA one goes, or earlier
  /// if the expansion fails.
  void find_end() {
    const AdiabaticTrack& track = slow_.track;
    const auto gap_at = [&](double s) { return gap_of(track.orbit(track.at(s))); };
    const auto fails = [&](double s) {
      return weight_ * slow_.budget.at(s).expansion > largest_expansion;
    };
    const bool descends = track.stop() != InspiralStop::time && gap_at(track.end()) < gap_at(0);
    const double floor = descends ? gap_at(track.end()) : slow_.settings.margin;
    const auto is_over = [&](double s) {
      const Sizes sizes = slow_.budget.at(s);
      return fails(s) || gap_at(s) - weight_ * (sizes.p.swing + 2 * sizes.e.swing) < floor;
    };
    if (fails(0)) {
      throw InputError(fmt::format(
          "mass ratio = {} is too large for a 1PA expansion from p = {}, e = {}: stay below "
          "{:.1e}, or use the osculating method",
          eps_, slow_.start.orbit.p, slow_.start.orbit.e,
          0.9 * largest_expansion / slow_.budget.at(0).expansion));
    }

    end_ = track.end();
    stop_ = track.stop();
    const double spacing = end_ / ErrorBudget::intervals;
    for (std::size_t j = 1; j <= ErrorBudget::intervals && weight_ > 0; ++j) {
      const double s = spacing * static_cast<double>(j);
      if (!is_over(s)) continue;
      end_ = last_good(s - spacing, s, is_over);
      failed_ = fails(end_ + 1e-6 * spacing);
      if ((failed_ || !descends) && stop_ != InspiralStop::escape) stop_ = InspiralStop::separatrix;
      break;
    }
    for (std::size_t j = 1; j <= brackets; ++j) {
      times_[j] = end_ > 0 ? slow_time(end_ * static_cast<double>(j) / brackets) : 0;
    }
    end_time_ = times_.back();
  }

  const SlowSolution& slow_;
  double eps_;
  InspiralMethod method_;
  double weight_;       ///< of the 1PA terms: eps, or zero at 0PA order
  double e_ratio_ = 0;  ///< the mean e over scaled_e
  double start_q_r_ = 0;
  double start_q_phi_ = 0;
  double end_ = 0;  ///< in s
  double end_time_ = 0;
  InspiralStop stop_ = InspiralStop::time;
  bool failed_ = false;
  std::array<double, brackets + 1> times_{};  ///< T at equal intervals of s
};

}  // namespace
}  // namespace inspiral

struct TwoTimescale::Solution : inspiral::SlowSolution {
  using SlowSolution::SlowSolution;
};

TwoTimescale::TwoTimescale(const ForceModel& model, const InspiralStart& start,
                           const InspiralSettings& settings, const Poll& poll) {
  inspiral::validate_start(model, start, settings);
  solution_ = std::make_shared<const Solution>(model, start, settings, poll);
}

TwoTimescale::TwoTimescale(std::shared_ptr<const Solution> solution)
    : solution_(std::move(solution)) {}

std::string TwoTimescale::bytes() const {
  inspiral::Archive archive;
  std::string maker(version());
  Solution solution = *solution_;
  archive(maker, solution);
  return archive.written();
}

TwoTimescale TwoTimescale::from_bytes(std::string_view bytes) {
  inspiral::Archive archive(bytes);
  std::string maker;
  archive(maker);
  if (maker != version()) {
    throw InputError(fmt::format(
        "this two-timescale solution is not one of Apsis {}: solve it again", version()));
  }
  auto solution = std::make_shared<Solution>();
  archive(*solution);
  return TwoTimescale(std::move(solution));
}

Inspiral TwoTimescale::inspiral(double mass_ratio, InspiralMethod method, const Sampling& sampling,
                                const Poll& poll) const {
  inspiral::validate_flight(mass_ratio, sampling);
  if (method == InspiralMethod::osculating) {
    throw InputError("a two-timescale solution gives the methods 0pa and 1pa, not osculating");
  }
  const inspiral::Reconstruction motion(*solution_, mass_ratio, method);
  const double wanted = inspiral::last_time(sampling);
  const double end = std::min(wanted, motion.duration());

  Inspiral result =
      inspiral::blank_inspiral(solution_->start, mass_ratio, method, solution_->settings);
  inspiral::fill_points(result.points, sampling, [&] {
    for (const double t : inspiral::sample_times(sampling, end)) {
      if (t > end) break;
      if (poll && result.points.size() % 1024 == 0) poll();
      result.points.push_back(motion.at(t));
    }
  });
  result.end = motion.at(end);
  result.stop = wanted < motion.duration() ? InspiralStop::time : motion.stop();
  result.converged = solution_->budget.converged();
  const inspiral::ForceDoubt doubt =
      solution_->budget.force_doubt(solution_->track, motion.locate(end), mass_ratio);
  inspiral::annotate(result, solution_->model, doubt, wanted);
  if (result.stop != InspiralStop::time && motion.ends_by_failing()) {
    result.notes.insert(result.notes.begin() + 1,
                        "At this mass ratio the expansion fails beyond that point; the osculating "
                        "method goes further.");
  }
  if (result.converged && !motion.is_placed(end)) {
    result.converged = false;
    result.notes.push_back(inspiral::unplaced_note(solution_->budget.integration_lag(end)));
  }
  return result;
}

double TwoTimescale::duration() const { return solution_->track.duration(); }

SlowVariables TwoTimescale::slow_variables(double slow_time) const {
  if (!(slow_time >= 0 && slow_time <= duration())) {
    throw InputError(fmt::format("the slow time {} is not allowed: the inspiral lasts from 0 to {}",
                                 slow_time, duration()));
  }
  const inspiral::Reconstruction adiabatic(*solution_, 1, InspiralMethod::adiabatic);
  const InspiralPoint start = adiabatic.at(0);
  const double s = adiabatic.locate(slow_time);
  const inspiral::SlowState leading = solution_->track.at(s);
  const inspiral::Corrections& corrections = solution_->corrections;
  const inspiral::SlowState next = retime(corrections.at(s), 0, leading, corrections.rates(s));
  return {.p = {leading.p, next.p},
          .e = {solution_->track.orbit(leading).e, corrections.linear_e(leading, next)},
          .q_r = {leading.q_r, start.q_r + next.q_r},
          .q_phi = {leading.q_phi, start.q_phi + next.q_phi}};
}

}  // namespace apsis
