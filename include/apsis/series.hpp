#pragma once

#include <vector>

namespace apsis {

/// A real periodic function: the sum over n >= 0 of cosine[n] cos(n x) + sine[n] sin(n x).
/// A function of one parity leaves the other vector empty.
struct FourierSeries {
  std::vector<double> cosine;
  std::vector<double> sine;

  [[nodiscard]] double operator()(double x) const;
};

}  // namespace apsis
