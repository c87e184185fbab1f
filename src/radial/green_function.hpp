#pragma once

// What a radial solver returns: the retarded Green function of E, for one l and parity and one
// frequency per lane, sampled inside a worldtube. A source S(r) there produces the field
//
//   h(r) = U(r) int_{r' < r} A_outer(r') S(r') dr'  +  V(r) int_{r' > r} A_inner(r') S(r') dr',
//
// where the columns of U are outgoing at infinity and those of V ingoing at the horizon.

#include <algorithm>
#include <array>
#include <span>
#include <stdexcept>
#include <vector>

#include "radial/slice_ends.hpp"
#include "radial/unknowns.hpp"
#include "support/unrolled.hpp"

namespace apsis {

/// Relative; zero asks for all that rounding allows.
struct RadialAccuracy {
  double solutions = 0;  ///< of U and V
  /// The adjoints meet an oscillating source, so they matter even where the mode comes out small.
  double adjoints = 0;
  /// A wave that the centrifugal barrier cuts down is needed at a boundary only to `adjoints` of
  /// its size in the tube, and may be reported as zero if it falls below the accuracy.
  bool skip_barrier = true;
};

template <class Real>
struct RadialProblem {
  int l = 0;
  Parity parity = Parity::even;
  Real omega = 0.0;
  BySide<double> edge{};                       ///< the radii that bound the worldtube
  std::span<const Scalar<Real>> field_radii;   ///< in the tube: where U and V are wanted
  std::span<const Scalar<Real>> source_radii;  ///< in the tube: where the A are wanted
  /// Values of sigma beyond the tube, boundaries allowed, where U (outer) or V (inner) is wanted;
  /// in order from the boundary to the tube.
  BySide<std::span<const double>> probes;
  RadialAccuracy accuracy{};
  /// Starts U and V from arbitrary data at the tube's own edges. The Green function is then not
  /// the retarded one, but its outer and inner halves differ by the same causal propagator.
  bool detached = false;

  /// The sigma at which U may start from any data, or zero if it must come from null infinity.
  [[nodiscard]] double start_under_barrier(double frequency, double digits) const {
    double farthest = 2 / edge[outer];
    for (const double probe : probes[outer]) {
      if (probe > 0) farthest = std::min(farthest, probe);
    }
    if (frequency == 0 && l < 2)
      throw std::logic_error("static modes with l < 2 have closed forms");
    // A wave leaves the barrier with about (e omega r / 2l)^l of its size; the components of a
    // tensor reach down to l - 2.
    const int power = std::max(l - 2, 1);
    const double faintness = -power * std::log(1.36 * std::abs(frequency) * edge[outer] / power);
    const bool radiates = !probes[outer].empty() && probes[outer].front() == 0 &&
                          faintness < (accuracy.skip_barrier ? digits : 690);  // or underflows
    return radiates ? 0 : barrier_start(l, frequency, farthest, digits);
  }
};

/// One solution per column, indexed [column][unknown]. Entries that the block triangular
/// structure makes zero are neither written nor read.
template <class Real>
using Columns = std::array<Slots<Real>, slot_total>;

/// The unknowns that can be non-zero in a column of U or V, or of the adjoint solutions.
[[nodiscard]] constexpr Group support(Parity parity, int column, bool adjoint) {
  const Group group = group_of(parity, column);
  return adjoint ? Group{group.begin, slot_count(parity)} : Group{0, group.end};
}

/// Those entries in a row, column after column.
struct Packing {
  static constexpr int most = 35;
  std::array<int, most> column{};
  std::array<int, most> row{};
  std::array<int, slot_total> start{};  ///< of each column
  int count = 0;

  constexpr Packing(Parity parity, bool adjoint) {
    for (int c = 0; c < slot_count(parity); ++c) {
      start[c] = count;
      const Group rows = support(parity, c, adjoint);
      for (int i = rows.begin; i < rows.end; ++i, ++count) column[count] = c, row[count] = i;
    }
  }

