#include "field/slice_puncture.hpp"

#include <utility>

#include "field/slice.hpp"

namespace apsis {

WithSlope<Fields> SlicePuncture::extended(Side side, const Particle& x, double r) const {
  const FieldJet c = mode_.at(x);
  const Fields jump = mass_->jump(x);
  WithSlope<Fields> puncture{};
  for (int i = 0; i < field_total; ++i) {
    puncture.slope[i] = c.dr[i] + (side == outer ? 0.5 : -0.5) * jump[i];
    puncture.value[i] = c.value[i] + puncture.slope[i] * (r - x.r);
  }
  return puncture;
}

WithSlope<Fields> SlicePuncture::harmonic(int k, Side side, double r,
                                          const std::vector<WeightedParticle>& points) const {
  WithSlope<Fields> sum{};
  for (const WeightedParticle& point : points) {
    for (const Particle& x : {static_cast<const Particle&>(point), mirrored(point)}) {
      accumulate(sum, std::polar(point.weight / 2, k * x.q - mass_->multipole().m * x.dphi),
                 extended(side, x, r));
    }
  }
  return sum;
}

WithSlope<Fields> SlicePuncture::at_time(double t, Side side, double r, bool hyperboloidal) const {
  const Trajectory& trajectory = mass_->trajectory();
  const Multipole& multipole = mass_->multipole();
  const auto at = [&](double time) {
    const Particle x = trajectory.at_time(time);
    WithSlope<Fields> puncture{};
    const double phi = trajectory.constants().azimuthal_frequency * time + x.dphi;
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

}  // namespace apsis
