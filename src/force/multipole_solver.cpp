#include "force/multipole_solver.hpp"

#include <algorithm>
#include <cmath>

#include "force/frequency_range.hpp"
#include "force/particle_sum.hpp"
#include "force/radiation.hpp"
#include "force/residual_field.hpp"
#include "force/special_modes.hpp"
#include "source/effective_source.hpp"

namespace apsis {
namespace {

/// The sum over k of one (l, m) at the particle.
class ForceMultipole {
 public:
  ForceMultipole(OrbitContext& context, const Multipole& multipole, const Poll& poll)
      : context_(context),
        poll_(poll),
        samples_(context.samples[grid_of(multipole.l)]),
        radii_(context.radii[grid_of(multipole.l)]),
        mass_(context.trajectory(), multipole),
        puncture_(context.puncture.value().mode(multipole)),
        steps_(context.trajectory(), multipole.l, context.plan.allowed_growth),
        range_(context.trajectory(), multipole.m, context.plan.force_cut, 4e-17),
        point_source_(context.sampling, mass_),
        residual_(steps_, radii_),
        sum_(mass_, samples_),
        amplitudes_(samples_.size()),
        modes_(samples_.size()) {
    if (context.plan.method != Method::effective_source) return;
    const double level = std::max(1e-15, source_accuracy());
    effective_source_ = std::make_unique<EffectiveSource>(
        mass_, steps_,
        PunctureSpectrum(context.sampling, mass_, puncture_, steps_, range_.origin(), level),
        source_accuracy(), poll);
  }

  MultipoleSolution solve(RetardedBatch& retarded) {
    while (const std::optional<int> first_k = range_.next()) {
      if (poll_) poll_();
      range_.record(
          add_batch(Batch(context_.trajectory(), mass_.multipole().m, *first_k), retarded));
    }
    finish();
    return std::move(result_);
  }

 private:
  /// Errors in the source integrals do not fall with the mode, and cancellation amplifies them.
  [[nodiscard]] double source_accuracy() const {
    // The near-static losses of l < 2 would amplify any slack.
    if (mass_.multipole().l < 2) return 0;
    return std::min(1e-6, 0.03 * context_.plan.mode_accuracy / steps_.growth());
  }

  Lanes add_batch(const Batch& batch, RetardedBatch& retarded) {
    const Multipole& multipole = mass_.multipole();
    const Lanes weight = lane_weights(context_.trajectory(), multipole.m, batch);
    std::array<std::optional<SpecialMode>, lane_count> special;
    const Lanes solved = by_lane<Lanes>([&](int i) {
      if (lane(weight, i) == 0) return 0.0;
      special[i] = special_mode(context_.sampling, mass_, batch.first_k + i, radii_,
                                context_.plan.mode_accuracy / 3, poll_);
      const auto& mode = special[i];
      near_static_loss_ = std::hypot(
          near_static_loss_, mode ? mode->error : near_static_loss(mass_, batch.first_k + i));
      return mode ? 0.0 : 1.0;
    });

    const Worldtube tube = effective_source_
                               ? effective_source_->prepare(batch)
                               : Worldtube(context_.trajectory(), multipole.l, batch.fastest(),
                                           steps_.stepped(), source_accuracy());
    const double accuracy =
        std::clamp(0.03 * context_.plan.force_cut / range_.expected(), source_accuracy(), 1e-4);

    retarded.solve(multipole, batch, frequencies_to_solve(batch, solved), tube, point_source_,
                   {.in_tube = radii_,
                    .accuracy = {.solutions = source_accuracy() == 0 ? 0 : accuracy,
                                 .adjoints = source_accuracy()}});
    add_radiation(multipole, batch, solved, retarded, context_, result_);
    if (effective_source_) {
      residual_.solve(batch, tube, retarded.green(), *effective_source_, amplitudes_);
    } else {
      share_point_source(retarded);
    }
    evaluate(retarded.green());
    for (int i = 0; i < lane_count; ++i) {
      if (const auto& mode = special[i]) insert(*mode, batch, i);
    }

    return sum_.add(batch, weight, modes_);
  }

  void share_point_source(const RetardedBatch& retarded) {
    for (std::size_t j = 0; j < amplitudes_.size(); ++j) {
      const int step = steps_.nearest(radii_[j]);
      if (j > 0 && step == steps_.nearest(radii_[j - 1])) {
        amplitudes_[j] = amplitudes_[j - 1];
      } else {
        retarded.share(steps_, step, amplitudes_[j]);
      }
    }
  }

