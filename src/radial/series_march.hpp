#pragma once

// The series solver for one parity. Each family of solutions is carried by Taylor steps in the
// direction in which it grows: U from null infinity and V from the horizon to the far edge of the
// worldtube, and from there its adjoint back again. If U and V are not wanted in the tube, only the
// adjoints cross it: one needs no more to start than the family that it annihilates, and learns at
// the end how it is normalised.

#include <algorithm>
#include <cmath>
#include <vector>

#include "radial/basis.hpp"
#include "radial/slice_ends.hpp"
#include "radial/taylor_series.hpp"

namespace apsis {

template <class Real, Parity Kind>
class SeriesMarch {
 public:
  void solve(const RadialProblem<Real>& problem, RadialSolutions<Real>& solutions) {
    problem_ = &problem;
    const double accuracy = attainable(problem.accuracy.solutions);
    series_.keep_last_column_only(false);
    series_.set_equations(problem.l, problem.omega);
    adjoint_series_.set_equations(problem.l, problem.omega);

    // Near the pole of l < 2 the two ways lose digits differently, and the errors are the first's.
    adjoints_alone_ = problem.field_radii.empty() && problem.l >= 2;
    BySide<State> at_near_edge;
    for (const Side side : sides) {
      if (problem.detached) {
        start_at_edge(side, at_near_edge[side]);
      } else {
        approach(side, accuracy, at_near_edge[side]);
      }
    }
    for (const Side side : sides) {
      const Side other = opposite(side);
      State state = at_near_edge[side];
      if (!adjoints_alone_) {
        cross(side, accuracy, series_, state, problem.field_radii,
              std::span(solutions.at_field[side]));
      }
      State& rows = solutions.inverse_at_far_edge[side];
      vectorised<Real>([&] {
        if (adjoints_alone_) complement(Kind, metric(edge(other)), at_near_edge[other], state);
        dual_basis(Kind, metric(edge(other)), state, at_near_edge[other], rows);
      });
      start_adjoint(edge(other), rows, state);
      cross(other, attainable(problem.accuracy.adjoints), adjoint_series_, state,
            problem.source_radii, std::span(solutions.adjoint[side]));
      if (!adjoints_alone_) continue;
      end_adjoint(edge(side), state, sample_);
      vectorised<Real>([&] { overlap_[side].factor(Kind, sample_, at_near_edge[side]); });
    }
  }

  /// Walks back over the steps of the approach with the one solution that the amplitude picks.
  void probe(Side side, Slots<Real> amplitude, std::span<WithSlope<Slots<Real>>> unknowns) {
    const std::span<const double> probes = problem_->probes[side];
    std::array<std::size_t, lanes_in<Real>> left;  // how many probes each lane has yet to reach
    left.fill(probes.size());
    std::ranges::fill(unknowns, WithSlope<Slots<Real>>{});
    series_.keep_last_column_only(true);
    if (adjoints_alone_) overlap_[side].solve(Kind, amplitude);
    for (std::size_t n = step_count_[side]; n-- > 0;) {
      const Step& step = steps_[side][n];
      vectorised<Real>([&] { to_old_basis(Kind, step.triangle, amplitude); });
      const auto covers = [&](int i) {
        if (left[i] == 0 || step.from[i] == step.to[i]) return false;
        const double x = (probes[left[i] - 1] - step.from[i]) / (step.to[i] - step.from[i]);
        return x >= 0;
      };
      const auto any_covered = [&] {
        for (int i = 0; i < lanes_in<Real>; ++i) {
          if (covers(i)) return true;
        }
        return false;
      };
      if (!any_covered()) continue;
      expand_one(side, n, amplitude);
      while (any_covered()) {
        series_.evaluate(
            by_lane<Real>([&](int i) {
              if (!covers(i)) return T(0.0);
              return T((T(probes[left[i] - 1]) - step.from[i]) / (T(step.to[i]) - step.from[i]));
            }),
            sample_);
        for (int i = 0; i < lanes_in<Real>; ++i) {
          if (!covers(i)) continue;
          WithSlope<Slots<Real>>& u = unknowns[--left[i]];
          for (int row = 0; row < size; ++row) {
            copy_lane(sample_.value[size - 1][row], i, u.value[row]);
            copy_lane(sample_.slope[size - 1][row], i, u.slope[row]);
          }
        }
      }
    }
  }

