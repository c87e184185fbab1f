#include "python/convert.hpp"

namespace apsis::python {

py::object make_record(std::string_view name, const py::dict& fields) {
  const py::str class_name(name.substr(0, name.find('<')));
  return py::module_::import("apsis.results").attr(class_name)(**fields);
}

void refuse_type(std::string_view name, py::handle value) {
  throw py::type_error(py::str("{} cannot be {!r:.60}").format(name, value).cast<std::string>());
}

void poll() {
  { const py::gil_scoped_release others_may_run; }
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

}  // namespace apsis::python
