#include "force/multipole_solver.hpp"

#include <algorithm>
#include <cmath>

#include "force/particle_sum.hpp"
#include "force/radiation.hpp"
#include "modes/frequency_range.hpp"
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
        puncture_(context.puncture.mode(multipole)),
        steps_(context.trajectory(), multipole.l, context.plan.allowed_growth),
        radiation_(context.trajectory(), multipole, context.problem.settings.keep_modes),
        flux_cut_(flux_cut(context.problem)),
        sum_(mass_, samples_),
        modes_(samples_.size()) {}

  MultipoleSolution solve(Sweeper& sweeper) {
    if (context_.plan.method == Method::effective_source) make_effective_source();
    finish(sweeper.sweep(
        context_.sampling, request(), [&](const ModeBatch& batch) { return add(batch); }, poll_));
    return std::move(result_);
  }

 private:
  void make_effective_source() {
    const auto [l, m] = mass_.multipole();
    const double level = source_accuracy(l, field_cut(context_.problem), steps_.growth());
    effective_source_ = std::make_unique<EffectiveSource>(
        mass_, steps_,
        PunctureSpectrum(context_.sampling, mass_, puncture_, steps_,
                         FrequencyRange(context_.trajectory(), m, 0, 0).origin(),
                         std::max(1e-15, level)),
        source_accuracy(l, mode_accuracy(context_.problem, l), steps_.growth()), poll_);
  }

  /// The two boundaries, and then the two sides of each sample with the shares of its step.
  [[nodiscard]] SweepRequest request() const {
    SweepRequest request{.multipole = mass_.multipole(),
                         .points = boundary_points(),
                         .step_width = steps_.width(),
                         .accuracy = mode_accuracy(context_.problem, mass_.multipole().l),
                         .cut = context_.plan.force_cut,
                         .floor = 4e-17,  // where spectra level off
                         .extended_source = effective_source_.get(),
                         .steps = &steps_};
    for (std::size_t j = 0; j < radii_.size(); ++j) {
      const int step = steps_.nearest(radii_[j]);
      const bool own = effective_source_ || j == 0 || step != steps_.nearest(radii_[j - 1]);
      for (const Side side : sides) {
        if (!own) break;
        request.shares.emplace_back(
            [this, step, side](double r) { return steps_.share(step, side, r); });
      }
      const int pair = static_cast<int>(request.shares.size()) - 2;
      for (const Side side : sides) request.points.push_back({radii_[j], side, pair + side});
    }
    return request;
  }

  Lanes add(const ModeBatch& batch) {
    const Parity parity = mass_.multipole().parity();
    radiation_.add(batch, flux_cut_);
    vectorised([&] {
      for (std::size_t j = 0; j < modes_.size(); ++j) {
        modes_[j] = batch.fields[2 * j + 2];
        add_scaled(modes_[j].value, 1, batch.fields[2 * j + 3].value, parity);
        add_scaled(modes_[j].slope, 1, batch.fields[2 * j + 3].slope, parity);
      }
    });
    return sum_.add(batch, batch.weight, modes_);
  }

  void finish(const SweepSummary& sweep) {
    const Trajectory& trajectory = context_.trajectory();
    const Multipole& multipole = mass_.multipole();
    result_.add(radiation_.result(flux_cut_));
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
    result_.truncation = sweep.tail;
    result_.rounding =
        std::max({1e-15 * (sweep.total + size), sweep.noise, gauge_error - 2 * sweep.tail});
    result_.rounding += sweep.near_static_loss * size;
    result_.alpha = sweep.alpha;
  }

  OrbitContext& context_;
  const Poll& poll_;
  const std::vector<Particle>& samples_;
  const std::vector<double>& radii_;
  PointMass mass_;
  PunctureMode puncture_;
  SmoothSteps steps_;
  std::unique_ptr<ExtendedSource> effective_source_;
  FluxSpectrum radiation_;
  Fluxes flux_cut_;
  ParticleSum sum_;
  std::vector<WithSlope<Slots<Lanes>>> modes_;
  MultipoleSolution result_;
};

}  // namespace

MultipoleSolution solve_multipole(OrbitContext& context, const Multipole& multipole,
                                  Sweeper& sweeper, const Poll& poll) {
  return ForceMultipole(context, multipole, poll).solve(sweeper);
}

}  // namespace apsis
