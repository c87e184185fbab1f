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
APSIS_RECORD(InterpolatedLosses, energy, angular_momentum, radial_action);
APSIS_RECORD(InterpolatedShifts, radial, azimuthal);

namespace {

template <auto query>
py::object ask(const Table& table, Numbers p, Numbers e) {
  return for_orbits([&](const Orbit& orbit) { return (table.*query)(orbit); }, p, e);
}

using Images = std::vector<std::pair<std::filesystem::path, py::bytes>>;

Images images_of(const Table& table) {
  Images images;
  for (const auto& [name, bytes] : table.images()) images.emplace_back(name, bytes);
  return images;
}

Table table_of(const Images& held) {
  std::vector<TableImage> images;
  for (const auto& [name, bytes] : held) images.push_back({name.string(), std::string(bytes)});
  return Table::from_images(std::move(images));
}

Array<int> modes_of(const Table& table) {
  static_assert(sizeof(ModeIndex) == 3 * sizeof(int));
  const std::vector<ModeIndex>& modes = table.modes();
  return Array<int>(Shape{std::ssize(modes), 3}, reinterpret_cast<const int*>(modes.data()));
}

/// The values by orbit and mode, and the two errors by orbit.
py::tuple amplitudes(const Table& table, Numbers ps, Numbers es,
                     const std::optional<Array<int>>& chosen) {
  if (ps.size() != es.size()) throw InputError("the arrays differ in size");
  std::vector<ModeIndex> wanted;
  for (py::ssize_t i = 0; chosen && i + 2 < chosen->size(); i += 3) {
    wanted.push_back({chosen->data()[i], chosen->data()[i + 1], chosen->data()[i + 2]});
  }
  const py::ssize_t count = std::ssize(chosen ? wanted : table.modes());
  Array<std::complex<double>> values(Shape{ps.size(), count});
  Array<double> errors(ps.size());
  Array<double> strain_errors(ps.size());
  for (py::ssize_t i = 0; i < ps.size(); ++i) {
    poll();
    const Orbit orbit{ps.data()[i], es.data()[i]};
    const InterpolatedAmplitudes found =
        chosen ? table.amplitudes(orbit, wanted) : table.amplitudes(orbit);
    std::ranges::copy(found.values, values.mutable_data() + i * count);
    errors.mutable_data()[i] = found.error;
    strain_errors.mutable_data()[i] = found.strain_error;
  }
  return py::make_tuple(values, errors, strain_errors);
}

}  // namespace

void bind_tables(py::module_& core) {
  core.def("default_table_path", default_table_path);
  core.def("default_table_paths", default_table_paths);
  py::class_<Table>(core, "Table")
      .def(py::init([](const std::vector<Path>& paths) { return table_or_default(paths); }))
      .def(py::pickle(&images_of, &table_of))
      .def("identity", &Table::identity)
      .def("domain", [](const Table& table) { return to_python(table.domain()); })
      .def("has_fluxes", &Table::has_fluxes)
      .def("has_force", &Table::has_force)
      .def("has_amplitudes", &Table::has_amplitudes)
      .def("has_second_order", &Table::has_second_order)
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
      .def("losses", ask<&Table::losses>)
      .def("second_order_losses", ask<&Table::second_order_losses>)
      .def("second_order_rates", ask<&Table::second_order_rates>)
      .def("frequency_shifts", ask<&Table::frequency_shifts>)
      .def("modes", modes_of)
      .def("amplitudes", amplitudes)
      .def("redshift", ask<&Table::redshift>)
      .def("alpha", ask<&Table::alpha>);
}

}  // namespace apsis::python
