#include "table/surface.hpp"

#include <Eigen/Core>
#include <Eigen/QR>
#include <algorithm>
#include <cmath>

namespace apsis {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// T_0(x), T_1(x), ... and their derivatives in x.
struct Polynomials {
  Polynomials(double x, Index count) : value(count), slope(count) {
    value.head(2) << 1, x;
    slope.head(2) << 0, 1;
    for (Index n = 2; n < count; ++n) {
      value[n] = 2 * x * value[n - 1] - value[n - 2];
      slope[n] = 2 * x * slope[n - 1] - slope[n - 2] + 2 * value[n - 1];
    }
  }

  VectorXd value;
  VectorXd slope;
};

Index size_of(const Axis& axis) { return std::ssize(axis.nodes()); }

/// Takes values at the nodes, but for the first `skipped`, to the coefficients of the least-squares
/// fit by v^power times a polynomial with `spared` terms fewer than the axis has nodes.
std::vector<double> fitting_matrix(const Axis& axis, Index skipped, Index spared, int power) {
  const Index size = size_of(axis);
  MatrixXd design(size - skipped, size - spared);
  for (Index j = skipped; j < size; ++j) {
    const double v = axis.nodes()[static_cast<std::size_t>(j)];
    design.row(j - skipped) =
        std::pow(v, power) * Polynomials(axis.x(v), size).value.head(design.cols());
  }
  const MatrixXd identity = MatrixXd::Identity(design.rows(), design.rows());
  std::vector<double> matrix(static_cast<std::size_t>(size * size));
  Eigen::Map<MatrixXd>(matrix.data(), size, size).topRightCorner(design.cols(), design.rows()) =
      design.householderQr().solve(identity);
  return matrix;
}

double dot(const std::vector<double>& left, const std::vector<double>& right) {
  using View = Eigen::Map<const VectorXd>;
  return View(left.data(), std::ssize(left)).dot(View(right.data(), std::ssize(right)));
}

std::vector<double> outer_product(const VectorXd& left, const VectorXd& right) {
  std::vector<double> product(static_cast<std::size_t>(left.size() * right.size()));
  Eigen::Map<MatrixXd>(product.data(), left.size(), right.size()).noalias() =
      left * right.transpose();
  return product;
}

/// Two terms along each axis, as one may vanish by parity; and twice their sum, as each term left
/// out errs once by its absence and once by its alias.
double tail(const MatrixXd& coefficients, Index columns) {
  return 2 * (coefficients.bottomRows(2).cwiseAbs().sum() +
              coefficients.middleCols(columns - 2, 2).cwiseAbs().sum());
}

}  // namespace

double Surface::value(const Place& place) const { return dot(coefficients_, place.basis); }

Interpolated Surface::at(const Place& place) const {
  return {.value = value(place),
          .d_dp = dot(coefficients_, place.d_dp),
          .d_de = dot(coefficients_, place.d_de),
          .error = 0};
}

Interpolator::Interpolator(const ChebyshevGrid& grid)
    : gap_(grid.gap_axis()),
      e_(grid.e_axis()),
      gap_fit_(fitting_matrix(gap_, 0, 0, 0)),
      e_fit_off_zero_(fitting_matrix(e_, 1, 1, 0)) {
  for (int order = 0; order <= feasible_order(highest_order); ++order) {
    e_fits_[static_cast<std::size_t>(order)] = fitting_matrix(e_, 0, order, order);
  }
}

int Interpolator::feasible_order(int order) const {
  if (e_.nodes().front() > 0) return 0;
  return std::min({order, highest_order, static_cast<int>(size_of(e_) + 1) / 2});
}

Surface Interpolator::fit(std::span<const double> values, Vanishing vanishing) const {
  const Index rows = size_of(gap_);
  const Index columns = size_of(e_);
  using View = Eigen::Map<const MatrixXd>;
  MatrixXd along_gap = View(gap_fit_.data(), rows, rows) * View(values.data(), rows, columns);
  const auto along_e = [&](const std::vector<double>& matrix) -> MatrixXd {
    return along_gap * View(matrix.data(), columns, columns).transpose();
  };

  Surface surface;
  MatrixXd coefficients;
  if (vanishing.with_its_error) {
    const Index skipped = vanishing.order > 0 && e_.nodes().front() == 0 ? 1 : 0;
    for (Index j = skipped; j < columns; ++j) {
      along_gap.col(j) /= std::pow(e_.nodes()[static_cast<std::size_t>(j)], vanishing.order);
    }
    coefficients = along_e(skipped > 0 ? e_fit_off_zero_ : e_fits_.front());
    surface.error_ = tail(coefficients, columns - skipped);
  } else {
    coefficients = along_e(e_fits_.at(static_cast<std::size_t>(vanishing.order)));
    surface.error_ = tail(along_e(e_fits_.front()), columns);
  }
  surface.coefficients_.assign(coefficients.data(), coefficients.data() + coefficients.size());
  return surface;
}

Place Interpolator::place(const Orbit& orbit) const {
  const double gap = gap_of(orbit);
  const Polynomials in_gap(gap_.x(gap), size_of(gap_));
  const Polynomials in_e(e_.x(orbit.e), size_of(e_));
  Place place;
  place.orbit = orbit;
  place.basis = outer_product(in_gap.value, in_e.value);
  place.d_dp = outer_product(gap_.dx_dv(gap) * in_gap.slope, in_e.value);
  place.d_de = outer_product(in_gap.value, e_.dx_dv(orbit.e) * in_e.slope);
  // At fixed p the gap shrinks as e grows.
  for (std::size_t i = 0; i < place.d_de.size(); ++i) place.d_de[i] -= 2 * place.d_dp[i];
  const std::size_t stride = gap_.nodes().size();
  const std::size_t first = gap_.interval(gap) + stride * e_.interval(orbit.e);
  place.corners = {first, first + 1, first + stride, first + stride + 1};
  return place;
}

}  // namespace apsis
