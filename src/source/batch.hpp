#pragma once

#include <algorithm>
#include <cmath>

#include "orbit/trajectory.hpp"
#include "support/complex.hpp"

namespace apsis {

/// The harmonics first..last.
struct Band {
  int first = 0;
  int last = 0;

  [[nodiscard]] int size() const { return last - first + 1; }
  [[nodiscard]] bool contains(int k) const { return first <= k && k <= last; }
};

/// The k whose frequency is m dphi/dt somewhere on the orbit: the heart of an (l, m) spectrum.
[[nodiscard]] inline Band swept_harmonics(const Trajectory& trajectory, int m) {
  const auto harmonic = [&](double r) {
    const OrbitConstants& constants = trajectory.constants();
    const double rate = trajectory.dphi_dt({.r = r}) - constants.azimuthal_frequency;
    return static_cast<int>(std::lround(m * rate / constants.radial_frequency));
  };
  return {harmonic(trajectory.apoapsis()), harmonic(trajectory.periapsis())};
}

/// Widens a band to whole batches, of which one starts at `origin`.
[[nodiscard]] inline Band whole_batches(const Band& band, int origin) {
  const auto start = [&](int k) {
    return k - ((k - origin) % lane_count + lane_count) % lane_count;
  };
  return {start(band.first), start(band.last) + lane_count - 1};
}

/// Eight consecutive harmonics k of one (l, m), one per lane.
struct Batch {
  Batch(const Trajectory& trajectory, int m, int first)
      : first_k(first),
        omega(by_lane<Lanes>([&](int i) { return trajectory.frequency(m, first + i); })) {}

  [[nodiscard]] int last_k() const { return first_k + lane_count - 1; }
  [[nodiscard]] double fastest() const {
    return std::max(std::abs(lane(omega, 0)), std::abs(lane(omega, lane_count - 1)));
  }

  int first_k;
  Lanes omega;
};

/// How many times each lane counts: none if a circular orbit lacks it, and twice if it stands
/// for -k too.
[[nodiscard]] inline Lanes lane_weights(const Trajectory& trajectory, int m, const Batch& batch) {
  return by_lane<Lanes>([&](int i) {
    const int k = batch.first_k + i;
    if (k == 0) return 1.0;
    return trajectory.orbit().e == 0 ? 0.0 : m == 0 ? 2.0 : 1.0;
  });
}

/// exp(i (omega t - m phi)) at one point of the orbit, for any batch.
class OrbitalPhase {
 public:
  OrbitalPhase(const Particle& particle, int m)
      : q_(particle.q),
        offset_(-m * particle.dphi),
        across_lanes_(unit_phase(by_lane<Lanes>([&](int i) { return i * particle.q; }))) {}

  [[nodiscard]] Complex<Lanes> operator()(const Batch& batch) const {
    return broadcast(std::polar(1.0, batch.first_k * q_ + offset_)) * across_lanes_;
  }

 private:
  double q_;
  double offset_;
  Complex<Lanes> across_lanes_;
};

}  // namespace apsis
