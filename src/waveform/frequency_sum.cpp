#include "waveform/frequency_sum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numbers>

#include "apsis/error.hpp"
#include "support/gauss.hpp"
#include "waveform/blocks.hpp"
#include "waveform/phasor.hpp"

namespace apsis::waveform {
namespace {

constexpr int bins_per_block = 1024;

/// The integral of h+^2 + hx^2 over time, of one harmonic.
double energy_of(const std::vector<StrainSegment>& segments, std::size_t harmonic) {
  static const auto rule = gauss_rule(-1, 1);
  double energy = 0;
  for (const StrainSegment& segment : segments) {
    const Harmonic& wave = segment.harmonics[harmonic];
    for (const auto [x, weight] : rule) {
      const double square = std::norm(wave.plus(x)) + std::norm(wave.cross(x));
      energy += weight * segment.time.radius() * square / 2;
    }
  }
  return energy;
}

/// The spectrum at consecutive frequencies.
class Bins {
 public:
  explicit Bins(const WaveAxis& frequencies) : count_(static_cast<int>(frequencies.size())) {
    for (int j = 0; j < count_; ++j) omega_[j] = 2 * std::numbers::pi * frequencies[j];
  }

  [[nodiscard]] bool meets(const Interval& band) const {
    return band.to > omega_[0] && band.from <= omega_[count_ - 1];
  }

  void add(const SpectralPiece& piece) {
    const int first = place(piece.band.from);
    const int last = place(piece.band.to);
    set_terms(piece.band, piece.amplitude, first, last);
    vectorised([&] {
      const Polynomial<double> phase = piece.phase;
      for (int j = first; j < last; ++j) angle_[j] = phase(x_[j]);
    });
    add_terms(first, last);
  }

  /// The end terms of all the tones, which fall only as 1 / omega. Those that are far from these
  /// bins are summed at the nodes alone, and interpolated.
  void add_end(const std::vector<ToneTransform>& tones, int end, double t) {
    const Interval band{omega_[0], omega_[count_ - 1] * (1 + 1e-9) + 1e-100};  // never empty
    const AtNodes<double> nodes = band.nodes();
    std::vector<const EndTerm*> near;
    Polarised<Complex<AtNodes<double>>> far{};
    vectorised([&] {
      for (const ToneTransform& tone : tones) {
        const EndTerm& term = tone.ends[end];
        // At 2.5 radii a pole's Chebyshev series falls by 4.8 with each term.
        if (count_ < node_count || meets(term.silent) ||
            std::abs(term.frequency - band.middle()) < 2.5 * band.radius()) {
          near.push_back(&term);
        } else {
          add_poles(term, nodes, 0, node_count, far);
        }
      }
    });
    Polarised<Polynomial<Amplitude>> smooth;
    for (const int k : {0, 1}) {
      AtNodes<Amplitude> values;
      for (int j = 0; j < node_count; ++j) values[j] = {far[k].re[j], far[k].im[j]};
      smooth[k] = fit(values).polynomial;
    }
    set_terms(band, smooth, 0, count_);
    vectorised([&] {
      for (const EndTerm* term : near) {
        add_poles(*term, omega_, 0, place(term->silent.from), terms_);
        add_poles(*term, omega_, place(term->silent.to), count_, terms_);
      }
      for (int j = 0; j < count_; ++j) angle_[j] = -omega_[j] * t;
    });
    add_terms(0, count_);
  }

  void store(int polarisation, std::span<Amplitude> values) const {
    const auto& [re, im] = sums_[polarisation];
    for (int j = 0; j < count_; ++j) values[j] = {re[j], im[j]};
  }

 private:
  using Column = std::array<double, bins_per_block>;

  /// Of the first bin at or above omega.
  [[nodiscard]] int place(double omega) const {
    const double* const begin = omega_.data();
    return static_cast<int>(std::lower_bound(begin, begin + count_, omega) - begin);
  }

  template <class Values>
  static void add_poles(const EndTerm& shared, const Values& omegas, int first, int last,
                        Polarised<Complex<Values>>& sums) {
    const EndTerm term = shared;  // a copy, which the stores below cannot touch
    APSIS_NO_OVERLAP
    for (int j = first; j < last; ++j) {
      const double u = 1 / (term.frequency - omegas[j]);
#pragma GCC unroll 2
      for (int k = 0; k < 2; ++k) {
        double re = 0;
        double im = 0;
#pragma GCC unroll 5
        for (int power = EndTerm::length - 1; power >= 0; --power) {
          re = re * u + term.series[k][power].real();
          im = im * u + term.series[k][power].imag();
        }
        sums[k].re[j] += re * u;
        sums[k].im[j] += im * u;
      }
    }
  }

