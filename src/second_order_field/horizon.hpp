#pragma once

// The static odd dipole of h1 turns the inside of the orbit rigidly at constant t, which is
// singular on the horizon. So the source has a double pole there, and h2 has terms in 1 / f and ln
// f. It is still retarded: it has no outgoing wave, which would go as f^(4 i omega).

#include "radial/collocation.hpp"
#include "second_order_field/plan.hpp"

namespace apsis::second_order_field {

using Unknowns = Collocation::Unknowns;

/// A particular solution, the sum from n = -1 of (a_n + b_n ln f) f^n, on the panel of the horizon.
class HorizonSeries {
 public:
  /// `rows` is f^2 times the source, at the nodes in f.
  HorizonSeries(const Mode& mode, const chebyshev::Nodes& nodes, std::span<const Unknowns> rows);

  /// With its slope in sigma.
  [[nodiscard]] WithSlope<Unknowns> at(double sigma) const;

 private:
  std::vector<Unknowns> plain_;        ///< a_n, at n + 1
  std::vector<Unknowns> logarithmic_;  ///< b_n
};

}  // namespace apsis::second_order_field
