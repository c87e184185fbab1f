#include "modes/sweep.hpp"

#include <algorithm>
#include <cmath>

#include "modes/frequency_range.hpp"
#include "modes/residual_field.hpp"
#include "modes/retarded_batch.hpp"
#include "modes/solvers.hpp"
#include "modes/special_modes.hpp"
#include "radial/series_solver.hpp"
#include "radial/spectral_solver.hpp"

namespace apsis {

struct Sweeper::Workspace {
  /// The collocation errs at infinity by rounding over omega r, so near-static batches go to the
  /// series whichever solver was chosen.
  RadialSolver<Lanes>& solver_for(const Lanes& omega, double radius) {
    bool near_static = false;
    for (int i = 0; i < lane_count; ++i) {
      near_static = near_static || (omega[i] != 0 && std::abs(omega[i]) * radius < 1e-4);
    }
    const Solver which = near_static ? Solver::series : kind;
    std::unique_ptr<RadialSolver<Lanes>>& solver = which == Solver::series ? series : spectral;
    if (!solver)
      solver = which == Solver::series ? make_series_solver() : make_spectral_solver(factoriser);
    return *solver;
  }

  Solver kind = Solver::series;
  Factoriser factoriser = Factoriser::petsc;
  std::unique_ptr<RadialSolver<Lanes>> series;
  std::unique_ptr<RadialSolver<Lanes>> spectral;
  GreenFunction<Lanes> green;
};

namespace {

/// The frequencies of a batch, with a harmless one in the lanes that the solver need not solve.
Lanes with_stand_ins(const Batch& batch, const Lanes& wanted) {
  double stand_in = 0.1;
  for (int i = 0; i < lane_count; ++i) {
    if (lane(wanted, i) != 0) stand_in = lane(batch.omega, i);
  }
  return by_lane<Lanes>(
      [&](int i) { return lane(wanted, i) != 0 ? lane(batch.omega, i) : stand_in; });
}

/// One run of a Sweeper.
class Sweep {
 public:
  Sweep(OrbitSampling& sampling, const SweepRequest& request, Sweeper::Workspace& workspace,
        const Poll& poll)
      : sampling_(sampling),
        request_(request),
        workspace_(workspace),
        green_(workspace.green),
        poll_(poll),
        mass_(sampling.trajectory(), request.multipole),
        layout_(sampling.trajectory(), request),
        retarded_(sampling, request, layout_),
        special_(sampling, mass_, layout_, workspace.kind, request.accuracy),
        rounding_(mode_rounding(workspace.kind)),
        source_accuracy_(source_accuracy(request.multipole.l, request.accuracy, layout_.growth)) {
    for (const Particle& x : sampling.quadrature(8)) {
      for (const std::complex<double> jump : mass_.jump(x)) {
        strength_ = std::max(strength_, x.r * std::abs(jump));
      }
    }
    if (request.multipole.l == 0) {
      const MeasuredAlpha alpha = measure_alpha(sampling);
      summary_.alpha = alpha.value;
      summary_.alpha_error = alpha.error;
    }
    if (request.extended_source == nullptr) return;
    pair_radii_.resize(request.shares.size() / 2);
    for (const FieldPoint& point : request.points) {
      if (point.share >= 0) pair_radii_[point.share / 2] = point.r;
    }
    residual_.emplace(*request.steps, pair_radii_);
  }

  SweepSummary run(const ModeConsumer& consumer) {
    const Trajectory& trajectory = sampling_.trajectory();
    const int m = request_.multipole.m;
    if (request_.harmonic) {
      ModeBatch batch(trajectory, m, *request_.harmonic);
      batch.weight[0] = 1;
      solve(batch, source_accuracy_);
      summary_.total = lane(consumer(batch), 0);
      return summary_;
    }
    FrequencyRange range(trajectory, m, request_.cut, request_.floor, request_.radiation);
    // On the horizon a slow wave is what remains when terms 1 / omega larger cancel.
    const double slowness = 0.05 / trajectory.dphi_dt({.r = trajectory.periapsis()});
    const double share = 0.03 / (request_.radiation ? std::max(1.0, slowness) : 1);
    while (const std::optional<int> first_k = range.next()) {
      if (poll_) poll_();
      ModeBatch batch(trajectory, m, *first_k);
      batch.weight = lane_weights(trajectory, m, batch);
      const double loosest = request_.multipole.l < 2 ? 0 : 1e-4;
      const double expected = std::min(range.expected(), request_.largest) + 1e-300;
      solve(batch, std::max(source_accuracy_, std::min(share * request_.cut / expected, loosest)));
      range.record(consumer(batch));
    }
    summary_.total = range.total();
    summary_.tail = range.tail();
    summary_.noise = range.noise();
    return summary_;
  }

 private:
  void solve(ModeBatch& batch, double accuracy) {
    special_.solve(batch);
    const Lanes ordinary = by_lane<Lanes>([&](int i) {
      if (batch.weight[i] == 0) return 0.0;
      summary_.near_static_loss = std::hypot(summary_.near_static_loss, special_.loss(i));
      ++summary_.modes;
      return special_.solved(i) ? 0.0 : 1.0;
    });
    if (sum_of_lanes(ordinary) > 0) {
      solve_ordinary(batch, with_stand_ins(batch, ordinary), accuracy);
    } else {
      fields_.assign(layout_.places.size(), {});
    }
    for (int i = 0; i < lane_count; ++i) {
      if (special_.solved(i)) insert_special(batch, i);
    }
    batch.fields = fields_;
    batch.accuracy = accuracy;
    // Rounding goes with the mean of the strength over time, which is 1 - e of its peak.
    const double mean = 1 - sampling_.trajectory().orbit().e;
    batch.source_error = strength_ * (source_accuracy_ + 2 * unit_of_rounding<double> * mean);
    errors_.clear();
    batch.error = [this, &batch, accuracy](std::size_t point, int i) {
      if (errors_.empty()) bound_errors(batch.omega, accuracy);
      return errors_[point][i];
    };
  }

