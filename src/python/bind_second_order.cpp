#include "apsis/files.hpp"
#include "python/bindings.hpp"

namespace apsis::python {

APSIS_RECORD(Losses, energy, angular_momentum, radial_action);
APSIS_RECORD(FrequencyShifts, radial, azimuthal);
APSIS_RECORD(SecondOrderParts, bulk, redshift, displacement);
APSIS_RECORD(SecondOrderChecks, pure_gauge, flux_balance, continuity);
APSIS_RECORD(SecondOrderAmplitude, l, m, k, omega, first_order, second_order, quadratic, particle,
             slow, second_order_error, flux, flux_ratio, flux_ratio_quadratic, flux_ratio_particle,
             flux_ratio_slow, flux_ratio_error, angular_momentum_flux_ratio);
APSIS_RECORD(SecondOrderFlux, first_order, second_order, second_order_error);
APSIS_RECORD(SecondOrderAmplitudes, orbit, tolerance, converged, notes, lmax, field_lmax,
             pure_gauge, pure_gauge_error, energy, angular_momentum, modes);
APSIS_RECORD(SecondOrderResult, orbit, tolerance, converged, notes, lmax, test_lmax, modes,
             first_order, first_order_error, second_order, second_order_error,
             second_order_at_fixed_actions, second_order_at_fixed_actions_error, frequency_shift,
             frequency_shift_error, parts, by_l, by_test_l, checks, amplitudes);

void bind_second_order(py::module_& core) {
  core.def("default_second_order_tolerance", [] { return SecondOrderSettings{}.tolerance; });
  core.def("second_order", [](py::handle orbit, py::handle tolerance, py::handle lmax) {
    const SecondOrderSettings settings{from_python<double>(tolerance, "tolerance")};
    if (lmax.is_none())
      return to_python(compute_second_order(from_python<Orbit>(orbit), settings, poll));
    return to_python(compute_second_order_with_amplitudes(
        from_python<Orbit>(orbit), from_python<int>(lmax, "amplitudes"), settings, poll));
  });
  core.def("second_order_amplitudes", [](py::handle orbit, py::handle tolerance, py::handle lmax) {
    return to_python(
        compute_second_order_amplitudes(from_python<Orbit>(orbit), from_python<int>(lmax, "lmax"),
                                        {from_python<double>(tolerance, "tolerance")}, poll));
  });
  core.def("write_second_order", [](const Path& path, py::handle result) {
    write_second_order(path, from_python<SecondOrderResult>(result));
  });
  core.def("read_second_order",
           [](const Path& path) { return to_python(read_second_order(path)); });
}

}  // namespace apsis::python
