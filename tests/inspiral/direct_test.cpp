#include <random>

#include "inspiral/models.hpp"
#include "inspiral/osculating.hpp"

namespace apsis::test {

TEST_CASE("the osculating equations balance energy and angular momentum, and leave r alone") {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (int trial = 0; trial < 200; ++trial) {
    const double e = trial == 0 ? 0 : 0.95 * uniform(random);
    const double p = 6.1 + 2 * e + 30 * uniform(random);
    const double chi = 7 * uniform(random);
    const OrbitState x{p, e, e * std::cos(chi), e * std::sin(chi)};
    const Acceleration f{uniform(random) - 0.5, (uniform(random) - 0.5) / p};
    const auto rates = inspiral::osculating_rates(p, x.e_cos_chi, x.e_sin_chi, f);
    CAPTURE(p, e, chi);

    // A complex step along the forced rates differentiates without cancellation.
    using Complex = std::complex<double>;
    const double h = 1e-40 * x.ut() / rates.t;
    const Complex pc(p, h * rates.p);
    const Complex a(x.e_cos_chi, h * rates.forced_a);
    const Complex b(x.e_sin_chi, h * rates.forced_b);
    const auto per_tau = [](Complex value) { return value.imag() * 1e40; };
    const double r = x.r();
    const double power = (x.ur() * f.r / (1 - 2 / r) + r * r * x.uphi() * f.phi) / x.ut();
    CHECK(per_tau(geodesic::energy(pc, a * a + b * b)) == Approx(power).margin(1e-11).epsilon(0));
    CHECK(per_tau(geodesic::angular_momentum(pc, a * a + b * b)) ==
          Approx(r * r * f.phi).epsilon(1e-9));
    CHECK(per_tau(geodesic::radial_velocity(pc, a * a + b * b, a, b)) == Approx(f.r).epsilon(1e-9));
    CHECK(std::abs(per_tau(pc / (1.0 + a))) < 1e-9 * r * r);
  }
}

TEST_CASE("direct integration meets an independent one in extended precision") {
  // An unpublished integration of (p, e, chi, phi) in t, in 80-bit arithmetic, itself checked in
  // harmonic Cartesian coordinates. It is good to 1e-10 in p, 1e-11 in e and 1e-7 in the phases.
  struct Row {
    double t, p, e, chi, phi;
  };
  struct Case {
    double eps, e0;
    std::vector<Row> rows;
  };
  const std::vector<Case> cases{
      {1e-3,
       0.1,
       {{10000, 19.9746319630586, 0.0995766275187, 92.2399542059, 110.2604996781},
        {1000000, 16.7569841010778, 0.0731611315652, 10229.5265084018, 12458.4169037406},
        {1700000, 9.9720312262005, 0.0274516140794, 20109.0853217378, 25632.6157244734}}},
      {1e-3,
       0.5,
       {{10000, 19.9731043440787, 0.4986342690102, 64.6290705677, 77.3766165432},
        {1000000, 17.1250416630356, 0.3886462601417, 7572.9158659247, 9212.9492067612},
        {1800000, 9.8311663019744, 0.1468583681666, 17442.0706476069, 22352.7162736181}}},
      {1e-3,
       0.9,
       {{10000, 19.9816990589851, 0.8986567201609, 9.3862376066, 11.2582123976},
        {2000000, 18.3603886802426, 0.7994426496444, 3069.4200218254, 3714.7009917513},
        {3600000, 10.7764078065609, 0.3426317387387, 12518.8045541402, 16041.0155966815}}},
      {1e-4,
       0.1,
       {{10000000, 16.7587511141949, 0.0731291720231, 102258.4668459204, 124533.4253455473},
        {17000000, 10.0020467472694, 0.0284845311940, 200960.4810708977, 256087.7101688019}}},
      {1e-4,
       0.5,
       {{10000000, 17.1348628965789, 0.3892712550092, 75613.3323528773, 91977.8240361805},
        {18000000, 9.9307708158545, 0.1486493343733, 173995.1665475137, 222789.0103098761}}},
      {1e-4,
       0.9,
       {{20000000, 18.4008247553741, 0.8021045752795, 30180.9946442940, 36515.3445985171},
        {36000000, 11.4344582013935, 0.3798872976786, 120896.9593242982, 154012.2850039793}}},
  };
  for (const Case& reference : cases) {
    std::vector<double> times;
    for (const Row& row : reference.rows) times.push_back(row.t);
    const Inspiral run =
        evolve(pn(), {{20, reference.e0}}, reference.eps, osculating, at_times(times));
    REQUIRE(run.points.size() == times.size());
    CHECK(run.converged);
    for (std::size_t j = 0; j < times.size(); ++j) {
      const Row& row = reference.rows[j];
      const InspiralPoint& point = run.points[j];
      CAPTURE(reference.eps, reference.e0, row.t);
      CHECK(std::abs(point.p - row.p) < std::min(1e-8, point.p_error + 1e-10));
      CHECK(std::abs(point.e - row.e) < std::min(1e-8, point.e_error + 1e-11));
      CHECK(std::abs(point.chi - row.chi) < std::min(1e-5, point.chi_error + 1e-7));
      CHECK(std::abs(point.phi - row.phi) < std::min(1e-5, point.phi_error + 1e-7));
    }
  }
}

TEST_CASE("without a force, every method follows the geodesic") {
  CustomForce none;
  none.first = [](const OrbitState&) { return Acceleration{}; };
  const Orbit orbit = GENERATE(Orbit{10, 0}, Orbit{7.3, 0.6}, Orbit{30, 0.9});
  const OrbitPoint from = point_at(orbit, -2);
  const OrbitPoint to = point_at(orbit, 100);
  for (const InspiralMethod method : all_methods) {
    CAPTURE(orbit.p, name(method));
    const Inspiral run =
        evolve(none, {orbit, -2, from.phi}, 1e-3, method, at_times({to.t - from.t}));
    CHECK(run.stop == InspiralStop::time);
    CHECK(run.end.p == Approx(orbit.p).epsilon(1e-13));
    CHECK(run.end.r == Approx(to.r).epsilon(1e-6));
    CHECK(run.end.phi == Approx(to.phi).epsilon(1e-8));
    if (orbit.e == 0) continue;
    CHECK(run.end.chi == Approx(100).epsilon(1e-8));
    CHECK(run.end.q_r == Approx(constants(orbit).radial_frequency * to.t).epsilon(1e-8));
    CHECK(run.end.q_phi == Approx(constants(orbit).azimuthal_frequency * to.t).epsilon(1e-8));
  }
}

TEST_CASE("a circular start is an ordinary one for direct integration") {
  const Sampling times = evenly(400, 2e4);
  const Inspiral circular = evolve(pn(), {{20, 0}}, 1e-3, osculating, times);
  const Differences near(circular, evolve(pn(), {{20, 1e-12}}, 1e-3, osculating, times));
  CHECK(near.e < 2e-12);
  CHECK(near.phi < 1e-9);

  // A constant radial force, suddenly applied, swings r by twice the shift of its equilibrium.
  const double omega_r = constants({20, 0}).radial_frequency * OrbitState{20, 0, 0, 0}.ut();
  const double swing = 2 * 1e-3 * pn().first_order({20, 0, 0, 0}).r / (omega_r * omega_r);
  const auto widest = std::ranges::max(circular.points, {}, &InspiralPoint::e);
  CHECK(widest.e == Approx(std::abs(swing) / 20).epsilon(0.02));
}

TEST_CASE("the times asked for do not change the direct integration") {
  const Inspiral few = evolve(pn(), {{12, 0.4}}, 1e-3, osculating, at_times({3e4}));
  const Inspiral many = evolve(pn(), {{12, 0.4}}, 1e-3, osculating, evenly(500, 3e4));
  CHECK(many.points.size() == 500);
  CHECK(few.points.back().phi == many.points.back().phi);
}

TEST_CASE("the steps follow a force that is sharper than the orbit") {
  CustomForce ring;  // drag within a narrow ring
  ring.first = [](const OrbitState& x) {
    const double drag = 1e-3 * std::exp(-8 * (x.r() - 14) * (x.r() - 14));
    return Acceleration{-drag * x.ur(), -drag * x.uphi()};
  };
  const Differences errors = expansion_errors(ring, {{12, 0.4}}, 1e-3, 30);
  CHECK(errors.phi < 1e-4);
  CHECK(errors.p < 1e-7);
}

}  // namespace apsis::test
