#include "modes/solvers.hpp"

#include <algorithm>
#include <cmath>

#include "modes/sweep.hpp"
#include "radial/petsc.hpp"

namespace apsis {

double solver_disagreement(OrbitSampling& sampling, const Multipole& multipole) {
  const Trajectory& trajectory = sampling.trajectory();
  const SweepRequest request{.multipole = multipole,
                             .points = {{.r = trajectory.periapsis(), .side = inner},
                                        {.r = trajectory.apoapsis(), .side = outer},
                                        {.r = 2, .side = inner, .hyperboloidal = true},
                                        {.r = HUGE_VAL, .side = outer, .hyperboloidal = true}},
                             .harmonic = swept_harmonics(trajectory, multipole.m).last / 2};
  const Factoriser factoriser = petsc_has_options() ? Factoriser::petsc : Factoriser::skyline;
  const auto fields = [&](Solver solver) {
    std::vector<std::complex<double>> values;
    Sweeper(solver, factoriser).sweep(sampling, request, [&](const ModeBatch& batch) {
      for (const ModeFields& h : batch.fields) {
        for (int i = 0; i < slot_count(multipole.parity()); ++i) {
          values.push_back(complex_lane(h.value[i], 0));
        }
      }
      return Lanes(0.0);
    });
    return values;
  };
  const auto one = fields(Solver::series);
  const auto other = fields(Solver::spectral);
  double size = 0;
  double difference = 0;
  for (std::size_t n = 0; n < one.size(); ++n) {
    size = std::max(size, std::abs(one[n]));
    difference = std::max(difference, std::abs(one[n] - other[n]));
  }
  return difference / size;
}

}  // namespace apsis
