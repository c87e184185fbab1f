#pragma once

#include "apsis/force_model.hpp"
#include "python/convert.hpp"

namespace apsis::python {

/// The force model of an apsis.ForceModel, whose fields are Python functions or None.
class CallableForce final : public ForceModel {
 public:
  explicit CallableForce(py::handle model)
      : first_order_(model.attr("first_order")),
        second_order_(model.attr("second_order")),
        alpha_(model.attr("alpha")),
        contains_(model.attr("contains")),
        description_(from_python<std::string>(model.attr("description"), "description")) {}

  Acceleration first_order(const OrbitState& state) const override {
    return call(first_order_, state);
  }
  Acceleration second_order(const OrbitState& state) const override {
    return call(second_order_, state);
  }
  bool has_second_order() const override { return !second_order_.is_none(); }
  double alpha(const Orbit& orbit) const override {
    return alpha_.is_none() ? 0 : from_python<double>(alpha_(orbit.p, orbit.e), "alpha");
  }
  bool contains(const Orbit& orbit) const override {
    return contains_.is_none() || py::bool_(contains_(orbit.p, orbit.e));
  }
  std::string description() const override { return description_; }

 private:
  static Acceleration call(const py::object& force, const OrbitState& state) {
    // Python gets a copy, which it may keep.
    const auto [r, phi] = from_python<std::pair<double, double>>(
        force(OrbitState(state)), "a force must return the pair (f^r, f^phi), so it");
    return {r, phi};
  }

  py::object first_order_;
  py::object second_order_;
  py::object alpha_;
  py::object contains_;
  std::string description_;
};

}  // namespace apsis::python
