#include "waveform/time_sum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "apsis/error.hpp"
#include "support/lanes.hpp"
#include "waveform/blocks.hpp"
#include "waveform/phasor.hpp"

namespace apsis::waveform {
namespace {

constexpr int batch_size = 256;  // so that Samples stays in the first-level cache
constexpr std::size_t times_per_block = std::size_t{16} * batch_size;

struct Parabola {
  double value;
  double slope;
  double half_curvature;

  [[nodiscard]] double operator()(double s) const {
    return value + s * (slope + s * half_curvature);
  }
};

/// A harmonic near one point of its segment.
struct Term {
  int m;
  int n;
  Complex<Parabola> plus;
  Complex<Parabola> cross;
};

Complex<Parabola> parabola_at(const Polynomial<Amplitude>& amplitude, double x) {
  const auto [value, slope, curvature] = amplitude.derivatives<3>(x);
  return {{value.real(), slope.real(), curvature.real() / 2},
          {value.imag(), slope.imag(), curvature.imag() / 2}};
}

void expand(const StrainSegment& segment, double x, std::vector<Term>& terms) {
  terms.clear();
  for (const Harmonic& harmonic : segment.harmonics) {
    terms.push_back(
        {harmonic.m, harmonic.n, parabola_at(harmonic.plus, x), parabola_at(harmonic.cross, x)});
  }
}

/// Samples that lie in one piece.
class alignas(Lanes) Samples {
 public:
  /// A little longer than needed, so that the columns fall in different sets of the cache.
  using Column = std::array<double, batch_size + lane_count>;
  Column x;  ///< in the segment
  Column plus;
  Column cross;

  void sum(const Motion& motion, double centre, const std::vector<Term>& terms, int count) {
    count_ = count;
    APSIS_NO_OVERLAP
    for (int j = 0; j < count; ++j) {
      q_r_[j] = motion.q_r(x[j]);
      q_phi_[j] = motion.q_phi(x[j]);
      offset_[j] = x[j] - centre;
      plus[j] = cross[j] = 0;
    }
    set_phasors(0, 1, up_in_n_);
    set_phasors(1, 0, up_in_m_);
    for (int j = 0; j < count; ++j) {
      down_in_n_[j] = -up_in_n_.im[j];
      wave_.re[j] = 1;
      wave_.im[j] = 0;
    }
    m_ = n_ = 0;
    for (const Term& term : terms) add(term);
  }

 private:
  struct Step {
    const Column& re;
    const Column& im;
  };

  void set_phasors(double m, double n, Complex<Column>& phasors) const {
    APSIS_NO_OVERLAP
    for (int j = 0, count = count_; j < count; ++j) {
      const Complex<double> z = phasor(-m * q_phi_[j] - n * q_r_[j]);
      phasors.re[j] = z.re;
      phasors.im[j] = z.im;
    }
  }

  [[nodiscard]] int distance_to(const Term& term) const {
    return term.m - m_ + std::abs(term.n - n_);
  }

  /// The factor that takes the wave one place towards the term.
  Step step_to(const Term& term) {
    if (term.m > m_) return ++m_, Step{up_in_m_.re, up_in_m_.im};
    if (term.n > n_) return ++n_, Step{up_in_n_.re, up_in_n_.im};
    return --n_, Step{up_in_n_.re, down_in_n_};
  }

  Complex<double> advance(const Step& step, int j) {
    const Complex<double> z =
        Complex<double>{wave_.re[j], wave_.im[j]} * Complex<double>{step.re[j], step.im[j]};
    wave_.re[j] = z.re;
    wave_.im[j] = z.im;
    return z;
  }

  void add(const Term& shared) {
    const Term term = shared;  // a copy, which the stores below cannot touch
    const int count = count_;
    constexpr int steps_per_phasor = 8;  // which cost the same
    if (distance_to(term) > steps_per_phasor) set_phasors(m_ = term.m, n_ = term.n - 1, wave_);
    while (distance_to(term) > 1) {
      const Step step = step_to(term);
      APSIS_NO_OVERLAP
      for (int j = 0; j < count; ++j) advance(step, j);
    }
    const Step step = step_to(term);
    APSIS_NO_OVERLAP
#pragma GCC unroll 2
    for (int j = 0; j < count; ++j) {
      const double s = offset_[j];
      const auto [re, im] = advance(step, j);
      plus[j] = plus[j] + term.plus.re(s) * re - term.plus.im(s) * im;
      cross[j] = cross[j] + term.cross.re(s) * re - term.cross.im(s) * im;
    }
  }

