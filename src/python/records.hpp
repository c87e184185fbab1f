#pragma once

// The members of each public struct. Python has a dataclass of the same name, with the same
// fields, in apsis/results.py; convert.hpp copies between the two.

#include <boost/preprocessor/seq/for_each.hpp>
#include <boost/preprocessor/stringize.hpp>
#include <boost/preprocessor/variadic/to_seq.hpp>
#include <string_view>

#include "apsis/field.hpp"
#include "apsis/force.hpp"
#include "apsis/inspiral.hpp"
#include "apsis/table.hpp"

namespace apsis::python {

/// Each specialisation has a `name`, and `for_members`, which calls visit(name, member pointer).
template <class T>
struct Layout {};

template <class T>
concept Record = requires {
  Layout<T>::name;
};

#define APSIS_VISIT(unused, Type, member) visit(BOOST_PP_STRINGIZE(member), &Type::member);
#define APSIS_RECORD(Type, ...)                                                       \
  template <>                                                                         \
  struct Layout<Type> {                                                               \
    static constexpr std::string_view name = #Type;                                   \
    static void for_members(const auto& visit) {                                      \
      BOOST_PP_SEQ_FOR_EACH(APSIS_VISIT, Type, BOOST_PP_VARIADIC_TO_SEQ(__VA_ARGS__)) \
    }                                                                                 \
  }
#define APSIS_FLUXES \
  energy_infinity, energy_horizon, angular_momentum_infinity, angular_momentum_horizon
#define APSIS_FLUX_RESULT                                                      \
  orbit, settings, converged, notes, lmax, modes, flux, flux_error, flux_by_l, \
      solver_disagreement, amplitudes

APSIS_RECORD(Orbit, p, e);
APSIS_RECORD(OrbitConstants, energy, angular_momentum, radial_period, radial_frequency,
             azimuthal_frequency, redshift);
APSIS_RECORD(OrbitPoint, chi, t, r, phi, radial_velocity);
APSIS_RECORD(FourierSeries, cosine, sine);

APSIS_RECORD(Settings, tolerance, method, solver, lmax, puncture_order, keep_modes);
APSIS_RECORD(Fluxes, APSIS_FLUXES);
APSIS_RECORD(ModeAmplitude, l, m, k, omega, infinity, horizon, flux);
APSIS_RECORD(FluxResult, APSIS_FLUX_RESULT);
APSIS_RECORD(ForceSeries, t, r, phi);
APSIS_RECORD(ForcePart, t, r, phi, error);
APSIS_RECORD(MultipoleContribution, conservative, dissipative, redshift);
APSIS_RECORD(RegularMetric, components, error);
APSIS_RECORD(ForceResult, APSIS_FLUX_RESULT, method, puncture_order, conservative, dissipative,
             metric, redshift, redshift_error, alpha, alpha_error, gauge_residual, flux_balance,
             by_l);

APSIS_RECORD(FieldRequest, l, m, k, time, radii, hyperboloidal);
APSIS_RECORD(FieldProfile, value, derivative);
APSIS_RECORD(FieldResult, orbit, settings, request, omega, worldtube, puncture_order, retarded,
             puncture, residual, error, converged);

APSIS_RECORD(TableDomain, smallest_gap, largest_gap, smallest_e, largest_e);
APSIS_RECORD(Interpolated, value, d_dp, d_de, error);
APSIS_RECORD(Components<Interpolated>, t, r, phi);
APSIS_RECORD(ForceParts<Components<Interpolated>>, conservative, dissipative);
APSIS_RECORD(InterpolatedSeries, value, d_dp, d_de, error);
APSIS_RECORD(ForceParts<InterpolatedSeries>, conservative, dissipative);
APSIS_RECORD(InterpolatedFluxes, APSIS_FLUXES);
APSIS_RECORD(AveragedRates, p, e);

APSIS_RECORD(InspiralStart, orbit, chi, phi);
APSIS_RECORD(InspiralSettings, tolerance, margin, observer_time);
APSIS_RECORD(Sampling, times, count, until);
APSIS_RECORD(InspiralPoint, t, p, e, chi, phi, r, q_r, q_phi, p_error, e_error, chi_error,
             phi_error);
APSIS_RECORD(Inspiral, start, mass_ratio, method, settings, force, points, end, stop, converged,
             force_error, notes);
APSIS_RECORD(SlowVariables, p, e, q_r, q_phi);
APSIS_RECORD(AdiabaticRates, p, e);

}  // namespace apsis::python
