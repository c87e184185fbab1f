#include "table/surface.hpp"

#include <Eigen/Core>
#include <Eigen/QR>
#include <algorithm>
#include <cmath>

#include "support/chebyshev.hpp"

namespace apsis {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using View = Eigen::Map<const MatrixXd>;

/// At most one number for each node of an axis, on the stack.
using AxisVector = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, ChebyshevGrid::most_nodes>;

Eigen::Map<const VectorXd> on_axis(const AxisPlace& axis,
                                   const std::array<double, ChebyshevGrid::most_nodes>& numbers) {
  return {numbers.data(), static_cast<Index>(axis.size)};
}

/// Sums a surface's polynomials in e, with these values of them.
AxisVector sum_over_e(const std::vector<double>& coefficients, const Place& place,
                      const std::array<double, ChebyshevGrid::most_nodes>& polynomials) {
  AxisVector sums(place.gap.size);
  sums.noalias() = View(coefficients.data(), sums.size(), static_cast<Index>(place.e.size)) *
                   on_axis(place.e, polynomials);
  return sums;
}

Index size_of(const Axis& axis) { return std::ssize(axis.nodes()); }

/// Takes values at the nodes, but for the first `skipped`, to the coefficients of the least-squares
/// fit by v^power times a polynomial with `spared` terms fewer than the axis has nodes.
std::vector<double> fitting_matrix(const Axis& axis, Index skipped, Index spared, int power) {
  const Index size = size_of(axis);
  MatrixXd design(size - skipped, size - spared);
  for (Index j = skipped; j < size; ++j) {
    const double v = axis.nodes()[static_cast<std::size_t>(j)];
    const AxisPlace node(axis, v);
    design.row(j - skipped) = std::pow(v, power) * on_axis(node, node.value).head(design.cols());
  }
  const MatrixXd identity = MatrixXd::Identity(design.rows(), design.rows());
  std::vector<double> matrix(static_cast<std::size_t>(size * size));
  Eigen::Map<MatrixXd>(matrix.data(), size, size).topRightCorner(design.cols(), design.rows()) =
      design.householderQr().solve(identity);
  return matrix;
}

double dot(const std::vector<double>& left, const std::vector<double>& right) {
  using Vector = Eigen::Map<const VectorXd>;
  return Vector(left.data(), std::ssize(left)).dot(Vector(right.data(), std::ssize(right)));
}

std::vector<double> flattened(const MatrixXd& matrix) {
  return {matrix.data(), matrix.data() + matrix.size()};
}

/// The error of each column of Chebyshev coefficients, from its last `rows`: two at least, as one
/// may vanish by parity. Each term left out errs once by its absence and once by its alias.
std::vector<double> tails(const MatrixXd& coefficients, Index rows) {
  return flattened(2 * coefficients.bottomRows(rows).cwiseAbs().colwise().sum());
}

/// The largest tail of the four grid lines nearest an interval; two might be small by chance.
double tail_near(const std::vector<double>& tails, std::size_t interval) {
  const std::size_t first = std::max<std::size_t>(interval, 1) - 1;
  return std::ranges::max(
      std::span(tails).subspan(first, std::min(interval + 3, tails.size()) - first));
}

constexpr Index resonant_polynomials = 5;  // in e, for the amplitude of each resonant term
constexpr Index resonant_rows = 4;         // the last coefficients along the gap reveal them

/// Polynomials that still converge fast have not yet reached the resonant terms.
bool has_slow_tail(const MatrixXd& along_gap) {
  if (along_gap.rows() <= 2 * resonant_rows) return false;
  const MatrixXd last = along_gap.bottomRows(resonant_rows);
  return last.bottomRows(2).norm() > 0.3 * last.topRows(2).norm();
}

/// Takes from `along_gap` the multiples of some terms that best cancel its last rows, and returns
/// them. Each term is a column, that holds a matrix like `along_gap`.
VectorXd remove_terms(const MatrixXd& terms, MatrixXd& along_gap) {
  const Index size = resonant_rows * along_gap.cols();
  MatrixXd design = MatrixXd::Zero(size + terms.cols(), terms.cols());
  for (Index k = 0; k < terms.cols(); ++k) {
    const MatrixXd term = terms.col(k).reshaped(along_gap.rows(), along_gap.cols());
    design.col(k).head(size) = term.bottomRows(resonant_rows).reshaped();
  }
  // A resonance may cross only a corner of the grid, or run along a line of nodes, where it shows
  // little. So what the data barely fix is held at zero; from 1e-3 to 1e-2 does equally well.
  design.bottomRows(terms.cols()).diagonal().setConstant(3e-3 * design.norm());
  MatrixXd wanted = MatrixXd::Zero(design.rows(), 1);
  wanted.topRows(size) = along_gap.bottomRows(resonant_rows).reshaped();
  VectorXd multiples = design.householderQr().solve(wanted);
  const VectorXd removed = terms * multiples;
  along_gap -= removed.reshaped(along_gap.rows(), along_gap.cols());
  return multiples;
}

}  // namespace

