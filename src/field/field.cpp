#include "apsis/field.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "field/slice.hpp"
#include "force/frequency_range.hpp"
#include "force/plan.hpp"
#include "force/special_modes.hpp"
#include "puncture/puncture.hpp"

namespace apsis {
namespace {

using Profile = std::vector<WithSlope<Fields>>;

WithSlope<Fields> in_lane(const WithSlope<Slots<Lanes>>& mode, Parity parity, int index) {
  return {fields_in_lane(mode.value, parity, index), fields_in_lane(mode.slope, parity, index)};
}

/// The largest of the values and of r times the derivatives.
double magnitude(const WithSlope<Fields>& h, double r) {
  double size = 0;
  for (int i = 0; i < field_total; ++i) {
    size = std::max({size, std::abs(h.value[i]), std::isinf(r) ? 0 : r * std::abs(h.slope[i])});
  }
  return size;
}

class FieldSolver {
 public:
  FieldSolver(const Orbit& orbit, const FieldRequest& request, const Settings& settings, int order,
              const Poll& poll)
      : request_(request),
        poll_(poll),
        sampling_(orbit),
        trajectory_(sampling_.trajectory()),
        slice_(sampling_, request, settings.solver),
        parity_(slice_.mass().multipole().parity()),
        puncture_mode_(Puncture(trajectory_, order, poll).mode(slice_.mass().multipole())),
        retarded_(request.radii.size()),
        puncture_(request.radii.size()) {
    for (const Particle& x : sampling_.quadrature(8)) {
      strength_ = std::max(strength_, magnitude({{}, slice_.mass().jump(x)}, x.r));
    }
  }

  /// The true Fourier mode: at each radius, the source inside it sends out U and the rest V.
  void by_frequency(int k) {
    const Batch batch(trajectory_, request_.m, k);
    const Lanes omega = lane(batch.omega, 0);
    const bool is_static = has_closed_form(k);
    if (!is_static) slice_.solve(batch, omega);
    const double whirl = trajectory_.dphi_dt({.r = trajectory_.periapsis()}) /
                         trajectory_.constants().radial_frequency;
    const double harmonic = 2 * std::abs(k) + (2 * request_.l + 4) * whirl;
    for (std::size_t n = 0; n < request_.radii.size(); ++n) {
      if (poll_) poll_();
      const double r = request_.radii[n];
      WithSlope<Slots<Lanes>> puncture{};
      for (const Side side : sides) {
        if (!is_static && !slice_.in_tube(r)) {
          if ((r > trajectory_.apoapsis()) != (side == outer)) continue;
          accumulate(retarded_[n], 1,
                     in_lane(slice_.mode(side, r, slice_.amplitude(side)), parity_, 0));
          continue;
        }
        const auto points = side == outer ? quadrature_between(trajectory_, 0, r, harmonic)
                                          : quadrature_between(trajectory_, r, HUGE_VAL, harmonic);
        if (points.empty()) continue;
        accumulate(retarded_[n], 1,
                   is_static ? static_field(StaticMode(slice_.mass(), points), side, r)
                             : in_lane(slice_.mode(side, r, slice_.amplitude(side, batch, points)),
                                       parity_, 0));
        if (slice_.in_tube(r)) add_puncture_mode(k, side, r, points, puncture);
      }
      if (!slice_.in_tube(r)) continue;
      if (is_static && request_.l == 0) retarded_[n].slope[h6] += monopole_kink(r);
      if (request_.hyperboloidal) change_slice(puncture, -1, omega, r);
      puncture_[n] = in_lane(puncture, parity_, 0);
    }
    error_ = rounding(lane(omega, 0), k);
  }

