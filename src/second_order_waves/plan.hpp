#pragma once

// The modes of one run for the amplitudes, and the places at which it multiplies fields.

#include <memory>
#include <optional>
#include <vector>

#include "apsis/force.hpp"
#include "second_order_waves/test_field.hpp"

namespace apsis::second_order {

/// The cuts that do not depend on the list of modes. The axis `test_tail` is here that of the
/// multipoles of h in the products that need no splitting.
[[nodiscard]] Resolution wave_resolution(const Orbit& orbit, int lmax, double tolerance,
                                         int attempt);

/// The same at the first attempt, with a quick guess at the samples that the modes will need.
[[nodiscard]] Resolution expected_resolution(const Orbit& orbit, int lmax, double tolerance);

/// How many samples a test field of that harmonic needs.
[[nodiscard]] int sample_count(const Trajectory& trajectory, const Resolution& resolution, int m,
                               int k);

class WavePlan {
 public:
  WavePlan(const Orbit& orbit, int lmax, double tolerance, int attempt, const Poll& poll = {});

  [[nodiscard]] Layout& layout() { return *layout_; }
  [[nodiscard]] const Layout& layout() const { return *layout_; }
  /// By l, m and k.
  [[nodiscard]] const std::vector<Wave>& waves() const { return waves_; }
  /// Those of the waves, and then a few of pure gauge.
  [[nodiscard]] const std::vector<const TestField*>& tests() const { return tests_; }

 private:
  void add_waves(const Multipole& multipole, double faintest);
  /// Nothing if its P1 is lost in rounding.
  [[nodiscard]] std::optional<Wave> wave_of(const Multipole& multipole, int k);
  void add_outer_panels();

  OrbitSampling sampling_;
  std::vector<Wave> waves_;
  std::unique_ptr<Layout> layout_;
  std::vector<std::unique_ptr<GaugeTest>> gauges_;
  std::vector<const TestField*> tests_;
};

}  // namespace apsis::second_order
