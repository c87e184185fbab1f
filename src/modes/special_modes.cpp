#include "modes/special_modes.hpp"

#include <algorithm>
#include <cmath>

#include "modes/retarded_batch.hpp"
#include "modes/solvers.hpp"
#include "radial/static_modes.hpp"
#include "support/wide.hpp"

namespace apsis {
namespace {

/// About as well as the other modes come out; more would be wasted on these.
constexpr double best_accuracy = 1e-14;

/// Bounds the errors seen against higher precision for 8 <= p <= 1e4 and e <= 0.9.
double amplification_at_unit_frequency(const Orbit& orbit, int l) {
  return (l == 0 ? 0.03 : 0.3) * std::pow((1 + orbit.e) / (1 - orbit.e), 1.3) *
         std::sqrt(std::min(1.0, 10 * (1 + orbit.e) / orbit.p));
}

/// The closed forms get h6 from the gauge condition, so for one point of the orbit it jumps.
/// Spread over the time that the particle spends at r, that jump adds to the slope.
std::complex<double> monopole_kink(const PointMass& mass, double r) {
  const Trajectory& trajectory = mass.trajectory();
  const Particle x = trajectory.at_radius(r);
  const double speed = trajectory.dr_dt(x);
  if (speed == 0) return 0;
  const StaticMode point(mass, {{x, 2 / (trajectory.constants().radial_period * speed)}});
  return point(outer, r).value[h6] - point(inner, r).value[h6];
}

/// The static mode itself, in the libration region.
WithSlope<Fields> true_static_mode(const PointMass& mass, double r) {
  const auto part = [&](double low, double high) {
    return StaticMode(mass, sources_between(mass.trajectory(), mass.multipole().l, 0, low, high));
  };
  WithSlope<Fields> h = part(0, r)(outer, r);
  accumulate(h, 1, part(r, HUGE_VAL)(inner, r));
  if (mass.multipole().l == 0) h.slope[h6] += monopole_kink(mass, r);
  return h;
}

}  // namespace

double near_static_frequency(const Orbit& orbit, int l, Solver solver, double accuracy) {
  return std::sqrt(rounding_of(solver) * amplification_at_unit_frequency(orbit, l) /
                   std::max(accuracy, best_accuracy));
}

MeasuredAlpha measure_alpha(OrbitSampling& sampling) {
  const PointMass mass(sampling.trajectory(), {0, 0});
  const double alpha = StaticMode(mass, sampling).alpha();
  double error = 4 * unit_of_rounding<double> * alpha;  // what two sums may share
  for (const int factor : {2, 3}) {
    const auto& finer = sampling.quadrature(factor * (sampling.smooth_harmonics() + 8));
    error += 2 * std::abs(StaticMode(mass, finer).alpha() - alpha);
  }
  return {alpha, error};
}

SpecialModes::SpecialModes(OrbitSampling& sampling, const PointMass& mass,
                           const PointLayout& layout, Solver solver, double accuracy)
    : sampling_(&sampling),
      mass_(&mass),
      layout_(&layout),
      solver_(solver),
      accuracy_(std::max(accuracy, best_accuracy)) {}

double SpecialModes::amplification(double omega) const {
  const Multipole& multipole = mass_->multipole();
  if (multipole.l >= 2 || multipole.parity() == Parity::odd) return 0;
  return amplification_at_unit_frequency(mass_->trajectory().orbit(), multipole.l) /
         (omega * omega);
}

// Digits are cheap here, so aim well below the need.
double SpecialModes::working_accuracy(double amplification) const {
  return std::clamp(0.01 * best_accuracy / amplification, unit_of_rounding<Wide>, 1e-17);
}

void SpecialModes::solve(const ModeBatch& batch) {
  solved_ = {};
  loss_ = {};
  if (mass_->multipole().l >= 2) return;
  const double orbital = mass_->trajectory().constants().azimuthal_frequency;
  // Nearer to a resonance than this, even double-double leaves less than its neighbours do.
  const double resonant = 2e-8 * orbital;
  std::vector<int> regular;
  std::vector<int> singular;
  double worst = 0;
  for (int i = 0; i < lane_count; ++i) {
    if (batch.weight[i] == 0) continue;
    const bool is_static = has_closed_form(mass_->multipole(), batch.first_k + i);
    if (is_static || (std::abs(batch.omega[i]) < resonant && amplification(1) > 0)) {
      singular.push_back(i);
      continue;
    }
    regular.push_back(i);
    worst = std::max(worst, amplification(batch.omega[i]));
    // True modes in double precision lose a third power; see PreciseBatch.
    const double split = layout_->breaks.empty() ? 1 : 1 + 30 * orbital / std::abs(batch.omega[i]);
    loss_[i] = rounding_of(solver_) * amplification(batch.omega[i]) * split;
  }

  fields_.resize(layout_->places.size());
  if (std::ranges::max(loss_) > accuracy_) {  // the other lanes come free
    const double accuracy = working_accuracy(worst);
    std::array<int, lane_count> k{};
    k.fill(batch.first_k + regular.back());
    for (const int i : regular) {
      k[i] = batch.first_k + i;
      solved_[i] = true;
      loss_[i] = accuracy * amplification(batch.omega[i]);
    }
    if (!precise_) precise_.emplace(*mass_, *layout_);
    precise_->solve(k, accuracy, fields_);
  }
  for (const int i : singular) {
    solved_[i] = true;
    if (has_closed_form(mass_->multipole(), batch.first_k + i)) {
      solve_static(i);
    } else {
      solve_on_resonance(batch.first_k + i, i);
    }
  }
}

void SpecialModes::set_lane(std::size_t place, int index, const WithSlope<Fields>& h) {
  const Parity parity = mass_->multipole().parity();
  for (int slot = 0; slot < slot_count(parity); ++slot) {
    apsis::set_lane(fields_[place].value[slot], index, h.value[first_field(parity) + slot]);
    apsis::set_lane(fields_[place].slope[slot], index, h.slope[first_field(parity) + slot]);
  }
}

void SpecialModes::solve_static(int index) {
  const StaticMode whole(*mass_, *sampling_);
  for (std::size_t n = 0; n < fields_.size(); ++n) {
    const PointLayout::Place& place = layout_->places[n];
    set_lane(n, index,
             place.share == FieldPoint::true_mode ? true_static_mode(*mass_, place.r)
             : std::isinf(place.r)                ? WithSlope<Fields>{}
                                                  : whole(place.side, place.r));
  }
}

// No precision will do here. But the mode is smooth in p, up to terms in omega^2 ln|omega|, so
// take the mean of two orbits just beside it.
void SpecialModes::solve_on_resonance(int k, int index) {
  constexpr double offset = 1e-6;  // its square is about the loss of those two
  const Trajectory& trajectory = mass_->trajectory();
  const Orbit& orbit = trajectory.orbit();
  const double shift = offset * (orbit.p - 6 - 2 * orbit.e);
  const double omega = 0.05 * offset * trajectory.constants().azimuthal_frequency;  // at least
  loss_[index] = offset * offset + unit_of_rounding<Wide> * amplification(omega);

  std::array<int, lane_count> harmonics{};
  harmonics.fill(k);
  std::array<std::vector<ModeFields>, 2> beside;
  PreciseBatch(*mass_, *layout_, -shift).solve(harmonics, unit_of_rounding<Wide>, beside[0]);
  PreciseBatch(*mass_, *layout_, shift).solve(harmonics, unit_of_rounding<Wide>, beside[1]);
  for (std::size_t n = 0; n < fields_.size(); ++n) {
    WithSlope<Fields> mean{};
    for (const std::vector<ModeFields>& one : beside) {
      accumulate(mean, 0.5, fields_in_lane(one[n], Parity::even, 0));
    }
    set_lane(n, index, mean);
  }
}

}  // namespace apsis
