#include "waveform/tone.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/gauss.hpp"
#include "waveform/phasor.hpp"

namespace apsis::waveform {
namespace {

using std::numbers::pi;
constexpr Amplitude i_unit(0, 1);

Amplitude turned(double angle) {
  const Complex<double> z = phasor(angle);
  return {z.re, z.im};
}

struct ToneSegment {
  Interval time;
  Polynomial<double> phase;
  Polarised<Polynomial<Amplitude>> amplitude;

  /// Phi and its derivatives in t.
  template <int Count>
  [[nodiscard]] std::array<double, Count> phases(double t) const {
    return phase.derivatives<Count>(time.mapped(t), time.radius());
  }
  [[nodiscard]] std::array<Amplitude, 3> amplitudes(int polarisation, double t) const {
    return amplitude[polarisation].derivatives<3>(time.mapped(t), time.radius());
  }

  /// The time in `bracket` at which dPhi/dt = omega, by Newton's method from `t`.
  [[nodiscard]] double stationary_time(double omega, Interval bracket, bool rising,
                                       double t) const {
    for (int iteration = 0; iteration < 60; ++iteration) {
      const auto [angle, rate, chirp] = phases<3>(t);
      ((rate < omega) == rising ? bracket.from : bracket.to) = t;
      const double step = (omega - rate) / chirp;
      // The step's own cost in phase is chirp step^2 / 2, and the next step's is far less.
      if (std::abs(step * (omega - rate)) < 1e-9) return t + step;
      t = t + step > bracket.from && t + step < bracket.to ? t + step : bracket.middle();
    }
    return t;
  }
};

/// Around the times at which the expansions fail.
struct Zone {
  Interval anchors;  ///< the first and the last of those times
  Interval band;
  Interval time;  ///< reaches to where the tone is well clear of the band, or to an end
};

class Tone {
 public:
  Tone(const std::vector<StrainSegment>& segments, std::size_t harmonic, int sign, double accuracy)
      : span_{segments.front().time.from, segments.back().time.to},
        accuracy_(accuracy),
        clearance_(std::clamp(0.6 * std::pow(accuracy, -0.2), 3.0, 20.0)) {
    for (const StrainSegment& segment : segments) {
      const Harmonic& wave = segment.harmonics[harmonic];
      ToneSegment own{segment.time, {}, {wave.plus, wave.cross}};
      own.phase.add(sign * wave.m, segment.q_phi);
      own.phase.add(sign * wave.n, segment.q_r);
      for (Polynomial<Amplitude>& amplitude : own.amplitude) {
        for (Amplitude& z : amplitude.powers) z = (sign > 0 ? std::conj(z) : z) / 2.0;
      }
      segments_.push_back(own);
    }
  }

  [[nodiscard]] ToneTransform transform() && {
    const std::vector<Zone> zones = find_zones();
    result_.ends = {end_term(span_.from, -1), end_term(span_.to, 1)};
    result_.ends[0].silent = zones.front().band;
    result_.ends[1].silent = zones.back().band;
    for (std::size_t k = 0; k < zones.size(); ++k) {
      if (k > 0) add_sweep(zones[k - 1], zones[k]);
      if (zones[k].band.to > 0) add_zone(zones[k]);
    }
    for (const Zone& zone : zones) add_jumps(zone.band);
    return std::move(result_);
  }

 private:
  [[nodiscard]] const ToneSegment& at(double t) const { return segment_at(segments_, t); }
  [[nodiscard]] double frequency(double t) const { return at(t).phases<2>(t)[1]; }

  /// The change of omega that the tone can tell apart around t: the inverse of the time for which
  /// it stays in step with a steady one. The higher derivatives take over where it turns round.
  [[nodiscard]] double resolution(double t) const {
    const auto phi = at(t).phases<5>(t);
    return std::max({std::sqrt(std::abs(phi[2])), 2 * std::cbrt(std::abs(phi[3])),
                     2 * std::sqrt(std::sqrt(std::abs(phi[4]))), 2 / span_.radius()});
  }

