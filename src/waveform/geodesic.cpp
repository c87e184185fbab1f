// The amplitudes of a geodesic, solved on the spot. The sums of a flux run are cut by omega^2 A^2,
// and cannot reach 1e-8 in A; these are cut by A itself. A pair's two spin-weighted harmonics add
// up to about 1 at most, so a sum of |A| bounds a strain.

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "force/radiation.hpp"
#include "modes/limits.hpp"
#include "table/strain.hpp"
#include "waveform/emitter.hpp"

namespace apsis::waveform {
namespace {

/// What follows `last` in a geometric series, which is taken to fall, and by half at most.
double geometric_tail(double last, double before) {
  const double ratio = std::clamp(last / (before + 1e-300), 0.5, 0.95);
  return last * ratio / (1 - ratio);
}

class AmplitudeSolver {
 public:
  AmplitudeSolver(const Orbit& orbit, Poll poll) : sampling_(orbit), poll_(std::move(poll)) {}

  std::map<ModeIndex, Amplitude> found;
  double lacking = 0;  ///< the sum of |A| over the rest

  void solve_all(double error) {
    // There are about 1.5 ln(1 / relative error) values of l, and half their square of (l, m).
    const double rows =
        std::pow(4 - 1.5 * std::log(error * sampling_.trajectory().orbit().p), 2) / 2;
    const double cut = error / (4 * rows);
    double before = 0;
    for (int l = 2;; ++l) {
      const double size = solve_degree(l, cut);
      const double tail = geometric_tail(size, std::exchange(before, size));
      lacking += 1e-12 * size;  // rounding
      if (tail > error / 3 && l < limits::largest_l) continue;
      lacking += tail;
      return;
    }
  }

  /// To all the digits that rounding allows, however weak it is.
  void solve_one(const ModeIndex& mode) {
    const OrbitConstants& geodesic = sampling_.trajectory().constants();
    const double omega = mode.m * geodesic.azimuthal_frequency + mode.n * geodesic.radial_frequency;
    const bool vanishes = sampling_.trajectory().orbit().e == 0 && mode.n != 0;
    if (vanishes || omega == 0 || std::abs(omega) > limits::largest_frequency) return;
    sweep({.multipole = {mode.l, mode.m}, .harmonic = mode.n});
  }

 private:
  /// Returns the sum of |A|. The amplitudes fall steeply with l - m, once past the first few.
  double solve_degree(int l, double cut) {
    double size = 0;
    double largest = HUGE_VAL;
    for (int m = l, negligible = 0; m >= 0 && negligible < 2; --m) {
      const SweepSummary row =
          sweep({.multipole = {l, m}, .cut = cut, .largest = largest, .floor = 1e-14});
      size += row.total;
      largest = 10 * row.total + cut;
      negligible = row.total < cut ? negligible + 1 : 0;
      lacking += row.tail + row.noise + (negligible > 0 ? row.total : 0);
    }
    return size;
  }

  SweepSummary sweep(SweepRequest request) {
    request.points = boundary_points();
    request.faint_waves = true;
    const auto keep = [&](const ModeBatch& batch) {
      return by_lane<Lanes>([&](int i) {
        ModeAmplitude mode;
        mode.l = request.multipole.l;
        const ModeIndex index{mode.l, request.multipole.m, batch.first_k + i};
        if (lane(batch.weight, i) == 0 || (index.m == 0 && index.n == 0)) return 0.0;
        mode.infinity = fields_in_lane(batch.fields[outer].value, request.multipole.parity(), i);
        return magnitude(found[index] = strain_amplitude(mode));
      });
    };
    return sweeper_.sweep(sampling_, request, keep, poll_);
  }

  OrbitSampling sampling_;
  Sweeper sweeper_;
  Poll poll_;
};

}  // namespace

Emitter geodesic_emitter(const MeanStart& start, Interval span, double unit, double error,
                         std::span<const ModeIndex> listed, const Poll& poll) {
  validate(start.orbit, Settings());
  AmplitudeSolver solver(start.orbit, poll);
  solver.solve_all(error);
  for (const ModeIndex& mode : listed) solver.solve_one(pair_of(mode));

  Emitter emitter;
  Radiation radiation{{}, solver.lacking};
  for (const auto& [mode, amplitude] : solver.found) {
    emitter.modes.push_back(mode);
    radiation.amplitudes.push_back(amplitude);
  }
  set_radiation(emitter, [radiation](double /*t*/) { return radiation; });
  emitter.span = span;
  emitter.angles = [=, geodesic = constants(start.orbit)](double t) {
    return Angles{start.q_r + geodesic.radial_frequency * unit * t,
                  start.q_phi + geodesic.azimuthal_frequency * unit * t};
  };
  return emitter;
}

}  // namespace apsis::waveform
