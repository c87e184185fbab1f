#include "orbit/trajectory.hpp"

#include <boost/math/special_functions/ellint_rd.hpp>
#include <boost/math/special_functions/ellint_rf.hpp>
#include <boost/math/special_functions/ellint_rj.hpp>
#include <catch2/catch.hpp>
#include <cmath>
#include <numbers>
#include <random>

#include "apsis/error.hpp"
#include "orbit/sampling.hpp"

using namespace apsis;

namespace {

/// Legendre's integrals to the amplitude chi/2, by Carlson's, which allow a negative parameter.
struct Elliptic {
  Elliptic(double chi, double parameter)
      : s(std::sin(chi / 2)), x(1 - s * s), y(1 - parameter * s * s), m(parameter) {}
  [[nodiscard]] double first() const { return s * boost::math::ellint_rf(x, y, 1.0); }
  [[nodiscard]] double second() const {
    return first() - m * s * s * s / 3 * boost::math::ellint_rd(x, y, 1.0);
  }
  [[nodiscard]] double third(double n) const {
    return first() + n * s * s * s / 3 * boost::math::ellint_rj(x, y, 1.0, 1 - n * s * s);
  }
  double s, x, y, m;
};

/// Appendix A of Wei, Zhu, Zhang and Mei, with the signs of beta and gamma and the prefactor
/// mended.
double elliptic_time(const Orbit& orbit, double chi) {
  const auto [p, e] = orbit;
  const double y = 2 * e / (p - 2);
  const double z = 2 * e / (p - 6);
  const double a = 2 * e / (1 + e);
  const double b = -2 * y / (1 - y);
  const double g = -2 * z / (1 - z);
  const Elliptic integral(chi, g);
  const double d = 2 * (a - 1) * (a - b) * (g - a);
  const double bracket =
      a * a / d * integral.second() + a * (g - a) / d * integral.first() +
      (a * (2 * a * g + 2 * a - a * a - 3 * g) / d - a * b / ((a - b) * (a - b))) *
          integral.third(a) +
      b * b / ((a - b) * (a - b)) * integral.third(b) -
      a * a * a * std::sin(chi) / (std::numbers::sqrt2 * d) * std::sqrt(2 - g + g * std::cos(chi)) /
          (2 - a + a * std::cos(chi));
  return p * p * std::sqrt(((p - 2) * (p - 2) - 4 * e * e) / (p - 6)) / (p - 2) * 2 * bracket /
         ((1 + e) * (1 + e) * (1 - y) * std::sqrt(1 - z));
}

}  // namespace

TEST_CASE("the series for t and phi equal the elliptic forms") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < 40; ++trial) {
    const double e = 0.05 + 0.9 * unit(random);
    const Orbit orbit{6 + 2 * e + std::pow(10, 5 * unit(random) - 3), e};
    const double chi = 3.1 * unit(random);
    CAPTURE(orbit.p, e, chi);
    const OrbitPoint x = point_at(orbit, chi);
    const double gap = orbit.p - 6 - 2 * e;
    const double phi = 2 * std::sqrt(orbit.p / gap) * Elliptic(chi, -4 * e / gap).first();
    CHECK(std::abs(x.phi - phi) < 1e-11 * phi);
    CHECK(std::abs(x.t - elliptic_time(orbit, chi)) < 1e-11 * constants(orbit).radial_period);
  }
}

TEST_CASE("a circular orbit has Kepler's frequency and the epicyclic one") {
  const OrbitConstants c = constants({10, 0});
  CHECK(std::abs(c.azimuthal_frequency - std::pow(10, -1.5)) < 1e-16);
  CHECK(std::abs(c.radial_frequency - std::sqrt(0.4e-3)) < 1e-16);
  CHECK(std::abs(c.redshift - 1 / std::sqrt(0.7)) < 1e-15);
}

TEST_CASE("the three angles invert one another, and two quadratures agree") {
  const Orbit orbit = GENERATE(Orbit{10, 0.3}, Orbit{7.001, 0.5}, Orbit{30, 0.9});
  OrbitSampling sampling(orbit);
  const Trajectory& trajectory = sampling.trajectory();
  for (const double chi : {1e-3, 1.0, 3.1, 5.0, -8.0}) {
    CHECK(std::abs(trajectory.at_phase(trajectory.at_chi(chi).q).chi - chi) < 1e-11);
    CHECK(std::abs(trajectory.at_anomaly(trajectory.anomaly(chi)).chi - chi) < 1e-11);
  }
  const auto mean = [](const std::vector<WeightedParticle>& points) {
    double sum = 0;
    for (const WeightedParticle& x : points) sum += x.weight * std::cos(5 * x.q) / x.r;
    return sum;
  };
  CHECK(std::abs(mean(sampling.quadrature(128)) - mean(quadrature_between(trajectory, 0, 1e9, 5))) <
        1e-14);
}

TEST_CASE("unbound orbits are refused") {
  const Orbit orbit = GENERATE(Orbit{10, -0.1}, Orbit{10, 1}, Orbit{6.4, 0.2}, Orbit{NAN, 0},
                               Orbit{10, NAN}, Orbit{INFINITY, 0});
  CHECK_THROWS_AS(constants(orbit), InputError);
}
