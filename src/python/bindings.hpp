#pragma once

// The parts of apsis._core, each in the file of its name.

#include <filesystem>

#include "python/convert.hpp"

namespace apsis::python {

using Path = std::filesystem::path;
using Numbers = const Array<double>&;

void bind_solver(py::module_& core);
void bind_second_order(py::module_& core);
void bind_tables(py::module_& core);
void bind_inspirals(py::module_& core);
void bind_waveforms(py::module_& core);

}  // namespace apsis::python
