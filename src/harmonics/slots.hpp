#pragma once

// The values that pass between sources and radial solvers.

#include <array>

#include "harmonics/fields.hpp"
#include "support/complex.hpp"

namespace apsis {

/// The fields of one parity at one radius, with one frequency in each lane of Real.
template <class Real>
using Slots = std::array<Complex<Real>, slot_total>;

template <class T>
struct WithSlope {
  T value;
  T slope;
};

/// Outside or inside the particle, a source point or the worldtube.
enum Side : int { outer, inner };
inline constexpr std::array sides{outer, inner};
[[nodiscard]] constexpr Side opposite(Side side) { return side == outer ? inner : outer; }

template <class T>
using BySide = std::array<T, 2>;

/// Calls function<parity>(), so that its loops over the slots have fixed lengths.
template <class Function>
void with_parity(Parity parity, const Function& function) {
  if (parity == Parity::even) {
    function.template operator()<Parity::even>();
  } else {
    function.template operator()<Parity::odd>();
  }
}

/// sum += factor x.
template <class Real>
void add_scaled(Slots<Real>& sum, const Scalar<Real>& factor, const Slots<Real>& x, Parity parity) {
  const Real scale = factor;
  for (int i = 0; i < slot_count(parity); ++i) sum[i].add_product(scale, x[i]);
}

template <class Real>
void add_scaled(WithSlope<Slots<Real>>& sum, const Scalar<Real>& factor,
                const WithSlope<Slots<Real>>& x, Parity parity) {
  add_scaled(sum.value, factor, x.value, parity);
  add_scaled(sum.slope, factor, x.slope, parity);
}

/// sum += factor * term.
inline void accumulate(WithSlope<Fields>& sum, std::complex<double> factor,
                       const WithSlope<Fields>& term) {
  for (int i = 0; i < field_total; ++i) {
    sum.value[i] += factor * term.value[i];
    sum.slope[i] += factor * term.slope[i];
  }
}

template <class Real>
[[nodiscard]] Fields fields_in_lane(const Slots<Real>& slots, Parity parity, int index) {
  Fields fields{};
  for (int i = 0; i < slot_count(parity); ++i) {
    fields[first_field(parity) + i] = complex_lane(slots[i], index);
  }
  return fields;
}

template <class Real>
[[nodiscard]] WithSlope<Fields> fields_in_lane(const WithSlope<Slots<Real>>& h, Parity parity,
                                               int index) {
  return {fields_in_lane(h.value, parity, index), fields_in_lane(h.slope, parity, index)};
}

}  // namespace apsis