  /// The ends, and between them the times at which the frequency turns round, or nearly does.
  [[nodiscard]] std::vector<double> anchors() const {
    std::vector<double> found{span_.from};
    double before = span_.from;
    std::array<double, 5> earlier = segments_.front().phases<5>(before);
    for (const ToneSegment& segment : segments_) {
      for (const double t : segment.time.nodes()) {
        const auto phi = segment.phases<5>(t);
        if ((phi[2] > 0) != (earlier[2] > 0)) {
          found.push_back(zero_of(2, {before, t}));
        } else if ((phi[3] > 0) != (earlier[3] > 0)) {
          const double slowest = zero_of(3, {before, t});
          const auto there = at(slowest).phases<5>(slowest);
          const bool turns_twice = (there[2] > 0) != (phi[2] > 0);
          const bool lingers = std::abs(there[4]) > std::sqrt(accuracy_) * there[2] * there[2];
          if (turns_twice) found.push_back(zero_of(2, {before, slowest}));
          if (turns_twice || lingers) found.push_back(slowest);
          if (turns_twice) found.push_back(zero_of(2, {slowest, t}));
        }
        before = t;
        earlier = phi;
      }
    }
    found.push_back(span_.to);
    return found;
  }

  /// Of this derivative of Phi, by bisection.
  [[nodiscard]] double zero_of(int order, Interval bracket) const {
    const auto positive = [&](double t) { return at(t).phases<4>(t)[order] > 0; };
    const bool at_first = positive(bracket.from);
    for (int step = 0; step < 24; ++step) {
      (positive(bracket.middle()) == at_first ? bracket.from : bracket.to) = bracket.middle();
    }
    return bracket.middle();
  }

  /// The first time from t towards `end` at which the tone is clear of the band.
  [[nodiscard]] double clear_of(const Interval& band, double t, double end) const {
    while (t != end) {
      const double width = resolution(t);
      if (std::abs(frequency(t) - band.middle()) > band.radius() + clearance_ * width) break;
      t = end > t ? std::min(t + 1 / width, end) : std::max(t - 1 / width, end);
    }
    return t;
  }

  /// Zones that overlap are joined.
  [[nodiscard]] std::vector<Zone> find_zones() const {
    std::vector<Zone> zones;
    for (const double t : anchors()) {
      const double margin = clearance_ * resolution(t);
      Zone zone{{t, t}, {frequency(t) - margin, frequency(t) + margin}, {t, t}};
      for (;;) {
        zone.time = {clear_of(zone.band, zone.time.from, span_.from),
                     clear_of(zone.band, zone.time.to, span_.to)};
        if (zones.empty() || zones.back().time.to < zone.time.from) break;
        const auto join = [](Interval& a, const Interval& b) {
          a = {std::min(a.from, b.from), std::max(a.to, b.to)};
        };
        join(zone.anchors, zones.back().anchors);
        join(zone.band, zones.back().band);
        join(zone.time, zones.back().time);
        zones.pop_back();
      }
      zones.push_back(zone);
    }
    return zones;
  }

  /// Three integrations by parts, times `sign`.
  [[nodiscard]] EndTerm end_term(double t, double sign) const {
    const auto phi = at(t).phases<4>(t);
    EndTerm term;
    term.frequency = phi[1];
    for (const int k : {0, 1}) {
      const auto c = at(t).amplitudes(k, t);
      term.series[k] = {-i_unit * c[0], c[1], i_unit * c[2] - c[0] * phi[2],
                        -i_unit * (3 * phi[2] * c[1] + phi[3] * c[0]),
                        3 * phi[2] * phi[2] * i_unit * c[0]};
      for (Amplitude& z : term.series[k]) z *= sign * turned(phi[0]);
    }
    return term;
  }

  /// The tone runs one way from the band of one zone to that of the next.
  void add_sweep(const Zone& earlier, const Zone& later) {
    const bool rising = later.band.middle() > earlier.band.middle();
    const Interval swept = rising ? Interval{earlier.band.to, later.band.from}
                                  : Interval{later.band.to, earlier.band.from};
    for (const ToneSegment& segment : segments_) {
      const Interval time = segment.time.within({earlier.anchors.to, later.anchors.from});
      if (time.from >= time.to) continue;
      const Interval band{std::max({frequency(rising ? time.from : time.to), swept.from, 0.0}),
                          std::min(frequency(rising ? time.to : time.from), swept.to)};
      if (band.from < band.to) add_stationary(segment, time, band, rising, 0);
    }
  }

