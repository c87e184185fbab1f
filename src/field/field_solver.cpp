#include "field/field_solver.hpp"

#include <algorithm>
#include <cmath>

#include "field/sizes.hpp"
#include "field/slice_puncture.hpp"
#include "modes/limits.hpp"
#include "modes/whole_field.hpp"
#include "source/worldtube.hpp"

namespace apsis {
namespace {

/// The accuracy asked of a sum over k, over the tolerance. At e = 0.8 its rounding comes to 30
/// times that accuracy, and its error estimate to 100 times.
constexpr double aim = 0.003;

void append(FieldProfile& profile, const WithSlope<Fields>& h) {
  profile.value.push_back(h.value);
  profile.derivative.push_back(h.slope);
}

/// Of the values and of r times the derivatives. The rows run through the radii, again and again.
double largest_of(const std::vector<Fields>& values, const std::vector<Fields>& slopes,
                  const std::vector<double>& radii) {
  double largest = 0;
  for (std::size_t n = 0; n < values.size(); ++n) {
    largest = std::max(largest, magnitude({values[n], slopes[n]}, radii[n % radii.size()]));
  }
  return largest;
}

/// What the radial solver itself may get wrong, relative to the largest field.
double solver_error(Solver solver) { return solver == Solver::series ? 1e-13 : 1e-8; }

}  // namespace

FieldResult blank_field(const Trajectory& trajectory, const Settings& settings,
                        const FieldRequest& request) {
  const BySide<double> edge = Worldtube::edges(trajectory, request.l);
  FieldResult result;
  result.orbit = trajectory.orbit();
  result.settings = settings;
  result.request = request;
  if (request.k) result.omega = trajectory.frequency(request.m, *request.k);
  result.worldtube = {edge[inner], edge[outer]};
  result.puncture_order = puncture_order(settings);
  return result;
}

FieldSolver::FieldSolver(const Orbit& orbit, const Settings& settings)
    : settings_(settings), sampling_(orbit), sweeper_(settings.solver) {}

const Puncture& FieldSolver::puncture(const Poll& poll) {
  if (!puncture_) puncture_.emplace(sampling_.trajectory(), puncture_order(settings_), poll);
  return *puncture_;
}

FieldResult FieldSolver::complete(const FieldRequest& request, FieldProfile retarded,
                                  FieldProfile singular, double error) const {
  FieldResult result = blank_field(sampling_.trajectory(), settings_, request);
  for (std::size_t n = 0; n < request.radii.size(); ++n) {
    WithSlope<Fields> residual{retarded.value[n], retarded.derivative[n]};
    accumulate(residual, -1, {singular.value[n], singular.derivative[n]});
    append(result.residual, residual);
  }
  const double largest = largest_of(retarded.value, retarded.derivative, request.radii);
  result.retarded = std::move(retarded);
  result.puncture = std::move(singular);
  result.error = error + solver_error(settings_.solver) * largest;
  result.converged = result.error <= settings_.tolerance * largest || largest == 0;
  return result;
}

FieldResult FieldSolver::one_frequency(const FieldRequest& request, const Poll& poll) {
  const Multipole multipole{request.l, request.m};
  const int k = request.k.value_or(0);
  SweepRequest sweep{.multipole = multipole, .faint_waves = true, .harmonic = k};
  for (const double r : request.radii) {
    sweep.points.push_back(
        {.r = r, .share = FieldPoint::true_mode, .hyperboloidal = request.hyperboloidal});
  }
  FieldProfile retarded;
  double error = 0;
  const auto take = [&](const ModeBatch& batch) {
    for (std::size_t n = 0; n < request.radii.size(); ++n) {
      append(retarded, {fields_in_lane(batch.fields[n].value, multipole.parity(), 0),
                        fields_in_lane(batch.fields[n].slope, multipole.parity(), 0)});
      error = std::max(error, batch.error(n, 0));
    }
    return Lanes(0.0);
  };
  sweeper_.sweep(sampling_, sweep, take, poll);

  const SlicePuncture slice(sampling_.trajectory(), puncture(poll), multipole);
  FieldProfile singular;
  for (const double r : request.radii) {
    if (poll) poll();
    append(singular, slice.harmonic(k, r, request.hyperboloidal));
  }
  return complete(request, std::move(retarded), std::move(singular), error);
}

MultipoleField FieldSolver::sum_over_k(const Multipole& multipole, const Slices& slices,
                                       const Poll& poll) {
  const auto& [times, radii, hyperboloidal] = slices;
  const WholeField sum =
      whole_field(sweeper_, sampling_,
                  {multipole, times, radii, hyperboloidal, aim * settings_.tolerance}, poll);
  MultipoleField field;
  field.l = multipole.l;
  field.m = multipole.m;
  field.error = sum.error;
  for (std::size_t j = 0; j < times.size(); ++j) {
    for (std::size_t n = 0; n < radii.size(); ++n) {
      const FieldJet& h = sum.jets[n * times.size() + j];
      field.value.push_back(h.value);
      field.time_derivative.push_back(h.dt);
      field.derivative.push_back(h.dr);
    }
  }
  return field;
}

std::vector<FieldResult> FieldSolver::at_times(const Multipole& multipole,
                                               const FieldSelection& selection, const Poll& poll) {
  const auto& [times, radii, hyperboloidal] = selection.slices;
  const MultipoleField sum = sum_over_k(multipole, selection.slices, poll);
  const SlicePuncture slice(sampling_.trajectory(), puncture(poll), multipole);
  const double error = sum.error + (hyperboloidal ? slice.error_of_tilt() : 0);
  std::vector<FieldResult> results;
  for (std::size_t j = 0; j < times.size(); ++j) {
    FieldProfile retarded;
    FieldProfile singular;
    for (std::size_t n = 0; n < radii.size(); ++n) {
      if (poll) poll();
      append(retarded, {sum.value[j * radii.size() + n], sum.derivative[j * radii.size() + n]});
      append(singular, slice.at_time(times[j], radii[n], hyperboloidal));
    }
    results.push_back(
        complete(selection.request(multipole, j), std::move(retarded), std::move(singular), error));
  }
  return results;
}

MultipoleField FieldSolver::whole(const Multipole& multipole, const Slices& slices,
                                  const Poll& poll) {
  MultipoleField field = sum_over_k(multipole, slices, poll);
  const double largest = largest_of(field.value, field.derivative, slices.radii);
  // On either side of the particle, r dh/dr is about half its jump.
  const double at_particle = strength(PointMass(sampling_.trajectory(), multipole)) / 2;
  field.error += solver_error(settings_.solver) * largest;
  field.converged = field.error <= settings_.tolerance * std::max(largest, at_particle);
  return field;
}

}  // namespace apsis
