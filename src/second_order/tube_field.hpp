#pragma once

// One (l, m) across the tube in the time domain. The harmonics are summed on fixed Chebyshev bands
// of radii, from which the sum is interpolated to the nodes that move with the particle.
//
// Reversing t and phi turns the retarded field into the advanced one. We keep half their sum s,
// which has the kink at the particle, and half their difference d, which is smooth. Each is even or
// odd under the reversal, so the way out tells all.

#include <vector>

#include "modes/whole_field_steps.hpp"
#include "modes/whole_field_sums.hpp"
#include "second_order/plan.hpp"
#include "support/chebyshev.hpp"

namespace apsis::second_order {

enum Piece : int {
  symmetric,    ///< s
  radiative,    ///< d
  radial_test,  ///< the derivative of d in the angle q_r
};

/// How many of those a multipole needs.
[[nodiscard]] inline int piece_count(const Resolution& resolution, int l) {
  if (!resolution.for_losses) return l <= resolution.outside_l ? 2 : 1;
  return l <= resolution.test_l ? 3 : 2;
}

class TubeField {
 public:
  /// Adds its points to the request.
  TubeField(const Layout& layout, SweepRequest& request);

  /// Returns the squared size of each harmonic.
  [[nodiscard]] Lanes add(const ModeBatch& batch);

  /// Readies one sample of the finished sums.
  void select(std::size_t sample);
  /// The fields there, times exp(i m phi_p), on one side of the particle.
  [[nodiscard]] FieldJet at(Piece piece, Side side, double r) const;

  /// Of s over the samples selected so far, relative to the field at the particle. An error counts
  /// in proportion to the field beside it, with which it will be multiplied.
  [[nodiscard]] double interpolation_error(double scale) const {
    return weighted_error_ / (scale * scale);
  }

 private:
  /// One piece on one band of radii.
  struct Band {
    Piece piece;
    Side side;
    chebyshev::Nodes nodes;  ///< in rapidity
    std::vector<Extension> extensions;
    std::size_t from;  ///< the samples that need it
    std::size_t to;
    std::size_t first_row = 0;
    std::vector<FieldJet> selected{};
  };

  [[nodiscard]] bool is_one_sided(Piece piece) const {
    return piece == symmetric || multipole_.l > layout_.resolution.test_l;
  }
  [[nodiscard]] chebyshev::Nodes nodes_between(double from, double to, bool beyond_orbit) const;
  void add_band(SweepRequest& request, const OneSidedSteps& steps, const chebyshev::Nodes& nodes,
                std::span<const Side> needed, Side nearer);
  [[nodiscard]] std::size_t assign_rows();
  void measure(const Band& band);

  const Layout& layout_;
  Multipole multipole_;
  std::size_t slots_;
  double accuracy_;
  std::vector<Band> bands_;  ///< ascending
  std::optional<FourierSums> sums_;
  double weighted_error_ = 0;
};

}  // namespace apsis::second_order
