#pragma once

// The second phase of a job with its own test fields a: the integral of V(h, h, a) across the tube
// at one instant and at its mirror image, or its mean over time on one panel outside the tube.

#include <vector>

#include "apsis/force.hpp"
#include "second_order/sections.hpp"
#include "second_order/sphere.hpp"
#include "second_order_waves/test_field.hpp"

namespace apsis::second_order {

/// Their l is at most the layout's test_l.
using TestFields = std::span<const TestField* const>;

struct RadialIntegral {
  Number value;
  double error = 0;  ///< of the quadrature
};

/// The products of one test field that need no splitting.
struct Unsplit : RadialIntegral {
  Number rim;  ///< what the last multipole of h that is kept, and its last harmonics, add
};

struct TubePairing {
  Unsplit unsplit;
  std::vector<RadialIntegral> split;  ///< V(s_l, s, a), for l up to lmax less that of a
};

/// For each test field, on the way out and on the way back.
using TubePairings = std::vector<std::array<TubePairing, 2>>;

/// `modes` has the section of that sample or panel from each (l, m), by mode_index.
[[nodiscard]] std::vector<double> pair_in_tube(const Layout& layout, TestFields tests,
                                               std::size_t sample, std::span<const Section> modes,
                                               SphereProducts& sphere);
[[nodiscard]] TubePairings unpack_tube(const Layout& layout, TestFields tests, Section data);

/// An Unsplit for each wave, on the panel `index`. Far away the integrand falls as
/// -4 i omega E conj(P1) / r, since the body's energy delays the wave. Its logarithm is cut as
/// ln(r / 2), like that of the hole's mass.
[[nodiscard]] std::vector<double> pair_outside(const Layout& layout, std::span<const Wave> waves,
                                               std::size_t index, std::span<const Section> modes,
                                               SphereProducts& sphere);

/// The error of a Gauss rule on complex terms.
[[nodiscard]] double gauss_error(const GaussRule& rule, std::span<const Number> terms);

}  // namespace apsis::second_order
