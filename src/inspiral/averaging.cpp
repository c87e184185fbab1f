#include "inspiral/averaging.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "apsis/error.hpp"
#include "inspiral/circuit.hpp"
#include "inspiral/osculating.hpp"
#include "inspiral/request.hpp"

namespace apsis::inspiral {
namespace {

/// The derivative of a circuit and of its averages along a line in the (p, e) plane.
struct Slope : Circuit {
  double mean_G_p = 0;
  double mean_G_e = 0;

  explicit Slope(std::size_t size) { dq = dphi = G_p = G_e = Samples(size); }

  void add(double weight, const Circuit& x) {
    omega_r += weight * x.omega_r;
    omega_phi += weight * x.omega_phi;
    dq += weight * x.dq;
    dphi += weight * x.dphi;
    G_p += weight * x.G_p;
    G_e += weight * x.G_e;
    mean_G_p += weight * x.average(x.G_p);
    mean_G_e += weight * x.average(x.G_e);
  }
};

/// Adds `weight` times the derivative along (dp, de), by a second-order difference that stays in
/// the model's region. Returns false if there is no room for one.
bool add_derivative(Slope& slope, CircuitSampler& sampler, const Orbit& orbit,
                    const Circuit& centre, const Orbit& direction, double weight) {
  // This step balances truncation and rounding near 1e-10. As a power of two it is exact in p.
  // On a rough force the step must carry the edge past several samples.
  const double scale = direction.e == 0 ? gap_of(orbit) : std::min(gap_of(orbit) / 2, 1 - orbit.e);
  const double h = std::ldexp(1.0, std::ilogb((sampler.rough() ? 5e-2 : 2e-5) * scale));
  const auto shifted = [&](double n) {
    return Orbit{orbit.p + n * h * direction.p, orbit.e + n * h * direction.e};
  };
  const auto allowed = [&](double n) {
    return sampler.model().contains({shifted(n).p, std::abs(shifted(n).e)});
  };
  const auto add = [&](double n, double coefficient) {
    slope.add(weight * coefficient / h, sampler.sample(shifted(n), centre.size()));
  };

  if (allowed(1) && allowed(-1)) {
    add(1, 0.5);
    add(-1, -0.5);
    return true;
  }
  const double side = allowed(2) ? 1 : -1;
  if (!allowed(2 * side)) return false;
  slope.add(weight * -1.5 * side / h, centre);
  add(side, 2 * side);
  add(2 * side, -0.5 * side);
  return true;
}

/// The derivatives in p and in e.
std::pair<Slope, Slope> gradient(CircuitSampler& sampler, const Orbit& orbit,
                                 const Circuit& centre) {
  std::pair slopes{Slope(centre.size()), Slope(centre.size())};
  const auto add = [&](Slope& slope, const Orbit& direction, double weight) {
    return add_derivative(slope, sampler, orbit, centre, direction, weight);
  };
  // In a table's corner both ways in e lead outside, but one parallel to the separatrix does not.
  const bool found = add(slopes.first, {1, 0}, 1) &&
                     (add(slopes.second, {0, 1}, 1) ||
                      (add(slopes.second, {2, 1}, 1) && add(slopes.second, {1, 0}, -2)));
  if (!found) {
    throw InputError("the region of " + sampler.model().description() +
                     " is too narrow for the derivatives that a two-timescale method needs");
  }
  return slopes;
}

/// Integrals over time of two functions less their averages, with zero average themselves.
std::pair<Samples, Samples> time_integrals(const Circuit& x, const Samples& f, const Samples& g) {
  auto integrals =
      PairSpectrum(x.dq * (f - x.average(f)), x.dq * (g - x.average(g))).antiderivatives();
  for (Samples* integral : {&integrals.first, &integrals.second}) {
    *integral -= x.average(*integral);
    *integral /= x.omega_r;
  }
  return integrals;
}

/// The harmonics of three even rates' antiderivatives, and of the four wobbles.
std::vector<Harmonic> collect_harmonics(const std::array<const Circuit*, 3>& geodesic,
                                        const std::array<Samples, 4>& wobbles) {
  constexpr std::array parts{&GeodesicTerm::value, &GeodesicTerm::d_dp, &GeodesicTerm::d_de};
  constexpr std::array elements{&Harmonic::p, &Harmonic::e, &Harmonic::e_chi, &Harmonic::azimuth};
  std::vector<Harmonic> harmonics(wobbles[0].size() / 2);
  std::size_t needed = 2;

  for (std::size_t k = 0; k < parts.size(); ++k) {
    const PairSpectrum spectrum(geodesic[k]->dq, geodesic[k]->dphi);
    for (std::size_t n = 1; n < harmonics.size(); ++n) {
      const auto [dq, dphi] = spectrum[n];
      harmonics[n].q_r.*parts[k] = dq.cosine / static_cast<double>(n);
      harmonics[n].phi.*parts[k] = dphi.cosine / static_cast<double>(n);
      if (k == 0 && std::abs(dq.cosine) + std::abs(dphi.cosine) > 1e-8) needed = n + 1;
    }
  }
  for (std::size_t k = 0; k < elements.size(); k += 2) {
    const PairSpectrum spectrum(wobbles[k], wobbles[k + 1]);
    const double scale =
        std::max({1.0, std::abs(wobbles[k]).max(), std::abs(wobbles[k + 1]).max()});
    for (std::size_t n = 0; n < harmonics.size(); ++n) {
      const auto terms = spectrum[n];
      for (std::size_t i = 0; i < 2; ++i) {
        harmonics[n].*elements[k + i] = terms[i];
        if (std::abs(terms[i].cosine) + std::abs(terms[i].sine) > 1e-8 * scale) {
          needed = std::max(needed, n + 1);
        }
      }
    }
  }
  harmonics.resize(needed);
  return harmonics;
}

NextOrder eccentric_next_order(CircuitSampler& sampler, const Orbit& orbit) {
  const ForceModel& model = sampler.model();
  const double e = orbit.e;
  const Circuit x = sampler.resolve(orbit, Resolving::harmonics);
  const auto [d_p, d_e] = gradient(sampler, orbit, x);
  const double mean_G_p = x.average(x.G_p);
  const double mean_G_e = x.average(x.G_e);

  // Derivatives at fixed chi of q_r and of phi - q_phi, and the forced rates of the two angles.
  const auto [q_p, phi_p] = PairSpectrum(d_p.dq, d_p.dphi).antiderivatives();
  const auto [q_e, phi_e] = PairSpectrum(d_e.dq, d_e.dphi).antiderivatives();
  const Samples g_r = x.dq * x.G_chi / e + x.G_p * q_p + x.G_e * q_e;
  const Samples g_phi = -x.dphi * x.G_chi / e - x.G_p * phi_p - x.G_e * phi_e;

  const auto [J_p, J_e] = time_integrals(x, x.G_p, x.G_e);
  const Samples h_r = g_r - x.average(g_r) + J_p * d_p.omega_r + J_e * d_e.omega_r;
  const auto [J_r, J_phi] =
      time_integrals(x, h_r, g_phi + J_p * d_p.omega_phi + J_e * d_e.omega_phi);
  const Samples J_chi = (J_r - J_p * q_p - J_e * q_e) / x.dq;

  // S_i needs derivatives of G_i at fixed q_r. Their term in dG_i/dchi is integrated by parts,
  // which puts it into this common factor of the oscillating G_i.
  const Samples factor = ((x.G_p - mean_G_p) * q_p + (x.G_e - mean_G_e) * q_e - h_r) / x.omega_r +
                         (J_p * d_p.dq + J_e * d_e.dq) / x.dq;
  double S_p = x.average(J_p * d_p.G_p + J_e * d_e.G_p + (x.G_p - mean_G_p) * factor);
  double S_e = x.average(J_p * d_p.G_e + J_e * d_e.G_e + (x.G_e - mean_G_e) * factor);
  if (model.has_second_order()) {
    const Circuit& second = sampler.sample(orbit, x.size(), ForceOrder::second);
    S_p += x.average(second.G_p);
    S_e += x.average(second.G_e);
  }
  const double alpha = model.alpha(orbit);
  if (!std::isfinite(alpha)) refuse_non_finite_force(orbit);

  return {.rates = {.p = {mean_G_p, d_p.mean_G_p, d_e.mean_G_p, S_p},
                    .log_e = {mean_G_e / e, d_p.mean_G_e / e, (d_e.mean_G_e - mean_G_e / e) / e,
                              S_e / e},
                    .time = {1, 0, 0, alpha},
                    .q_r = {x.omega_r, d_p.omega_r, d_e.omega_r, x.average(g_r)},
                    .q_phi = {x.omega_phi, d_p.omega_phi, d_e.omega_phi, x.average(g_phi)}},
          .harmonics = collect_harmonics(
              {&x, &d_p, &d_e},
              {J_p, J_e, e * J_chi, J_phi + x.dphi * J_chi + J_p * phi_p + J_e * phi_e})};
}

/// Multiplies the eccentricity of a nearly circular orbit by `ratio`. The n-th harmonic of a
/// smooth function of (e cos chi, e sin chi) goes as e^n; that of a component along or across
/// the eccentricity vector goes as e^|n - 1|.
void shrink_eccentricity(NextOrder& next, double ratio) {
  auto& rates = next.rates;
  for (ExpandedRate* rate : {&rates.p, &rates.log_e, &rates.q_r, &rates.q_phi}) rate->d_de *= ratio;
  double scalar = 1;
  double component = ratio;
  const auto scale = [](FourierTerm& term, double by) {
    term = {term.cosine * by, term.sine * by};
  };
  for (Harmonic& harmonic : next.harmonics) {
    for (GeodesicTerm* term : {&harmonic.q_r, &harmonic.phi}) {
      *term = {term->value * scalar, term->d_dp * scalar, term->d_de * component};
    }
    scale(harmonic.p, scalar);
    scale(harmonic.azimuth, scalar);
    scale(harmonic.e, component);
    scale(harmonic.e_chi, component);
    component = scalar;
    scalar *= ratio;
  }
}

}  // namespace

Orbit eccentric_enough(const Orbit& orbit) { return {orbit.p, std::max(orbit.e, nearly_circular)}; }

SlowRates<double> leading_order(CircuitSampler& sampler, const Orbit& orbit) {
  const Circuit& x = sampler.resolve(orbit, Resolving::averages);
  SlowRates<double> rates{x.average(x.G_p), 0, 1, x.omega_r, x.omega_phi};
  rates.log_e = orbit.e >= nearly_circular ? x.average(x.G_e) / orbit.e
                                           : leading_order(sampler, eccentric_enough(orbit)).log_e;
  return rates;
}

NextOrder next_order(CircuitSampler& sampler, const Orbit& orbit) {
  NextOrder next = eccentric_next_order(sampler, eccentric_enough(orbit));
  if (orbit.e < nearly_circular) shrink_eccentricity(next, orbit.e / nearly_circular);
  return next;
}

}  // namespace apsis::inspiral
