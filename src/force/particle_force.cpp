#include "force/particle_force.hpp"

namespace apsis {
namespace {

// The orbit and the force lie in the equatorial plane, so indices run over t, r, phi.
enum Index { t, r, phi };
using Vector3 = std::array<double, 3>;
template <class T>
using Tensor3 = std::array<std::array<T, 3>, 3>;

Vector3 velocity(const Trajectory& trajectory, const Particle& x) {
  const OrbitConstants& constants = trajectory.constants();
  return {constants.energy / (1 - 2 / x.r), x.ur, constants.angular_momentum / (x.r * x.r)};
}

Tensor3<double> real_part(const Tensor3<std::complex<double>>& h, std::complex<double> factor) {
  Tensor3<double> part{};
  for (int a = 0; a < 3; ++a) {
    for (int b = 0; b < 3; ++b) part[a][b] = (factor * h[a][b]).real();
  }
  return part;
}

/// Builds metric components from fields, as in harmonics/fields.hpp.
class Reconstruction {
 public:
  Reconstruction(const Multipole& multipole, const EquatorialHarmonic& y, double radius)
      : r_(radius), f_(1 - 2 / radius), y_(y.value) {
    const double lambda = multipole.eigenvalue();
    const std::complex<double> im(0, multipole.m);
    if (multipole.l >= 1) {
      v1_ = y.dtheta / lambda;
      v2_ = im * y.value / lambda;
    }
    if (multipole.l >= 2) {
      t1_ = (2.0 * multipole.m * multipole.m - lambda) * y.value / (lambda * (lambda - 2));
      t2_ = 2.0 * im * y.dtheta / (lambda * (lambda - 2));
    }
  }

  [[nodiscard]] Tensor3<std::complex<double>> metric(const Fields& h) const {
    const auto tr = h[h2] * y_ / (2 * r_ * f_);
    const auto t_phi = (h[h4] * v2_ - h[h8] * v1_) / 2.0;
    const auto r_phi = (h[h5] * v2_ - h[h9] * v1_) / (2 * f_);
    return {{{(h[h1] + f_ * h[h6]) * y_ / (2 * r_), tr, t_phi},
             {tr, (h[h1] - f_ * h[h6]) * y_ / (2 * r_ * f_ * f_), r_phi},
             {t_phi, r_phi, r_ / 2 * (h[h3] * y_ - shear(h))}}};
  }

  [[nodiscard]] std::complex<double> theta_theta(const Fields& h) const {
    return r_ / 2 * (h[h3] * y_ + shear(h));
  }

  [[nodiscard]] Tensor3<std::complex<double>> metric_dr(const FieldJet& jet) const {
    const double df = 2 / (r_ * r_);
    // The factor f that stands with h6, and then the logarithmic slope of each overall factor.
    Fields slope = jet.dr;
    slope[h6] += df / f_ * jet.value[h6];
    const Tensor3<double> growth{{{-1 / r_, -1 / r_ - df / f_, 0},
                                  {-1 / r_ - df / f_, -1 / r_ - 2 * df / f_, -df / f_},
                                  {0, -df / f_, 1 / r_}}};
    auto result = metric(slope);
    const auto value = metric(jet.value);
    for (int a = 0; a < 3; ++a) {
      for (int b = 0; b < 3; ++b) result[a][b] += growth[a][b] * value[a][b];
    }
    return result;
  }

 private:
  [[nodiscard]] std::complex<double> shear(const Fields& h) const {
    return h[h7] * t1_ + h[h10] * t2_;
  }

  double r_;
  double f_;
  double y_;
  double v1_ = 0;
  std::complex<double> v2_;
  double t1_ = 0;
  std::complex<double> t2_;
};

}  // namespace

Quantities particle_quantities(const Trajectory& trajectory, const Particle& particle,
                               const Multipole& multipole, const EquatorialHarmonic& harmonic,
                               const FieldJet& h) {
  const double radius = particle.r;
  const double f = 1 - 2 / radius;
  const double pair = multipole.m == 0 ? 1 : 2;
  const Reconstruction basis(multipole, harmonic, radius);
  const auto mode = basis.metric(h.value);
  const Tensor3<double> metric = real_part(mode, pair);
  const std::array gradient{real_part(basis.metric(h.dt), pair),
                            real_part(basis.metric_dr(h), pair),
                            real_part(mode, {0, pair * multipole.m})};

  const Vector3 u = velocity(trajectory, particle);
  const double gravity = 1 / (radius * radius);
  const Vector3 christoffel{
      // Gamma^e_cd u^c u^d
      2 * gravity / f * u[t] * u[r],
      gravity * (f * u[t] * u[t] - u[r] * u[r] / f) - radius * f * u[phi] * u[phi],
      2 / radius * u[r] * u[phi]};
  Vector3 bracket{};
  double along = 0;
  for (int b = 0; b < 3; ++b) {
    for (int c = 0; c < 3; ++c) {
      bracket[b] -= christoffel[c] * metric[b][c];
      for (int d = 0; d < 3; ++d) {
        bracket[b] += (gradient[c][b][d] - gradient[b][c][d] / 2) * u[c] * u[d];
      }
    }
    along += u[b] * bracket[b];
  }
  return {bracket[t] / f - u[t] * along,
          -f * bracket[r] - u[r] * along,
          -gravity * bracket[phi] - u[phi] * along,
          metric[t][t],
          metric[t][r],
          metric[t][phi],
          metric[r][r],
          metric[r][phi],
          pair * basis.theta_theta(h.value).real(),
          metric[phi][phi]};
}

double metric_along_velocity(const Trajectory& trajectory, const Particle& particle,
                             const Quantities& quantities) {
  const Vector3 u = velocity(trajectory, particle);
  const Quantities& h = quantities;
  return h[metric_tt] * u[t] * u[t] + h[metric_rr] * u[r] * u[r] +
         h[metric_phi_phi] * u[phi] * u[phi] +
         2 * (h[metric_tr] * u[t] * u[r] + h[metric_t_phi] * u[t] * u[phi] +
              h[metric_r_phi] * u[r] * u[phi]);
}

}  // namespace apsis
