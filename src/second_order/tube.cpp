// The products across the tube at one instant. Under the reversal of t and phi, V(s, d, psi) is
// odd, so V(h, h, psi) averages to V(s, s, psi) + V(d, d, psi), which is even.

#include <algorithm>
#include <cmath>

#include "modes/whole_field_steps.hpp"
#include "second_order/multipole.hpp"
#include "second_order/products.hpp"
#include "second_order/tube_field.hpp"

namespace apsis::second_order {
namespace {

/// The terms of one Gauss rule, for many integrands.
class PanelTerms {
 public:
  explicit PanelTerms(const Panel& panel) : panel_(panel) {}

  /// Adds the integrand on eight nodes to the integral that will go to `target`.
  void add(Estimate& target, std::size_t first, const Lanes& integrand) {
    std::vector<double>& terms = terms_[&target];
    terms.resize(panel_.size());
    for (int n = 0; n < lane_count; ++n) {
      terms[first + n] += panel_.weights()[first + n] * lane(integrand, n);
    }
  }

  void finish() const {
    for (const auto& [target, terms] : terms_) {
      for (const double term : terms) target->value += term;
      target->error += panel_.rule().error(terms);
    }
  }

 private:
  const Panel& panel_;
  std::map<Estimate*, std::vector<double>> terms_;
};

class TubeProducts {
 public:
  TubeProducts(const Layout& layout, std::size_t sample, std::span<const Section> modes,
               SphereProducts& sphere)
      : layout_(layout),
        resolution_(layout.resolution),
        sample_(sample),
        sphere_(sphere),
        readers_(modes.begin(), modes.end()),
        symmetric_(mode_count(resolution_.lmax)),
        radiative_(symmetric_.size()),
        products_(resolution_) {
    for (int l = 0; l <= resolution_.test_l; ++l) {
      for (int m = 0; m <= l; ++m) {
        for (const Angle angle : angles) tests_.push_back({{}, std::size_t(l), angle, {l, m}});
      }
    }
    tests_.push_back({{}, own_test(resolution_), azimuthal, own_multipole});
  }

  Products integrate() {
    for (const Panel& panel : layout_.tube[sample_]) {
      PanelTerms terms(panel);
      for (std::size_t first = 0; first < panel.size(); first += lane_count) {
        const Lanes radii = by_lane<Lanes>([&](int n) { return panel.radii()[first + n]; });
        const Frame frame(radii);
        const auto add = [&](Estimate& target, const Lanes& x) { terms.add(target, first, x); };
        load(frame, radii);
        add_quadratic(frame, by_lane<Lanes>([&](int n) { return panel.weights()[first + n]; }),
                      add);
        add_cubic(reach(radii), add);
      }
      terms.finish();
    }
    return std::move(products_);
  }

 private:
  using Add = std::function<void(Estimate&, const Lanes&)>;

  /// One (l, m) of a test field.
  struct Test {
    FrameMode mode;
    std::size_t index;
    Angle angle;
    Multipole multipole;
  };

  void load(const Frame& frame, const Lanes& radii) {
    ModeJet jet{};
    for (int l = 0; l <= resolution_.lmax; ++l) {
      for (int m = 0; m <= l; ++m) {
        const std::size_t n = mode_index(l, m);
        const Multipole multipole{l, m};
        const auto next = [&](FrameMode& mode) {
          read_jet(readers_[n], multipole.parity(), jet);
          frame.project(multipole, jet, mode);
        };
        next(symmetric_[n]);
        next(radiative_[n]);
        if (l > resolution_.test_l) continue;
        next(tests_[2 * n + radial].mode);
        tests_[2 * n + azimuthal].mode = radiative_[n];
        tests_[2 * n + azimuthal].mode.scale({0.0, -1.0 * m});
      }
    }
    for (int n = 0; n < lane_count; ++n) {
      set_lane(jet, n, Parity::even,
               own_test_field(layout_, layout_.samples[sample_], lane(radii, n)));
    }
    frame.project(own_multipole, jet, tests_.back().mode);
  }

