#pragma once

// One frequency as a boundary-value problem on the whole hyperboloidal slice: Chebyshev collocation
// on elements in sigma, joined by continuity of u and u'. At the two ends P vanishes and the
// equation itself is the boundary condition.

#include <complex>
#include <functional>
#include <memory>
#include <vector>

#include "radial/sparse_system.hpp"
#include "radial/unknowns.hpp"

namespace apsis {

class Collocation {
 public:
  using Unknowns = std::array<std::complex<double>, slot_total>;
  using Solution = SparseSystem::Vector;

  /// `breaks` are the ends of the elements, ascending to sigma = 1. If they do not start from 0,
  /// the solution is made to vanish at the first.
  Collocation(int l, Parity parity, double omega, std::vector<double> breaks,
              Factoriser factoriser = Factoriser::petsc);

  /// Elements that resolve the homogeneous solutions. They meet at each of `joints` (ascending),
  /// inside the first of which waves may run both ways, and start at sigma = `start`.
  [[nodiscard]] static std::vector<double> mesh(int l, double omega,
                                                const std::vector<double>& joints,
                                                double start = 0);

  /// Solves P u'' + C1 u' + C0 u = source(sigma), for a smooth source anywhere on the slice.
  [[nodiscard]] Solution solve(const std::function<Unknowns(double)>& source) const;

  /// The homogeneous solution in which one unknown, and its slope, jump as sigma passes a break.
  [[nodiscard]] Solution solve_jump(double sigma, int unknown, std::complex<double> value,
                                    std::complex<double> slope) const;

  /// u and du/dsigma. At a break, the limit from the given side.
  [[nodiscard]] WithSlope<Unknowns> evaluate(const Solution& solution, double sigma,
                                             Side from = outer) const;

 private:
  [[nodiscard]] int element_count() const { return static_cast<int>(breaks_.size()) - 1; }
  [[nodiscard]] double width(int element) const { return breaks_[element + 1] - breaks_[element]; }
  [[nodiscard]] double position(int element, int node) const;
  [[nodiscard]] double row_scale(int element, int node) const;
  [[nodiscard]] int index(int element, int unknown, int node) const;
  [[nodiscard]] bool holds_equation(int element, int node) const;
  [[nodiscard]] SparseSystem::Row equation(int element, int unknown, int node) const;
  [[nodiscard]] SparseSystem::Row junction(int element, int unknown, int node) const;

  int l_;
  Parity parity_;
  double omega_;
  std::vector<double> breaks_;
  std::unique_ptr<SparseSystem> system_;
};

}  // namespace apsis
