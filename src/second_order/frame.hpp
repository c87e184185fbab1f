#pragma once

// One (l, m) of h_ab and D_c h_ab on the static frame e_0, e_1, e_(+-) = e_theta +- i e_phi.
//
// A component with s more indices + than - is a number times Y_s, the normalised eth^s Y_lm, where
// eth = d_theta + (i / sin) d_phi - s cot. Its conjugate has the same number times Y_(-s), or minus
// that in odd parity. So 30 numbers describe the mode.

#include <array>

#include "harmonics/slots.hpp"
#include "orbit/trajectory.hpp"
#include "second_order/vertex.hpp"

namespace apsis::second_order {

/// The Barack-Lousto-Sago fields of one parity, with their derivatives at constant t and r. The
/// lanes may be radii, times or frequencies.
struct ModeJet {
  Slots<Lanes> value;
  Slots<Lanes> dr;
  Slots<Lanes> dt;
};

/// Which of a mode's numbers stands behind each of the vertex's 50.
inline constexpr std::array<int, jet_size> amplitude_of = [] {
  std::array<int, jet_size> index{};
  for (int i = 1; i < jet_size; ++i) {
    index[i] = index[i - 1] + (vertex::components[i].part == vertex::imaginary ? 0 : 1);
  }
  return index;
}();
inline constexpr int amplitude_count = amplitude_of.back() + 1;
inline constexpr int metric_amplitudes = amplitude_of[metric_size];

using FrameAmplitudes = std::array<Complex<Lanes>, amplitude_count>;

struct FrameMode {
  FrameAmplitudes jet;
  std::array<Complex<Lanes>, metric_amplitudes> rate;  ///< d/dt of the first few, those of h_ab

  void scale(const Complex<Lanes>& factor);
};

/// The two angles q_phi and q_r of the orbit, and so its two actions L and J_r.
enum Angle : int { azimuthal, radial };
inline constexpr std::array angles{azimuthal, radial};
template <class T>
using ByAngle = std::array<T, 2>;

class Frame {
 public:
  explicit Frame(const Lanes& r);

  void project(const Multipole& multipole, const ModeJet& h, FrameMode& mode) const;
  /// d/dr at constant t of that projection, given also the jet of dh/dr.
  void differentiate(const Multipole& multipole, const ModeJet& h, const ModeJet& slope,
                     FrameMode& mode) const;

  /// With Q the bilinear form of the quadratic Lagrangian, and d/dt = Omega_A d/dq_A, this is
  /// dQ(a, conj b)/dOmega_A at fixed fields, integrated over the unit sphere.
  void frequency_derivative(const OrbitConstants& orbit, int m, const FrameMode& a,
                            const FrameMode& b, ByAngle<Complex<Lanes>>& result) const;

 private:
  Lanes over_r_;
  Lanes root_f_;
  Lanes over_root_f_;
};

/// The sum of the products of the amplitudes.
void contract(const FrameAmplitudes& source, const FrameAmplitudes& test, Complex<Lanes>& sum);

/// Reversing t and phi turns a retarded mode h_i(r) into the advanced one: its conjugate, or for
/// these fields minus that.
inline constexpr std::array<bool, field_total> flips_on_reversal{false, true,  false, true, false,
                                                                 false, false, false, true, true};

}  // namespace apsis::second_order
