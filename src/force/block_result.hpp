#pragma once

#include <span>
#include <vector>

#include "force/job.hpp"
#include "force/particle_force.hpp"

namespace apsis {

/// The scalars of a block. Errors in the force are absolute, for F^t, F^r and r F^phi alike.
struct BlockSummary {
  double modes = 0;
  double truncation = 0;  ///< of the force, from the k left out
  double rounding = 0;    ///< of the force
  double gauge_residual = 0;
  double solver_disagreement = 0;
  double alpha = 0;
  Fluxes flux;
  Fluxes flux_error;
};

/// What one block, or the sum of several, contributes.
struct BlockResult : BlockSummary {
  std::vector<Quantities> residual;  ///< at each sample round the orbit
  std::vector<ModeAmplitude> amplitudes;

  /// Truncation errors add up; rounding errors add in quadrature.
  void add(const BlockResult& other);

  [[nodiscard]] BlockData pack() const;
  /// Throws std::runtime_error if the data are not a block of `samples` samples.
  [[nodiscard]] static BlockResult unpack(std::span<const double> data, std::size_t samples);
};

}  // namespace apsis
