#include "second_order_sources/quadratic.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "harmonics/field_equations.hpp"
#include "second_order/sphere.hpp"
#include "support/fft.hpp"

namespace apsis::sources {
namespace {

using second_order::Degrees;
using second_order::Frame;
using second_order::FrameMode;
using second_order::mode_index;
using second_order::ModeJet;
using second_order::SphereSource;
using Series = std::vector<std::complex<double>>;

/// The source, and the two cruder sums by which its error is measured.
enum Sum : int { whole, fewer_l, fewer_k };
constexpr int sum_count = 3;
constexpr int dropped_l = 2;               ///< two, since odd and even l may differ in size
constexpr double cruder_cut = 10;          ///< over the cut
constexpr int rim = 4;                     ///< harmonics on either side of Nyquist's
constexpr double solver_rounding = 1e-13;  ///< relative; ten times what runs at e = 0 differ by

/// The spectrum of dh/dr at constant t.
Spectrum slope_of(const Trajectory& trajectory, const Spectrum& h, double r) {
  const Parity parity = h.multipole.parity();
  const RadialOperator equation(h.multipole, r);
  const double f = 1 - 2 / r;
  Spectrum slope = h;
  for (int k = h.first_k; k <= h.last_k(); k += lane_count) {
    ModeJet jet;
    h.load(trajectory, k, jet);
    const Slots<Lanes> rest =
        equation(Batch(trajectory, h.multipole.m, k).omega, jet.value, jet.dr, Slots<Lanes>{});
    for (int n = 0; n < lane_count && k + n <= h.last_k(); ++n) {
      WithSlope<Fields>& mode = slope.modes[k + n - h.first_k];
      mode = {mode.slope, {}};
      accumulate(mode, -1 / (f * f), {{}, fields_in_lane(rest, parity, n)});
    }
  }
  return slope;
}

/// One multipole of the source at the samples in time: V(h, h, psi) for psi = 1 in each slot, after
/// its radial part is integrated by parts, and the factors of d psi/dt and d psi/dr.
struct Samples {
  std::array<Series, slot_total> steady;
  std::array<Series, slot_total> with_rate;
  std::array<Series, slot_total> with_slope;
};

class SphereOfSources {
 public:
  SphereOfSources(const Trajectory& trajectory, const SourceRequest& request, double r,
                  std::vector<Spectrum> field, double cut)
      : trajectory_(trajectory),
        request_(request),
        multipoles_(multipoles_of(request)),
        r_(r),
        cut_(cut),
        frame_(r),
        field_(std::move(field)),
        lmax_(field_.back().multipole.l),
        on_frame_(field_.size()),
        slope_on_frame_(field_.size()) {
    std::vector<double> powers(lmax_ + 1);
    for (const Spectrum& h : field_) {
      slope_.push_back(slope_of(trajectory, h, r));
      crude_.push_back(band_above(trajectory, h, r, cruder_cut * cut));
      powers[h.multipole.l] += std::pow(h.multipole.l + 1, 2) * power(trajectory, h, r);
      widest_ = std::max({widest_, -h.first_k, h.last_k()});
    }
    // The terms fall as the power in h1 does, which has no accidental zeros.
    const double ratio = std::min(0.95, powers[lmax_] / (powers[lmax_ - dropped_l] + 1e-300));
    tail_factor_ = std::max(0.5, 3 * ratio / (1 - ratio));
    for (std::vector<Samples>& sum : samples_) sum.resize(multipoles_.size());
  }

  /// Doubles the samples until the harmonics at their rim are small, or are rounding alone.
  QuadraticSource run(double tolerance, const Poll& poll) {
    sphere_.set_poll(poll);
    double before = HUGE_VAL;
    for (int count = 2 * lane_count;; count *= 2) {
      for (int first = static_cast<int>(phases_.size()); first < count; first += lane_count) {
        add_samples(first, count);
      }
      QuadraticSource source = harmonics();
      const double noise = source.causes.rounding;
      const bool at_floor = noise > 0.5 * before && noise < 1e-6 * largest_of_all_;
      if (noise <= 0.1 * tolerance * source.largest || at_floor || count / 2 - rim >= 2 * widest_) {
        return source;
      }
      before = noise;
    }
  }

