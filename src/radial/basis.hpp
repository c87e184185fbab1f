#pragma once

// Linear algebra on a set of solutions, lane by lane. It is all Gram-Schmidt, which needs no
// pivoting and, unlike resetting u to the identity, is safe at the nodes of a standing wave.

#include <span>

#include "radial/green_function.hpp"

namespace apsis {

/// An inner product on (u, u') in which every component of a typical solution counts alike.
template <class Real>
struct SolutionMetric {
  SolutionMetric(int l, Parity parity, const Real& omega, const Real& sigma) {
    const Real centrifugal = (l + 1.0) / sigma;
    const Real wave = 2.0 * omega / (sigma * sigma);
    const Real slope_weight = 1.0 / (centrifugal * centrifugal + wave * wave);
    for (int i = 0; i < slot_count(parity); ++i) {
      value[i] = std::pow(l + 1.0, -2 * spin_of_unknown(parity, i));
      slope[i] = value[i] * slope_weight;
    }
  }

  /// The plain one, on values alone.
  SolutionMetric() { value.fill(1.0); }

  std::array<Real, slot_total> value{};
  std::array<Real, slot_total> slope{};
};

/// The first `rows` unknowns of one column.
template <class Real>
struct ColumnView {
  Slots<Real>& value;
  Slots<Real>& slope;
  int rows;

  ColumnView(WithSlope<Columns<Real>>& set, int column, int row_count)
      : value(set.value[column]), slope(set.slope[column]), rows(row_count) {}

  [[nodiscard]] Complex<Real> dot(const ColumnView& other,
                                  const SolutionMetric<Real>& metric) const {
    Complex<Real> sum{};
    for (int i = 0; i < rows; ++i) {
      sum.add_product(metric.value[i], conj(value[i]) * other.value[i]);
      sum.add_product(metric.slope[i], conj(slope[i]) * other.slope[i]);
    }
    return sum;
  }
  void subtract_from(const ColumnView& other, const Complex<Real>& multiple) const {
    const Complex<Real> factor = -multiple;
    for (int i = 0; i < rows; ++i) {
      other.value[i].add_product(factor, value[i]);
      other.slope[i].add_product(factor, slope[i]);
    }
  }
  void scale(const Real& factor) const {
    for (int i = 0; i < rows; ++i) {
      value[i] = factor * value[i];
      slope[i] = factor * slope[i];
    }
  }
};

/// Replaces the solutions by an orthonormal basis of the same space, since they grow at different
/// rates: old = new R. The triangle gets R by [column][row], with its diagonal inverted.
template <class Real>
void orthonormalise(Parity parity, const SolutionMetric<Real>& metric,
                    WithSlope<Columns<Real>>& state, Columns<Real>& triangle) {
  using std::sqrt;
  const auto view = [&](int column) {
    return ColumnView<Real>(state, column, group_of(parity, column).end);
  };
  for (int column = 0; column < slot_count(parity); ++column) {
    for (int earlier = 0; earlier < column; ++earlier) {
      triangle[column][earlier] = view(earlier).dot(view(column), metric);
      view(earlier).subtract_from(view(column), triangle[column][earlier]);
    }
    triangle[column][column].re = 1.0 / sqrt(view(column).dot(view(column), metric).re);
    view(column).scale(triangle[column][column].re);
  }
}

/// Turns coefficients of the new basis of `orthonormalise` into those of the old.
template <class Real>
void to_old_basis(Parity parity, const Columns<Real>& triangle, Slots<Real>& amplitude) {
  for (int column = slot_count(parity) - 1; column >= 0; --column) {
    amplitude[column] = triangle[column][column].re * amplitude[column];
    for (int row = 0; row < column; ++row) {
      amplitude[row].add_product(-triangle[column][row], amplitude[column]);
    }
  }
}

/// Data that complete a set of solutions to a basis: each (u, u') turned by a right angle.
template <class Real>
void complement(Parity parity, const SolutionMetric<Real>& metric,
                const WithSlope<Columns<Real>>& set, WithSlope<Columns<Real>>& result) {
  const Real slope_weight = metric.slope[0] / metric.value[0];
  for (int column = 0; column < slot_count(parity); ++column) {
    for (int i = 0; i < group_of(parity, column).end; ++i) {
      result.value[column][i] = -slope_weight * conj(set.slope[column][i]);
      result.slope[column][i] = conj(set.value[column][i]);
    }
  }
}

/// The matrix of some rows applied to a set of solutions, factored as Q R.
template <class Real>
class Overlap {
 public:
  void factor(Parity parity, const WithSlope<Columns<Real>>& rows,
              const WithSlope<Columns<Real>>& set) {
    for (int column = 0; column < slot_count(parity); ++column) {
      const int end = group_of(parity, column).end;
      for (int row = 0; row < end; ++row) {
        Complex<Real>& sum = q_.value[column][row] = {};
        for (int i = group_of(parity, row).begin; i < end; ++i) {
          sum.add_product(rows.value[row][i], set.value[column][i]);
          sum.add_product(rows.slope[row][i], set.slope[column][i]);
        }
      }
    }
    orthonormalise<Real>(parity, {}, q_, triangle_);
  }