  void solve_ordinary(const Batch& batch, const Lanes& omega, double accuracy) {
    const Multipole& multipole = request_.multipole;
    const Worldtube tube = request_.extended_source != nullptr
                               ? request_.extended_source->prepare(batch)
                               : Worldtube(sampling_.trajectory(), multipole.l, batch.fastest(),
                                           request_.step_width, source_accuracy_);
    green_.solve(workspace_.solver_for(omega, layout_.edge[outer]),
                 {.l = multipole.l,
                  .parity = multipole.parity(),
                  .omega = omega,
                  .edge = layout_.edge,
                  .field_radii = layout_.radii,
                  .source_radii = tube.nodes(),
                  .probes = {layout_.probes[outer], layout_.probes[inner]},
                  .accuracy = {.solutions = accuracy,
                               .adjoints = source_accuracy_,
                               .skip_barrier = !request_.faint_waves}});
    retarded_.solve(batch, tube, green_, amplitudes_);
    if (residual_) {
      residual_->solve(batch, tube, green_, *request_.extended_source, amplitudes_.by_share);
    } else {
      retarded_.share(tube, amplitudes_);
    }
    evaluate_places(layout_, green_, amplitudes_, fields_);
  }

  /// Puts a special mode in its lane.
  void insert_special(const Batch& batch, int index) {
    const Parity parity = request_.multipole.parity();
    for (std::size_t n = 0; n < fields_.size(); ++n) {
      const PointLayout::Place& place = layout_.places[n];
      const double share =
          place.share < 0 ? 1 : request_.shares[place.share](sampling_.trajectory().periapsis());
      ModeFields puncture{};
      if (residual_ && place.share >= 0 && place.side == outer) {
        puncture = request_.extended_source->puncture(batch, 0, place.r);
      }
      for (int slot = 0; slot < slot_count(parity); ++slot) {
        set_lane(fields_[n].value[slot], index,
                 share * complex_lane(special_.fields()[n].value[slot], index) -
                     complex_lane(puncture.value[slot], index));
        set_lane(fields_[n].slope[slot], index,
                 share * complex_lane(special_.fields()[n].slope[slot], index) -
                     complex_lane(puncture.slope[slot], index));
      }
    }
  }

  // The source integral errs in proportion to the source, however small the mode. On a slice of
  // constant t the derivative and the phase both magnify that by omega r.
  void bound_errors(const Lanes& omega, double accuracy) {
    errors_.resize(fields_.size());
    const Lanes loss = by_lane<Lanes>([&](int i) { return special_.loss(i); });
    vectorised([&] {
      const Lanes frequency = max(omega, -omega);
      for (std::size_t n = 0; n < fields_.size(); ++n) {
        const PointLayout::Place& place = layout_.places[n];
        const double r = std::isinf(place.r) ? 0 : place.r;
        Lanes size = 0.0;
        for (int i = 0; i < slot_count(request_.multipole.parity()); ++i) {
          size = max(size, max(norm(fields_[n].value[i]), (r * r) * norm(fields_[n].slope[i])));
        }
        const Lanes wavelengths = frequency * (place.hyperboloidal ? 0 : r);
        // What the pole amplifies is a solution that grows towards the hole.
        const double inwards = std::max(1.0, sampling_.trajectory().periapsis() / place.r);
        errors_[n] = (accuracy + rounding_) * sqrt(size) +
                     (strength_ * place.growth) *
                         (rounding_ + source_accuracy_ + loss * (inwards * std::sqrt(inwards))) *
                         (1 + wavelengths * (1 + 0.01 * wavelengths));
      }
    });
  }

  OrbitSampling& sampling_;
  const SweepRequest& request_;
  Sweeper::Workspace& workspace_;
  GreenFunction<Lanes>& green_;
  const Poll& poll_;
  PointMass mass_;
  PointLayout layout_;
  RetardedBatch retarded_;
  SpecialModes special_;
  double rounding_;  ///< of a mode, relative to the source
  double source_accuracy_;
  double strength_ = 0;  ///< r times the jump at the particle
  std::vector<double> pair_radii_;
  std::optional<ResidualField> residual_;
  PointAmplitudes<Lanes> amplitudes_;
  std::vector<ModeFields> fields_;
  std::vector<Lanes> errors_;  ///< found when they are first asked for
  SweepSummary summary_;
};

}  // namespace

Sweeper::Sweeper(Solver solver, Factoriser factoriser) : workspace_(std::make_unique<Workspace>()) {
  workspace_->kind = solver;
  workspace_->factoriser = factoriser;
}
Sweeper::~Sweeper() = default;

SweepSummary Sweeper::sweep(OrbitSampling& sampling, const SweepRequest& request,
                            const ModeConsumer& consumer, const Poll& poll) {
  return Sweep(sampling, request, *workspace_, poll).run(consumer);
}

// Errors in the source integrals do not fall with the mode, and cancellation amplifies them. The
// near-static losses of l < 2 would amplify any slack.
double source_accuracy(int l, double accuracy, double growth) {
  return l < 2 ? 0 : std::min(1e-6, 0.03 * accuracy / growth);
}

}  // namespace apsis
