// apsis._core: the public headers as plain functions. apsis/_core.pyi gives their types, and the
// Python files beside it give them keywords, defaults and documentation.

#include <cmath>

#include "apsis/files.hpp"
#include "apsis/version.hpp"
#include "python/callable_force.hpp"
#include "python/convert.hpp"

namespace apsis::python {
namespace {

using Path = std::filesystem::path;
using Numbers = const Array<double>&;

void bind_orbits(py::module_& core) {
  core.def("constants", [](Numbers p, Numbers e) { return for_orbits(constants, p, e); });
  core.def("points", [](py::handle geodesic, Numbers chis) {
    const auto orbit = from_python<Orbit>(geodesic);
    return elementwise([&](double chi) { return point_at(orbit, chi); }, chis);
  });
  core.def("evaluate", [](py::handle series, Numbers x) {
    return elementwise(from_python<FourierSeries>(series), x);
  });
}

void bind_solver(py::module_& core) {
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
  core.def("write_inspiral", [](const Path& path, py::handle inspiral, std::string_view unit,
                                std::optional<double> solar_masses) {
    save(from_python<Inspiral>(inspiral), path, TimeUnit(unit, solar_masses));
  });
  core.def("read_force", [](const Path& path) { return to_python(read_force(path)); });
  core.def("read_flux", [](const Path& path) { return to_python(read_flux(path)); });
  core.def("read_fields", [](const Path& path) { return to_python(read_fields(path)); });
}

template <auto query>
py::object ask(const Table& table, Numbers p, Numbers e) {
  return for_orbits([&](const Orbit& orbit) { return (table.*query)(orbit); }, p, e);
}

void bind_tables(py::module_& core) {
  core.def("default_table_path", default_table_path);
  py::class_<Table>(core, "Table")
      .def(py::init<const Path&>())
      .def("domain", [](const Table& table) { return to_python(table.domain()); })
      .def("has_force", &Table::has_force)
      .def("contains",
           [](const Table& table, Numbers p, Numbers e) {
             // As int, because std::vector<bool> is no array.
             return for_orbits(
                 [&](const Orbit& orbit) -> int { return table.domain().contains(orbit); }, p, e);
           })
      .def("force",
           [](const Table& table, Numbers ps, Numbers es, Numbers chis) {
             const auto force = [&](double p, double e, double chi) {
               return table.force({p, e}, chi);
             };
             return elementwise(force, ps, es, chis);
           })
      .def("series",
           [](const Table& table, py::handle orbit) {
             return to_python(table.series(from_python<Orbit>(orbit)));
           })
      .def("fluxes", ask<&Table::fluxes>)
      .def("rates", ask<&Table::rates>)
      .def("redshift", ask<&Table::redshift>)
      .def("alpha", ask<&Table::alpha>);
}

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

void bind_inspirals(py::module_& core) {
  core.def("default_inspiral_settings", [] { return to_python(InspiralSettings{}); });
  core.def("evolve", [](const ForceModel& model, py::handle start, py::handle mass_ratio,
                        py::handle method, py::handle sampling, py::handle settings) {
    return to_python(evolve(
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
             return to_python(solution.inspiral(from_python<double>(mass_ratio, "mass_ratio"),
                                                from_python<InspiralMethod>(method, "method"),
                                                from_python<Sampling>(sampling), poll));
           })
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

}  // namespace

PYBIND11_MODULE(_core, core) {
  py::register_exception<InputError>(core, "InputError", PyExc_ValueError);
  py::register_exception<FileError>(core, "FileError", PyExc_OSError);
  core.def("version", version);
  bind_orbits(core);
  bind_solver(core);
  bind_files(core);
  bind_tables(core);
  bind_force_models(core);
  bind_inspirals(core);
}

}  // namespace apsis::python
