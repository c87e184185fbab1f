#include "apsis/files.hpp"
#include "python/bindings.hpp"

namespace apsis::python {

APSIS_RECORD(Losses, energy, angular_momentum, radial_action);
APSIS_RECORD(FrequencyShifts, radial, azimuthal);
APSIS_RECORD(SecondOrderParts, bulk, redshift, displacement);
APSIS_RECORD(SecondOrderChecks, pure_gauge, flux_balance, continuity);
APSIS_RECORD(SecondOrderResult, orbit, tolerance, converged, notes, lmax, test_lmax, modes,
             first_order, first_order_error, second_order, second_order_error,
             second_order_at_fixed_actions, second_order_at_fixed_actions_error, frequency_shift,
             frequency_shift_error, parts, by_l, by_test_l, checks);

void bind_second_order(py::module_& core) {
  core.def("default_second_order_tolerance", [] { return SecondOrderSettings{}.tolerance; });
  core.def("second_order", [](py::handle orbit, py::handle tolerance) {
    const SecondOrderSettings settings{from_python<double>(tolerance, "tolerance")};
    return to_python(compute_second_order(from_python<Orbit>(orbit), settings, poll));
  });
  core.def("write_second_order", [](const Path& path, py::handle result) {
    write_second_order(path, from_python<SecondOrderResult>(result));
  });
  core.def("read_second_order",
           [](const Path& path) { return to_python(read_second_order(path)); });
}

}  // namespace apsis::python
