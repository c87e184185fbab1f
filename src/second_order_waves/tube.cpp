// The pairings across the tube. Reversing t and phi keeps s and turns d into -d, so the way back
// follows from the way out, with the test field reversed.

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "second_order/multipole.hpp"
#include "second_order/spectrum.hpp"
#include "second_order/tube_field.hpp"
#include "second_order_waves/pairings.hpp"

namespace apsis::second_order {
namespace {

TubePairings empty_pairings(const Layout& layout, TestFields tests) {
  TubePairings pairings;
  for (const TestField* test : tests) {
    const TubePairing one{
        {}, std::vector<RadialIntegral>(layout.resolution.lmax + 1 - test->multipole().l)};
    pairings.push_back({one, one});
  }
  return pairings;
}

/// Visits everything in its stored order.
template <class Visit>
void for_numbers(TubePairings& pairings, const Visit& visit) {
  for (auto& halves : pairings) {
    for (TubePairing& half : halves) {
      visit(half.unsplit);
      for (RadialIntegral& term : half.split) visit(term);
    }
  }
}

class TubePairer {
 public:
  TubePairer(const Layout& layout, TestFields tests, std::size_t sample,
             std::span<const Section> modes, SphereProducts& sphere)
      : resolution_(layout.resolution),
        tests_(tests),
        particle_(layout.samples[sample]),
        sphere_(sphere),
        readers_(modes.begin(), modes.end()),
        symmetric_(mode_count(resolution_.lmax)),
        radiative_(mode_count(resolution_.outside_l)),
        pairings_(empty_pairings(layout, tests)) {
    for (const auto& halves : pairings_) {
      split_.resize(std::max(split_.size(), halves[0].split.size()));
    }
  }

  void add(const Panel& panel) {
    terms_.clear();
    for (std::size_t first = 0; first < panel.size(); first += lane_count) {
      const Frame frame(by_lane<Lanes>([&](int n) { return panel.radii()[first + n]; }));
      load(frame);
      multiply();
      for (std::size_t test = 0; test < tests_.size(); ++test) pair(frame, panel, first, test);
    }
    for (const auto& [integral, terms] : terms_) {
      integral->value += std::reduce(terms.begin(), terms.end());
      integral->error += gauss_error(panel.rule(), terms);
    }
  }

  [[nodiscard]] std::vector<double> pack() {
    std::vector<double> data;
    for_numbers(pairings_, [&](const auto& value) { append(data, value); });
    return data;
  }

 private:
  void load(const Frame& frame) {
    ModeJet jet{};
    for (int l = 0; l <= resolution_.lmax; ++l) {
      for (int m = 0; m <= l; ++m) {
        const std::size_t n = mode_index(l, m);
        const Multipole multipole{l, m};
        for (int piece = 0; piece < piece_count(resolution_, l); ++piece) {
          read_jet(readers_[n], multipole.parity(), jet);
          if (piece == symmetric) frame.project(multipole, jet, symmetric_[n]);
          if (piece == radiative) frame.project(multipole, jet, radiative_[n]);
        }
      }
    }
  }

  void multiply() {
    // Neighbouring l share a grid and the whole factor on it; a low l needs only a small one.
    constexpr int together = 4;
    const int test_l = resolution_.test_l;
    const int lmax = resolution_.lmax;
    for (int last = static_cast<int>(split_.size()) - 1; last >= 0; last -= together) {
      const int first = std::max(0, last - together + 1);
      std::vector<Degrees> factors;
      for (int l = first; l <= last; ++l) factors.push_back({l, l});
      sphere_.multiply(symmetric_, factors, std::min(lmax, last + test_l),
                       std::min(test_l, lmax - first),
                       std::span(split_).subspan(first, factors.size()));
    }
    const int top = resolution_.outside_l;
    const std::array ranges{Degrees{0, top - 1}, Degrees{top, top}};
    sphere_.multiply(radiative_, ranges, symmetric_, std::min(lmax, top + test_l), test_l, mixed_);
    sphere_.multiply(radiative_, ranges, top, test_l, squared_);
  }

  void pair(const Frame& frame, const Panel& panel, std::size_t first, std::size_t index) {
    const TestField& test = *tests_[index];
    const Multipole& multipole = test.multipole();
    const std::size_t mode = mode_index(multipole.l, multipole.m);
    const Number phase = test.phase(particle_) * (multipole.m == 0 ? 1 : 0.5);
    const Lanes weights = by_lane<Lanes>([&](int n) { return panel.weights()[first + n]; });
    ModeJet jet{};
    for (int n = 0; n < lane_count; ++n) {
      set_lane(jet, n, multipole.parity(), test.jet(test.at(panel.radii()[first + n]), 1));
    }
    for (const int half : {0, 1}) {
      if (half == 1) reverse(multipole.parity(), jet);
      FrameMode a;
      frame.project(multipole, jet, a);
      a.scale(weights * broadcast(phase));
      const auto with = [&](const SphereSource& source) {
        Complex<Lanes> product;
        contract(source[mode], a.jet, product);
        return half == 0 ? product : conj(product);
      };
      TubePairing& pairing = pairings_[index][half];
      const Lanes twice = half == 0 ? 2 : -2;
      const Complex<Lanes> rim = twice * with(mixed_[1]) + with(squared_[1]);
      const auto keep = [&](RadialIntegral& integral, const Complex<Lanes>& terms) {
        store_lanes(terms, &terms_.try_emplace(&integral, panel.size()).first->second[first]);
      };
      keep(pairing.unsplit, rim + twice * with(mixed_[0]) + with(squared_[0]));
      pairing.unsplit.rim += sum_of_lanes(rim + with(squared_[1]));
      for (std::size_t l = 0; l < pairing.split.size(); ++l) {
        keep(pairing.split[l], with(split_[l]));
      }
    }
  }

  const Resolution& resolution_;
  TestFields tests_;
  const Particle& particle_;
  SphereProducts& sphere_;
  std::vector<SectionReader> readers_;
  std::vector<FrameMode> symmetric_;
  std::vector<FrameMode> radiative_;
  std::vector<SphereSource> split_;      ///< V(s_l, s, .) by l
  std::array<SphereSource, 2> mixed_;    ///< V(d, s, .) without the last l of d, and with it alone
  std::array<SphereSource, 2> squared_;  ///< V(d, d, .) likewise
  std::map<RadialIntegral*, std::vector<Number>> terms_;  ///< of the present panel's rule
  TubePairings pairings_;
};

}  // namespace

std::vector<double> pair_in_tube(const Layout& layout, TestFields tests, std::size_t sample,
                                 std::span<const Section> modes, SphereProducts& sphere) {
  TubePairer pairer(layout, tests, sample, modes, sphere);
  for (const Panel& panel : layout.tube[sample]) pairer.add(panel);
  return pairer.pack();
}

TubePairings unpack_tube(const Layout& layout, TestFields tests, Section data) {
  TubePairings pairings = empty_pairings(layout, tests);
  SectionReader reader(data);
  for_numbers(pairings, [&](auto& value) { reader.read(value); });
  return pairings;
}

double gauss_error(const GaussRule& rule, std::span<const Number> terms) {
  std::array<std::vector<double>, 2> parts;
  for (const Number& term : terms) {
    parts[0].push_back(term.real());
    parts[1].push_back(term.imag());
  }
  return std::hypot(rule.error(parts[0]), rule.error(parts[1]));
}

}  // namespace apsis::second_order