 private:
  using T = Scalar<Real>;
  using State = WithSlope<Columns<Real>>;
  using PerLane = std::array<double, lanes_in<Real>>;
  static constexpr int size = slot_count(Kind);

  /// One step of an approach. The first starts from the identity on the boundary.
  struct Step {
    PerLane from;
    PerLane to;
    State start;
    Columns<Real> triangle;  ///< of the change of basis at its end
  };

  void expand_one(Side side, std::size_t index, const Slots<Real>& amplitude) {
    const Step& step = steps_[side][index];
    const Real length = gather(step.to) - gather(step.from);
    const double accuracy = attainable(problem_->accuracy.solutions);
    if (index == 0) {
      sample_.value[size - 1] = amplitude;
      // The orders that served all columns serve their sum. The boundary itself needs only the
      // first.
      series_.expand_at_boundary(step.from[0], length, sample_, accuracy,
                                 only_boundary(side) ? 1 : boundary_orders_[side]);
      return;
    }
    apply(Kind, step.start.value, amplitude, sample_.value[size - 1]);
    apply(Kind, step.start.slope, amplitude, sample_.slope[size - 1]);
    series_.expand(gather(step.from), length, sample_, accuracy);
  }

  Step& add_step(Side side, const PerLane& from, const PerLane& to) {
    if (steps_[side].size() == step_count_[side]) steps_[side].emplace_back();
    Step& step = steps_[side][step_count_[side]++];
    step.from = from;
    step.to = to;
    return step;
  }

  static double attainable(double accuracy) { return std::max(accuracy, unit_of_rounding<T>); }

  /// How many radians of omega r* a step may span. The terms of an oscillating solution cancel to
  /// exp(twice that), so spare accuracy buys longer steps, which need fewer terms in all.
  static double phase_per_step(double accuracy) {
    return std::clamp(std::log(accuracy / attainable(0)) / 2, 2.0, 6.0);
  }

  [[nodiscard]] bool only_boundary(Side side) const {
    return std::ranges::all_of(problem_->probes[side], [](double x) { return x == 0 || x == 1; });
  }

  /// For a step of the approach that ends at sigma. Its errors reach the tube only as a change of
  /// basis, or damped by the barrier between; and the boundary, only on what gets through.
  [[nodiscard]] double accuracy_of_step(Side side, const PerLane& sigma) const {
    const RadialAccuracy& wanted = problem_->accuracy;
    double depth = wanted.skip_barrier && only_boundary(side) ? HUGE_VAL : 0;
    for (int i = 0; i < lanes_in<Real> && depth > 0; ++i) {
      const double r = 2 / std::max(sigma[i], 1e-300);
      const double tube = problem_->edge[side];
      depth = std::min(
          depth, barrier_depth(problem_->l, frequency(i), std::min(r, tube), std::max(r, tube)));
    }
    const double slack = std::min(1e-5, attainable(wanted.adjoints) * std::exp(depth));
    return std::max(attainable(wanted.solutions), depth > 0 ? slack : 0);
  }

  [[nodiscard]] double edge(Side side) const { return 2 / problem_->edge[side]; }
  [[nodiscard]] double frequency(int i) const {
    return std::abs(static_cast<double>(lane(problem_->omega, i)));
  }
  [[nodiscard]] SolutionMetric<Real> metric(const Real& sigma) const {
    return {problem_->l, Kind, problem_->omega, sigma};
  }
  static Real gather(const PerLane& x) {
    return by_lane<Real>([&](int i) { return x[i]; });
  }

