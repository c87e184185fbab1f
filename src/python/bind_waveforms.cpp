#include "inspiral/terms.hpp"
#include "python/bindings.hpp"
#include "waveform/memory.hpp"
#include "waveform/recording.hpp"

namespace apsis::python {
namespace {

using waveform::Field;
using waveform::Recording;
using waveform::Sheet;
using Waves = py::array_t<std::complex<double>, py::array::c_style>;

std::vector<ModeIndex> modes_of(py::handle rows) {
  std::vector<ModeIndex> modes;
  for (const auto [l, m, n] : from_python<std::vector<std::array<int, 3>>>(rows, "modes")) {
    modes.push_back({l, m, n});
  }
  return modes;
}

py::object rows_of(const std::vector<ModeIndex>& modes) {
  std::vector<std::array<int, 3>> rows;
  for (const auto [l, m, n] : modes) rows.push_back({l, m, n});
  return to_python(rows);
}

/// From the keywords of apsis.waveform.
waveform::Request request_of(const py::dict& given) {
  const auto maybe = [&](const char* key) {
    return from_python<std::optional<double>>(given[key], key);
  };
  const auto number = [&](const char* key) { return from_python<double>(given[key], key); };
  const auto list = [&](const char* key) {
    return from_python<std::vector<double>>(given[key], key);
  };
  const auto text = [&](const char* key) { return from_python<std::string>(given[key], key); };

  waveform::Request request;
  request.source.start = {{number("p"), number("e")}, number("q_r"), number("q_phi")};
  request.source.inspiral = inspiral::with_terms(text("terms"));
  request.source.inspiral.margin = number("margin");
  if (!given["table"].is_none()) request.source.table = given["table"].cast<Table>();
  request.observer.gigaparsecs = maybe("distance");
  request.settings.tolerance = number("tolerance");
  request.settings.modes = modes_of(given["modes"]);
  request.settings.partners = from_python<bool>(given["partners"], "partners");
  request.settings.dropped_power = maybe("dropped_power");
  request.settings.threads = from_python<int>(given["threads"], "threads");
  request.domain = waveform::domain_named(text("domain"));
  request.times = list("times");
  request.frequencies = list("frequencies");
  request.duration = maybe("duration");
  request.step = maybe("dt");
  request.set_binary(maybe("mass_ratio"), maybe("mass"), list("masses"));
  request.set_direction(maybe("theta"), maybe("phi"), list("sky"));
  request.set_years(maybe("years"));
  return request;
}

/// The fields of a result's dataclass.
py::dict contents(const Recording& recording) {
  const Sheet sheet = recording.sheet(poll);
  waveform::require_memory(sheet.rows, sizeof(double) * sheet.width());
  py::dict all;
  std::vector<double*> starts;
  for (const Field& field : waveform::fields(sheet.domain)) {
    Shape shape{static_cast<py::ssize_t>(sheet.rows)};
    if (field.kind == Field::Kind::by_mode || field.kind == Field::Kind::by_multipole) {
      shape.push_back(static_cast<py::ssize_t>(sheet.width(field) / 2));
    }
    py::array array(py::dtype(field.kind == Field::Kind::real ? "float64" : "complex128"), shape);
    starts.push_back(static_cast<double*>(array.mutable_data()));
    all[field.name] = array;
  }
  sheet.fill(0, sheet.rows, starts);
  return all;
}

void write_waveform(const Path& path, py::handle result) {
  Sheet sheet;
  for (const auto [key, value] : py::dict(result.attr("facts"))) {
    sheet.facts.emplace_back(key.cast<std::string>(), value.cast<waveform::Fact::second_type>());
  }
  sheet.domain = waveform::domain_named(result.attr("domain").cast<std::string>());
  sheet.modes = modes_of(result.attr("modes"));
  std::vector<py::array> arrays;
  std::vector<std::size_t> widths;
  for (const Field& field : waveform::fields(sheet.domain)) {
    const py::object values = result.attr(field.name);
    arrays.push_back(field.kind == Field::Kind::real
                         ? py::array(Array<double>(values))
                         : py::array(Array<std::complex<double>>(values)));
    widths.push_back(sheet.width(field));
    sheet.rows = arrays.front().size();
    if (sheet.rows == 0 || static_cast<std::size_t>(arrays.back().nbytes()) !=
                               sheet.rows * widths.back() * sizeof(double)) {
      throw InputError("the arrays of the waveform are empty, or differ in length");
    }
  }
  sheet.fill = [&](std::size_t first, std::size_t count, std::span<double* const> into) {
    poll();
    for (std::size_t k = 0; k < arrays.size(); ++k) {
      std::copy_n(static_cast<const double*>(arrays[k].data()) + first * widths[k],
                  count * widths[k], into[k]);
    }
  };
  waveform::save(sheet, path, {});
}

std::span<std::complex<double>> values_of(Waves& array) {
  return {array.mutable_data(), static_cast<std::size_t>(array.size())};
}

}  // namespace

void bind_waveforms(py::module_& core) {
  core.def("require_memory", waveform::require_memory);
  core.def("polar_angle", [](double q_s, double phi_s, double q_k, double phi_k) {
    return observer_on_sky(q_s, phi_s, q_k, phi_k).theta;
  });
  core.def("write_waveform", write_waveform);
  py::class_<Recording>(core, "Recording")
      .def(py::init([](const py::dict& given) {
        return std::make_unique<Recording>(request_of(given), poll);
      }))
      .def("size", [](const Recording& recording) { return recording.axis().size(); })
      .def("modes",
           [](const Recording& recording) { return rows_of(recording.waveform().summary().modes); })
      .def("facts",
           [](const Recording& recording) {
             py::dict facts;
             for (const auto& [key, value] : recording.sheet({}).facts) facts[key.c_str()] = value;
             return facts;
           })
      .def("contents", contents)
      // These two fill the arrays of FastEMRIWaveforms' layout, with no copy on the way.
      .def("strain",
           [](const Recording& recording, Waves values) {
             recording.waveform().strain(recording.axis(), values_of(values), poll);
           })
      .def(
          "spectrum", [](const Recording& recording, Numbers frequencies, Waves plus, Waves cross) {
            const WaveSpectrum spectrum(recording.waveform(), poll);
            const WaveAxis axis({frequencies.data(), static_cast<std::size_t>(frequencies.size())});
            spectrum.strain(axis, values_of(plus), values_of(cross), poll);
            return spectrum.error();
          });
}

}  // namespace apsis::python
