#pragma once

#include <vector>

#include "orbit/sampling.hpp"
#include "puncture/puncture.hpp"
#include "source/heaviside.hpp"
#include "source/point_mass.hpp"
#include "source/smooth_steps.hpp"

namespace apsis {

/// The Fourier modes in t of the extended punctures of one (l, m). For each smooth step, with
/// shares v, w and profiles g, there are three pieces, each a profile times a linear function of r:
///
///   kink[outer] = v J (r - r_p) g_outer(r) / g_outer(r_p),    kink[inner] likewise with w,
///   mean        = c0 + (c1 + (v - w) J / 2) (r - r_p),
///
/// and P(+) = mean + kink[inner], P(-) = mean - kink[outer].
class PunctureSpectrum {
 public:
  /// Keeps the harmonics above `level` times the largest. `origin` is the k that starts a batch.
  PunctureSpectrum(OrbitSampling& sampling, const PointMass& mass, const PunctureMode& puncture,
                   const SmoothSteps& steps, int origin, double level);

  /// A value and its first two derivatives in r.
  using RadialJet = std::array<Slots<Lanes>, 3>;

  /// Whole batches.
  [[nodiscard]] const Band& band() const { return band_; }

  // For the batch that starts at first_k; zero outside the band.
  [[nodiscard]] RadialJet mean(int step, int first_k, double r) const {
    return evaluate(step, mean_piece, first_k, r, {1, 0, 0});
  }
  [[nodiscard]] RadialJet kink(int step, Side side, int first_k, double r,
                               const std::array<double, 3>& profile) const {
    return evaluate(step, side, first_k, r, profile);
  }

 private:
  static constexpr int mean_piece = 2;
  static constexpr int piece_total = 3;

  [[nodiscard]] RadialJet evaluate(int step, int piece, int first_k, double r,
                                   const std::array<double, 3>& g) const {
    if (!band_.contains(first_k)) return {};
    const auto& [value, slope] =
        pieces_[step * piece_total + piece][(first_k - band_.first) / lane_count];
    const Lanes offset = r - centres_[step];
    RadialJet jet{};
    for (int i = 0; i < slots_; ++i) {
      const Complex<Lanes> linear = value[i] + offset * slope[i];
      jet[0][i] = Lanes(g[0]) * linear;
      jet[1][i] = Lanes(g[1]) * linear + Lanes(g[0]) * slope[i];
      jet[2][i] = Lanes(g[2]) * linear + Lanes(2 * g[1]) * slope[i];
    }
    return jet;
  }

  int slots_;
  Band band_;
  std::vector<double> centres_;
  /// The linear functions, about the centre of their step, by [step, piece][batch].
  std::vector<std::vector<WithSlope<Slots<Lanes>>>> pieces_;
};

}  // namespace apsis