  /// The next sigma on the way to `end`. A step stays well inside the radius of convergence, lets
  /// r^l grow by a bounded factor, and spans at most `phase` radians of omega r*. The fractions
  /// give the fewest terms in all; the minimum is flat.
  [[nodiscard]] double next_sigma(double sigma, double end, double omega, double phase) const {
    const double distance = std::min(sigma, 1 - sigma);
    const bool towards_singularity = (end > sigma) != (sigma < 0.5);
    const double longest =
        std::min({(towards_singularity ? 0.38 : 0.3) * distance, 9 * distance / (problem_->l + 3),
                  phase * hyperboloidal::principal_at(sigma) / (omega + 1e-300)});
    const double steps = std::ceil(std::abs(end - sigma) / longest);
    return steps <= 1 ? end : sigma + (end - sigma) / steps;
  }

  /// Solutions that grow into the tube, with a phase between value and slope so that no standing
  /// wave can meet the data of both sides.
  void start_at_edge(Side side, State& state) {
    const double rate = (side == outer ? 1 : -1) * (problem_->l + 1) / edge(side);
    state = {};
    for (int i = 0; i < size; ++i) {
      state.value[i][i].re = 1.0;
      state.slope[i][i] = {rate, rate};
    }
    orthonormalise<Real>(Kind, metric(edge(side)), state, sample_.value);
  }

  /// Brings U or V from its boundary to its own edge of the tube, each lane at its own pace.
  void approach(Side side, double accuracy, State& state) {
    const double digits = -std::log(accuracy);
    const double boundary = side == outer ? 0 : 1;
    PerLane from{};
    PerLane to{};     // where the series at the boundary ends
    PerLane sigma{};  // where the steps begin: elsewhere only under a thick barrier
    const double far_out = side == outer ? accuracy_of_step(outer, from) : accuracy;
    for (int i = 0; i < lanes_in<Real>; ++i) {
      const double omega = frequency(i);
      from[i] = boundary;
      if (side == inner) {
        sigma[i] = to[i] = std::max(edge(inner), 1 - std::min(0.38, 0.7 / (omega + 1e-300)));
        continue;
      }
      sigma[i] = problem_->start_under_barrier(omega, digits);
      if (sigma[i] == 0)
        sigma[i] = to[i] = std::min(edge(outer), wave_zone(problem_->l, omega, -std::log(far_out),
                                                           2 * phase_per_step(far_out)));
    }
    step_count_[side] = 0;
    state.value = {};
    for (int i = 0; i < size; ++i) state.value[i][i].re = 1.0;
    // The wave zone is an estimate; where it falls short, start farther out.
    for (int tries = 1;
         !series_.expand_at_boundary(boundary, gather(to) - gather(from), state,
                                     side == outer ? far_out : accuracy_of_step(inner, to));
         ++tries) {
      if (side == inner || tries == 8)
        throw std::runtime_error("a radial series does not converge");
      for (int i = 0; i < lanes_in<Real>; ++i) {
        if (to[i] != 0) sigma[i] = to[i] *= 0.8;
      }
    }
    boundary_orders_[side] = series_.highest_order();
    Step* step = &add_step(side, from, to);

    while (true) {
      series_.evaluate(1.0, state);
      vectorised<Real>(
          [&] { orthonormalise<Real>(Kind, metric(gather(sigma)), state, step->triangle); });
      from = sigma;
      bool moving = false;
      for (int i = 0; i < lanes_in<Real>; ++i) {
        // Outgoing waves do not oscillate on these slices, so beyond the barrier steps can be long.
        const bool wave = side == outer && 2 * frequency(i) / sigma[i] > problem_->l + 2;
        sigma[i] = to[i] =
            next_sigma(from[i], edge(side), frequency(i),
                       wave ? phase_per_step(far_out) + 4 : phase_per_step(accuracy) + 1);
        moving = moving || to[i] != from[i];
      }
      if (!moving) return;
      step = &add_step(side, from, to);
      step->start = state;
      series_.expand(gather(from), gather(to) - gather(from), state, accuracy_of_step(side, to));
    }
  }

