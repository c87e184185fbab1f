#include "radial/series_solver.hpp"

#include "radial/series_march.hpp"

namespace apsis {
namespace {

class SeriesSolver final : public RadialSolver<Lanes> {
 public:
  void solve(const RadialProblem<Lanes>& problem, RadialSolutions<Lanes>& solutions) override {
    parity_ = problem.parity;
    if (parity_ == Parity::even) {
      even_.solve(problem, solutions);
    } else {
      odd_.solve(problem, solutions);
    }
  }

  void probe(Side side, const Slots<Lanes>& amplitude,
             std::span<WithSlope<Slots<Lanes>>> unknowns) override {
    if (parity_ == Parity::even) {
      even_.probe(side, amplitude, unknowns);
    } else {
      odd_.probe(side, amplitude, unknowns);
    }
  }

 private:
  Parity parity_ = Parity::even;
  SeriesMarch<Lanes, Parity::even> even_;
  SeriesMarch<Lanes, Parity::odd> odd_;
};

}  // namespace

std::unique_ptr<RadialSolver<Lanes>> make_series_solver() {
  return std::make_unique<SeriesSolver>();
}

}  // namespace apsis