  /// The sum over k of the extended solutions, each radius from its own side of the particle.
  void at_time(double time, double tolerance) {
    std::vector<Side> side_of;
    for (std::size_t n = 0; n < request_.radii.size(); ++n) {
      const double r = request_.radii[n];
      const double t = time + (request_.hyperboloidal && slice_.in_tube(r) ? height(r) : 0);
      side_of.push_back(r > particle_at(t).r ? outer : inner);
      if (slice_.in_tube(r)) puncture_[n] = puncture_on_slice(side_of[n], t, r);
    }
    FrequencyRange range(trajectory_, request_.m, 1e-3 * tolerance * strength_ / (request_.l + 1),
                         2e-16);
    while (const std::optional<int> first_k = range.next()) {
      if (poll_) poll_();
      range.record(add_batch(Batch(trajectory_, request_.m, *first_k), time, side_of));
    }
    error_ += 2 * (range.tail() + range.noise()) + 1e-13 * range.total();
    if (request_.hyperboloidal) error_ += 1e-10 * strength_;  // the puncture's finite difference
  }

  void fill(FieldResult& result) const {
    result.worldtube = {slice_.edge()[inner], slice_.edge()[outer]};
    double largest = 0;
    for (std::size_t n = 0; n < retarded_.size(); ++n) {
      WithSlope<Fields> residual = retarded_[n];
      accumulate(residual, -1, puncture_[n]);
      const auto append = [](FieldProfile& profile, const WithSlope<Fields>& h) {
        profile.value.push_back(h.value);
        profile.derivative.push_back(h.slope);
      };
      append(result.retarded, retarded_[n]);
      append(result.puncture, puncture_[n]);
      append(result.residual, residual);
      largest = std::max(largest, magnitude(retarded_[n], request_.radii[n]));
    }
    result.error = error_ + (result.settings.solver == Solver::series ? 1e-13 : 1e-8) * largest;
    result.converged = result.error <= result.settings.tolerance * largest || largest == 0;
  }

 private:
  [[nodiscard]] bool has_closed_form(int k) const {
    return request_.l < 2 && request_.m == 0 && k == 0;
  }

  [[nodiscard]] Particle particle_at(double t) const {
    return trajectory_.at_phase(trajectory_.constants().radial_frequency * t);
  }

  /// The source integral errs in proportion to the source, however small the mode. On a slice of
  /// constant t the derivative and the phase both magnify that by omega r.
  [[nodiscard]] double rounding(double omega, int k) const {
    const double wavelengths =
        request_.hyperboloidal ? 0 : std::abs(omega) * std::ranges::max(request_.radii);
    const double loss = has_closed_form(k) ? 1e-10 : near_static_loss(slice_.mass(), k);
    return strength_ * (1e-13 + loss) * (1 + wavelengths * (1 + 0.01 * wavelengths));
  }

  /// The closed forms get h6 from the gauge condition, so for one point of the orbit it jumps.
  /// Spread over the time that the particle spends at r, that jump adds to the slope.
  [[nodiscard]] std::complex<double> monopole_kink(double r) const {
    if (r <= trajectory_.periapsis() || r >= trajectory_.apoapsis()) return 0;
    const Particle x = trajectory_.at_radius(r);
    const double speed = trajectory_.dr_dt(x);
    if (speed == 0) return 0;
    const StaticMode point(slice_.mass(),
                           {{x, 2 / (trajectory_.constants().radial_period * speed)}});
    return point(outer, r).value[h6] - point(inner, r).value[h6];
  }

  /// P(+) or P(-), times exp(i m phi_p).
  [[nodiscard]] WithSlope<Fields> extended_puncture(Side side, const Particle& x, double r) const {
    const FieldJet c = puncture_mode_.at(x);
    const Fields jump = slice_.mass().jump(x);
    WithSlope<Fields> puncture{};
    for (int i = 0; i < field_total; ++i) {
      puncture.slope[i] = c.dr[i] + (side == outer ? 0.5 : -0.5) * jump[i];
      puncture.value[i] = c.value[i] + puncture.slope[i] * (r - x.r);
    }
    return puncture;
  }

  void add_puncture_mode(int k, Side side, double r, const std::vector<WeightedParticle>& points,
                         WithSlope<Slots<Lanes>>& mode) const {
    WithSlope<Fields> sum{};
    for (const WeightedParticle& point : points) {
      for (const Particle& x : {static_cast<const Particle&>(point), mirrored(point)}) {
        accumulate(sum, std::polar(point.weight / 2, k * x.q - request_.m * x.dphi),
                   extended_puncture(side, x, r));
      }
    }
    for (int slot = 0; slot < slot_count(parity_); ++slot) {
      mode.value[slot] += broadcast(sum.value[first_field(parity_) + slot]);
      mode.slope[slot] += broadcast(sum.slope[first_field(parity_) + slot]);
    }
  }