  void add_stationary(const ToneSegment& segment, Interval time, Interval band, bool rising,
                      int depth) {
    const AtNodes<double> omegas = band.nodes();
    AtNodes<double> phases;
    Polarised<AtNodes<Amplitude>> values;
    double size = 0;
    double next_order = 0;  // its mean square
    double t = time.middle();
    for (int j = 0; j < node_count; ++j) {
      t = segment.stationary_time(omegas[j], time, rising, t);
      const auto phi = segment.phases<5>(t);
      const double u = 1 / phi[2];
      const double bending = u * u * (5 * phi[3] * phi[3] * u / 24 - phi[4] / 8);
      phases[j] = phi[0] - omegas[j] * t + (rising ? pi : -pi) / 4;
      double squared = 0;
      for (const int k : {0, 1}) {
        const auto c = segment.amplitudes(k, t);
        const Amplitude correction = u / 2 * (c[2] - phi[3] * u * c[1]) + bending * c[0];
        values[k][j] = std::sqrt(2 * pi * std::abs(u)) * (c[0] + i_unit * correction);
        squared += std::pow(magnitude(values[k][j]), 2);
      }
      size = std::max(size, std::sqrt(squared));
      // Beside a turning point the next correction is 8 times the square of this one.
      next_order += squared * std::pow(8 * bending * bending, 2) / node_count;
    }
    const Fit<double> phase = fit(phases);
    const Polarised<Fit<Amplitude>> fits{fit(values[0]), fit(values[1])};
    const double error = size * phase.error + fits[0].error + fits[1].error;
    const double rounding = 1e-14 * std::abs(band.to) * std::max(-time.from, time.to);
    constexpr int deepest = 12;
    if (error > size * std::max(accuracy_, rounding) && depth < deepest) {
      for (const int half : {0, 1}) {
        add_stationary(segment, time, band.part(half, 2), rising, depth + 1);
      }
      return;
    }
    result_.pieces.push_back({band, phase.polynomial, {fits[0].polynomial, fits[1].polynomial}});
    result_.squared_error += (error * error + next_order) * 2 * band.radius();
  }

  /// The integrand at the points of a quadrature, with the weights and without exp(-i omega t).
  struct Point {
    double t;
    Polarised<Amplitude> value;
  };

  [[nodiscard]] std::vector<Point> quadrature(const Interval& whole, const Interval& band) const {
    constexpr double radians_per_rule = 64;  // 30 points integrate as many to 1e-11
    std::vector<Point> points;
    for (const ToneSegment& segment : segments_) {
      const Interval time = segment.time.within(whole);
      if (time.from >= time.to) continue;
      const double beat =
          band.radius() + std::max({std::abs(frequency(time.from) - band.middle()),
                                    std::abs(frequency(time.to) - band.middle()), band.radius()});
      const int rules = static_cast<int>(std::ceil(2 * time.radius() * beat / radians_per_rule));
      for (int k = 0; k < rules; ++k) {
        const Interval step = time.part(k, rules);
        for (const auto [t, weight] : gauss_rule(step.from, step.to)) {
          const double x = segment.time.mapped(t);
          const Amplitude factor = weight * turned(segment.phase(x));
          points.push_back(
              {t, {factor * segment.amplitude[0](x), factor * segment.amplitude[1](x)}});
        }
      }
    }
    return points;
  }

  /// How many pieces of the band the integral over this time needs. Its spectrum holds exp(i r x),
  /// with r the product of the two radii, whose fit errs by 2 (r / 2)^14 / 14!.
  [[nodiscard]] int pieces_for(const Interval& time, const Interval& band) const {
    const double reach = 2 * std::pow(accuracy_ * 4e9, 1.0 / 14);
    return static_cast<int>(std::ceil(band.radius() * time.radius() / reach));
  }

  // The cost goes as the square of a zone's length, so a long one is cut into stretches. What lies
  // beyond the zone adds the end terms there.
  void add_zone(const Zone& zone) {
    constexpr int pieces_per_stretch = 32;
    const int stretches = pieces_for(zone.time, zone.band) / pieces_per_stretch + 1;
    for (int k = 0; k < stretches; ++k) {
      const Interval time = zone.time.part(k, stretches);
      std::vector<std::pair<double, EndTerm>> beyond;
      if (k == 0 && time.from > span_.from) beyond.emplace_back(time.from, end_term(time.from, 1));
      if (k == stretches - 1 && time.to < span_.to)
        beyond.emplace_back(time.to, end_term(time.to, -1));
      add_integral(quadrature(time, zone.band), time, {std::max(zone.band.from, 0.0), zone.band.to},
                   beyond);
    }
  }

