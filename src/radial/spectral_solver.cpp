#include "radial/spectral_solver.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "radial/collocation.hpp"
#include "radial/equations.hpp"
#include "radial/slice_ends.hpp"

namespace apsis {
namespace {

/// U and V of one frequency. A jump at the inner edge of the tube sends out U, and one at the
/// outer edge V; so one factorisation gives both.
class HomogeneousSolutions {
 public:
  HomogeneousSolutions(const RadialProblem<Lanes>& problem, double omega, Factoriser factoriser)
      : size_(slot_count(problem.parity)),
        slice_(problem.l, problem.parity, omega, breaks(problem, omega), factoriser) {
    for (const Side side : sides) {
      const double sigma = 2 / problem.edge[opposite(side)];
      // Jumping in value and slope out of phase radiates even from the node of a standing wave.
      const double wavenumber =
          (problem.l + 1) / sigma + std::abs(omega) / hyperboloidal::principal_at(sigma);
      const double drift = omega * (1 - 2 * sigma * sigma) / hyperboloidal::principal_at(sigma);
      const std::complex<double> value(0, (omega < 0) == (side == outer) ? 1 : -1);
      const std::complex<double> slope = wavenumber + std::complex(0.0, drift) * value;
      for (int column = 0; column < size_; ++column) {
        columns_[side].push_back(slice_.solve_jump(sigma, column, value, slope));
      }
    }
  }

  void sample(Side side, double sigma, int index, WithSlope<Columns<Lanes>>& out) const {
    for (int column = 0; column < size_; ++column) {
      const auto u = slice_.evaluate(columns_[side][column], sigma, side);
      for (int i = 0; i < size_; ++i) {
        set_lane(out.value[column][i], index, u.value[i]);
        set_lane(out.slope[column][i], index, u.slope[i]);
      }
    }
  }

  /// [U V; U' V']^-1.
  [[nodiscard]] Eigen::MatrixXcd inverse_wronskian(double sigma) const {
    Eigen::MatrixXcd wronskian(2 * size_, 2 * size_);
    for (const Side side : sides) {
      for (int column = 0; column < size_; ++column) {
        const auto u = slice_.evaluate(columns_[side][column], sigma, side);
        for (int i = 0; i < size_; ++i) {
          wronskian(i, side * size_ + column) = u.value[i];
          wronskian(size_ + i, side * size_ + column) = u.slope[i];
        }
      }
    }
    return wronskian.partialPivLu().inverse();
  }

 private:
  static std::vector<double> breaks(const RadialProblem<Lanes>& problem, double omega) {
    return Collocation::mesh(problem.l, omega, {2 / problem.edge[outer], 2 / problem.edge[inner]},
                             problem.start_under_barrier(omega, 36));
  }

  int size_;
  Collocation slice_;
  BySide<std::vector<Collocation::Solution>> columns_;
};

using ColumnsAtProbes = BySide<std::vector<WithSlope<Columns<Lanes>>>>;

void fill_lane(const RadialProblem<Lanes>& problem, const HomogeneousSolutions& u, int index,
               RadialSolutions<Lanes>& solutions, ColumnsAtProbes& at_probe) {
  const int size = slot_count(problem.parity);
  const auto copy = [&](const Eigen::MatrixXcd& inverse, Side side, int offset, double scale,
                        Columns<Lanes>& rows) {
    for (int row = 0; row < size; ++row) {
      for (int i = 0; i < size; ++i)
        set_lane(rows[row][i], index, scale * inverse(side * size + row, offset + i));
    }
  };
  for (const Side side : sides) {
    for (std::size_t n = 0; n < problem.field_radii.size(); ++n) {
      u.sample(side, 2 / problem.field_radii[n], index, solutions.at_field[side][n]);
    }
    for (std::size_t n = 0; n < problem.probes[side].size(); ++n) {
      u.sample(side, problem.probes[side][n], index, at_probe[side][n]);
    }
    const Eigen::MatrixXcd inverse = u.inverse_wronskian(2 / problem.edge[opposite(side)]);
    copy(inverse, side, 0, 1, solutions.inverse_at_far_edge[side].value);
    copy(inverse, side, size, 1, solutions.inverse_at_far_edge[side].slope);
  }
  for (std::size_t n = 0; n < problem.source_radii.size(); ++n) {
    const double sigma = 2 / problem.source_radii[n];
    const Eigen::MatrixXcd inverse = u.inverse_wronskian(sigma);
    for (const Side side : sides) {
      copy(inverse, side, size, 1 / hyperboloidal::principal_at(sigma), solutions.adjoint[side][n]);
    }
  }
}

class SpectralSolver final : public RadialSolver<Lanes> {
 public:
  explicit SpectralSolver(Factoriser factoriser) : factoriser_(factoriser) {}

  void solve(const RadialProblem<Lanes>& problem, RadialSolutions<Lanes>& solutions) override {
    parity_ = problem.parity;
    for (const Side side : sides) at_probe_[side].resize(problem.probes[side].size());
    for (int i = 0; i < lane_count;) {
      const int first = i;
      const double omega = lane(problem.omega, first);
      fill_lane(problem, HomogeneousSolutions(problem, omega, factoriser_), first, solutions,
                at_probe_);
      while (++i < lane_count && lane(problem.omega, i) == omega) copy_lane(first, i, solutions);
    }
  }

  void probe(Side side, const Slots<Lanes>& amplitude,
             std::span<WithSlope<Slots<Lanes>>> unknowns) override {
    for (std::size_t n = 0; n < unknowns.size(); ++n) {
      apply(parity_, at_probe_[side][n].value, amplitude, unknowns[n].value);
      apply(parity_, at_probe_[side][n].slope, amplitude, unknowns[n].slope);
    }
  }

 private:
  void copy_lane(int from, int to, RadialSolutions<Lanes>& solutions) {
    const auto copy = [&](Columns<Lanes>& columns) {
      for (Slots<Lanes>& column : columns) {
        for (Complex<Lanes>& z : column) set_lane(z, to, complex_lane(z, from));
      }
    };
    const auto copy_both = [&](WithSlope<Columns<Lanes>>& set) {
      copy(set.value);
      copy(set.slope);
    };
    for (const Side side : sides) {
      std::ranges::for_each(solutions.at_field[side], copy_both);
      std::ranges::for_each(at_probe_[side], copy_both);
      std::ranges::for_each(solutions.adjoint[side], copy);
      copy_both(solutions.inverse_at_far_edge[side]);
    }
  }

  Factoriser factoriser_;
  Parity parity_ = Parity::even;
  ColumnsAtProbes at_probe_;
};

}  // namespace

std::unique_ptr<RadialSolver<Lanes>> make_spectral_solver(Factoriser factoriser) {
  return std::make_unique<SpectralSolver>(factoriser);
}

}  // namespace apsis