 private:
  // Both q_r and q_phi advance to the phase of a sample, so that no two samples round alike even on
  // a circular orbit. The new samples of a doubling lie between the old ones.
  void add_samples(int first, int count) {
    for (int j = first; j < first + lane_count; ++j) {
      phases_.push_back(count == 2 * lane_count ? 1.0 * j / count : (2.0 * j + 1) / count - 1);
    }
    turns_.clear();
    for (int n = -widest_; n <= widest_ + lmax_; ++n) {
      turns_.push_back(unit_phase(by_lane<Lanes>([&](int i) {
        return -2 * std::numbers::pi * std::remainder(n * phases_[first + i], 1.0);
      })));
    }
    for (const Sum sum : {whole, fewer_l, fewer_k}) {
      for (std::size_t n = 0; sum != fewer_l && n < field_.size(); ++n) {
        const Band band = sum == whole ? Band{field_[n].first_k, field_[n].last_k()} : crude_[n];
        const ModeJet h = in_time(field_[n], band);
        frame_.project(field_[n].multipole, h, on_frame_[n]);
        frame_.differentiate(field_[n].multipole, h, in_time(slope_[n], band), slope_on_frame_[n]);
      }
      multiply(sum == fewer_l ? lmax_ - dropped_l : lmax_, samples_[sum]);
    }
  }

  [[nodiscard]] ModeJet in_time(const Spectrum& spectrum, const Band& band) const {
    const auto [l, m] = spectrum.multipole;
    const Parity parity = spectrum.multipole.parity();
    ModeJet jet{};
    const auto add = [&, m = m](int k, ModeJet& sum) {
      const WithSlope<Fields>& mode = spectrum.modes[k - spectrum.first_k];
      const Complex<Lanes>& turn = turns_[m + k + widest_];
      const Complex<Lanes> rate = Lanes(-trajectory_.frequency(m, k)) * times_i(turn);
      for (int slot = 0; slot < slot_count(parity); ++slot) {
        const Complex<Lanes> value = broadcast(mode.value[first_field(parity) + slot]);
        sum.value[slot].add_product(value, turn);
        sum.dt[slot].add_product(value, rate);
        sum.dr[slot].add_product(broadcast(mode.slope[first_field(parity) + slot]), turn);
      }
    };
    vectorised([&] {
      for (int k = band.first; k <= band.last; ++k) add(k, jet);
    });
    return ModeJet(jet);  // a copy: a kernel must not fill the slot of a return value
  }

  // With B the factor of D_1 psi = sqrt(f) d psi/dr, the measure r^2 dr turns that term into
  // -(r^2 sqrt(f) B)' psi / r^2. The part without B' is a slope given to psi.
  void multiply(int last_l, std::vector<Samples>& samples) {
    const std::array factor{Degrees{0, last_l}};
    const int test_l = std::ranges::max(request_.l);
    SphereSource source;
    SphereSource half_slope;
    sphere_.multiply(on_frame_, factor, last_l, test_l, std::span(&source, 1));
    sphere_.multiply(slope_on_frame_, factor, on_frame_, last_l, test_l, std::span(&half_slope, 1));

    for (std::size_t n = 0; n < multipoles_.size(); ++n) {
      const Multipole& multipole = multipoles_[n];
      for (int slot = 0; slot < slot_count(multipole.parity()); ++slot) {
        const auto paired = [&](const SphereSource& with, double value, double dr, double dt) {
          ModeJet psi{};
          psi.value[slot].re = value;
          psi.dr[slot].re = dr;
          psi.dt[slot].re = dt;
          FrameMode test;
          frame_.project(multipole, psi, test);
          Complex<Lanes> sum;
          second_order::contract(with[mode_index(multipole.l, multipole.m)], test.jet, sum);
          return sum;
        };
        const int power = root_f_power[first_field(multipole.parity()) + slot];
        const double slope = -1 / r_ + (power - 1) / (r_ * (r_ - 2));
        append(samples[n].steady[slot], paired(source, 1, slope, 0) + paired(half_slope, 0, -2, 0));
        append(samples[n].with_rate[slot], paired(source, 0, 0, 1));
        append(samples[n].with_slope[slot], paired(source, 0, 1, 0));
      }
    }
  }

  static void append(Series& series, const Complex<Lanes>& values) {
    series.resize(series.size() + lane_count);
    store_lanes(values, &series[series.size() - lane_count]);
  }

  [[nodiscard]] Series transformed(const Series& samples) const {
    Series series(samples.size());
    for (std::size_t j = 0; j < samples.size(); ++j) {
      series[std::lround(phases_[j] * static_cast<double>(samples.size()))] = samples[j];
    }
    fft_forward(series);
    return series;
  }