  void set_terms(const Interval& band, const Polarised<Polynomial<Amplitude>>& amplitude, int first,
                 int last) {
    Polarised<Complex<Polynomial<double>>> parts;
    for (const int k : {0, 1}) {
      for (int power = 0; power < node_count; ++power) {
        parts[k].re.powers[power] = amplitude[k].powers[power].real();
        parts[k].im.powers[power] = amplitude[k].powers[power].imag();
      }
    }
    vectorised([&, middle = band.middle(), scale = 1 / band.radius()] {
      APSIS_NO_OVERLAP
      for (int j = first; j < last; ++j) {
        const double x = x_[j] = (omega_[j] - middle) * scale;
        terms_[0].re[j] = parts[0].re(x);
        terms_[0].im[j] = parts[0].im(x);
        terms_[1].re[j] = parts[1].re(x);
        terms_[1].im[j] = parts[1].im(x);
      }
    });
  }

  /// Adds the terms times exp(i angle).
  void add_terms(int first, int last) {
    vectorised([&] {
      for (int j = first; j < last; ++j) {
        const Complex<double> z = phasor(angle_[j]);
#pragma GCC unroll 2
        for (int k = 0; k < 2; ++k) {
          sums_[k].re[j] += terms_[k].re[j] * z.re - terms_[k].im[j] * z.im;
          sums_[k].im[j] += terms_[k].re[j] * z.im + terms_[k].im[j] * z.re;
        }
      }
    });
  }

  Column omega_;
  Column x_;
  Column angle_;
  Polarised<Complex<Column>> terms_;
  Polarised<Complex<Column>> sums_{};
  int count_;
};

}  // namespace

void require_rising(const WaveAxis& frequencies) {
  for (std::size_t j = 0; j < frequencies.size(); ++j) {
    if (frequencies[j] >= (j == 0 ? 0 : frequencies[j - 1]) && frequencies[j] < 1e100) continue;
    throw InputError(fmt::format(
        "the frequency {} at place {} is not allowed: they must be finite and rise, from 0 or more",
        frequencies[j], j));
  }
}

// Every harmonic may add the same error, so the weak ones are done roughly; but none worse than to
// 1e-3, since a detector may hear a weak one best.
FrequencySum::FrequencySum(const std::vector<StrainSegment>& segments, double error, int threads,
                           const Poll& poll)
    : span_{segments.front().time.from, segments.back().time.to}, threads_(threads) {
  const std::size_t harmonics = segments.front().harmonics.size();
  std::vector<double> energies;
  double energy = 1e-300;
  for (std::size_t k = 0; k < harmonics; ++k)
    energy += energies.emplace_back(energy_of(segments, k));

  tones_.resize(2 * harmonics);
  for_blocks(tones_.size(), 1, threads, poll, [&](std::size_t tone, std::size_t /*one*/) {
    const double share = static_cast<double>(harmonics) * energies[tone / 2] / energy;
    const double accuracy = std::clamp(error / std::sqrt(share), 1e-9, 1e-3);
    tones_[tone] = transform_tone(segments, tone / 2, tone % 2 == 0 ? 1 : -1, accuracy);
  });

  for (const ToneTransform& tone : tones_) {
    Interval& reach = reach_.emplace_back(Interval{INFINITY, 0});
    for (const SpectralPiece& piece : tone.pieces) {
      reach = {std::min(reach.from, piece.band.from), std::max(reach.to, piece.band.to)};
    }
    error_ += tone.squared_error;
  }
  error_ = std::sqrt(error_ / (std::numbers::pi * energy));  // by Parseval, over omega >= 0
}

void FrequencySum::sample(const WaveAxis& frequencies, Polarised<std::span<Amplitude>> values,
                          const Poll& poll) const {
  const auto sample_block = [&](std::size_t first, std::size_t size) {
    const auto bins = std::make_unique<Bins>(frequencies.part(first, size));
    for (std::size_t k = 0; k < tones_.size(); ++k) {
      if (!bins->meets(reach_[k])) continue;
      for (const SpectralPiece& piece : tones_[k].pieces) {
        if (bins->meets(piece.band)) bins->add(piece);
      }
    }
    bins->add_end(tones_, 0, span_.from);
    bins->add_end(tones_, 1, span_.to);
    for (const int k : {0, 1}) bins->store(k, values[k].subspan(first, size));
  };
  for_blocks(frequencies.size(), bins_per_block, threads_, poll, sample_block);
}

}  // namespace apsis::waveform