  [[nodiscard]] WithSlope<Fields> puncture_on_slice(Side side, double t, double r) const {
    const auto at = [&](double time) {
      const Particle x = particle_at(time);
      WithSlope<Fields> puncture{};
      const double phi = trajectory_.constants().azimuthal_frequency * time + x.dphi;
      accumulate(puncture, std::polar(1.0, -request_.m * phi), extended_puncture(side, x, r));
      return puncture;
    };
    WithSlope<Fields> puncture = at(t);
    if (!request_.hyperboloidal) return puncture;
    // Along the slice, d/dr gains dK/dr d/dt.
    const double step = 0.004 * trajectory_.periapsis() / (request_.l + 2);
    for (const auto& [offset, weight] : {std::pair{-2, 1}, {-1, -8}, {1, 8}, {2, -1}}) {
      accumulate(puncture, weight * height_slope(r) / (12 * step),
                 {{}, at(t + offset * step).value});
    }
    return puncture;
  }

  Lanes add_batch(const Batch& batch, double time, const std::vector<Side>& side_of) {
    const Lanes weight = lane_weights(trajectory_, request_.m, batch);
    const Lanes solved = by_lane<Lanes>(
        [&](int i) { return has_closed_form(batch.first_k + i) ? 0 : lane(weight, i); });
    slice_.solve(batch, frequencies_to_solve(batch, solved));
    std::optional<StaticMode> closed_form;
    if (has_closed_form(batch.first_k))
      closed_form.emplace(slice_.mass(), sampling_.quadrature(sampling_.smooth_harmonics() + 8));

    std::array<double, lane_count> sizes{};
    for (std::size_t n = 0; n < request_.radii.size(); ++n) {
      const double r = request_.radii[n];
      const WithSlope<Slots<Lanes>> modes =
          slice_.mode(side_of[n], r, slice_.amplitude(side_of[n]));
      for (int i = 0; i < lane_count; ++i) {
        const auto mode = closed_form && i == 0 ? static_field(*closed_form, side_of[n], r)
                                                : in_lane(modes, parity_, i);
        accumulate(retarded_[n], std::polar(lane(weight, i), -lane(batch.omega, i) * time), mode);
        sizes[i] = std::max(sizes[i], lane(weight, i) * magnitude(mode, r));
      }
      if (request_.m != 0) continue;
      for (Fields* fields : {&retarded_[n].value, &retarded_[n].slope}) {
        for (std::complex<double>& z : *fields) z = z.real();  // with the partners -k
      }
    }
    for (int i = 0; i < lane_count; ++i) {
      const double omega = lane(batch.omega, i);
      if (lane(weight, i) != 0)
        error_ += rounding(omega, batch.first_k + i) + 4e-16 * std::abs(omega * time) * sizes[i];
    }
    return by_lane<Lanes>([&](int i) { return sizes[i]; });
  }

  const FieldRequest& request_;
  const Poll& poll_;
  OrbitSampling sampling_;
  const Trajectory& trajectory_;
  Slice slice_;
  Parity parity_;
  PunctureMode puncture_mode_;
  Profile retarded_;
  Profile puncture_;
  double strength_ = 0;  ///< r times the jump at the particle
  double error_ = 0;
};

}  // namespace

FieldResult compute_field(const Orbit& orbit, const FieldRequest& request, const Settings& settings,
                          const Poll& poll) {
  validate(orbit, request, settings);
  FieldResult result;
  result.orbit = orbit;
  result.settings = settings;
  result.request = request;
  result.puncture_order = puncture_order(settings);
  FieldSolver solver(orbit, request, settings, result.puncture_order, poll);
  if (request.k) {
    result.omega = Trajectory(orbit).frequency(request.m, *request.k);
    solver.by_frequency(*request.k);
  } else {
    solver.at_time(request.time.value_or(0), settings.tolerance);
  }
  solver.fill(result);
  return result;
}

}  // namespace apsis
