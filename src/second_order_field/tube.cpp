#include "second_order_field/tube.hpp"

#include <algorithm>
#include <cmath>

#include "second_order_waves/plan.hpp"
#include "second_order_waves/source_pairing.hpp"

namespace apsis::second_order_field {
namespace {

using second_order::axis_count;
using second_order::Section;
using second_order::SourcePairing;
using second_order::SphereProducts;
using sources::size_of;

class TubeAttempt final : public second_order::Attempt {
 public:
  TubeAttempt(const Problem& problem, int attempt, const ByModeAndRadius<OutsidePart>* outside,
              const Poll& poll)
      : plan_(problem), layout_(problem.orbit, tube_resolution(plan_, attempt)), outside_(outside) {
    layout_.outside.clear();
    for (const Mode& mode : plan_.modes) {
      if (poll) poll();
      for (const auto& test : adjoints_.emplace_back(adjoints_of(plan_, mode)).tests) {
        tests_.push_back(test.get());
      }
    }
  }

  second_order::Layout& layout() override { return layout_; }

  [[nodiscard]] BlockData in_tube(std::size_t sample, std::span<const Section> modes,
                                  SphereProducts& sphere) const override {
    return pair_in_tube(layout_, tests_, sample, modes, sphere);
  }
  [[nodiscard]] BlockData outside(std::size_t /*panel*/, std::span<const Section> /*modes*/,
                                  SphereProducts& /*sphere*/) const override {
    return {};  // the layout has no such panel
  }

  [[nodiscard]] second_order::Verdict reduce(std::span<const Section> fields,
                                             std::span<const Section> /*outside*/,
                                             std::span<const Section> tube) const override {
    const SourcePairing pairing(layout_, tests_, fields, tube);
    ByModeAndRadius<TubePart> parts;
    std::size_t first_test = 0;
    for (std::size_t n = 0; n < plan_.modes.size(); ++n) {
      parts.push_back(parts_of(pairing, n, first_test));
      first_test += adjoints_[n].tests.size();
    }
    const Sum sum = sum_of(plan_, parts, *outside_);
    return {
        {sum.tube_excess <= tube_share, {}, std::move(parts)}, sum.excess_by_axis, sum.tube_excess};
  }

 private:
  /// P1 of a test field.
  [[nodiscard]] Number first_order(const AdjointTest& test) const {
    Number sum = 0;
    for (const WeightedParticle& x : second_order::whole_orbit(layout_.samples)) {
      sum += x.weight * test.coupling_at(x, test.at(x.r)).lagrangian();
    }
    return conj(sum);
  }

  [[nodiscard]] std::vector<TubePart> parts_of(const SourcePairing& pairing, std::size_t index,
                                               std::size_t next_test) const {
    const Adjoints& adjoints = adjoints_[index];
    const std::size_t radii = plan_.request.radii.size();
    Homogeneous homogeneous(plan_, plan_.modes[index]);
    Profile field(radii);
    Profile rate(radii);
    std::vector<TubePart> parts(radii);
    BySide<double> strongest{};
    for (const auto& test : adjoints.tests) {
      strongest[test->side()] = std::max(strongest[test->side()], std::abs(first_order(*test)));
    }
    for (const auto& test : adjoints.tests) {
      const auto add = [&](const std::array<Number, 3>& factors, Profile& profile) {
        std::array<Amplitudes, 3> amplitudes{};
        for (int power = 0; power < 3; ++power) amplitudes[power][test->column()] = factors[power];
        homogeneous.add(test->side(), amplitudes, profile);
      };
      const second_order::SourceTerms terms = pairing.terms_of(next_test++);
      const second_order::Phased total = terms.total();
      const Number change = conj(terms.change.value());
      const Number chirped = terms.chirp * first_order(*test);
      const Number i(0, 1);
      add({conj(total.value()), i * change, i * chirped}, field);
      add({change, chirped, 0}, rate);

      std::array<Profile, 2> columns{Profile(radii), Profile(radii)};  // U_c and dU_c/domega
      add({1, 0, 0}, columns[0]);
      add({0, 1, 0}, columns[1]);
      // The weights of the second difference add up to 3, in the adjoint and again in U.
      const double rounding = adjoints.noise * strongest[test->side()] *
                              (1 + 6 * std::abs(terms.chirp) / (adjoints.step * adjoints.step));
      for (int axis = 0; axis < axis_count; ++axis) {
        const std::array errors{
            total.error(axis) + (axis == second_order::in_radius ? rounding : 0),
            terms.change.error(axis)};
        for (std::size_t n = 0; n < radii; ++n) {
          for (const int power : {0, 1}) {
            const double error = errors[power] * size_of(columns[power][n].value);
            parts[n].by_axis[axis] += error;
            parts[n].error.value += error;
            parts[n].error.slope += errors[power] * size_of(columns[power][n].slope);
          }
        }
      }
    }
    for (std::size_t n = 0; n < radii; ++n) {
      parts[n].field = field[n];
      parts[n].rate = rate[n].value;
    }
    return parts;
  }

  Plan plan_;
  second_order::Layout layout_;
  const ByModeAndRadius<OutsidePart>* outside_;
  std::vector<Adjoints> adjoints_;  ///< by mode
  std::vector<const second_order::TestField*> tests_;
};

}  // namespace

second_order::Resolution tube_resolution(const Plan& plan, int attempt) {
  const Orbit& orbit = plan.trajectory.orbit();
  const int test_l = std::max(2, std::ranges::max(plan.request.l));
  second_order::Resolution resolution =
      second_order::wave_resolution(orbit, test_l, plan.settings.tolerance, attempt);
  resolution.flat = false;
  resolution.margin = plan.margin;
  int samples = resolution.samples;
  for (const Mode& mode : plan.modes) {
    samples =
        std::max(samples, sample_count(plan.trajectory, resolution, mode.multipole.m, mode.k));
  }
  resolution.samples = samples;
  return resolution;
}

std::unique_ptr<second_order::Attempt> tube_attempt(const Problem& problem, int attempt,
                                                    const ByModeAndRadius<OutsidePart>* outside,
                                                    const Poll& poll) {
  return std::make_unique<TubeAttempt>(problem, attempt, outside, poll);
}

}  // namespace apsis::second_order_field
