#pragma once

// What a result says in words: why it stopped, which time it uses, and what its phase lacks.

#include <algorithm>
#include <string>

#include "apsis/inspiral.hpp"

namespace apsis::inspiral {

/// What a result says of its model.
struct ModelSummary {
  std::string description;
  bool has_second_order = false;
  bool has_alpha = false;  ///< its time is not that of a distant observer

  ModelSummary(const ForceModel& model, const Orbit& start);
};

/// The model's own relative error, delta, gathered along an inspiral. A force that is too weak by
/// delta draws out each stretch of the inspiral, and the phase gained on it, by that share.
struct ForceDoubt {
  double largest = 0;
  double time = 0;   ///< the integral of delta dt
  double phase = 0;  ///< the integral of delta dphi

  void add(double delta, double dt, double dphi) {
    largest = std::max(largest, delta);
    time += delta * dt;
    phase += delta * dphi;
  }
};

/// Fills in the force's description and error, and the notes, of which the first says where the
/// inspiral stopped.
void annotate(Inspiral& inspiral, const ModelSummary& model, const ForceDoubt& doubt,
              double last_time_wanted);

}  // namespace apsis::inspiral
