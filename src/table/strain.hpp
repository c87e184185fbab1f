#pragma once

// The strain of one orbit, in the form in which tables hold it. With the A_lmn of apsis/table.hpp,
//
//   h_lm = sum_n A_lmn exp(-i (m q_phi + n q_r)) = sum_j B_lmj exp(-i (m phi + j chi)),
//
// where phi and chi are those of the geodesic at t = q_r / Omega_r. As e changes, the spectrum in n
// moves by tens of harmonics and each A_lmn oscillates; the B_lmj stay smooth, and are fewer.

#include <complex>
#include <span>
#include <vector>

#include "apsis/force.hpp"
#include "apsis/table.hpp"
#include "orbit/trajectory.hpp"

namespace apsis {

/// A = (u7 + i u10) / (2 sqrt((l - 1) l (l + 1) (l + 2))) at null infinity, and 0 for l < 2.
[[nodiscard]] std::complex<double> strain_amplitude(const ModeAmplitude& mode);

/// The harmonics `first` to `last` of one (l, m).
struct StrainBand {
  int l = 0;
  int m = 0;
  int first = 0;
  int last = -1;

  [[nodiscard]] std::size_t size() const { return last - first + 1; }
  /// Widens it to hold the other's harmonics too.
  void include(const StrainBand& other);
};

struct Strain {
  static constexpr int highest_l = 1000;
  static constexpr int highest_harmonic = 4096;

  std::vector<StrainBand> bands;                  ///< in j, with m >= 0
  std::vector<std::complex<float>> coefficients;  ///< the B_lmj, band after band
  /// What the run and the cut leave out, in the two norms of InterpolatedAmplitudes.
  double error = 0;
  double strain_error = 0;

  /// Whether the bands are possible, and account for the coefficients.
  [[nodiscard]] bool is_consistent() const;
};

/// Weaker B_lmj are not kept, relative to the root of the sum of all their squares.
[[nodiscard]] double strain_cut(double flux_tolerance);

/// An A_lmn below this part of the cut is not followed.
inline constexpr double unseen = 0.5;

/// Drops the modes that add nothing to strain_of, which are most of them.
void keep_strain_modes(FluxResult& result);

/// From a run that kept its modes.
[[nodiscard]] Strain strain_of(const FluxResult& result);

/// The B_lmj of a band.
struct BandView {
  StrainBand band;
  std::span<const std::complex<double>> coefficients;
};

/// The A_lmn of a band, which is in n.
struct StrainSpectrum {
  StrainBand band;
  std::vector<std::complex<double>> amplitudes;
  double left_out = 0;  ///< the sum of |A_lmn| beyond the band, from its ends
};

/// Takes the B_lmj of one orbit to its A_lmn.
class SpectrumMaker {
 public:
  /// Harmonics are followed until they fall to `floor`.
  SpectrumMaker(const Orbit& orbit, double floor);

  /// The n that matter; for m = 0, of both signs.
  [[nodiscard]] StrainBand reach(const BandView& series) const;
  [[nodiscard]] std::vector<StrainSpectrum> spectra(std::span<const BandView> all) const;
  /// The root of the sum of |A|^2 is at most this times that of |B|^2.
  [[nodiscard]] double norm_ratio() const;

 private:
  /// d/dq_r of chi and of phi - Omega_phi t.
  struct Rates {
    double chi = 0;
    double dphi = 0;
  };

  Trajectory trajectory_;
  double floor_;
  double decay_;                  ///< far out, A_lmn falls as exp(-decay |n|)
  std::array<Rates, 7> rates_{};  ///< from periapsis to apoapsis
};

/// The bands of a strain, as views of `coefficients`, which this fills.
[[nodiscard]] std::vector<BandView> views_of(const Strain& strain,
                                             std::vector<std::complex<double>>& coefficients);

/// The root of the sum of squares.
[[nodiscard]] double norm_of(std::span<const std::complex<double>> values);

}  // namespace apsis
