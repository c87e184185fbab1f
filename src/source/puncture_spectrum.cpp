#include "source/puncture_spectrum.hpp"

#include <algorithm>
#include <cmath>

#include "support/fft.hpp"

namespace apsis {
namespace {

using Series = std::vector<std::complex<double>>;

/// The coefficients of all pieces as functions of time, and then their spectra.
class Transforms {
 public:
  Transforms(OrbitSampling& sampling, const PointMass& mass, const PunctureMode& puncture,
             const SmoothSteps& steps, int size)
      : slots_(slot_count(mass.multipole().parity())),
        size_(size),
        series_(static_cast<std::size_t>(steps.count()) * 6 * slots_, Series(size)) {
    const std::vector<Particle>& way_out = sampling.uniform_in_time(size / 2);
    for (int j = 0; j < size; ++j) {
      sample(j, 2 * j <= size ? way_out[j] : mirrored(way_out[size - j]), mass, puncture, steps);
    }
    for (Series& series : series_) fft_backward(series);
  }

  [[nodiscard]] std::complex<double> operator()(int piece, bool slope, int slot, int k) const {
    return series_[index(piece, slope, slot)][(k % size_ + size_) % size_];
  }

  /// The largest coefficient of harmonic k, on a common scale.
  [[nodiscard]] double magnitude(int k, const Multipole& multipole,
                                 const SmoothSteps& steps) const {
    double largest = 0;
    for (int slot = 0; slot < slots_; ++slot) {
      const double scale =
          std::pow(multipole.l + 1.0, -2 * spin[first_field(multipole.parity()) + slot]);
      for (int piece = 0; piece < 3 * steps.count(); ++piece) {
        const double length = steps.radius(piece / 3) / (multipole.l + 1);
        largest = std::max({largest, scale * std::norm((*this)(piece, false, slot, k)),
                            scale * std::norm(length * (*this)(piece, true, slot, k))});
      }
    }
    return std::sqrt(largest);
  }

 private:
  [[nodiscard]] std::size_t index(int piece, bool slope, int slot) const {
    return (2 * static_cast<std::size_t>(piece) + (slope ? 1 : 0)) * slots_ + slot;
  }

  void sample(int j, const Particle& x, const PointMass& mass, const PunctureMode& puncture,
              const SmoothSteps& steps) {
    const FieldJet c = puncture.at(x);
    const Fields jump = mass.jump(x);
    const std::complex<double> phase = std::polar(1.0 / size_, -mass.multipole().m * x.dphi);
    for (int step = 0; step < steps.count(); ++step) {
      const BySide<double> share{steps.share(step, outer, x.r), steps.share(step, inner, x.r)};
      const BySide<double> profile{steps.profile(step, outer, x.r)[0],
                                   steps.profile(step, inner, x.r)[0]};
      for (int slot = 0; slot < slots_; ++slot) {
        const int i = first_field(mass.multipole().parity()) + slot;
        const auto store = [&](int piece, std::complex<double> at_particle,
                               std::complex<double> slope) {
          series_[index(3 * step + piece, false, slot)][j] =
              phase * (at_particle + (steps.radius(step) - x.r) * slope);
          series_[index(3 * step + piece, true, slot)][j] = phase * slope;
        };
        for (const Side side : sides) store(side, 0, share[side] / profile[side] * jump[i]);
        store(2, c.value[i], c.dr[i] + (share[outer] - share[inner]) / 2 * jump[i]);
      }
    }
  }

  int slots_;
  int size_;
  std::vector<Series> series_;
};

}  // namespace

PunctureSpectrum::PunctureSpectrum(OrbitSampling& sampling, const PointMass& mass,
                                   const PunctureMode& puncture, const SmoothSteps& steps,
                                   int origin, double level)
    : slots_(slot_count(mass.multipole().parity())) {
  const Multipole& multipole = mass.multipole();
  const Band swept = swept_harmonics(sampling.trajectory(), multipole.m);
  const int middle = (swept.first + swept.last) / 2;

  // Double the samples until the spectrum has died away at both ends of its window.
  for (int size = fft_size(2 * swept.size() + 6 * sampling.smooth_harmonics() + 16);; size *= 2) {
    const Transforms transforms(sampling, mass, puncture, steps, size);
    const Band window{middle - size / 2, middle + size / 2 - 1};
    std::vector<double> magnitudes;
    for (int k = window.first; k <= window.last; ++k) {
      magnitudes.push_back(transforms.magnitude(k, multipole, steps));
    }
    const int rim = size / 16 + 1;
    const double at_rim = std::max(*std::max_element(magnitudes.begin(), magnitudes.begin() + rim),
                                   *std::max_element(magnitudes.end() - rim, magnitudes.end()));
    const double peak = std::ranges::max(magnitudes);
    if (at_rim > std::max(level, 1e-13) * peak && size < (1 << 16)) continue;

    const auto matters = [&](double x) {
      return x >= std::min(std::max(level * peak, 2 * at_rim), peak);
    };
    const Band kept{window.first + static_cast<int>(std::ranges::find_if(magnitudes, matters) -
                                                    magnitudes.begin()),
                    window.last - static_cast<int>(std::find_if(magnitudes.rbegin(),
                                                                magnitudes.rend(), matters) -
                                                   magnitudes.rbegin())};
    band_ = whole_batches(kept, origin);
    for (int piece = 0; piece < piece_total * steps.count(); ++piece) {
      auto& batches = pieces_.emplace_back(band_.size() / lane_count);
      for (int k = kept.first; k <= kept.last; ++k) {
        auto& [value, slope] = batches[(k - band_.first) / lane_count];
        for (int slot = 0; slot < slots_; ++slot) {
          set_lane(value[slot], (k - band_.first) % lane_count, transforms(piece, false, slot, k));
          set_lane(slope[slot], (k - band_.first) % lane_count, transforms(piece, true, slot, k));
        }
      }
    }
    break;
  }
  for (int step = 0; step < steps.count(); ++step) centres_.push_back(steps.radius(step));
}

}  // namespace apsis
