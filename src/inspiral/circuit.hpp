#pragma once

// The osculating equations sampled once around a geodesic, at chi_j = 2 pi j / N.

#include <array>
#include <complex>
#include <utility>
#include <valarray>
#include <vector>

#include "apsis/force_model.hpp"

namespace apsis::inspiral {

using Samples = std::valarray<double>;

/// Of samples or of an expression in them, whose number is a multiple of four.
template <class Expression>
[[nodiscard]] double mean(const Expression& f) {
  std::array<double, 4> sums{};  // independent, so that the additions overlap
  for (std::size_t j = 0; j < f.size(); j += 4) {
    for (std::size_t k = 0; k < 4; ++k) sums[k] += f[j + k];
  }
  return ((sums[0] + sums[1]) + (sums[2] + sums[3])) / static_cast<double>(f.size());
}

/// The coefficients of cos(n chi) and sin(n chi).
struct FourierTerm {
  double cosine = 0;
  double sine = 0;
};

/// Two real functions, carried by one complex transform.
class PairSpectrum {
 public:
  PairSpectrum(const Samples& f, const Samples& g);

  [[nodiscard]] std::array<FourierTerm, 2> operator[](std::size_t n) const;
  /// In chi, of the functions less their means. They have zero mean themselves.
  [[nodiscard]] std::pair<Samples, Samples> antiderivatives() &&;

 private:
  std::vector<std::complex<double>> both_;
};

enum class ForceOrder { first, second };

struct Circuit {
  double omega_r = 0;
  double omega_phi = 0;
  Samples dq;     ///< dq_r/dchi, the weight of an average over time
  Samples dphi;   ///< d(phi - q_phi)/dchi
  Samples G_p;    ///< dp/dt over eps
  Samples G_e;    ///< de/dt over eps
  Samples G_chi;  ///< e times the forced part of dchi/dt, over eps

  [[nodiscard]] std::size_t size() const { return dq.size(); }
  /// Over time, which is over q_r.
  template <class Expression>
  [[nodiscard]] double average(const Expression& f) const {
    return mean(dq * f);
  }
};

/// The geodesic's harmonics in chi fall as exp(-decay n), set by its poles at r = infinity and
/// where p = 6 + 2 e cos(chi). The force is usually no sharper. Infinite for e = 0.
[[nodiscard]] double harmonic_decay(const Orbit& orbit);

enum class Resolving { averages, harmonics };

/// Samples circuits into storage that it reuses: each result lasts until the next call.
class CircuitSampler {
 public:
  explicit CircuitSampler(const ForceModel& model, bool rough = false)
      : model_(model), rough_(rough) {}

  [[nodiscard]] const ForceModel& model() const { return model_; }

  /// A negative e means the orbit of eccentricity -e with chi advanced by pi, so that a
  /// difference in e may straddle zero.
  const Circuit& sample(const Orbit& orbit, std::size_t size, ForceOrder order = ForceOrder::first);

  /// Samples on as many points as the averages need to reach rounding, up to a limit. The
  /// harmonics need a third more for nine digits.
  const Circuit& resolve(const Orbit& orbit, Resolving goal);

  /// The largest relative error so far of the averages on a resolved circuit.
  [[nodiscard]] double error() const { return error_; }
  /// Whether the force has a step or a kink. More points then gain little, so few are taken; and
  /// if the work still does not end, `sample` throws InputError.
  [[nodiscard]] bool rough() const { return rough_; }

 private:
  const ForceModel& model_;
  bool rough_;
  std::size_t rough_samples_ = 0;
  std::vector<double> cosines_;
  std::vector<double> sines_;
  std::vector<OrbitState> states_;
  std::vector<Acceleration> force_;
  Circuit circuit_;
  double error_ = 0;
};

}  // namespace apsis::inspiral
