#pragma once

#include <span>
#include <vector>

#include "harmonics/slots.hpp"
#include "orbit/trajectory.hpp"
#include "support/chebyshev.hpp"

namespace apsis {

/// A range of radii a little wider than the orbit, with nodes on which the radial solutions of one
/// l can be interpolated to rounding: Chebyshev points in ln r, on panels that narrow outwards
/// once the waves are shorter than r / l.
class Worldtube {
 public:
  /// For frequencies up to `omega`. A `step_width` in ln r adds the nodes for smooth steps that
  /// narrow. A relative accuracy of zero asks for all that rounding allows.
  Worldtube(const Trajectory& trajectory, int l, double omega, double step_width,
            double accuracy = 0);

  [[nodiscard]] static BySide<double> edges(const Trajectory& trajectory, int l);

  [[nodiscard]] const BySide<double>& edge() const { return edge_; }
  /// Ascending.
  [[nodiscard]] std::span<const double> nodes() const { return nodes_; }
  [[nodiscard]] int panel_count() const { return static_cast<int>(breaks_.size()) - 1; }
  [[nodiscard]] int panel_size() const { return static_cast<int>(points_.size()); }
  [[nodiscard]] double panel_start(int panel) const;

  /// Fills in the Lagrange basis at r of the panel that holds it, and returns that panel's first
  /// node.
  int basis(double r, std::vector<double>& values) const;

  /// The weights of the nodes in an integral over r.
  [[nodiscard]] std::vector<double> weights_between(double from, double to) const;

 private:
  [[nodiscard]] double width(int panel) const { return breaks_[panel + 1] - breaks_[panel]; }
  /// At a fraction of a panel.
  [[nodiscard]] double radius(int panel, double x) const;
  void add_weights(int panel, double from, double to, std::vector<double>& weights) const;

  BySide<double> edge_{};
  std::vector<double> breaks_;  ///< the ends of the panels, in ln(r / inner edge)
  chebyshev::Nodes points_{chebyshev::Kind::gauss, 1};  ///< in [0, 1]
  std::vector<double> nodes_;
};

}  // namespace apsis