  template <class Matrix>
  [[nodiscard]] auto& at(Matrix& matrix, int n) const {
    return matrix[column[n]][row[n]];
  }
};

/// The sum of the columns of U or V weighted by x; or each adjoint solution contracted with x.
template <Parity Kind, bool Adjoint, class Real>
void apply(const Columns<Real>& matrix, const Slots<Real>& x, Slots<Real>& result) {
  unrolled<0, slot_count(Kind)>([&](auto i) {
    Complex<Real> sum{};
    for (int j = group_of(Kind, i).begin; j < slot_count(Kind); ++j) {
      sum.add_product(Adjoint ? matrix[i][j] : matrix[j][i], x[j]);
    }
    result[i] = sum;
  });
}

/// The same, for either parity. Like the methods of GreenFunction, it picks its own vector unit.
template <bool Adjoint = false, class Real>
[[gnu::noinline]] void apply(Parity parity, const Columns<Real>& matrix, const Slots<Real>& x,
                             Slots<Real>& result) {
  vectorised<Real>([&] {
    with_parity(parity, [&]<Parity Kind>() { apply<Kind, Adjoint>(matrix, x, result); });
  });
}

/// The samples, in terms of the unknowns and with slopes in sigma.
template <class Real>
struct RadialSolutions {
  BySide<std::vector<WithSlope<Columns<Real>>>> at_field;
  /// Solutions y of the adjoint equation: P y^T is the right half of the rows of [U V; U' V']^-1.
  BySide<std::vector<Columns<Real>>> adjoint;
  /// Those rows whole: the ones for U at the inner edge, the ones for V at the outer edge.
  BySide<WithSlope<Columns<Real>>> inverse_at_far_edge;

  void resize(const RadialProblem<Real>& problem) {
    for (const Side side : sides) {
      at_field[side].resize(problem.field_radii.size());
      adjoint[side].resize(problem.source_radii.size());
    }
  }
};

template <class Real>
class RadialSolver {
 public:
  RadialSolver() = default;
  RadialSolver(const RadialSolver&) = delete;
  RadialSolver& operator=(const RadialSolver&) = delete;
  virtual ~RadialSolver() = default;

  virtual void solve(const RadialProblem<Real>& problem, RadialSolutions<Real>& solutions) = 0;

  /// U or V times an amplitude at the probes of the problem last solved, which must still exist.
  virtual void probe(Side side, const Slots<Real>& amplitude,
                     std::span<WithSlope<Slots<Real>>> unknowns) = 0;
};

/// The Green function in terms of the fields h_i, with slopes in r. An amplitude is a vector of
/// coefficients for the columns of U or V. The spans of the problem must outlive their use.
template <class Real>
class GreenFunction {
 public:
  using T = Scalar<Real>;

  void solve(RadialSolver<Real>& solver, const RadialProblem<Real>& problem) {
    problem_ = problem;
    solutions_.resize(problem);
    solver_ = &solver;
    solver.solve(problem_, solutions_);
    set_phases(problem.field_radii, field_phases_);
    set_phases(problem.source_radii, source_phases_);
  }

  [[nodiscard]] const RadialProblem<Real>& problem() const { return problem_; }

  /// A_side S at one of the source radii.
  [[gnu::noinline]] void amplitude(Side side, std::size_t node, const Slots<Real>& source,
                                   Slots<Real>& result) const {
    const T& r = problem_.source_radii[node];
    kernel([&]<Parity Kind>() {
      const Real over_f = T(r / (r - 2.0));
      const Complex<Real> scale = (side == outer ? -over_f : over_f) * conj(source_phases_[node]);
      Slots<Real> rows;
      to_unknowns(Kind, over_f, source, rows);
      unrolled<0, slot_count(Kind)>([&](auto i) { rows[i] = scale * rows[i]; });
      apply<Kind, true>(solutions_.adjoint[side][node], rows, result);
    });
  }
  [[nodiscard]] Slots<Real> amplitude(Side side, std::size_t node,
                                      const Slots<Real>& source) const {
    Slots<Real> result{};
    amplitude(side, node, source, result);
    return result;
  }