  void evaluate(const GreenFunction<Lanes>& green) {
    const Parity parity = mass_.multipole().parity();
    vectorised([&] {
      for (std::size_t j = 0; j < modes_.size(); ++j) {
        modes_[j] = {};
        for (const Side side : sides) {
          const WithSlope<Slots<Lanes>> part = green.field(side, j, amplitudes_[j][side]);
          add_scaled(modes_[j].value, 1, part.value, parity);
          add_scaled(modes_[j].slope, 1, part.slope, parity);
        }
      }
    });
  }

  /// Puts a special mode in its lane. With l < 2 each side has the share 1/2.
  void insert(const SpecialMode& mode, const Batch& batch, int index) {
    const Parity parity = mass_.multipole().parity();
    for (std::size_t j = 0; j < modes_.size(); ++j) {
      const auto& [outside, inside] = mode.extended[j];
      WithSlope<Slots<Lanes>> puncture{};
      if (effective_source_) puncture = effective_source_->puncture(batch, 0, radii_[j]);
      for (int slot = 0; slot < slot_count(parity); ++slot) {
        const int i = first_field(parity) + slot;
        set_lane(
            modes_[j].value[slot], index,
            (outside.value[i] + inside.value[i]) / 2.0 - complex_lane(puncture.value[slot], index));
        set_lane(
            modes_[j].slope[slot], index,
            (outside.slope[i] + inside.slope[i]) / 2.0 - complex_lane(puncture.slope[slot], index));
      }
    }
    result_.alpha += mode.alpha;
    result_.modes += 1;
  }

  void finish() {
    const Trajectory& trajectory = context_.trajectory();
    const Multipole& multipole = mass_.multipole();
    const std::vector<FieldJet> sums = sum_.total();
    double gauge_error = 0;
    double size = 0;
    for (std::size_t j = 0; j < sums.size(); ++j) {
      const Particle x = around_orbit(samples_, j);
      const FieldJet puncture = puncture_.at(x);
      FieldJet residual = sums[j];
      FieldJet retarded = sums[j];
      // Unequal shares leave that much of the jump in the point source's derivatives.
      const double excess = steps_.share(steps_.nearest(x.r), outer, x.r) - 0.5;
      const Fields jump = mass_.jump(x);
      for (int i = 0; i < field_total; ++i) {
        if (effective_source_) {
          retarded.value[i] += puncture.value[i];
          retarded.dr[i] += puncture.dr[i];
          retarded.dt[i] += puncture.dt[i];
        } else {
          retarded.dr[i] -= excess * jump[i];
          retarded.dt[i] += excess * trajectory.dr_dt(x) * jump[i];
          residual.value[i] -= puncture.value[i];
          residual.dr[i] = retarded.dr[i] - puncture.dr[i];
          residual.dt[i] = retarded.dt[i] - puncture.dt[i];
        }
        size = std::max(size, sum_.force_per_slope(i, x.r) * std::abs(jump[i]));
      }
      const auto conditions = gauge_conditions(multipole.l, x.r, retarded);
      constexpr std::array leading{h2, h1, h5, h9};
      for (int n = 0; n < 4; ++n) {
        gauge_error =
            std::max(gauge_error, sum_.force_per_slope(leading[n], x.r) * std::abs(conditions[n]));
      }
      result_.residual.push_back(
          particle_quantities(trajectory, x, multipole, mass_.harmonic(), residual));
      result_.residual_fields.push_back(residual);
      result_.retarded_fields.push_back(retarded);
    }
    result_.gauge_residual = gauge_error / size;
    result_.truncation = range_.tail();
    result_.rounding = std::max(
        {1e-15 * (range_.total() + size), range_.noise(), gauge_error - 2 * range_.tail()});
    result_.rounding += near_static_loss_ * size;
    result_.flux_error = context_.plan.flux_cut;
  }

  OrbitContext& context_;
  const Poll& poll_;
  const std::vector<Particle>& samples_;
  const std::vector<double>& radii_;
  PointMass mass_;
  PunctureMode puncture_;
  SmoothSteps steps_;
  FrequencyRange range_;
  PointSource point_source_;
  std::unique_ptr<ExtendedSource> effective_source_;
  ResidualField residual_;
  ParticleSum sum_;
  std::vector<Amplitudes> amplitudes_;
  std::vector<WithSlope<Slots<Lanes>>> modes_;
  double near_static_loss_ = 0;
  MultipoleSolution result_;
};

}  // namespace

MultipoleSolution solve_multipole(OrbitContext& context, const Multipole& multipole,
                                  RetardedBatch& workspace, const Poll& poll) {
  return ForceMultipole(context, multipole, poll).solve(workspace);
}

}  // namespace apsis