  // With exp(-i omega t) at the middle of the time taken out, the integral varies slowly in omega.
  void add_integral(const std::vector<Point>& points, const Interval& time, const Interval& band,
                    const std::vector<std::pair<double, EndTerm>>& beyond) {
    const double middle = time.middle();
    const int count = pieces_for(time, band);
    const AtNodes<double> offsets = Interval{0, 2 * band.radius() / count}.nodes();
    std::vector<Complex<AtNodes<double>>> beats(points.size());
    vectorised([&] {
      for (std::size_t point = 0; point < points.size(); ++point) {
        const double lag = middle - points[point].t;
        for (int j = 0; j < node_count; ++j) {
          const Complex<double> z = phasor(offsets[j] * lag);
          beats[point].re[j] = z.re;
          beats[point].im[j] = z.im;
        }
      }
    });
    for (int piece = 0; piece < count; ++piece) {
      SpectralPiece own{band.part(piece, count), {}, {}};
      own.phase.powers[0] = -own.band.middle() * middle;
      own.phase.powers[1] = -own.band.radius() * middle;
      Polarised<Complex<AtNodes<double>>> sums{};
      vectorised([&] { integrate(points, beats, own.band.from, middle, sums); });
      for (const int k : {0, 1}) {
        AtNodes<Amplitude> values;
        for (int j = 0; j < node_count; ++j) {
          const double omega = own.band.from + offsets[j];
          values[j] = {sums[k].re[j], sums[k].im[j]};
          for (const auto& [t, term] : beyond)
            values[j] += turned(omega * (middle - t)) * term(k, omega);
        }
        const Fit<Amplitude> fitted = fit(values);
        own.amplitude[k] = fitted.polynomial;
        result_.squared_error += fitted.error * fitted.error * 2 * own.band.radius();
      }
      result_.pieces.push_back(own);
    }
  }

  /// At omega plus each offset, whose exponentials are in `beats`.
  static void integrate(const std::vector<Point>& points,
                        const std::vector<Complex<AtNodes<double>>>& beats, double omega,
                        double middle, Polarised<Complex<AtNodes<double>>>& sums) {
    for (std::size_t point = 0; point < points.size(); ++point) {
      const Amplitude carrier = turned(omega * (middle - points[point].t));
      const auto& [re, im] = beats[point];
      for (int k = 0; k < 2; ++k) {
        const Amplitude z = carrier * points[point].value[k];
        APSIS_NO_OVERLAP
#pragma GCC unroll 1
        for (int j = 0; j < node_count; ++j) {
          sums[k].re[j] += z.real() * re[j] - z.imag() * im[j];
          sums[k].im[j] += z.real() * im[j] + z.imag() * re[j];
        }
      }
    }
  }

  [[nodiscard]] Amplitude value(int k, double omega) const {
    const auto holds = [omega](const Interval& band) {
      return omega >= band.from && omega < band.to;
    };
    Amplitude sum = 0;
    for (const SpectralPiece& piece : result_.pieces) {
      if (!holds(piece.band)) continue;
      const double x = piece.band.mapped(omega);
      sum += piece.amplitude[k](x) * turned(piece.phase(x));
    }
    for (const int end : {0, 1}) {
      const EndTerm& term = result_.ends[end];
      if (!holds(term.silent))
        sum += term(k, omega) * turned(-omega * (end == 0 ? span_.from : span_.to));
    }
    return sum;
  }

  /// The errors are largest at the edges of a band, and die away within its half width.
  void add_jumps(const Interval& band) {
    for (const double edge : {band.from, band.to}) {
      if (edge <= 0) continue;
      for (const int k : {0, 1}) {
        const Amplitude jump = value(k, edge) - value(k, std::nextafter(edge, 0.0));
        result_.squared_error += std::norm(jump) * band.radius();
      }
    }
  }

  std::vector<ToneSegment> segments_;
  Interval span_;
  double accuracy_;
  /// The half width of a band, and the gap beyond it, in resolutions. The expansions err as its
  /// inverse fifth power, and the quadrature's cost grows as its square.
  double clearance_;
  ToneTransform result_;
};

}  // namespace

ToneTransform transform_tone(const std::vector<StrainSegment>& segments, std::size_t harmonic,
                             int sign, double accuracy) {
  return Tone(segments, harmonic, sign, accuracy).transform();
}

}  // namespace apsis::waveform