  /// The source by k + count / 2. The radial equations take f / P = r^2 / 2 times the
  /// trace-reversed tensor.
  [[nodiscard]] std::vector<WeakForm> spectrum(const Multipole& multipole,
                                               const Samples& samples) const {
    const int count = static_cast<int>(phases_.size());
    std::vector<WeakForm> modes(count);
    for (int slot = 0; slot < slot_count(multipole.parity()); ++slot) {
      const int i = first_field(multipole.parity()) + slot;
      if (spin[i] > multipole.l) continue;
      const Series steady = transformed(samples.steady[slot]);
      const Series with_rate = transformed(samples.with_rate[slot]);
      const Series with_slope = transformed(samples.with_slope[slot]);
      const double copies = multipole.m == 0 ? 1 : 2;  // psi stands for -m too
      const double factor =
          -8 * std::numbers::pi * r_ * r_ / (copies * count * squared_norm(i, multipole, r_));
      for (int k = -count / 2; k < count / 2; ++k) {
        const int place = (multipole.m + k + count) % count;
        const std::complex<double> rate(0, -trajectory_.frequency(multipole.m, k));
        WeakForm& mode = modes[k + count / 2];
        mode.source[trace_reversed(i)] = factor * conj(steady[place] + rate * with_rate[place]);
        mode.boundary[trace_reversed(i)] = factor * conj(with_slope[place]);
      }
    }
    return modes;
  }

  /// The whole less a cruder sum, times a factor.
  [[nodiscard]] std::vector<WeakForm> beyond(Sum sum, std::size_t n,
                                             const std::vector<WeakForm>& modes,
                                             double factor) const {
    std::vector<WeakForm> rest = spectrum(multipoles_[n], samples_[sum][n]);
    for (std::size_t j = 0; j < modes.size(); ++j) {
      for (int i = 0; i < field_total; ++i) {
        rest[j].source[i] = factor * (modes[j].source[i] - rest[j].source[i]);
        rest[j].boundary[i] = factor * (modes[j].boundary[i] - rest[j].boundary[i]);
      }
    }
    return rest;
  }

  static double largest_in(std::span<const WeakForm> modes) {
    double largest = 0;
    for (const WeakForm& mode : modes) largest = std::max(largest, size_of(mode.source));
    return largest;
  }

  QuadraticSource harmonics() {
    const int half = static_cast<int>(phases_.size()) / 2;
    QuadraticSource source;
    largest_of_all_ = 0;
    for (std::size_t n = 0; n < multipoles_.size(); ++n) {
      const std::vector<WeakForm> modes = spectrum(multipoles_[n], samples_[whole][n]);
      const std::array omitted{beyond(fewer_l, n, modes, tail_factor_),
                               beyond(fewer_k, n, modes, 1)};
      // Rounding that all the samples share does not average out, as that at the rim has.
      const double size = largest_in(modes);
      const double at_rim =
          std::max(largest_in(std::span(modes).first(rim)), largest_in(std::span(modes).last(rim)));
      const ErrorCauses own{largest_in(omitted[0]),
                            largest_in(omitted[1]) + solver_accuracy(cut_) * size,
                            2 * std::sqrt(2.0 * half) * at_rim + solver_rounding * size};
      for (const auto cause : {&ErrorCauses::last_l, &ErrorCauses::cut, &ErrorCauses::rounding}) {
        source.causes.*cause = std::max(source.causes.*cause, own.*cause);
      }
      largest_of_all_ = std::max(largest_of_all_, size);
      for (const int k : request_.k) {
        QuadraticMode& mode = source.modes.emplace_back();
        if (k != 0 && trajectory_.orbit().e == 0) continue;
        mode.error = own.last_l + own.cut + own.rounding;
        if (std::abs(k) >= half) continue;
        mode.value = modes[k + half];
        mode.omitted = {omitted[0][k + half], omitted[1][k + half]};
        source.largest = std::max(source.largest, size_of(mode.value.source));
      }
    }
    return source;
  }

  const Trajectory& trajectory_;
  const SourceRequest& request_;
  std::vector<Multipole> multipoles_;
  double r_;
  double cut_;
  Frame frame_;
  std::vector<Spectrum> field_;
  std::vector<Spectrum> slope_;
  std::vector<Band> crude_;  ///< the harmonics of each mode in the sum `fewer_k`
  int lmax_;
  int widest_ = 0;          ///< the largest |k| of h1
  double tail_factor_ = 0;  ///< the tail in l, over the last terms
  double largest_of_all_ = 0;

  std::vector<double> phases_;         ///< of the samples so far, in turns
  std::vector<Complex<Lanes>> turns_;  ///< exp(-i n q) at the latest eight, from n = -widest_
  std::vector<FrameMode> on_frame_;
  std::vector<FrameMode> slope_on_frame_;
  second_order::SphereProducts sphere_;
  std::array<std::vector<Samples>, sum_count> samples_;  ///< by multipole of the source
};

}  // namespace

QuadraticSource quadratic_source(const Trajectory& trajectory, const SourceRequest& request,
                                 double tolerance, double r, std::vector<Spectrum> field,
                                 double cut, const Poll& poll) {
  return SphereOfSources(trajectory, request, r, std::move(field), cut).run(tolerance, poll);
}

}  // namespace apsis::sources
