#include "apsis/files.hpp"
#include "python/bindings.hpp"

namespace apsis::python {

#define APSIS_FLUX_RESULT                                                      \
  orbit, settings, converged, notes, lmax, modes, flux, flux_error, flux_by_l, \
      solver_disagreement, amplitudes

APSIS_RECORD(Settings, tolerance, method, solver, lmax, puncture_order, keep_modes);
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
APSIS_RECORD(WholeFieldRequest, lmax, times, radii, hyperboloidal, lmin, m);
APSIS_RECORD(MultipoleField, l, m, value, time_derivative, derivative, error, converged);
APSIS_RECORD(WholeFieldResult, orbit, settings, request, modes, converged);
APSIS_RECORD(SourceRequest, l, m, k, radii);
APSIS_RECORD(SourceMode, l, m, k, omega, quadratic, quadratic_error, slow_time, slow_time_error);
APSIS_RECORD(SourceResult, orbit, settings, request, modes, dp_dt, de_dt, first_order_lmax,
             relative_error, converged, notes);
APSIS_RECORD(SecondOrderFieldMode, l, m, k, omega, value, value_error, derivative,
             derivative_error);
APSIS_RECORD(SecondOrderFieldResult, orbit, settings, request, modes, dp_dt, de_dt, relative_error,
             gauge_residual, converged, notes);

template <>
Method named(std::string_view text) {
  return method_named(text);
}
template <>
Solver named(std::string_view text) {
  return solver_named(text);
}

namespace {

void bind_orbits(py::module_& core) {
  core.def("constants", [](Numbers p, Numbers e) { return for_orbits(constants, p, e); });
  core.def("orbit_from_constants", [](Numbers energy, Numbers angular_momentum) {
    return elementwise(orbit_from_constants, energy, angular_momentum);
  });
  core.def("points", [](py::handle geodesic, Numbers chis) {
    const auto orbit = from_python<Orbit>(geodesic);
    return elementwise([&](double chi) { return point_at(orbit, chi); }, chis);
  });
  core.def("evaluate", [](py::handle series, Numbers x) {
    return elementwise(from_python<FourierSeries>(series), x);
  });
}

void bind_computations(py::module_& core) {
  core.def("default_settings", [] { return to_python(Settings{}); });
  core.def("force", [](py::handle orbit, py::handle settings) {
    return to_python(
        compute_force(from_python<Orbit>(orbit), from_python<Settings>(settings), poll));
  });
  core.def("flux", [](py::handle orbit, py::handle settings) {
    return to_python(
        compute_flux(from_python<Orbit>(orbit), from_python<Settings>(settings), poll));
  });
  core.def("field", [](py::handle orbit, py::handle request, py::handle settings) {
    return to_python(compute_field(from_python<Orbit>(orbit), from_python<FieldRequest>(request),
                                   from_python<Settings>(settings), poll));
  });
  core.def("second_order_sources", [](py::handle orbit, py::handle request, py::handle settings) {
    return to_python(compute_second_order_sources(from_python<Orbit>(orbit),
                                                  from_python<SourceRequest>(request),
                                                  from_python<Settings>(settings), poll));
  });
  core.def("default_second_order_field_tolerance",
           [] { return default_second_order_field_tolerance; });
  core.def("second_order_field", [](py::handle orbit, py::handle request, py::handle settings) {
    return to_python(compute_second_order_field(from_python<Orbit>(orbit),
                                                from_python<SourceRequest>(request),
                                                from_python<Settings>(settings), poll));
  });
  core.def("whole_field", [](py::handle orbit, py::handle request, py::handle settings) {
    return to_python(compute_whole_field(from_python<Orbit>(orbit),
                                         from_python<WholeFieldRequest>(request),
                                         from_python<Settings>(settings), poll));
  });
}

void bind_files(py::module_& core) {
  core.def("write_force", [](const Path& path, py::handle result) {
    write_force(path, from_python<ForceResult>(result));
  });
  core.def("write_flux", [](const Path& path, py::handle result) {
    write_flux(path, from_python<FluxResult>(result));
  });
  core.def("write_fields", [](const Path& path, py::handle modes) {
    write_fields(path, from_python<std::vector<FieldResult>>(modes));
  });
  core.def("write_sources", [](const Path& path, py::handle result) {
    write_sources(path, from_python<SourceResult>(result));
  });
  core.def("read_sources", [](const Path& path) { return to_python(read_sources(path)); });
  core.def("write_second_order_field", [](const Path& path, py::handle result) {
    write_second_order_field(path, from_python<SecondOrderFieldResult>(result));
  });
  core.def("read_second_order_field",
           [](const Path& path) { return to_python(read_second_order_field(path)); });
  core.def("write_whole_field", [](const Path& path, py::handle result) {
    write_whole_field(path, from_python<WholeFieldResult>(result));
  });
  core.def("read_whole_field", [](const Path& path) { return to_python(read_whole_field(path)); });
  core.def("read_force", [](const Path& path) { return to_python(read_force(path)); });
  core.def("read_flux", [](const Path& path) { return to_python(read_flux(path)); });
  core.def("read_fields", [](const Path& path) { return to_python(read_fields(path)); });
}

}  // namespace

void bind_solver(py::module_& core) {
  bind_orbits(core);
  bind_computations(core);
  bind_files(core);
}

}  // namespace apsis::python
