#include "inspiral/circuit.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

#include "apsis/error.hpp"
#include "inspiral/osculating.hpp"
#include "support/fft.hpp"
#include "support/lanes.hpp"

namespace apsis::inspiral {
namespace {

void fill_circuit(Circuit& x, Orbit orbit, const double* cosines, const double* sines,
                  const Acceleration* force) {
  const auto [p, e] = orbit;
  const std::size_t size = x.size();
  APSIS_NO_OVERLAP
  for (std::size_t j = 0; j < size; ++j) {
    const double c = cosines[j];
    const double s = sines[j];
    const OsculatingRates rates = osculating_rates(p, e * c, e * s, force[j]);
    const double per_time = 1 / rates.t;
    x.dq[j] = rates.t;
    x.dphi[j] = rates.phi;
    x.G_p[j] = rates.p * per_time;
    x.G_e[j] = (c * rates.forced_a + s * rates.forced_b) * per_time;
    x.G_chi[j] = (c * rates.forced_b - s * rates.forced_a) * per_time;
  }
  x.omega_r = 1 / mean(x.dq);
  const double advance = mean(x.dphi);
  x.omega_phi = advance * x.omega_r;
  x.dq *= x.omega_r;
  x.dphi -= advance * x.dq;
}

/// The highest harmonic of weight * f, relative to the mean magnitude.
double nyquist_share(const Samples& weight, const Samples& f) {
  double alternating = 0;
  double magnitude = 0;
  for (std::size_t j = 0; j < f.size(); j += 2) {
    alternating += weight[j] * f[j] - weight[j + 1] * f[j + 1];
    magnitude += 2 * std::abs(weight[j] * f[j]);
  }
  return magnitude > 0 ? std::abs(alternating) / magnitude : 0;
}

}  // namespace

PairSpectrum::PairSpectrum(const Samples& f, const Samples& g) : both_(f.size()) {
  for (std::size_t j = 0; j < f.size(); ++j) both_[j] = {f[j], g[j]};
  fft_forward(both_);
}

std::array<FourierTerm, 2> PairSpectrum::operator[](std::size_t n) const {
  const double scale = 1 / static_cast<double>(both_.size());
  if (n == 0) return {{{scale * both_[0].real(), 0}, {scale * both_[0].imag(), 0}}};
  const std::complex<double> even = scale * (both_[n] + both_[both_.size() - n]);
  const std::complex<double> odd = scale * (both_[n] - both_[both_.size() - n]);
  return {{{even.real(), -odd.imag()}, {even.imag(), odd.real()}}};
}

std::pair<Samples, Samples> PairSpectrum::antiderivatives() && {
  const std::size_t size = both_.size();
  both_[0] = both_[size / 2] = 0;
  // A forward transform of the mirrored spectrum goes back, and spares FFTW a second plan.
  for (std::size_t n = 1; n < size / 2; ++n) {
    const std::complex<double> factor(0, -1 / static_cast<double>(n * size));
    std::swap(both_[n], both_[size - n]);
    both_[n] *= -factor;
    both_[size - n] *= factor;
  }
  fft_forward(both_);
  std::pair result{Samples(size), Samples(size)};
  for (std::size_t j = 0; j < size; ++j) {
    result.first[j] = both_[j].real();
    result.second[j] = both_[j].imag();
  }
  return result;
}

double harmonic_decay(const Orbit& orbit) {
  return std::acosh(std::min(1.0, (orbit.p - 6) / 2) / std::abs(orbit.e));
}

const Circuit& CircuitSampler::sample(const Orbit& orbit, std::size_t size, ForceOrder order) {
  // Far more than an inspiral under a step needs, and some seconds of a force in Python.
  constexpr std::size_t most_rough_samples = 2'000'000;
  if (rough_) rough_samples_ += size;
  if (rough_samples_ > most_rough_samples) {
    throw InputError(model_.description() +
                     " is too rough to average: smooth its steps, or use the osculating method");
  }
  Circuit& x = circuit_;
  if (size != x.size()) {
    x.dq = x.dphi = x.G_p = x.G_e = x.G_chi = Samples(size);
    states_.resize(size);
    force_.resize(size);
    cosines_.resize(size);
    sines_.resize(size);
    for (std::size_t j = 0; j < size; ++j) {
      const double chi = 2 * std::numbers::pi * static_cast<double>(j) / static_cast<double>(size);
      cosines_[j] = std::cos(chi);
      sines_[j] = std::sin(chi);
    }
  }
  const auto [p, e] = orbit;
  for (std::size_t j = 0; j < size; ++j) {
    states_[j] = {p, std::abs(e), e * cosines_[j], e * sines_[j]};
  }
  if (order == ForceOrder::first) {
    model_.first_order_around(states_, force_);
  } else {
    std::ranges::transform(states_, force_.begin(),
                           [this](const OrbitState& state) { return model_.second_order(state); });
  }
  vectorised_short([&] { fill_circuit(x, orbit, cosines_.data(), sines_.data(), force_.data()); });
  if (!std::isfinite(mean(x.G_e))) refuse_non_finite_force(orbit);
  return x;
}

const Circuit& CircuitSampler::resolve(const Orbit& orbit, Resolving goal) {
  constexpr std::size_t most_points = 4096;
  constexpr std::size_t points_if_rough = 256;
  const double wanted = 6 + (goal == Resolving::averages ? 32 : 42) / harmonic_decay(orbit);
  auto size = static_cast<std::size_t>(
      fft_size(static_cast<int>(std::clamp(wanted, 16.0, double{most_points}))));
  const std::size_t limit =
      rough_ ? std::clamp(2 * size, points_if_rough, most_points) : most_points;
  for (;; size *= 2) {
    const Circuit& x = sample(orbit, size);
    const double share = std::max(nyquist_share(x.dq, x.G_p), nyquist_share(x.dq, x.G_e));
    // The error of a mean is the harmonic twice as high, which for a smooth force is the square.
    const bool smooth = share < 3e-7;
    if (smooth || 2 * size > limit) {
      rough_ = rough_ || !smooth;
      error_ = std::max(error_, smooth ? share * share : share);
      return x;
    }
  }
}

}  // namespace apsis::inspiral
