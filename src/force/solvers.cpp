#include "force/solvers.hpp"

#include <algorithm>
#include <cmath>

#include "radial/series_solver.hpp"
#include "radial/spectral_solver.hpp"

namespace apsis {

std::unique_ptr<RadialSolver<Lanes>> make_solver(Solver solver) {
  return solver == Solver::series ? make_series_solver() : make_spectral_solver();
}

double solver_disagreement(OrbitSampling& sampling, const Multipole& multipole,
                           RetardedBatch& first, RetardedBatch& second) {
  const Trajectory& trajectory = sampling.trajectory();
  const Batch batch(trajectory, multipole.m, swept_harmonics(trajectory, multipole.m).last / 2);
  const Lanes omega = lane(batch.omega, 0);
  const Worldtube tube(trajectory, multipole.l, batch.fastest(), false);
  const std::array edges{tube.edge()[inner], tube.edge()[outer]};
  PointSource source(sampling, PointMass(trajectory, multipole));
  const auto fields = [&](RetardedBatch& retarded) {
    retarded.solve(multipole, batch, omega, tube, source, {.in_tube = edges});
    return std::array{retarded.green().field(inner, 0, retarded.total()[inner]).value,
                      retarded.green().field(outer, 1, retarded.total()[outer]).value,
                      retarded.at_boundary(inner), retarded.at_boundary(outer)};
  };
  const auto one = fields(first);
  const auto other = fields(second);
  double size = 0;
  double difference = 0;
  for (std::size_t place = 0; place < one.size(); ++place) {
    for (int i = 0; i < slot_count(multipole.parity()); ++i) {
      size = std::max(size, std::abs(complex_lane(one[place][i], 0)));
      difference = std::max(difference, std::abs(complex_lane(one[place][i] - other[place][i], 0)));
    }
  }
  return difference / size;
}

}  // namespace apsis
