#pragma once

// Values between C++ and Python. A struct becomes a dataclass and an enumerator its name. A vector
// of numbers becomes an array, and a vector of plain structs one dataclass of arrays.

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <algorithm>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "apsis/error.hpp"
#include "python/records.hpp"

namespace apsis::python {

namespace py = pybind11;

using Shape = std::vector<py::ssize_t>;
template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;
using MetricComponents = decltype(RegularMetric::components);

/// Whether T is a vector that Python holds as arrays, or one that it holds as a list.
template <class T>
inline constexpr bool in_columns = false;
template <class T>
inline constexpr bool in_columns<std::vector<T>> = std::is_trivially_copyable_v<T>;
template <class T>
inline constexpr bool in_list = false;
template <class T>
inline constexpr bool in_list<std::vector<T>> = !std::is_trivially_copyable_v<T>;

/// Whether T is a struct that Python holds as a dataclass or as None.
template <class T>
inline constexpr bool is_optional_record = false;
template <Record T>
inline constexpr bool is_optional_record<std::optional<T>> = true;

/// An std::array is the last axis of a NumPy array.
template <class T>
struct Cell {
  using Number = T;
  static constexpr py::ssize_t width = 1;
};
template <class T, std::size_t n>
struct Cell<std::array<T, n>> {
  using Number = T;
  static constexpr py::ssize_t width = n;
};

// `call` and `WithoutLock` stand for pybind11's operator() and gil_scoped_release, which abort the
// process if the interpreter exits while a daemon thread is inside them.
py::object call_with(py::handle function, const py::tuple& arguments, py::handle keywords = {});

template <class... Arguments>
py::object call(py::handle function, Arguments&&... arguments) {
  return call_with(function, py::make_tuple(std::forward<Arguments>(arguments)...));
}

/// Lets other threads run Python for as long as it lives.
class WithoutLock {
 public:
  WithoutLock();
  WithoutLock(const WithoutLock&) = delete;
  WithoutLock& operator=(const WithoutLock&) = delete;
  ~WithoutLock();

 private:
  PyThreadState* thread_;
};

/// The dataclass of this name, less any template arguments, made from these fields.
py::object make_record(std::string_view name, const py::dict& fields);
[[noreturn]] void refuse_type(std::string_view name, py::handle value);

template <class T>
py::object to_columns(const std::vector<T>& rows, Shape shape) {
  if constexpr (Record<T>) {
    py::dict fields;
    Layout<T>::for_members([&]<class Member>(const char* key, Member T::*member) {
      std::vector<Member> column;
      column.reserve(rows.size());
      for (const T& row : rows) column.push_back(row.*member);
      fields[key] = to_columns(column, shape);
    });
    return make_record(Layout<T>::name, fields);
  } else {
    using Number = typename Cell<T>::Number;
    if (Cell<T>::width > 1) shape.push_back(Cell<T>::width);
    const Array<Number> array(shape, reinterpret_cast<const Number*>(rows.data()));
    return shape.empty() ? array.attr("item")() : py::object(array);
  }
}

template <class T>
std::vector<T> from_columns(py::handle columns, std::string_view what) {
  std::vector<T> rows;
  if constexpr (Record<T>) {
    Layout<T>::for_members([&]<class Member>(const char* key, Member T::*member) {
      const auto column = from_columns<Member>(columns.attr(key), key);
      if (rows.empty()) rows.resize(column.size());
      if (rows.size() != column.size()) {
        throw InputError("the arrays in " + std::string(what) + " differ in length");
      }
      for (std::size_t i = 0; i < rows.size(); ++i) rows[i].*member = column[i];
    });
  } else {
    using Number = typename Cell<T>::Number;
    const auto array = Array<Number>::ensure(columns);
    if (!array || array.size() % Cell<T>::width != 0) refuse_type(what, columns);
    rows.resize(array.size() / Cell<T>::width);
    std::copy_n(array.data(), array.size(), reinterpret_cast<Number*>(rows.data()));
  }
  return rows;
}

template <class T>
py::object to_python(const T& value) {
  if constexpr (Record<T>) {
    py::dict fields;
    Layout<T>::for_members(
        [&](const char* key, auto member) { fields[key] = to_python(value.*member); });
    return make_record(Layout<T>::name, fields);
  } else if constexpr (is_optional_record<T>) {
    return value ? to_python(*value) : py::object(py::none());
  } else if constexpr (std::is_enum_v<T>) {
    return py::cast(name(value));
  } else if constexpr (in_columns<T>) {
    return to_columns(value, {std::ssize(value)});
  } else if constexpr (std::is_same_v<T, MetricComponents>) {
    py::dict components;
    for (std::size_t i = 0; i < value.size(); ++i) {
      components[py::cast(RegularMetric::names[i])] = to_python(value[i]);
    }
    return components;
  } else if constexpr (in_list<T>) {
    py::list items;
    for (const auto& item : value) items.append(to_python(item));
    return items;
  } else {
    return py::cast(value);
  }
}

/// The enumerator of this name. The file that binds an enumeration specialises it.
template <class Enum>
Enum named(std::string_view text);

/// Raises TypeError, naming `what`, for an object that cannot stand for a T.
template <class T>
T from_python(py::handle object, std::string_view what = "the argument") {
  T value{};
  if constexpr (Record<T>) {
    Layout<T>::for_members([&](const char* key, auto member) {
      value.*member =
          from_python<std::remove_cvref_t<decltype(value.*member)>>(object.attr(key), key);
    });
  } else if constexpr (is_optional_record<T>) {
    if (!object.is_none()) value = from_python<typename T::value_type>(object, what);
  } else if constexpr (std::is_enum_v<T>) {
    value = named<T>(from_python<std::string>(object, what));
  } else if constexpr (in_columns<T>) {
    value = from_columns<typename T::value_type>(object, what);
  } else if constexpr (std::is_same_v<T, MetricComponents>) {
    for (std::size_t i = 0; i < value.size(); ++i) {
      value[i] = from_python<FourierSeries>(object[py::cast(RegularMetric::names[i])], what);
    }
  } else if constexpr (in_list<T>) {
    for (const py::handle item : object) {
      value.push_back(from_python<typename T::value_type>(item, what));
    }
  } else {
    try {
      value = object.cast<T>();
    } catch (const py::cast_error&) {
      refuse_type(what, object);
    }
  }
  return value;
}

/// The Poll of every long call: lets other threads run, and raises KeyboardInterrupt after Ctrl-C.
/// Between polls the call keeps the interpreter's lock, since PETSc is not thread-safe.
void poll();

/// `function` at each place in arrays of one shape, as arrays of that shape.
template <class... Rest>
py::object elementwise(const auto& function, const Array<double>& first, const Rest&... rest) {
  if (((rest.size() != first.size()) || ...)) throw InputError("the arrays differ in size");
  constexpr py::ssize_t between_polls = 1024;
  std::vector<decltype(function(0.0, *rest.data()...))> rows;
  rows.reserve(first.size());
  for (py::ssize_t i = 0; i < first.size(); ++i) {
    if ((i + 1) % between_polls == 0) poll();
    rows.push_back(function(first.data()[i], rest.data()[i]...));
  }
  return to_columns(rows, Shape(first.shape(), first.shape() + first.ndim()));
}

/// The same for a function of an orbit.
py::object for_orbits(const auto& function, const Array<double>& ps, const Array<double>& es) {
  return elementwise([&](double p, double e) { return function(Orbit{p, e}); }, ps, es);
}

}  // namespace apsis::python
