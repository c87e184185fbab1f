#pragma once

#include <span>

#include "apsis/force_model.hpp"

namespace apsis::inspiral {

/// A force model that is a Fourier series in chi. Of N evenly spaced samples, harmonic N would pass
/// for the mean; so it leaves out the harmonics from N/2 on, whose true share of an average is nil.
class EvenlySampledForce : public ForceModel {
 public:
  virtual void first_order_evenly(std::span<const OrbitState> states,
                                  std::span<Acceleration> accelerations) const = 0;
};

/// f1 at chi = 2 pi j / N all round one geodesic.
inline void sample_evenly(const ForceModel& model, std::span<const OrbitState> states,
                          std::span<Acceleration> accelerations) {
  if (const auto* series = dynamic_cast<const EvenlySampledForce*>(&model)) {
    series->first_order_evenly(states, accelerations);
  } else {
    model.first_order_around(states, accelerations);
  }
}

}  // namespace apsis::inspiral
