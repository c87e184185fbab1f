#include "puncture/puncture.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

#include "harmonics/equator.hpp"
#include "orbit/geodesic.hpp"
#include "puncture/singular_field.hpp"
#include "support/chebyshev.hpp"

namespace apsis {
namespace {

using std::numbers::pi;
using Number = std::complex<double>;

/// The coefficients are analytic in 1/r up to the horizon and to 1/r = i/L.
int node_count(const Trajectory& trajectory) {
  const auto [p, e] = trajectory.orbit();
  if (e < 1e-20) return 1;
  const auto decay = [p = p, e = e](Number u) { return std::acosh((p * u - 1.0) / e).real(); };
  const double rate = std::min(decay(0.5), decay({0, 1 / trajectory.constants().angular_momentum}));
  return lane_count * static_cast<int>(std::ceil((38 / rate + 2) / lane_count));
}

/// The harmonics n = -1, 0, 1 in the bearing of each order of a series on the sphere y = 0, as
/// coefficients of |w|^order, by [n + 1][order + 2].
std::array<std::vector<Lanes>, 3> bearing_harmonics(const LocalSeries& series, const Lanes& b) {
  constexpr int points = 24;  // on a quadrant; rho has its zeros at least 0.88 off the real axis
  std::array<std::vector<Lanes>, 3> harmonics;
  harmonics.fill(std::vector<Lanes>(series.top() + 3, 0.0));
  const int span = 4 * series.top() + 12;
  std::vector<Lanes> x_power(span, 1.0);
  std::vector<Lanes> rho_power(2 * span + 1, 1.0);
  for (int j = 0; j < points; ++j) {
    const double cosine = std::cos((j + 0.5) * pi / (2 * points));
    const double sine2 = 1 - cosine * cosine;
    const Lanes rho = sqrt(b * b * (cosine * cosine) + sine2);
    for (int n = 1; n < span; ++n) {
      x_power[n] = x_power[n - 1] * b * cosine;
      rho_power[span + n] = rho_power[span + n - 1] * rho;
      rho_power[span - n] = 1.0 / rho_power[span + n];
    }
    series.for_terms([&](const LocalSeries::Shape& shape, int i, const Lanes& coefficient) {
      if (i != shape.degree || (shape.zeta_power == 1 && i % 2 == 1)) return;
      const Lanes term =
          coefficient * x_power[i] * rho_power[span + shape.rho_power] * (1.0 / points);
      const int q = shape.order() + 2;
      if (shape.zeta_power == 1) {
        harmonics[2][q] += sine2 * term;
        harmonics[0][q] -= sine2 * term;
      } else if (i % 2 == 1) {
        harmonics[2][q] += cosine * term;
        harmonics[0][q] += cosine * term;
      } else {
        harmonics[1][q] += term;
      }
    });
  }
  return harmonics;
}

/// With v = 2 sin(a/2), |w|^q = v^q cos(a/2)^beta (1 - v^2/4)^(-(q + beta)/2); expand the last.
Puncture::SphereExpansion smooth_at_antipode(const std::array<std::vector<Lanes>, 3>& harmonics,
                                             int spin_weight, int index) {
  Puncture::SphereExpansion expansion;
  for (int n = -1; n <= 1; ++n) {
    const int size = static_cast<int>(harmonics[n + 1].size());
    expansion[n + 1].assign(size, 0.0);
    for (int q = -2; q + 2 < size; ++q) {
      const double exponent = 0.5 * (q + std::abs(n - 2 * spin_weight));
      double term = lane(harmonics[n + 1][q + 2], index);
      for (int j = 0; q + 2 + 2 * j < size; ++j) {
        expansion[n + 1][q + 2 + 2 * j] += term;
        term *= (exponent + j) / (4 * (j + 1));
      }
    }
  }
  return expansion;
}

/// The overlap, over the sphere, of v^q cos(a/2)^beta with the part of eth^s Y_lm that goes as
/// (a/2)^|n| / |n|! exp(i n b). That part is a Jacobi polynomial (Gradshteyn and Ryzhik, 7.391.4).
double overlap(int l, int s, int n, int q) {
  const int alpha = std::abs(n);
  const int beta = std::abs(n - 2 * s);
  const int degree = l - (alpha + beta) / 2;
  if (degree < 0 || l < s || (q + alpha) % 2 == 0) return 0;
  const double power = 0.5 * (q + alpha);
  double value = 2 * pi * std::ldexp(boost::math::beta(power + 1, beta + 1.0), q + 1);
  for (int j = 0; j < degree; ++j) {
    value *= (beta + 1 + j) * (alpha - power + j) / ((alpha + 1 + j) * (beta + power + 2 + j));
  }
  return value;
}

/// The coefficients of those parts, by [s][n + 1]: eth^(s+1) Y, eth^s Y and eth-bar eth^s Y at the
/// particle. There eth + eth-bar = 2 d/dphi, which gives a recurrence.
std::array<std::array<Number, 3>, 3> local_harmonics(const Multipole& multipole) {
  const EquatorialHarmonic y(multipole);
  const Number im(0, multipole.m);
  const auto lowering = [&](int s) { return s * (s - 1.0) - multipole.eigenvalue(); };
  std::array<Number, 4> raised{y.value, im * y.value - Number(0, y.dtheta)};
  for (int s = 1; s < 3; ++s) raised[s + 1] = 2.0 * im * raised[s] - lowering(s) * raised[s - 1];
  return {{{raised[1], raised[0], 2.0 * im * raised[0] - raised[1]},
           {raised[2], raised[1], lowering(1) * raised[0]},
           {raised[3], raised[2], lowering(2) * raised[1]}}};
}

}  // namespace

Puncture::Puncture(const Trajectory& trajectory, int order, const Poll& poll)
    : trajectory_(&trajectory), order_(order), nodes_(node_count(trajectory)) {
  const int count = static_cast<int>(nodes_.size());
  const chebyshev::Nodes points(chebyshev::Kind::gauss, count);
  for (int first = 0; first < count; first += lane_count) {
    std::vector<Particle> instants;
    for (int j = first; j < std::min(count, first + lane_count); ++j) {
      instants.push_back(nodes_[j].particle = trajectory.at_chi(std::acos(points.points()[j])));
      for (int n = 0; n < count; ++n)
        nodes_[j].to_coefficient.push_back(points.to_coefficient(n, j));
    }
    const SingularField singular(trajectory, instants, order, poll);
    const Lanes b = singular.frame.coordinates(0.0, 1, 0)[0];
    for (int i = 0; i < slot_total; ++i) {
      const auto value = bearing_harmonics(singular.fields[i], b);
      const auto slope = bearing_harmonics(singular.frame.dr(singular.fields[i]), b);
      for (int j = 0; j < static_cast<int>(instants.size()); ++j) {
        nodes_[first + j].value[i] = smooth_at_antipode(value, spin[i], j);
        nodes_[first + j].slope[i] = smooth_at_antipode(slope, spin[i], j);
      }
    }
  }
}

PunctureMode Puncture::mode(const Multipole& multipole) const {
  const auto local = local_harmonics(multipole);
  std::array<SphereExpansion, 3> overlaps;
  for (int s = 0; s < 3; ++s) {
    for (int n = -1; n <= 1; ++n) {
      for (int q = -2; q <= order_; ++q)
        overlaps[s][n + 1].push_back(overlap(multipole.l, s, n, q));
    }
  }

  // The projection is h4 - i h8, and so on; one of the two vanishes by parity.
  const bool even = multipole.parity() == Parity::even;
  const auto project = [&](const std::array<SphereExpansion, slot_total>& expansions, double ur) {
    std::array<Fields, 2> parts{};
    for (int i = 0; i < slot_total; ++i) {
      if (!even && spin[i] == 0) continue;
      for (int n = -1; n <= 1; ++n) {
        const std::vector<double>& c = expansions[i][n + 1];
        double sum = std::inner_product(c.begin(), c.end(), overlaps[spin[i]][n + 1].begin(), 0.0);
        // Reversing t and phi together is a symmetry; h2 and h5 change sign under it.
        const bool odd_in_ur = (n != 0) != (i == h2 || i == h5);
        if (odd_in_ur) sum = ur == 0 ? 0 : sum / ur;
        parts[odd_in_ur ? 1 : 0][even ? i : odd_partner[i]] +=
            (even ? Number(sum) : Number(0, sum)) * std::conj(local[spin[i]][n + 1]);
      }
    }
    return parts;
  };

  PunctureMode mode(*trajectory_, multipole);
  mode.series_.resize(nodes_.size());
  for (const Node& node : nodes_) {
    const auto value = project(node.value, node.particle.ur);
    const auto slope = project(node.slope, node.particle.ur);
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      const double weight = node.to_coefficient[n];
      for (int part = 0; part < 2; ++part) {
        for (int i = 0; i < field_total; ++i) {
          mode.series_[n].value[part][i] += weight * value[part][i];
          mode.series_[n].slope[part][i] += weight * slope[part][i];
        }
      }
    }
  }
  return mode;
}