  /// Steps across the tube from the edge `start`, all lanes together. It samples the solutions at
  /// the ascending radii.
  template <class Series, class Sample>
  void cross(Side start, double accuracy, Series& series, State& state, std::span<const T> radii,
             std::span<Sample> samples) {
    double omega = 0;
    for (int i = 0; i < lanes_in<Real>; ++i) omega = std::max(omega, frequency(i));
    const double end = edge(opposite(start));
    std::size_t done = 0;
    std::vector<Real> points;
    for (double from = edge(start); from != end;) {
      const double to = next_sigma(from, end, omega, phase_per_step(accuracy));
      series.expand(from, to - from, state, accuracy);
      points.clear();
      for (; done < radii.size(); ++done) {
        const T& r = radii[start == inner ? done : radii.size() - 1 - done];
        const T x = (2.0 / r - from) / (to - from);
        if (x > 1 && to != end) break;
        points.push_back(x);
      }
      if (start == outer) std::ranges::reverse(points);
      series.evaluate(points,
                      samples.subspan(start == inner ? done - points.size() : radii.size() - done));
      series.evaluate(1.0, state);
      from = to;
    }
  }

  /// With rows (X, Y) of the inverse, y^T = Y / P and P y'^T + X = y^T (C1 - P').
  void start_adjoint(const T& sigma, const State& rows, State& adjoint) const {
    const Real over_p = T(1.0 / hyperboloidal::principal_at(sigma));
    transform_adjoint(sigma, over_p, rows.slope, -over_p, rows.value, over_p * over_p,
                      adjoint.value, adjoint.slope);
  }
  void end_adjoint(const T& sigma, const State& adjoint, State& rows) const {
    const Real p = hyperboloidal::principal_at(sigma);
    transform_adjoint(sigma, p, adjoint.value, -p, adjoint.slope, 1.0, rows.slope, rows.value);
  }

  /// first = a x and second = b y + c x (C1 - P'), within the support of the adjoints.
  [[gnu::noinline]] void transform_adjoint(const T& sigma, const Real& a, const Columns<Real>& x,
                                           const Real& b, const Columns<Real>& y, const Real& c,
                                           Columns<Real>& first, Columns<Real>& second) const {
    vectorised<Real>([&] {
      const Real dp = c * Real(T(sigma * (1.0 - 1.5 * sigma)));
      for (int row = 0; row < size; ++row) {
        for (int i = group_of(Kind, row).begin; i < size; ++i) {
          first[row][i] = a * x[row][i];
          second[row][i] = b * y[row][i] - dp * x[row][i];
        }
      }
      for (const hyperboloidal::Monomial& term : hyperboloidal::terms(Kind, false)) {
        if (term.derivative != 1) continue;
        Complex<Real> c1 = c * hyperboloidal::coefficient(term, problem_->l, Kind, problem_->omega);
        for (int n = 0; n < term.sigma_power; ++n) c1 = Real(sigma) * c1;
        for (int row = 0; row < group_of(Kind, term.row).end; ++row) {
          second[row][term.column].add_product(c1, x[row][term.row]);
        }
      }
    });
  }

  const RadialProblem<Real>* problem_ = nullptr;
  BySide<std::vector<Step>> steps_;
  BySide<std::size_t> step_count_{};
  BySide<int> boundary_orders_{};
  bool adjoints_alone_ = false;
  BySide<Overlap<Real>> overlap_;  ///< of those adjoints with U and V
  State sample_{};
  TaylorSeries<Real, Kind, false> series_;
  TaylorSeries<Real, Kind, true> adjoint_series_;
};

}  // namespace apsis
