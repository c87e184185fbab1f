#include "radial/series_solver.hpp"

#include "radial/series_march.hpp"

namespace apsis {
namespace {

class SeriesSolver final : public RadialSolver<Lanes> {
 public:
  void solve(const RadialProblem<Lanes>& problem, RadialSolutions<Lanes>& solutions) override {
    if (problem.parity == Parity::even) {
      even_.solve(problem, solutions);
    } else {
      odd_.solve(problem, solutions);
    }
  }

 private:
  SeriesMarch<Lanes, Parity::even> even_;
  SeriesMarch<Lanes, Parity::odd> odd_;
};

}  // namespace

std::unique_ptr<RadialSolver<Lanes>> make_series_solver() {
  return std::make_unique<SeriesSolver>();
}

}  // namespace apsis
