#pragma once

// The sum over k of one (l, m). The caller lists the points at which it wants the retarded modes,
// and a consumer gets them eight harmonics at a time until the spectrum has died away:
//
//   h_i(t, r) = sum over k of weight_k h_i,k(r) exp(-i omega_k t),   omega_k = m Omega_phi + k
//   Omega_r.
//
// For m = 0 only k >= 0 is swept, and the field is the real part of that sum. Static and
// near-static modes come by their own routes, and look like any other.

#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "apsis/force.hpp"
#include "harmonics/slots.hpp"
#include "orbit/sampling.hpp"
#include "radial/sparse_system.hpp"
#include "source/batch.hpp"

namespace apsis {

/// The weight w(r_source) with which each part of the orbit enters a solution. It must be smooth,
/// and for l < 2 constant: those multipoles need a conserved source.
using Share = std::function<double(double)>;

/// One solution at one radius.
struct FieldPoint {
  static constexpr int whole_orbit = -1;
  /// The Fourier mode itself: each source sends U outwards and V inwards, whatever `side` says.
  /// In the libration region a sum of these over k converges only as a power.
  static constexpr int true_mode = -2;

  double r = 0;  ///< from 2 to infinity
  /// The solution outside (U) or inside (V) the source, extended to r. Points are cheapest beyond
  /// the orbit on their own side, with the whole orbit for a source.
  Side side = outer;
  int share = whole_orbit;  ///< or `true_mode`, or an index into SweepRequest::shares
  /// Gives u = exp(-i omega K) h and du/dr in place of h, with K = height(r). The two boundaries
  /// need it. The static monopole, which grows as r, is given as zero at infinity.
  bool hyperboloidal = false;
};

class ExtendedSource;
class SmoothSteps;

struct SweepRequest {
  Multipole multipole;
  std::vector<FieldPoint> points{};  ///< in any order
  std::vector<Share> shares{};
  /// The shares are no steeper than erfc(ln(r / r0) / step_width); zero if they are constant.
  double step_width = 0;
  /// Of the sum over k, relative to the field at the particle. Zero asks for all that rounding
  /// allows.
  double accuracy = 0;
  /// The sizes of the harmonics left out add up to no more than this. Harmonics near it are solved
  /// only as well as it needs.
  double cut = 0;
  double largest = HUGE_VAL;  ///< a bound on the summed sizes, if one is known
  /// Rounding puts a floor of this much of the summed sizes under each, at which the sweep ends.
  double floor = 1e-16;
  /// Keeps a wave at infinity even if the barrier cuts it to below the accuracy of the near field.
  bool faint_waves = false;
  bool radiation = false;         ///< the sizes are those of the waves at the boundaries
  std::optional<int> harmonic{};  ///< this k alone, in lane 0 and with weight 1

  /// Solves for the residual field of this source. The shares 2j and 2j + 1 then belong to the
  /// outer and inner point at the jth of some ascending radii, and the two add up to that field.
  ExtendedSource* extended_source = nullptr;
  const SmoothSteps* steps = nullptr;  ///< those of the extended source
};

/// The fields of one parity, with their slopes in r, for each harmonic of a batch.
using ModeFields = WithSlope<Slots<Lanes>>;

/// The harmonics first_k to first_k + 7, at the points of a request.
struct ModeBatch : Batch {
  using Batch::Batch;

  /// 1, or 2 if a lane stands for -k too, or 0 if it holds no mode; its fields are then finite.
  Lanes weight = 0.0;
  std::span<const ModeFields> fields;  ///< one for each point
  double accuracy = 0;      ///< to which the radial solutions were cut, relative to themselves
  double source_error = 0;  ///< what the cuts in the source can add to a field at the particle
  /// Bounds the error of each h_i, and of r dh_i/dr, at a point.
  std::function<double(std::size_t point, int lane)> error;
};

/// Takes a batch, and returns the size of each harmonic, weight included, in the units of the cut.
using ModeConsumer = std::function<Lanes(const ModeBatch&)>;

struct SweepSummary {
  int modes = 0;
  double total = 0;  ///< the sum of the sizes
  double tail = 0;   ///< estimates the summed size of the harmonics left out
  double noise = 0;  ///< the same, where they hide below the floor
  /// The error of the near-static modes, relative to the field at the particle.
  double near_static_loss = 0;
  double alpha = 0;  ///< of the static monopole, whose h_tt tends to -2 alpha
  double alpha_error = 0;
};

/// Keeps a radial solver and its memory between sweeps. No result depends on earlier sweeps.
class Sweeper {
 public:
  explicit Sweeper(Solver solver = Solver::series, Factoriser factoriser = Factoriser::petsc);
  Sweeper(const Sweeper&) = delete;
  Sweeper& operator=(const Sweeper&) = delete;
  ~Sweeper();

  SweepSummary sweep(OrbitSampling& sampling, const SweepRequest& request,
                     const ModeConsumer& consumer, const Poll& poll = {});

  struct Workspace;

 private:
  std::unique_ptr<Workspace> workspace_;
};

/// The relative accuracy that sources need, if cancellation amplifies their errors by `growth`.
[[nodiscard]] double source_accuracy(int l, double accuracy, double growth);

}  // namespace apsis
