#pragma once

#include <memory>

#include "apsis/force_model.hpp"
#include "inspiral/table_force.hpp"
#include "python/convert.hpp"

namespace apsis::python {

/// The force model of an apsis.ForceModel, whose fields are Python functions or None.
class CallableForce final : public ForceModel {
 public:
  /// The functions add to `base`, which may be null, and must outlive this model.
  CallableForce(py::handle model, const ForceModel* base)
      : first_order_(model.attr("first_order")),
        second_order_(model.attr("second_order")),
        alpha_(model.attr("alpha")),
        contains_(model.attr("contains")),
        description_(from_python<std::string>(model.attr("description"), "description")),
        base_(base != nullptr ? *base : no_force),
        tiled_base_(inspiral::tiled_force(base_)) {
    if (base != nullptr) description_ += " added to " + base->description();
  }

  /// Only direct integration asks for single states, and a table serves it best by tiles.
  Acceleration first_order(const OrbitState& state) const override {
    return add((tiled_base_ ? *tiled_base_ : base_).first_order(state), first_order_, state);
  }
  void first_order_around(std::span<const OrbitState> states,
                          std::span<Acceleration> accelerations) const override {
    base_.first_order_around(states, accelerations);
    for (std::size_t j = 0; j < states.size(); ++j) {
      accelerations[j] = add(accelerations[j], first_order_, states[j]);
    }
  }
  Acceleration second_order(const OrbitState& state) const override {
    return add(base_.second_order(state), second_order_, state);
  }
  bool has_second_order() const override {
    return base_.has_second_order() || !second_order_.is_none();
  }
  double alpha(const Orbit& orbit) const override {
    return base_.alpha(orbit) +
           (alpha_.is_none() ? 0 : from_python<double>(call(alpha_, orbit.p, orbit.e), "alpha"));
  }
  bool contains(const Orbit& orbit) const override {
    return base_.contains(orbit) &&
           (contains_.is_none() || py::bool_(call(contains_, orbit.p, orbit.e)));
  }
  double relative_error(const Orbit& orbit) const override { return base_.relative_error(orbit); }
  std::string description() const override { return description_; }

 private:
  struct NoForce final : ForceModel {
    Acceleration first_order(const OrbitState& /*state*/) const override { return {}; }
  };
  static inline const NoForce no_force{};

  static Acceleration add(Acceleration sum, const py::object& force, const OrbitState& state) {
    if (force.is_none()) return sum;
    // Python gets a copy, which it may keep.
    const auto [r, phi] = from_python<std::pair<double, double>>(
        call(force, OrbitState(state)), "a force must return the pair (f^r, f^phi), so it");
    return {sum.r + r, sum.phi + phi};
  }

  py::object first_order_;
  py::object second_order_;
  py::object alpha_;
  py::object contains_;
  std::string description_;
  const ForceModel& base_;
  std::unique_ptr<ForceModel> tiled_base_;
};

}  // namespace apsis::python
