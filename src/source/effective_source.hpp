#pragma once

#include <optional>
#include <vector>

#include "harmonics/field_equations.hpp"
#include "source/extended_source.hpp"
#include "source/puncture_spectrum.hpp"

namespace apsis {

/// The first-order extended effective source of one (l, m), after Leather and Warburton
/// (arXiv:2306.17221): S(+-) = -E[P(+-)], joined at the particle by Heaviside Fourier convolution.
class EffectiveSource final : public ExtendedSource {
 public:
  EffectiveSource(const PointMass& mass, const SmoothSteps& steps, PunctureSpectrum spectrum,
                  double accuracy, Poll poll);

  const Worldtube& prepare(const Batch& batch) override;
  const ExtendedSourceModes& modes(const Batch& batch, int step) override;
  [[nodiscard]] WithSlope<Slots<Lanes>> puncture(const Batch& batch, int step,
                                                 double r) const override;

 private:
  [[nodiscard]] Worldtube tube_for(const Band& band) const;
  [[nodiscard]] Band next_window(const Batch& batch) const;
  void convolve();
  [[nodiscard]] std::size_t index(int first_k, int step, Side side) const;

  PointMass mass_;
  SmoothSteps steps_;
  PunctureSpectrum spectrum_;
  double accuracy_;
  Poll poll_;

  // A convolution yields many harmonics at once; they wait here for their batches.
  Band window_{0, -1};
  std::optional<Worldtube> tube_;
  std::vector<RadialOperator> operators_;   ///< at the nodes
  std::vector<Complex<Lanes>> remainders_;  ///< by [batch][step][side][node][slot]
  ExtendedSourceModes modes_;
};

}  // namespace apsis
