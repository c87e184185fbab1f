#pragma once

// What the bindings of both kinds of inspiral share.

#include <new>
#include <optional>

#include "apsis/complete_inspiral.hpp"
#include "inspiral/request.hpp"
#include "python/bindings.hpp"

namespace apsis::python {

APSIS_RECORD(Sampling, times, count, until);
APSIS_RECORD(Binary, mass_ratio, expansion);
APSIS_RECORD(CompleteSettings, frequency_shifts, second_order_losses, tolerance, margin);
APSIS_RECORD(MeanStart, orbit, q_r, q_phi);

template <>
InspiralStop named(std::string_view text);
template <>
Expansion named(std::string_view text);

void bind_complete(py::module_& core);

/// An inspiral for Python, which needs its points a second time, as columns.
template <class Run>
py::object with_points(const Run& run) {
  try {
    return to_python(run);
  } catch (const py::error_already_set& error) {
    if (!error.matches(PyExc_MemoryError)) throw;
  } catch (const std::bad_alloc&) {
    // Refused below, like NumPy's own failure.
  }
  inspiral::refuse_samples(run.points.size(), 2 * sizeof(run.end));
}

template <class Run>
void write_run(const Path& path, py::handle run, std::string_view unit,
               std::optional<double> solar_masses) {
  save(from_python<Run>(run), path, TimeUnit(unit, solar_masses));
}

}  // namespace apsis::python
