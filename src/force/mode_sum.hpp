#pragma once

// Sums over l, with their errors. A mode is a vector (of samples and components) on one scale.

#include <span>
#include <vector>

namespace apsis {

struct LMode {
  std::vector<double> value;
  double truncation = 0;  ///< errors that add up from mode to mode
  double rounding = 0;    ///< errors that add in quadrature

  [[nodiscard]] double noise() const { return truncation + rounding; }
};

struct ModeSum {
  std::vector<double> value;
  double tail_error = 0;   ///< what a higher lmax would reduce
  double noise_error = 0;  ///< what it would not

  [[nodiscard]] double error() const { return tail_error + noise_error; }
  [[nodiscard]] double size() const;
};

/// For modes that fall exponentially, as radiation does. Modes lost in their noise are left out.
[[nodiscard]] ModeSum sum_geometric(std::span<const LMode> modes);

/// For modes that fall as l^(-2 first_term). The tail is fitted by the products
/// 1/((2l-1)(2l+3)), 1/((2l-3)(2l-1)(2l+3)(2l+5)), ... from the one of that power on, with as many
/// terms as gives the least error: a fit amplifies noise.
[[nodiscard]] ModeSum sum_power_law(std::span<const LMode> modes, int first_term);

}  // namespace apsis
