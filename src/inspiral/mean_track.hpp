#pragma once

#include <vector>

#include "inspiral/curve.hpp"
#include "inspiral/mean_leg.hpp"
#include "inspiral/mean_response.hpp"

namespace apsis::inspiral {

/// A complete inspiral in one direction of time, with angles that start from 0. Its legs do not
/// depend on how far it is followed, so neither does the motion.
class MeanTrack {
 public:
  /// Goes on until |t| reaches `reach`, or the inspiral stops. Throws InputError if the model does
  /// not narrow the gap.
  MeanTrack(const MeanEquations& equations, const Orbit& start, Direction direction, double reach);

  /// Whether it stops at once. Only the next three may then be asked for.
  [[nodiscard]] bool empty() const { return curve_.empty(); }
  [[nodiscard]] double duration() const { return elapsed_.back(); }  ///< at least 0
  [[nodiscard]] InspiralStop stop() const { return stop_; }
  [[nodiscard]] bool expansion_fails() const { return expansion_fails_; }  ///< at its end
  [[nodiscard]] bool converged() const { return converged_; }

  /// The s at which the time is t, or else that of the nearer end.
  [[nodiscard]] double locate(double t) const;
  [[nodiscard]] double time_at(double s) const;
  [[nodiscard]] MeanState state(double s, double t) const;
  [[nodiscard]] MeanErrors errors(double s) const;

 private:
  struct Exit {
    double s = 0;
    bool expansion_fails = false;  ///< or else e leaves the domain
  };
  [[nodiscard]] std::optional<Exit> first_exit(const Leg& leg) const;
  void append(const Leg& leg, Response& response);

  MeanChart chart_;
  Curve curve_;
  std::vector<double> places_{0};   ///< s at every node
  std::vector<double> elapsed_{0};  ///< and |t|
  InspiralStop stop_ = InspiralStop::time;
  bool expansion_fails_ = false;
  bool converged_ = true;
};

}  // namespace apsis::inspiral
