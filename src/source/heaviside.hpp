#pragma once

#include <complex>
#include <span>
#include <vector>

#include "source/batch.hpp"
#include "source/worldtube.hpp"

namespace apsis {

/// Multiplication by Theta(r - r_p(t)) or its complement, as a convolution in k done by FFT.
///
/// The Fourier coefficients of the step are b_0 = q(r) / pi and b_n = sin(n q(r)) / (n pi), where
/// the particle passes r at the phase q(r). They have square-root ends at the turning points, while
/// everything that they multiply is analytic in r. So each node of the worldtube gets the integral
/// of b_n against its Lagrange polynomial, by Gauss nodes in chi, and the result of a convolution
/// is a quadrature weight for integrals over r.
class HeavisideConvolution {
 public:
  /// For series with the harmonics `input`, of which the product's harmonics `output` are wanted.
  HeavisideConvolution(const Trajectory& trajectory, const Worldtube& tube, Band input,
                       Band output);

  /// The length of the arrays that `apply` takes.
  [[nodiscard]] int size() const { return size_; }

  /// Chooses the node, and the side of the particle to keep.
  void select(int node, Side side);

  /// Takes the input harmonics from the start of `data`, and leaves the output harmonics there.
  void apply(std::span<std::complex<double>> data) const;

 private:
  Band input_;
  Band output_;
  int size_;
  std::vector<double> whole_;                    ///< the plain quadrature weights
  std::vector<std::vector<double>> integrated_;  ///< b_n by [node][n]
  std::vector<std::complex<double>> kernel_;
};

}  // namespace apsis
