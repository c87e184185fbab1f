#pragma once

// Products of modes, formed on a Gauss grid in (cos theta, phi) on which their integrals are exact.
// Every field here is symmetric about the equator, so the northern half is enough.

#include <map>
#include <span>
#include <vector>

#include "apsis/force.hpp"
#include "second_order/frame.hpp"

namespace apsis::second_order {

/// The place of (l, m) in a list of all those with m >= 0.
[[nodiscard]] constexpr std::size_t mode_index(int l, int m) {
  return static_cast<std::size_t>(l) * (l + 1) / 2 + m;
}
[[nodiscard]] constexpr std::size_t mode_count(int lmax) { return mode_index(lmax + 1, 0); }

/// A real field on eight spheres, by mode_index. Each m > 0 stands for -m too.
using SphereField = std::span<const FrameMode>;

/// A covector on fields. Its value on one (l, m) is the real part of `contract`.
using SphereSource = std::vector<FrameAmplitudes>;

/// The multipoles first <= l <= last.
struct Degrees {
  int first = 0;
  int last = 0;
};

class SphereProducts {
 public:
  /// It is called for every ring, as other ranks wait that long for an answer.
  void set_poll(Poll poll) { poll_ = std::move(poll); }

  /// For each factor, a range of the multipoles of h, the integral of V(factor, whole, .) over the
  /// unit sphere, on the multipoles up to `test_l`. The whole is h up to `whole_l`.
  void multiply(SphereField h, std::span<const Degrees> factors, int whole_l, int test_l,
                std::span<SphereSource> sources) {
    multiply(h, factors, h, whole_l, test_l, sources);
  }
  /// The same, with the factors taken from another field.
  void multiply(SphereField split, std::span<const Degrees> factors, SphereField h, int whole_l,
                int test_l, std::span<SphereSource> sources);

 private:
  /// (Y_s + Y_(-s)) / 2 and (Y_s - Y_(-s)) / 2 for s <= 3, doubled if m > 0.
  using Harmonics = std::array<std::array<double, 4>, 2>;

  struct Grid {
    explicit Grid(int band);

    std::vector<double> weights;                    ///< of a point of each ring
    std::vector<std::vector<Harmonics>> harmonics;  ///< by [ring][mode_index]
    /// exp(i m phi) on the first quarter of a ring, by [point][m].
    std::vector<std::vector<std::complex<double>>> turns;
  };

  void sum_over_l(SphereField h, const Degrees& degrees, std::span<const Harmonics> harmonics);
  void sum_over_m(const Grid& grid, int last_m, std::vector<PointJet>& ring) const;
  void project_on_m(const Grid& grid, int last_m, const std::vector<PointJet>& ring);
  void project_on_l(std::span<const Harmonics> harmonics, double weight, int test_l,
                    SphereSource& source) const;

  Poll poll_;
  std::map<int, Grid> grids_;
  std::vector<std::array<Complex<Lanes>, jet_size>> by_m_;  ///< one ring's Fourier coefficients
  std::vector<PointJet> whole_;
  std::vector<PointJet> factor_;
};

}  // namespace apsis::second_order
