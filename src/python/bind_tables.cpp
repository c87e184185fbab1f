#include "apsis/table.hpp"
#include "python/bindings.hpp"

namespace apsis::python {

APSIS_RECORD(TableDomain, smallest_gap, largest_gap, smallest_e, largest_e);
APSIS_RECORD(Interpolated, value, d_dp, d_de, error);
APSIS_RECORD(Components<Interpolated>, t, r, phi);
APSIS_RECORD(ForceParts<Components<Interpolated>>, conservative, dissipative);
APSIS_RECORD(InterpolatedSeries, value, d_dp, d_de, error);
APSIS_RECORD(ForceParts<InterpolatedSeries>, conservative, dissipative);
APSIS_RECORD(InterpolatedFluxes, APSIS_FLUXES);
APSIS_RECORD(AveragedRates, p, e);

namespace {

template <auto query>
py::object ask(const Table& table, Numbers p, Numbers e) {
  return for_orbits([&](const Orbit& orbit) { return (table.*query)(orbit); }, p, e);
}

}  // namespace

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

}  // namespace apsis::python
