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
using View = Eigen::Map<const MatrixXd>;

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

double Surface::sum(const Place& place, std::vector<double> Basis::*member) const {
  const double smooth = dot(of_polynomials_, place.polynomials.*member);
  if (of_resonant_.empty()) return smooth;
  return smooth + dot(of_resonant_, place.resonant[static_cast<std::size_t>(form_)].*member);
}

double Surface::value(const Place& place) const { return sum(place, &Basis::value); }

Interpolated Surface::at(const Place& place) const {
  return {
      .value = value(place), .d_dp = sum(place, &Basis::d_dp), .d_de = sum(place, &Basis::d_de)};
}

double Surface::error(const Place& place) const {
  const double both =
      tail_near(gap_tails_, place.e_interval) + tail_near(e_tails_, place.gap_interval);
  return exact_on_circles_ ? place.beyond_circle * both : both;
}

Interpolator::Interpolator(const ChebyshevGrid& grid)
    : gap_(grid.gap_axis()),
      e_(grid.e_axis()),
      gap_fit_(fitting_matrix(gap_, 0, 0, 0)),
      e_fit_off_zero_(fitting_matrix(e_, 1, 1, 0)) {
  for (int order = 0; order <= feasible_order(highest_order); ++order) {
    e_fits_[static_cast<std::size_t>(order)] = fitting_matrix(e_, 0, order, order);
  }

  const std::vector<Orbit> nodes = grid.orbits();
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
  const Index skipped = behaviour.error_vanishes && powers[0] == 0 ? 1 : 0;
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
  const Polynomials in_e(dx_de * (orbit.e - e_.nodes().front()) - 1, resonant_polynomials);
  Basis basis;
  for (const int j : resonances_) {
    const Interpolated term = resonant_term(form, ratio, j);
    for (Index n = 0; n < resonant_polynomials; ++n) {
      basis.value.push_back(term.value * in_e.value[n]);
      basis.d_dp.push_back(term.d_dp * in_e.value[n]);
      basis.d_de.push_back(term.d_de * in_e.value[n] + term.value * dx_de * in_e.slope[n]);
    }
  }
  return basis;
}

Place Interpolator::place(const Orbit& orbit) const {
  const double gap = gap_of(orbit);
  const Polynomials in_gap(gap_.x(gap), size_of(gap_));
  const Polynomials in_e(e_.x(orbit.e), size_of(e_));
  const MatrixXd d_dgap = gap_.dx_dv(gap) * in_gap.slope * in_e.value.transpose();
  const MatrixXd d_de = e_.dx_dv(orbit.e) * in_gap.value * in_e.slope.transpose();
  const Interpolated ratio = frequency_ratio(orbit);
  const std::size_t stride = gap_.nodes().size();
  const std::size_t gap_interval = gap_.interval(gap);
  const std::size_t e_interval = e_.interval(orbit.e);
  const std::size_t first = gap_interval + stride * e_interval;
  return {.orbit = orbit,
          .polynomials = {.value = flattened(in_gap.value * in_e.value.transpose()),
                          .d_dp = flattened(d_dgap),
                          .d_de = flattened(d_de - 2 * d_dgap)},  // at fixed p, not fixed gap
          .resonant = {resonant_basis(orbit, ratio, ResonantForm::conservative),
                       resonant_basis(orbit, ratio, ResonantForm::dissipative)},
          .corners = {first, first + 1, first + stride, first + stride + 1},
          .gap_interval = gap_interval,
          .e_interval = e_interval,
          .beyond_circle = std::min(1.0, orbit.e / e_.nodes()[1])};
}

}  // namespace apsis
