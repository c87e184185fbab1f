#include "apsis/complete_inspiral.hpp"
#include "inspiral/terms.hpp"
#include "python/bindings.hpp"
#include "python/inspiral_records.hpp"

namespace apsis::python {

APSIS_RECORD(MeanRates, p, e, q_r, q_phi);
APSIS_RECORD(MeanState, t, p, e, q_r, q_phi, omega_r, omega_phi, p_rate, e_rate, omega_r_rate,
             omega_phi_rate);
APSIS_RECORD(MeanErrors, p, e, q_r, q_phi, higher_orders);
APSIS_RECORD(MeanPoint, t, p, e, q_r, q_phi, omega_r, omega_phi, p_error, e_error, q_r_error,
             q_phi_error);
APSIS_RECORD(CompleteInspiral, start, binary, settings, losses, points, end, stop, converged,
             notes);

template <>
Expansion named(std::string_view text) {
  for (const auto expansion : {Expansion::mass_ratio, Expansion::symmetric}) {
    if (name(expansion) == text) return expansion;
  }
  throw InputError("the expansion '" + std::string(text) + "' is neither mass_ratio nor symmetric");
}

namespace {

void bind_mean_motion(py::module_& core) {
  py::class_<MeanMotion>(core, "MeanMotion")
      .def(py::init([](const LossModel& model, py::handle start, py::handle binary,
                       py::handle settings, double earliest, double latest) {
        return MeanMotion(model, from_python<MeanStart>(start), from_python<Binary>(binary),
                          from_python<CompleteSettings>(settings), {earliest, latest});
      }))
      .def("span",
           [](const MeanMotion& x) { return std::pair(x.span().earliest, x.span().latest); })
      .def("stops",
           [](const MeanMotion& x) { return std::pair(name(x.past_stop()), name(x.stop())); })
      .def("converged", &MeanMotion::converged)
      .def("notes", &MeanMotion::notes)
      .def("knots", [](const MeanMotion& x, int count) { return to_python(x.knots(count)); })
      .def("at",
           [](const MeanMotion& x, Numbers times) {
             return elementwise([&](double t) { return x.at(t); }, times);
           })
      .def("errors", [](const MeanMotion& x, Numbers times) {
        return elementwise([&](double t) { return x.errors(t); }, times);
      });
}

}  // namespace

void bind_complete(py::module_& core) {
  // Python holds no pointer to const, and a LossModel has only const members.
  py::class_<LossModel, std::shared_ptr<LossModel>>(core, "Losses")
      .def(py::init([](const Table& table) {
        return std::const_pointer_cast<LossModel>(table_losses(table));
      }));
  bind_mean_motion(core);
  core.def("complete_settings", [](py::handle terms) {
    return to_python(inspiral::with_terms(from_python<std::string>(terms, "terms")));
  });
  core.def("terms_of", [](py::handle settings) {
    return inspiral::terms_of(from_python<CompleteSettings>(settings));
  });
  core.def("binary_of", [](double m1, double m2) { return to_python(binary_of(m1, m2)); });
  core.def("evolve_complete", [](const LossModel& model, py::handle start, py::handle binary,
                                 py::handle settings, py::handle sampling) {
    return with_points(evolve_complete(model, from_python<MeanStart>(start),
                                       from_python<Binary>(binary), from_python<Sampling>(sampling),
                                       from_python<CompleteSettings>(settings), poll));
  });
  core.def("mean_rates", [](const LossModel& model, Numbers p, Numbers e, py::handle masses,
                            py::handle terms) {
    const auto binary = from_python<Binary>(masses);
    const auto settings = from_python<CompleteSettings>(terms);
    return for_orbits(
        [&](const Orbit& orbit) { return mean_rates(model, orbit, binary, settings); }, p, e);
  });
  core.def("start_for_duration", [](const LossModel& model, py::handle e, py::handle duration,
                                    py::handle binary, py::handle settings) {
    return start_for_duration(model, from_python<double>(e, "e"),
                              from_python<double>(duration, "duration"),
                              from_python<Binary>(binary), from_python<CompleteSettings>(settings))
        .p;
  });
  core.def("write_complete_inspiral", write_run<CompleteInspiral>);
}

}  // namespace apsis::python