// NOLINTNEXTLINE(*-member-init): of the arrays, only what is used is filled
AxisPlace::AxisPlace(const Axis& axis, double v)
    : size(axis.nodes().size()), interval(axis.interval(v)), dx_dv(axis.dx_dv(v)) {
  chebyshev::polynomials(axis.x(v), std::span(value).first(size), std::span(slope).first(size));
}

// The inequalities of Bernstein and Markov.
double AxisPlace::steepest_slope() const {
  const auto degree = static_cast<double>(size);
  return degree / std::sqrt(std::max(1 - value[1] * value[1], 1 / (degree * degree)));
}

double Surface::resonant_sum(const Place& place, std::vector<double> Basis::*member) const {
  if (of_resonant_.empty()) return 0;
  return dot(of_resonant_, place.resonant[static_cast<std::size_t>(form_)].*member);
}

double Surface::value(const Place& place) const {
  return sum_over_e(of_polynomials_, place, place.e.value)
             .dot(on_axis(place.gap, place.gap.value)) +
         resonant_sum(place, &Basis::value);
}

Interpolated Surface::at(const Place& place) const {
  const auto in_gap = on_axis(place.gap, place.gap.value);
  const AxisVector sums = sum_over_e(of_polynomials_, place, place.e.value);
  const double d_dgap = place.gap.dx_dv * sums.dot(on_axis(place.gap, place.gap.slope));
  const double d_de = place.e.dx_dv * sum_over_e(of_polynomials_, place, place.e.slope).dot(in_gap);
  return {.value = sums.dot(in_gap) + resonant_sum(place, &Basis::value),
          .d_dp = d_dgap + resonant_sum(place, &Basis::d_dp),
          .d_de = d_de - 2 * d_dgap + resonant_sum(place, &Basis::d_de)};  // at fixed p, not gap
}

double Surface::error(const Place& place) const {
  const double both =
      tail_near(gap_tails_, place.e.interval) + tail_near(e_tails_, place.gap.interval);
  return exact_on_circles_ ? place.beyond_circle * both : both;
}

Interpolator::Interpolator(const ChebyshevGrid& grid)
    : gap_(grid.gap_axis()),
      e_(grid.e_axis()),
      orbits_(grid.orbits()),
      gap_fit_(fitting_matrix(gap_, 0, 0, 0)),
      e_fit_off_zero_(fitting_matrix(e_, 1, 1, 0)) {
  for (int order = 0; order <= feasible_order(highest_order); ++order) {
    e_fits_[static_cast<std::size_t>(order)] = fitting_matrix(e_, 0, order, order);
  }

  const std::vector<Orbit>& nodes = orbits_;
  std::vector<Interpolated> ratios(nodes.size());
  std::ranges::transform(nodes, ratios.begin(), frequency_ratio);
  const auto [least, most] = std::ranges::minmax(ratios, {}, &Interpolated::value);
  for (const int j : resonances) {
    if (least.value < j && j < most.value) resonances_.push_back(j);
  }
  const Index rows = size_of(gap_);
  for (const ResonantForm form : {ResonantForm::conservative, ResonantForm::dissipative}) {
    MatrixXd terms(std::ssize(nodes), resonant_polynomials * std::ssize(resonances_));
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      const Basis basis = resonant_basis(nodes[node], ratios[node], form);
      terms.row(static_cast<Index>(node)) = View(basis.value.data(), 1, terms.cols());
    }
    resonant_along_gap_[static_cast<std::size_t>(form)] = flattened(
        View(gap_fit_.data(), rows, rows) * View(terms.data(), rows, terms.size() / rows));
  }
}

