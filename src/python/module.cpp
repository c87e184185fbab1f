// apsis._core: the public headers as plain functions. apsis/_core.pyi gives their types, and the
// Python files beside it give them keywords, defaults and documentation.

#include "apsis/version.hpp"
#include "python/bindings.hpp"

namespace apsis::python {

PYBIND11_MODULE(_core, core) {
  py::register_exception<InputError>(core, "InputError", PyExc_ValueError);
  py::register_exception<FileError>(core, "FileError", PyExc_OSError);
  core.def("version", version);
  bind_solver(core);
  bind_second_order(core);
  bind_tables(core);
  bind_inspirals(core);
  bind_waveforms(core);
}

}  // namespace apsis::python
