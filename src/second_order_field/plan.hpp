#pragma once

// Which modes of the second-order field are computed, and where their source is sampled.
//
// A tube round the libration region holds the particle. Its source acts through its pairings with
// the adjoint solutions. The source outside it is known point by point, on panels that run to the
// horizon and far into the wave zone. If a radius is wanted within the tube, the panels reach in as
// far as that, and their strips of the tube are taken out of the pairings again.

#include <vector>

#include "apsis/second_order_field.hpp"
#include "harmonics/slots.hpp"
#include "job/job.hpp"
#include "orbit/trajectory.hpp"
#include "support/chebyshev.hpp"

namespace apsis::second_order_field {

struct Mode {
  Multipole multipole;
  int k = 0;
  double omega = 0;
  std::size_t place = 0;  ///< among all the combinations of the request
};

struct SourcePanel {
  double from = 0;
  double to = 0;
  chebyshev::Nodes nodes;  ///< in ln r, or in f on the panel of the horizon
  std::size_t first_site = 0;
};

/// Switches the source of a mode off in its wave zone, as erfc(ln(r / centre) / width) / 2. That
/// sends back an incoming wave of about exp(-(omega centre width)^2), and has no other effect.
struct Window {
  static constexpr double width = 0.15;
  static constexpr double reach = 4.6 * width;  ///< in ln r, to where it is 1e-10 from 0 or 1
  /// A second window, which measures the error, is nearer by this factor.
  static constexpr double nearer = 0.85;

  double centre = 0;

  [[nodiscard]] double operator()(double r) const;
};

class Plan {
 public:
  /// Throws InputError for a problem that is out of reach. The panels and their source are better
  /// than the first guess by the factor `finer`.
  explicit Plan(const Problem& problem, double finer = 1);

  [[nodiscard]] Side side_of(double r) const { return r > trajectory.periapsis() ? outer : inner; }
  /// Those on which the field is wanted.
  [[nodiscard]] std::vector<Side> wanted_sides() const;
  [[nodiscard]] Window window(const Mode& mode) const;

  /// What the quadratic source is asked for. Its radii are the two edges, by Side, and then the
  /// nodes of the panels.
  [[nodiscard]] SourceRequest source_request() const;
  [[nodiscard]] Settings source_settings() const;

  Trajectory trajectory;
  SourceRequest request;
  Settings settings;
  std::vector<Mode> modes;
  std::vector<std::string> left_out;  ///< a note on each kind of mode that is not among them
  double margin = 0.8;                ///< of the tube, in rapidity
  BySide<double> edge{};
  BySide<double> reach{};           ///< where the panels end: at the edge, or within it
  std::vector<SourcePanel> panels;  ///< ascending, from that of the horizon

 private:
  void choose_modes();
  void add_horizon_panel();
  void add_panels(double from, double to);

  double accuracy_;  ///< of the panels
  std::vector<double> sites_;
};

}  // namespace apsis::second_order_field