FieldJet PunctureMode::at(const Particle& particle) const {
  const auto [p, e] = trajectory_->orbit();
  const OrbitConstants& constants = trajectory_->constants();
  const double u = 1 / particle.r;
  const double momentum = constants.angular_momentum;
  const double dur_dt =
      (1 - 2 * u) / constants.energy * u * u * (momentum * momentum * u * (1 - 3 * u) - 1);
  const double dchi_dt = 1 / geodesic::dt_dchi(p, e * e, e * std::cos(particle.chi));
  const int first = first_field(multipole_.parity());
  const int last = first + slot_count(multipole_.parity());

  FieldJet jet;
  const Number step = std::polar(1.0, particle.chi);
  Number phase = 1;
  for (std::size_t n = 0; n < series_.size(); ++n, phase *= step) {
    const double rate = -static_cast<double>(n) * phase.imag() * dchi_dt;
    const auto& [value, slope] = series_[n];
    for (int i = first; i < last; ++i) {
      const Number c0 = value[0][i] + particle.ur * value[1][i];
      jet.value[i] += phase.real() * c0;
      jet.dr[i] += phase.real() * (slope[0][i] + particle.ur * slope[1][i]);
      jet.dt[i] += rate * c0 + (phase.real() * dur_dt) * value[1][i];
    }
  }
  const Number turning(0, multipole_.m * trajectory_->dphi_dt(particle));
  for (int i = first; i < last; ++i) {
    jet.dt[i] -= turning * jet.value[i] + trajectory_->dr_dt(particle) * jet.dr[i];
  }
  return jet;
}

}  // namespace apsis
