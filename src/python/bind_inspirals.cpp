#include <cmath>

#include "apsis/inspiral.hpp"
#include "inspiral/output.hpp"
#include "python/bindings.hpp"
#include "python/callable_force.hpp"
#include "python/inspiral_records.hpp"

namespace apsis::python {

APSIS_RECORD(InspiralStart, orbit, chi, phi);
APSIS_RECORD(InspiralSettings, tolerance, margin, observer_time);
APSIS_RECORD(InspiralPoint, t, p, e, chi, phi, r, q_r, q_phi, p_error, e_error, chi_error,
             phi_error);
APSIS_RECORD(Inspiral, start, mass_ratio, method, settings, force, points, end, stop, converged,
             force_error, notes);
APSIS_RECORD(SlowVariables, p, e, q_r, q_phi);
APSIS_RECORD(AdiabaticRates, p, e);

template <>
InspiralMethod named(std::string_view text) {
  return inspiral_method_named(text);
}
template <>
InspiralStop named(std::string_view text) {
  for (const auto stop :
       {InspiralStop::time, InspiralStop::separatrix, InspiralStop::edge, InspiralStop::escape}) {
    if (name(stop) == text) return stop;
  }
  throw InputError("'" + std::string(text) + "' is no reason for an inspiral to stop");
}

namespace {

void bind_force_models(py::module_& core) {
  py::class_<OrbitState>(core, "OrbitState", "Where a force is wanted: a point of a geodesic.")
      .def(py::init([](double p, double e, double chi) {
             require_bound({p, e});
             return OrbitState{p, e, e * std::cos(chi), e * std::sin(chi)};
           }),
           py::arg("p"), py::arg("e"), py::arg("chi"))
      .def("__repr__",
           [](const OrbitState& x) {
             return py::str("OrbitState(p={}, e={}, chi={})").format(x.p, x.e, x.chi());
           })
      .def_readonly("p", &OrbitState::p)
      .def_readonly("e", &OrbitState::e)
      .def_readonly("e_cos_chi", &OrbitState::e_cos_chi)
      .def_readonly("e_sin_chi", &OrbitState::e_sin_chi)
      .def_property_readonly("chi", &OrbitState::chi)
      .def_property_readonly("r", &OrbitState::r)
      .def_property_readonly("ut", &OrbitState::ut)
      .def_property_readonly("ur", &OrbitState::ur)
      .def_property_readonly("uphi", &OrbitState::uphi);
  py::class_<ForceModel>(core, "Model").def("description", &ForceModel::description);
  core.def("post_newtonian_force", post_newtonian_force);
  core.def("table_force", table_force);
  core.def(
      "callable_force",
      [](py::handle model, const ForceModel* base) -> std::unique_ptr<ForceModel> {
        return std::make_unique<CallableForce>(model, base);
      },
      py::keep_alive<0, 2>());
}

void write_columns(const Path& path, std::string_view format_name,
                   std::vector<inspiral::Fact> facts, const std::vector<Array<double>>& columns) {
  const inspiral::SheetFormat& format = inspiral::sheet_format(format_name);
  const auto differs = [&](const Array<double>& x) { return x.size() != columns[0].size(); };
  if (columns.size() != format.columns.size() || std::ranges::any_of(columns, differs)) {
    throw InputError("the arrays in points differ in length");
  }
  const auto value = [&](std::size_t row, std::size_t k) { return columns[k].data()[row]; };
  inspiral::write_sheet(
      {&format, std::move(facts), static_cast<std::size_t>(columns[0].size()), value}, path);
}

}  // namespace

void bind_inspirals(py::module_& core) {
  bind_force_models(core);
  bind_complete(core);
  core.def("write_inspiral", write_run<Inspiral>);
  core.def("write_sheet", write_columns);
  core.def("default_inspiral_settings", [] { return to_python(InspiralSettings{}); });
  core.def("evolve", [](const ForceModel& model, py::handle start, py::handle mass_ratio,
                        py::handle method, py::handle sampling, py::handle settings) {
    return with_points(evolve(
        model, from_python<InspiralStart>(start), from_python<double>(mass_ratio, "mass_ratio"),
        from_python<InspiralMethod>(method, "method"), from_python<Sampling>(sampling),
        from_python<InspiralSettings>(settings), poll));
  });
  py::class_<TwoTimescale>(core, "TwoTimescale")
      .def(py::init([](const ForceModel& model, py::handle start, py::handle settings) {
        return TwoTimescale(model, from_python<InspiralStart>(start),
                            from_python<InspiralSettings>(settings), poll);
      }))
      .def("inspiral",
           [](const TwoTimescale& solution, py::handle mass_ratio, py::handle method,
              py::handle sampling) {
             return with_points(solution.inspiral(from_python<double>(mass_ratio, "mass_ratio"),
                                                  from_python<InspiralMethod>(method, "method"),
                                                  from_python<Sampling>(sampling), poll));
           })
      .def(py::pickle(
          [](const TwoTimescale& solution) { return py::bytes(solution.bytes()); },
          [](const py::bytes& bytes) { return TwoTimescale::from_bytes(std::string(bytes)); }))
      .def("duration", &TwoTimescale::duration)
      .def("slow_variables", [](const TwoTimescale& solution, Numbers times) {
        return elementwise([&](double time) { return solution.slow_variables(time); }, times);
      });
  core.def("adiabatic_rates", [](const ForceModel& model, Numbers p, Numbers e) {
    return for_orbits([&](const Orbit& orbit) { return adiabatic_rates(model, orbit); }, p, e);
  });
  core.def("time_unit", [](std::string_view unit, std::optional<double> solar_masses) {
    return TimeUnit(unit, solar_masses).length();
  });
}

}  // namespace apsis::python