  /// The part along U (outer) or V (inner) of a field given at the opposite edge of the tube.
  [[nodiscard]] Slots<Real> amplitude_of(Side side, const WithSlope<Slots<Real>>& h) const {
    const Parity parity = problem_.parity;
    const T r = problem_.edge[opposite(side)];
    const Real f = T(1.0 - 2.0 / r);
    const Real over_f = 1.0 / f;
    WithSlope<Slots<Real>> u{};
    to_unknowns(parity, over_f, h.value, u.value);
    WithSlope<Slots<Real>> from_map{};
    to_fields(parity, f, u, from_map);
    Slots<Real> slope{};
    for (int i = 0; i < slot_count(parity); ++i) {
      const Complex<Real> dr =
          h.slope[i] - (problem_.omega * height_slope(r)) * times_i(h.value[i]);
      slope[i] = Real(-r * r / 2.0) * dr - from_map.slope[i];
    }
    to_unknowns(parity, over_f, slope, u.slope);
    const auto& rows = solutions_.inverse_at_far_edge[side];
    Slots<Real> sum{};
    apply<true>(parity, rows.value, u.value, sum);
    apply<true>(parity, rows.slope, u.slope, slope);
    const Complex<Real> phase = conj(phase_at(r));
    for (int i = 0; i < slot_count(parity); ++i) sum[i] = phase * (sum[i] + slope[i]);
    return sum;
  }

  /// U or V times an amplitude, at one of the field radii.
  [[gnu::noinline]] void field(Side side, std::size_t point, const Slots<Real>& amplitude,
                               WithSlope<Slots<Real>>& h) const {
    const T& r = problem_.field_radii[point];
    kernel([&]<Parity Kind>() {
      Slots<Real> phased;
      unrolled<0, slot_count(Kind)>(
          [&](auto i) { phased[i] = field_phases_[point] * amplitude[i]; });
      WithSlope<Slots<Real>> u;
      apply<Kind, false>(solutions_.at_field[side][point].value, phased, u.value);
      apply<Kind, false>(solutions_.at_field[side][point].slope, phased, u.slope);
      fields_of<Kind>(u, T(2.0 / r), h);
      const Real wavenumber = problem_.omega * height_slope(r);
      unrolled<0, slot_count(Kind)>(
          [&](auto i) { h.slope[i].add_product(wavenumber, times_i(h.value[i])); });
    });
  }
  [[nodiscard]] WithSlope<Slots<Real>> field(Side side, std::size_t point,
                                             const Slots<Real>& amplitude) const {
    WithSlope<Slots<Real>> h{};
    field(side, point, amplitude, h);
    return h;
  }

  /// The same at every probe of a side, but without the factor exp(i omega K), which has no limit
  /// at the ends. Valid until the next call for that side.
  [[nodiscard]] std::span<const WithSlope<Slots<Real>>> probes(Side side,
                                                               const Slots<Real>& amplitude) {
    std::vector<WithSlope<Slots<Real>>>& fields = at_probes_[side];
    fields.resize(problem_.probes[side].size());
    if (fields.empty()) return {};
    solver_->probe(side, amplitude, fields);
    kernel([&]<Parity Kind>() {
      for (std::size_t n = 0; n < fields.size(); ++n) {
        fields_of<Kind>(WithSlope<Slots<Real>>(fields[n]), problem_.probes[side][n], fields[n]);
      }
    });
    return fields;
  }

 private:
  [[nodiscard]] Complex<Real> phase_at(const T& r) const {
    return unit_phase<Real>(problem_.omega * height(r));
  }

  void set_phases(std::span<const T> radii, std::vector<Complex<Real>>& phases) const {
    phases.clear();
    for (const T& r : radii) phases.push_back(phase_at(r));
  }

  template <class Function>
  void kernel(const Function& function) const {
    vectorised<Real>([&] { with_parity(problem_.parity, function); });
  }

  /// u_i and du_i/dr.
  template <Parity Kind>
  static void fields_of(const WithSlope<Slots<Real>>& unknowns, const T& sigma,
                        WithSlope<Slots<Real>>& u) {
    to_fields<Real>(Kind, T(1.0 - sigma), unknowns, u);
    const Real dsigma_dr = T(-sigma * sigma / 2.0);
    unrolled<0, slot_count(Kind)>([&](auto i) { u.slope[i] = dsigma_dr * u.slope[i]; });
  }

  RadialSolver<Real>* solver_ = nullptr;
  RadialProblem<Real> problem_;
  BySide<std::vector<WithSlope<Slots<Real>>>> at_probes_;
  RadialSolutions<Real> solutions_;
  std::vector<Complex<Real>> field_phases_;  ///< exp(i omega K)
  std::vector<Complex<Real>> source_phases_;
};

}  // namespace apsis