int Interpolator::feasible_order(int order) const {
  if (e_.nodes().front() > 0) return 0;
  return std::min({order, highest_order, static_cast<int>(size_of(e_) + 1) / 2});
}

Surface Interpolator::fit(std::span<const double> values, const Behaviour& behaviour) const {
  const Index rows = size_of(gap_);
  const Index columns = size_of(e_);
  const VectorXd powers = View(e_.nodes().data(), columns, 1).array().pow(behaviour.order);
  MatrixXd along_gap = View(gap_fit_.data(), rows, rows) * View(values.data(), rows, columns);

  Surface surface;
  Index tail_rows = 2;
  if (behaviour.resonant && !resonances_.empty() && has_slow_tail(along_gap)) {
    surface.form_ = *behaviour.resonant;
    const std::vector<double>& stored =
        resonant_along_gap_[static_cast<std::size_t>(surface.form_)];
    MatrixXd terms = View(stored.data(), rows * columns, std::ssize(stored) / (rows * columns));
    for (Index j = 0; j < columns; ++j) terms.middleRows(j * rows, rows) *= powers[j];
    surface.of_resonant_ = flattened(remove_terms(terms, along_gap));
    tail_rows = resonant_rows;
  }

  MatrixXd at_nodes = View(values.data(), rows, columns);
  const bool off_circles =
      !behaviour.known_on_circles || (behaviour.error_vanishes && behaviour.order > 0);
  const Index skipped = off_circles && e_.nodes().front() == 0 ? 1 : 0;
  const View interpolation((skipped > 0 ? e_fit_off_zero_ : e_fits_.front()).data(), columns,
                           columns);
  if (behaviour.error_vanishes) {
    for (Index j = skipped; j < columns; ++j) {
      along_gap.col(j) /= powers[j];
      at_nodes.col(j) /= powers[j];
    }
    surface.of_polynomials_ = flattened(along_gap * interpolation.transpose());
  } else {
    const View fit(e_fits_.at(static_cast<std::size_t>(behaviour.order)).data(), columns, columns);
    surface.of_polynomials_ = flattened(along_gap * fit.transpose());
    surface.exact_on_circles_ = behaviour.order > 0;
  }
  surface.gap_tails_ = tails(along_gap, tail_rows);
  surface.e_tails_ = tails(interpolation.topRows(columns - skipped) * at_nodes.transpose(), 2);
  return surface;
}

Basis Interpolator::resonant_basis(const Orbit& orbit, const Interpolated& ratio,
                                   ResonantForm form) const {
  const double dx_de = 2 / (e_.nodes().back() - e_.nodes().front());
  std::array<double, resonant_polynomials> in_e{};
  std::array<double, resonant_polynomials> slope{};
  chebyshev::polynomials(dx_de * (orbit.e - e_.nodes().front()) - 1, in_e, slope);
  Basis basis;
  for (const int j : resonances_) {
    const Interpolated term = resonant_term(form, ratio, j);
    for (std::size_t n = 0; n < in_e.size(); ++n) {
      basis.value.push_back(term.value * in_e[n]);
      basis.d_dp.push_back(term.d_dp * in_e[n]);
      basis.d_de.push_back(term.d_de * in_e[n] + term.value * dx_de * slope[n]);
    }
  }
  return basis;
}

std::array<std::size_t, 4> Interpolator::corners(const Orbit& orbit) const {
  const std::size_t stride = gap_.nodes().size();
  const std::size_t first = gap_.interval(gap_of(orbit)) + stride * e_.interval(orbit.e);
  return {first, first + 1, first + stride, first + stride + 1};
}

Place Interpolator::place(const Orbit& orbit) const {
  return {.orbit = orbit,
          .gap = AxisPlace(gap_, gap_of(orbit)),
          .e = AxisPlace(e_, orbit.e),
          .resonant = {},
          .corners = corners(orbit),
          .beyond_circle = std::min(1.0, orbit.e / e_.nodes()[1])};
}

Place Interpolator::resonant_place(const Orbit& orbit) const {
  Place found = place(orbit);
  const Interpolated ratio = frequency_ratio(orbit);
  found.resonant = {resonant_basis(orbit, ratio, ResonantForm::conservative),
                    resonant_basis(orbit, ratio, ResonantForm::dissipative)};
  return found;
}

}  // namespace apsis