  /// Turns what the rows give for a solution into its coefficients in the set.
  void solve(Parity parity, Slots<Real>& x) const {
    Slots<Real> rest = x;
    for (int column = 0; column < slot_count(parity); ++column) {
      const int end = group_of(parity, column).end;
      x[column] = {};
      for (int i = 0; i < end; ++i) x[column].add_product(conj(q_.value[column][i]), rest[i]);
      for (int i = 0; i < end; ++i) rest[i].add_product(-x[column], q_.value[column][i]);
    }
    to_old_basis(parity, triangle_, x);
  }

 private:
  WithSlope<Columns<Real>> q_{};
  Columns<Real> triangle_{};
};

/// The rows of the inverse of [wanted other] that belong to `wanted`: they give the identity on
/// `wanted` and zero on `other`, which must be orthonormal.
template <class Real>
void dual_basis(Parity parity, const SolutionMetric<Real>& metric, WithSlope<Columns<Real>> wanted,
                WithSlope<Columns<Real>> other, WithSlope<Columns<Real>>& rows) {
  using std::sqrt;
  const int size = slot_count(parity);
  const auto view = [&](WithSlope<Columns<Real>>& set, int column) {
    return ColumnView<Real>(set, column, group_of(parity, column).end);
  };
  const auto whole = [&](WithSlope<Columns<Real>>& set, int column) {
    return ColumnView<Real>(set, column, size);
  };

  // Factor the part of `wanted` that is orthogonal to `other` as Q R. Twice is enough.
  Columns<Real> triangle{};
  for (int column = 0; column < size; ++column) {
    for (int i = group_of(parity, column).end; i < size; ++i) {
      wanted.value[column][i] = wanted.slope[column][i] = {};
    }
    const ColumnView<Real> current = whole(wanted, column);
    for (int pass = 0; pass < 2; ++pass) {
      for (int j = 0; j < size; ++j) {
        view(other, j).subtract_from(current, view(other, j).dot(current, metric));
      }
      for (int j = 0; j < column; ++j) {
        const Complex<Real> overlap = whole(wanted, j).dot(current, metric);
        whole(wanted, j).subtract_from(current, overlap);
        triangle[column][j] += overlap;
      }
    }
    triangle[column][column].re = 1.0 / sqrt(current.dot(current, metric).re);
    current.scale(triangle[column][column].re);
  }

  // The rows are R^-1 Q^H, with the metric.
  for (int row = size - 1; row >= 0; --row) {
    for (int i = 0; i < size; ++i) {
      rows.value[row][i] = metric.value[i] * conj(wanted.value[row][i]);
      rows.slope[row][i] = metric.slope[i] * conj(wanted.slope[row][i]);
    }
    for (int later = row + 1; later < size; ++later) {
      whole(rows, later).subtract_from(whole(rows, row), triangle[later][row]);
    }
    whole(rows, row).scale(triangle[row][row].re);
  }
}

}  // namespace apsis
