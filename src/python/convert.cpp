#include "python/convert.hpp"

#include <unistd.h>

namespace apsis::python {
namespace {

// When the interpreter exits, Python before 3.14 ends a daemon thread by pthread_exit as soon as it
// asks for the lock. That would unwind our frames without the lock, and abort the process. Nothing
// else unwinds out of Python's C functions, so we catch it there and sleep until the process ends,
// as later versions of Python do themselves.
template <class Function>
auto parked_at_exit(const Function& python_function) {
  try {
    return python_function();
  } catch (...) {
    for (;;) ::pause();
  }
}

}  // namespace

py::object call_with(py::handle function, const py::tuple& arguments, py::handle keywords) {
  PyObject* const result = parked_at_exit(
      [&] { return PyObject_Call(function.ptr(), arguments.ptr(), keywords.ptr()); });
  if (result == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

WithoutLock::WithoutLock() : thread_(PyEval_SaveThread()) {}
WithoutLock::~WithoutLock() {
  parked_at_exit([this] { PyEval_RestoreThread(thread_); });
}

py::object make_record(std::string_view name, const py::dict& fields) {
  const py::str class_name(name.substr(0, name.find('<')));
  const py::handle modules = PyImport_GetModuleDict();  // `import` might run Python code
  return call_with(modules["apsis.results"].attr(class_name), py::tuple(), fields);
}

void refuse_type(std::string_view name, py::handle value) {
  throw py::type_error(py::str("{} cannot be {!r:.60}").format(name, value).cast<std::string>());
}

void poll() {
  { const WithoutLock others_may_run; }
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

}  // namespace apsis::python
