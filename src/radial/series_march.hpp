#pragma once

// The series solver for one parity. Each family of solutions is carried by Taylor steps in the
// direction in which it grows: U from null infinity and V from the horizon to the far edge of the
// worldtube, and from there its adjoint back again.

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

    BySide<State> at_near_edge;
    BySide<State> at_far_edge;
    for (const Side side : sides) {
      if (problem.detached) {
        start_at_edge(side, at_near_edge[side]);
      } else {
        approach(side, accuracy, at_near_edge[side]);
      }
      at_far_edge[side] = at_near_edge[side];
      cross(side, accuracy, series_, at_far_edge[side], problem.field_radii,
            std::span(solutions.at_field[side]));
    }
    for (const Side side : sides) {
      const Side other = opposite(side);
      State& rows = solutions.inverse_at_far_edge[side];
      State adjoint;
      vectorised<Real>([&] {
        dual_basis(Kind, metric(edge(other)), at_far_edge[side], at_near_edge[other], rows);
        start_adjoint(edge(other), rows, adjoint);
      });
      cross(other, attainable(problem.accuracy.adjoints), adjoint_series_, adjoint,
            problem.source_radii, std::span(solutions.adjoint[side]));
    }
  }

  /// Walks back over the steps of the approach with the one solution that the amplitude picks.
  void probe(Side side, Slots<Real> amplitude, std::span<WithSlope<Slots<Real>>> unknowns) {
    const std::span<const double> probes = problem_->probes[side];
    std::array<std::size_t, lanes_in<Real>> left;  // how many probes each lane has yet to reach
    left.fill(probes.size());
    std::ranges::fill(unknowns, WithSlope<Slots<Real>>{});
    series_.keep_last_column_only(true);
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
      series_.expand_at_boundary(step.from[0], length, sample_, accuracy);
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
    for (int i = 0; i < lanes_in<Real>; ++i) {
      const double omega = frequency(i);
      from[i] = boundary;
      if (side == inner) {
        sigma[i] = to[i] = std::max(edge(inner), 1 - std::min(0.38, 0.7 / (omega + 1e-300)));
        continue;
      }
      sigma[i] = problem_->start_under_barrier(omega, digits);
      if (sigma[i] == 0)
        sigma[i] = to[i] = std::min(
            edge(outer), wave_zone(problem_->l, omega, digits, 2 * phase_per_step(accuracy)));
    }
    step_count_[side] = 0;
    Step* step = &add_step(side, from, to);
    state.value = {};
    for (int i = 0; i < size; ++i) state.value[i][i].re = 1.0;
    series_.expand_at_boundary(boundary, gather(to) - gather(from), state, accuracy);

    while (true) {
      series_.evaluate(1.0, state);
      vectorised<Real>(
          [&] { orthonormalise<Real>(Kind, metric(gather(sigma)), state, step->triangle); });
      from = sigma;
      bool moving = false;
      for (int i = 0; i < lanes_in<Real>; ++i) {
        // Outgoing waves do not oscillate on these slices, so beyond the barrier steps can be long.
        const bool wave = side == outer && 2 * frequency(i) / sigma[i] > problem_->l + 2;
        sigma[i] = to[i] = next_sigma(from[i], edge(side), frequency(i),
                                      phase_per_step(accuracy) + (wave ? 4 : 1));
        moving = moving || to[i] != from[i];
      }
      if (!moving) return;
      step = &add_step(side, from, to);
      step->start = state;
      series_.expand(gather(from), gather(to) - gather(from), state, accuracy);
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

  /// With rows (X, Y) of the inverse, y^T = Y / P and P y'^T = y^T (C1 - P') - X.
  void start_adjoint(const T& sigma, const State& rows, State& adjoint) const {
    const Real over_p = T(1.0 / hyperboloidal::principal_at(sigma));
    const Real dp = T(sigma * (1.0 - 1.5 * sigma));
    for (int row = 0; row < size; ++row) {
      for (int i = 0; i < size; ++i) {
        adjoint.value[row][i] = over_p * rows.slope[row][i];
        adjoint.slope[row][i] = -over_p * (dp * adjoint.value[row][i] + rows.value[row][i]);
      }
    }
    for (const hyperboloidal::Monomial& term : hyperboloidal::terms(Kind, false)) {
      if (term.derivative != 1) continue;
      Complex<Real> c1 =
          over_p * hyperboloidal::coefficient(term, problem_->l, Kind, problem_->omega);
      for (int n = 0; n < term.sigma_power; ++n) c1 = Real(sigma) * c1;
      for (int row = 0; row < size; ++row) {
        adjoint.slope[row][term.column].add_product(c1, adjoint.value[row][term.row]);
      }
    }
  }

  const RadialProblem<Real>* problem_ = nullptr;
  BySide<std::vector<Step>> steps_;
  BySide<std::size_t> step_count_{};
  State sample_{};
  TaylorSeries<Real, Kind, false> series_;
  TaylorSeries<Real, Kind, true> adjoint_series_;
};

}  // namespace apsis
