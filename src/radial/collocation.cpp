#include "radial/collocation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "radial/equations.hpp"
#include "radial/slice_ends.hpp"
#include "support/chebyshev.hpp"

namespace apsis {
namespace {

constexpr int nodes = 20;
constexpr int last_node = nodes - 1;

/// Chebyshev-Lobatto points on [0, 1], with the matrices of the first two derivatives.
struct Element {
  chebyshev::Nodes points{chebyshev::Kind::lobatto, nodes, 0, 1};
  std::vector<double> first = points.derivative_matrix(1);
  std::vector<double> second = points.derivative_matrix(2);
};

const Element& reference_element() {
  static const Element element;
  return element;
}

}  // namespace

std::vector<double> Collocation::mesh(int l, double omega, const std::vector<double>& joints,
                                      double start) {
  const double growth = std::min(0.6, 4.0 / (l + 2));  // of ln(sigma) across an element
  const double speed = std::abs(omega) + 1e-300;
  std::vector<double> breaks{start};
  const double first = start > 0 ? start : std::min(joints.front(), wave_zone(l, omega, 54, 3));
  if (start == 0) breaks.push_back(first);
  std::vector<double> ends = joints;
  ends.push_back(
      std::max(joints.back(), 1 - std::min({0.4, 1 / speed, 20.0 / ((l + 2) * (l + 2))})));
  for (const double end : ends) {
    while (breaks.back() < end) {
      const double sigma = breaks.back();
      const bool outgoing = end == joints.front() && 2 * speed / sigma > 2.5 * (l + 4);
      const double phase_limit = outgoing ? 1 : 2 * hyperboloidal::principal_at(sigma) / speed;
      const double longest =
          std::min({sigma * std::expm1(growth), growth * (1 - sigma), phase_limit});
      const double steps = std::ceil((end - sigma) / longest);
      breaks.push_back(steps <= 1 ? end : sigma + (end - sigma) / steps);
    }
  }
  breaks.push_back(1);
  return breaks;
}

Collocation::Collocation(int l, Parity parity, double omega, std::vector<double> breaks,
                         Factoriser factoriser)
    : l_(l), parity_(parity), omega_(omega), breaks_(std::move(breaks)) {
  std::vector<SparseSystem::Row> rows(static_cast<std::size_t>(element_count()) *
                                      slot_count(parity) * nodes);
  for (int element = 0; element < element_count(); ++element) {
    for (int unknown = 0; unknown < slot_count(parity); ++unknown) {
      for (int node = 0; node < nodes; ++node) {
        rows[index(element, unknown, node)] = holds_equation(element, node)
                                                  ? equation(element, unknown, node)
                                                  : junction(element, unknown, node);
      }
    }
  }
  system_ = factoriser == Factoriser::petsc ? SparseSystem::by_petsc(std::move(rows))
                                            : SparseSystem::by_skyline(std::move(rows));
}

double Collocation::position(int element, int node) const {
  return breaks_[element] + width(element) * reference_element().points.points()[node];
}

/// Brings the equations of all elements to a common size.
double Collocation::row_scale(int element, int node) const {
  const double h = width(element);
  return 1 / (hyperboloidal::principal_at(position(element, node)) / (h * h) +
              std::abs(omega_) / h + 1);
}

// Driving unknowns come first, which keeps the factors sparse; the last node of each element comes
// after its others, so that elimination meets well-posed blocks without pivoting.
int Collocation::index(int element, int unknown, int node) const {
  const int count = slot_count(parity_);
  const int rank = count - 1 - unknown;
  const int within = node == last_node ? count * last_node + rank : rank * last_node + node;
  return element * count * nodes + within;
}

bool Collocation::holds_equation(int element, int node) const {
  if (node == 0) return element == 0 && breaks_.front() == 0;
  return node < last_node || element == element_count() - 1;
}

SparseSystem::Row Collocation::equation(int element, int unknown, int node) const {
  const Element& basis = reference_element();
  const double sigma = position(element, node);
  const double h = width(element);
  const double scale = row_scale(element, node);

  std::array<Unknowns, 2> c{};  // the row of C0 and of C1
  for (const hyperboloidal::Monomial& term : hyperboloidal::terms(parity_, false)) {
    if (term.row != unknown) continue;
    std::complex<double> value =
        complex_lane(hyperboloidal::coefficient(term, l_, parity_, omega_), 0);
    for (int n = 0; n < term.sigma_power; ++n) value *= sigma;
    c[term.derivative][term.column] += scale * value;
  }
  SparseSystem::Row row;
  for (int column = slot_count(parity_); column-- > 0;) {
    const double second =
        column == unknown ? scale * hyperboloidal::principal_at(sigma) / (h * h) : 0;
    const bool dense = column == unknown || c[1][column] != 0.0;
    for (int j = 0; j < nodes; ++j) {
      if (!dense && (j != node || c[0][column] == 0.0)) continue;
      row.push_back(
          {index(element, column, j), second * basis.second[node * nodes + j] +
                                          c[1][column] * (basis.first[node * nodes + j] / h) +
                                          (j == node ? c[0][column] : 0.0)});
    }
  }
  return row;
}

// The jump of u at the first node of an element, and the jump of u' at the last.
SparseSystem::Row Collocation::junction(int element, int unknown, int node) const {
  if (node == 0) {
    if (element == 0) return {{index(0, unknown, 0), 1.0}};
    return {{index(element, unknown, 0), 1.0}, {index(element - 1, unknown, last_node), -1.0}};
  }
  const Element& basis = reference_element();
  SparseSystem::Row row;
  for (int j = 0; j < nodes; ++j) {
    row.push_back({index(element, unknown, j), -basis.first[last_node * nodes + j]});
    row.push_back(
        {index(element + 1, unknown, j), basis.first[j] * width(element) / width(element + 1)});
  }
  return row;
}

Collocation::Solution Collocation::solve(const std::function<Unknowns(double)>& source) const {
  Solution right_side(static_cast<std::size_t>(element_count()) * slot_count(parity_) * nodes);
  for (int element = 0; element < element_count(); ++element) {
    for (int node = 0; node < nodes; ++node) {
      if (!holds_equation(element, node)) continue;
      const Unknowns value = source(position(element, node));
      for (int i = 0; i < slot_count(parity_); ++i) {
        right_side[index(element, i, node)] = row_scale(element, node) * value[i];
      }
    }
  }
  return system_->solve(right_side);
}

Collocation::Solution Collocation::solve_jump(double sigma, int unknown, std::complex<double> value,
                                              std::complex<double> slope) const {
  const auto element = static_cast<int>(std::ranges::lower_bound(breaks_, sigma) - breaks_.begin());
  Solution right_side(static_cast<std::size_t>(element_count()) * slot_count(parity_) * nodes);
  right_side[index(element, unknown, 0)] = value;
  right_side[index(element - 1, unknown, last_node)] = slope * width(element - 1);
  return system_->solve(right_side);
}

WithSlope<Collocation::Unknowns> Collocation::evaluate(const Solution& solution, double sigma,
                                                       Side from) const {
  if (sigma < breaks_.front()) return {};
  const auto after = from == outer ? std::ranges::lower_bound(breaks_, sigma)
                                   : std::ranges::upper_bound(breaks_, sigma);
  const int element =
      std::clamp(static_cast<int>(after - breaks_.begin()) - 1, 0, element_count() - 1);
  const Element& basis = reference_element();
  const double x = (sigma - breaks_[element]) / width(element);

  std::array<double, nodes> value{};
  std::array<double, nodes> slope{};
  basis.points.basis(x, value);
  for (int i = 0; i < nodes; ++i) {
    for (int j = 0; j < nodes; ++j) slope[j] += value[i] * basis.first[i * nodes + j];
  }
  WithSlope<Unknowns> u{};
  for (int i = 0; i < slot_count(parity_); ++i) {
    for (int j = 0; j < nodes; ++j) {
      u.value[i] += value[j] * solution[index(element, i, j)];
      u.slope[i] += slope[j] / width(element) * solution[index(element, i, j)];
    }
  }
  return u;
}

}  // namespace apsis
