#pragma once

// From the products to the losses. For the action A, with psi = d(d)/dq_A,
//
//   F2 = [V(h, h, psi)] + <psi_uu hR_uu / u^t> / 2 + 2 z . load(psi),
//
// where z is the change of the orbit under the conservative force, at fixed frequencies or at fixed
// actions. In the second case z includes the frequency shifts, on which the field has a load too.

#include <vector>

#include "apsis/second_order.hpp"
#include "second_order/multipole.hpp"
#include "second_order/products.hpp"
#include "second_order/verdict.hpp"

namespace apsis::second_order {

/// The first phase, summed over m.
struct Degree : MultipoleSummary {
  std::vector<ParticleValues> at_particle;

  /// Takes the sections of one (l, m).
  void add(std::span<const Section> sections, std::size_t samples);
};

/// Its result is a SecondOrderResult, and its errors are those at fixed actions.
[[nodiscard]] Verdict reduce(const Layout& layout, double tolerance,
                             std::span<const Degree> degrees, std::span<const Products> tube,
                             std::span<const Products> outside);

}  // namespace apsis::second_order
