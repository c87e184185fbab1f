#include "field/slice_puncture.hpp"

#include <utility>

#include "field/sizes.hpp"
#include "modes/retarded_batch.hpp"
#include "radial/unknowns.hpp"
#include "source/worldtube.hpp"

namespace apsis {

SlicePuncture::SlicePuncture(const Trajectory& trajectory, const Puncture& puncture,
                             const Multipole& multipole)
    : mass_(trajectory, multipole),
      mode_(puncture.mode(multipole)),
      edge_(Worldtube::edges(trajectory, multipole.l)) {}

WithSlope<Fields> SlicePuncture::extended(Side side, const Particle& x, double r) const {
  const FieldJet c = mode_.at(x);
  const Fields jump = mass_.jump(x);
  WithSlope<Fields> puncture{};
  for (int i = 0; i < field_total; ++i) {
    puncture.slope[i] = c.dr[i] + (side == outer ? 0.5 : -0.5) * jump[i];
    puncture.value[i] = c.value[i] + puncture.slope[i] * (r - x.r);
  }
  return puncture;
}

WithSlope<Fields> SlicePuncture::harmonic(int k, double r, bool hyperboloidal) const {
  if (!in_tube(r)) return {};
  const Trajectory& trajectory = mass_.trajectory();
  const auto [l, m] = mass_.multipole();
  WithSlope<Fields> sum{};
  for (const Side side : sides) {
    for (const WeightedParticle& point :
         sources_between(trajectory, l, k, side == outer ? 0 : r, side == outer ? r : HUGE_VAL)) {
      for (const Particle& x : {static_cast<const Particle&>(point), mirrored(point)}) {
        accumulate(sum, std::polar(point.weight / 2, k * x.q - m * x.dphi), extended(side, x, r));
      }
    }
  }
  if (!hyperboloidal) return sum;
  // There the mode is exp(-i omega K) h.
  const double omega = trajectory.frequency(m, k);
  const std::complex<double> phase = std::polar(1.0, -omega * height(r));
  WithSlope<Fields> tilted{};
  accumulate(tilted, phase, sum);
  accumulate(tilted, phase * std::complex(0.0, -omega * height_slope(r)), {{}, sum.value});
  return tilted;
}

WithSlope<Fields> SlicePuncture::at_time(double time, double r, bool hyperboloidal) const {
  if (!in_tube(r)) return {};
  const Trajectory& trajectory = mass_.trajectory();
  const Multipole& multipole = mass_.multipole();
  const double t = time + (hyperboloidal ? height(r) : 0);
  const Side side = r > trajectory.at_time(t).r ? outer : inner;
  const auto at = [&](double when) {
    const Particle x = trajectory.at_time(when);
    WithSlope<Fields> puncture{};
    const double phi = trajectory.constants().azimuthal_frequency * when + x.dphi;
    accumulate(puncture, std::polar(1.0, -multipole.m * phi), extended(side, x, r));
    return puncture;
  };
  WithSlope<Fields> puncture = at(t);
  if (!hyperboloidal) return puncture;
  // Along the slice, d/dr gains dK/dr d/dt.
  const double step = 0.004 * trajectory.periapsis() / (multipole.l + 2);
  for (const auto& [offset, weight] : {std::pair{-2, 1}, {-1, -8}, {1, 8}, {2, -1}}) {
    accumulate(puncture, weight * height_slope(r) / (12 * step), {{}, at(t + offset * step).value});
  }
  return puncture;
}

double SlicePuncture::error_of_tilt() const { return 1e-10 * strength(mass_); }

}  // namespace apsis