  /// The last l that matters on these spheres. Products of multipoles fall as exp(-2 l rho) with
  /// the distance from the particle; radiation goes on, and has the range of the test field.
  [[nodiscard]] int reach(const Lanes& radii) const {
    double distance = HUGE_VAL;
    for (int n = 0; n < lane_count; ++n) {
      distance = std::min(
          distance, std::abs(rapidity(lane(radii, n)) - rapidity(layout_.samples[sample_].r)));
    }
    const double near_zone = 3 + 0.5 * (resolution_.digits + 3) / distance;
    const double radiation = 2 * resolution_.test_l + 4;
    const bool beyond = lane(radii, 0) > layout_.samples[sample_].r;
    return static_cast<int>(std::min<double>(
        resolution_.lmax, std::max<double>(near_zone, beyond ? radiation : resolution_.outside_l)));
  }

  void add_quadratic(const Frame& frame, const Lanes& weights, const Add& add) {
    const OrbitConstants& orbit = layout_.trajectory().constants();
    ByAngle<Complex<Lanes>> form;
    for (int l = 0; l <= resolution_.lmax; ++l) {
      ByAngle<Lanes> action{};
      for (int m = 0; m <= l; ++m) {
        const auto add_square = [&](const FrameMode& mode, double sign) {
          frame.frequency_derivative(orbit, m, mode, mode, form);
          for (const Angle angle : angles)
            action[angle] += (m == 0 ? sign / 2 : sign) * form[angle].re;
        };
        add_square(symmetric_[mode_index(l, m)], 1);
        add_square(radiative_[mode_index(l, m)], -1);
      }
      for (const Angle angle : angles) add(products_.actions[l][angle], action[angle]);
    }
    for (const Test& test : tests_) {
      const auto [l, m] = test.multipole;
      frame.frequency_derivative(orbit, m, symmetric_[mode_index(l, m)], test.mode, form);
      for (const Angle angle : angles) {
        products_.tests[test.index][test.angle].response[angle] +=
            (m == 0 ? 1 : 2) * sum_of_lanes(weights * form[angle].re);
      }
    }
  }

  /// Pairs a source with the test fields up to l = `test_l`.
  template <class Target>
  void pair(const SphereSource& source, int test_l, const Target& target, const Add& add) {
    std::vector<ByAngle<Lanes>> sums(products_.tests.size());
    Complex<Lanes> product;
    for (const Test& test : tests_) {
      if (test.multipole.l > test_l) continue;
      contract(source[mode_index(test.multipole.l, test.multipole.m)], test.mode.jet, product);
      sums[test.index][test.angle] += product.re;
    }
    for (std::size_t index = 0; index < sums.size(); ++index) {
      if (degree_of(resolution_, index) > test_l) continue;
      for (const Angle angle : angles)
        add(target(products_.tests[index][angle]), sums[index][angle]);
    }
  }

  void add_cubic(int last_l, const Add& add) {
    // Neighbouring l share a grid and the whole factor on it; a low l needs only a small one.
    constexpr int together = 4;
    const int test_l = resolution_.test_l;
    sources_.resize(together);
    for (int last = last_l; last >= 0; last -= together) {
      std::vector<Degrees> factors;
      for (int l = std::max(0, last - together + 1); l <= last; ++l) factors.push_back({l, l});
      const auto valid = [&](int l) { return std::min(test_l, resolution_.lmax - l); };
      sphere_.multiply(symmetric_, factors, std::min(last_l, last + test_l),
                       valid(factors[0].first), std::span(sources_).first(factors.size()));
      for (std::size_t n = 0; n < factors.size(); ++n) {
        const int l = factors[n].first;
        pair(
            sources_[n], valid(l), [l](TestProducts& test) -> Estimate& { return test.split[l]; },
            add);
      }
    }
    const int top = resolution_.outside_l;
    sphere_.multiply(radiative_, std::array{Degrees{0, top - 1}, Degrees{top, top}}, top, test_l,
                     std::span(sources_).first(2));
    for (const int n : {0, 1}) {
      pair(
          sources_[n], test_l, [](TestProducts& test) -> Estimate& { return test.bulk; }, add);
    }
    pair(
        sources_[1], test_l, [](TestProducts& test) -> Estimate& { return test.top; }, add);
  }

  const Layout& layout_;
  const Resolution& resolution_;
  std::size_t sample_;
  SphereProducts& sphere_;
  std::vector<SectionReader> readers_;
  std::vector<FrameMode> symmetric_;
  std::vector<FrameMode> radiative_;
  std::vector<Test> tests_;
  std::vector<SphereSource> sources_;
  Products products_;
};

}  // namespace

Products tube_products(const Layout& layout, std::size_t sample, std::span<const Section> modes,
                       SphereProducts& sphere) {
  return TubeProducts(layout, sample, modes, sphere).integrate();
}

}  // namespace apsis::second_order
