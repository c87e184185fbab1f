#pragma once

#include <cmath>
#include <complex>
#include <vector>

#include "second_order/measured.hpp"
#include "second_order/panel.hpp"

namespace apsis::second_order {

/// The integral over a panel of a sum of harmonics, each the real part of
/// smooth + exp(-2 i omega K) oscillating.
class PanelIntegral {
 public:
  explicit PanelIntegral(const Panel& panel) : panel_(&panel), smooth_(panel.size()) {}

  /// One harmonic at one node. Those at the rim of a spectrum stand for what it leaves out.
  void add(std::size_t node, const Panel::Oscillation& rule, std::complex<double> smooth,
           std::complex<double> oscillating, bool at_rim) {
    const double weight = panel_->weights()[node];
    const double term = weight * (smooth + rule.whole[node] * oscillating).real();
    value_ += term;
    top_ += weight * (rule.top[node] * oscillating).real();
    smooth_[node] += weight * (smooth + rule.mean * oscillating).real();
    if (at_rim) rim_ += term;
  }

  [[nodiscard]] Estimate estimate() const {
    return {value_, std::abs(top_) + std::abs(rim_) + panel_->rule().error(smooth_)};
  }

 private:
  const Panel* panel_;
  double value_ = 0;
  double top_ = 0;  ///< from the two highest polynomials of Filon's rule
  double rim_ = 0;
  std::vector<double> smooth_;  ///< the terms, with the oscillating factor at its mean
};

}  // namespace apsis::second_order
