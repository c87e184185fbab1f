#include "force/particle_sum.hpp"

#include <algorithm>
#include <cmath>

namespace apsis {

ParticleSum::ParticleSum(const PointMass& mass, const std::vector<Particle>& way_out)
    : multipole_(mass.multipole()),
      energy_(mass.trajectory().constants().energy),
      sums_(way_out.size()) {
  // The tensor harmonics are Y divided by about l for each index; dY/dtheta is about l Y.
  const int extra = multipole_.parity() == Parity::odd ? 1 : 0;
  for (int i = 0; i < field_total; ++i) {
    weight_[i] =
        std::abs(mass.harmonic().amplitude()) * std::pow(multipole_.l + 0.5, -spin[i] - extra);
  }
  for (const Particle& x : way_out) {
    radii_.push_back(x.r);
    phases_.emplace_back(x, multipole_.m);
  }
}

// A metric component is h / 2r, counted twice for the partner -m, and meets (u^t)^2.
double ParticleSum::force_per_slope(int field, double r) const {
  const double ut = energy_ / (1 - 2 / r);
  return weight_[field] * ut * ut / r;
}

Lanes ParticleSum::add(const Batch& batch, const Lanes& weight,
                       const std::vector<WithSlope<Slots<Lanes>>>& modes) {
  const int first = first_field(multipole_.parity());
  Lanes largest = 0.0;
  vectorised([&] {
    for (std::size_t j = 0; j < sums_.size(); ++j) {
      const Complex<Lanes> phase = weight * phases_[j](batch);
      const double wavenumber = (multipole_.l + 1) / radii_[j];
      const Lanes rate2 = batch.omega * batch.omega + wavenumber * wavenumber;
      Lanes size2 = 0.0;
      for (int i = 0; i < slot_count(multipole_.parity()); ++i) {
        const std::array terms{modes[j].value[i], modes[j].slope[i],
                               batch.omega * modes[j].value[i]};
        for (int n = 0; n < 3; ++n) {
          sums_[j][0][n][i] += phase.re * terms[n];
          sums_[j][1][n][i] += phase.im * terms[n];
        }
        const double worth = force_per_slope(first + i, radii_[j]);
        size2 += (worth * worth) * (norm(terms[1]) + rate2 * norm(terms[0]));
      }
      largest = max(largest, size2);
    }
  });
  return weight * sqrt(largest);
}

std::vector<FieldJet> ParticleSum::total() const {
  const std::size_t intervals = sums_.size() - 1;
  std::vector<FieldJet> jets(2 * intervals);
  for (std::size_t j = 0; j < jets.size(); ++j) {
    const Sums& sums = sums_[j <= intervals ? j : 2 * intervals - j];
    const std::complex<double> turn(0, j <= intervals ? -1 : 1);
    for (int i = 0; i < slot_count(multipole_.parity()); ++i) {
      const auto sum = [&](int n, std::complex<double> factor) {
        const std::complex<double> z =
            factor * (sum_of_lanes(sums[0][n][i]) + turn * sum_of_lanes(sums[1][n][i]));
        return multipole_.m == 0 ? z.real() : z;
      };
      const int field = first_field(multipole_.parity()) + i;
      jets[j].value[field] = sum(0, 1);
      jets[j].dr[field] = sum(1, 1);
      jets[j].dt[field] = sum(2, {0, -1});
    }
  }
  return jets;
}

}  // namespace apsis