  Column q_r_;
  Column q_phi_;
  Column offset_;
  Complex<Column> up_in_m_;  ///< exp(-i q_phi)
  Complex<Column> up_in_n_;  ///< exp(-i q_r)
  Column down_in_n_;         ///< the imaginary part of its inverse
  Complex<Column> wave_;     ///< exp(-i (m q_phi + n q_r)) for the m and n below
  int m_ = 0;
  int n_ = 0;
  int count_ = 0;
};

}  // namespace

std::size_t sample_count(double end, double step) {
  constexpr double most_samples = 1e12;
  if (!(step > 0 && std::isfinite(step))) {
    throw InputError(fmt::format("dt = {} is not allowed: it must be positive", step));
  }
  // The slack keeps the last sample of a span that is a multiple of the step.
  const double count = std::floor(std::max(end, 0.0) / step * (1 + 1e-15)) + 1;
  if (count > most_samples) {
    throw InputError(fmt::format("dt = {} gives {:.3g} samples, but {:g} is the most", step, count,
                                 most_samples));
  }
  return static_cast<std::size_t>(count);
}

// A parabola errs by |f'''| r^3 / 6 at the distance r from its centre, and r = 1 / pieces.
TimeSum::TimeSum(std::vector<StrainSegment> segments, double error)
    : segments_(std::move(segments)) {
  for (StrainSegment& segment : segments_) {
    // Up in n for one m and down for the next, so that each harmonic is near the last.
    const auto place = [](const Harmonic& x) { return std::pair(x.m, x.m % 2 == 0 ? -x.n : x.n); };
    std::sort(segment.harmonics.begin(), segment.harmonics.end(),
              [&](const Harmonic& a, const Harmonic& b) { return place(a) < place(b); });
    double third_derivative = 0;
    for (const Harmonic& harmonic : segment.harmonics) {
      for (int k = 3; k < node_count; ++k) {
        third_derivative +=
            k * (k - 1) * (k - 2) *
            (magnitude(harmonic.plus.powers[k]) + magnitude(harmonic.cross.powers[k]));
      }
    }
    pieces_.push_back(std::floor(std::cbrt(third_derivative / (6 * error))) + 1);
  }
}

void TimeSum::sample(const WaveAxis& times, int threads, const Poll& poll,
                     const Store& store) const {
  for_blocks(times.size(), times_per_block, threads, poll,
             [&](std::size_t first, std::size_t size) {
               sample_block(times.part(first, size), first, store);
             });
}

void TimeSum::sample_block(const WaveAxis& times, std::size_t first, const Store& store) const {
  Samples batch;
  std::vector<Term> terms;
  std::pair<const StrainSegment*, double> expanded{nullptr, 0};
  for (std::size_t j = 0; j < times.size();) {
    const StrainSegment& segment = segment_at(segments_, times[j]);
    const Interval& time = segment.time;
    int count = 0;
    if (time.holds(times[j])) {
      const double pieces = pieces_[&segment - segments_.data()];
      const double piece =
          std::clamp(std::floor((time.mapped(times[j]) + 1) / 2 * pieces), 0.0, pieces - 1);
      const double centre = (2 * piece + 1) / pieces - 1;
      const double middle = time.middle();
      const double scale = 1 / time.radius();
      do {
        batch.x[count] = (times[j + count] - middle) * scale;
      } while ((count == 0 || std::abs(batch.x[count] - centre) * pieces < 1) &&
               ++count < batch_size && j + count < times.size());
      const int padded = (count + lane_count - 1) / lane_count * lane_count;
      std::fill(batch.x.begin() + count, batch.x.begin() + padded, centre);

      if (expanded != std::pair(&segment, piece)) expand(segment, centre, terms);
      expanded = {&segment, piece};
      vectorised([&] { batch.sum(segment, centre, terms, padded); });
    } else {
      batch.plus[0] = batch.cross[0] = outside(times[j]);
      count = 1;
    }
    store(first + j, std::span(batch.plus).first(count), std::span(batch.cross).first(count));
    j += count;
  }
}

}  // namespace apsis::waveform
