#include "second_order_waves/test_field.hpp"

#include <cmath>

#include "second_order_waves/teukolsky.hpp"

namespace apsis::second_order {
namespace {

/// (A, A, 0, -B, -B, 0, C) in even parity and i (-B, -B, C) in odd, from part(A), part(B), part(C).
template <class Metric, class Part>
RadialFields fields_of(Parity parity, const Metric& metric, const Part& part) {
  RadialFields a{};
  const auto set = [&](Field i, int n, Number factor) {
    a.value[i] = factor * part(metric[n].value);
    a.slope[i] = factor * part(metric[n].slope);
  };
  const bool odd = parity == Parity::odd;
  const Number unit = odd ? Number(0, 1) : 1;
  for (const Field i : {h4, h5}) set(odd ? odd_partner[i] : i, 1, -unit);
  set(odd ? h10 : h7, 2, unit);
  if (odd) return a;
  for (const Field i : {h1, h2}) set(i, 0, 1);
  return a;
}

}  // namespace

FieldJet TestField::jet(const RadialFields& a, Number factor) const {
  const Number rate(0, -omega());
  FieldJet jet;
  for (int i = 0; i < field_total; ++i) {
    jet.value[i] = factor * a.value[i];
    jet.dr[i] = factor * a.slope[i];
    jet.dt[i] = rate * jet.value[i];
  }
  return jet;
}

// particle_quantities gives the real part, and doubles it for m > 0.
std::array<Quantities, 2> TestField::quantities_at(const Particle& x, const RadialFields& a) const {
  const EquatorialHarmonic harmonic(multipole_);
  const Number factor = phase(x) * (multipole_.m == 0 ? 1 : 0.5);
  const auto real_part = [&](Number unit) {
    return particle_quantities(trajectory_, x, multipole_, harmonic, jet(a, unit * factor));
  };
  return {real_part(1), real_part({0, -1})};
}

ComplexCoupling TestField::coupling_at(const Particle& x, const RadialFields& a) const {
  const auto [re, im] = quantities_at(x, a);
  return {coupling(trajectory_, x, re), coupling(trajectory_, x, im)};
}

struct WaveTest::Solution : Teukolsky<Number> {
  using Teukolsky::Teukolsky;
};

WaveTest::WaveTest(const Trajectory& trajectory, const Multipole& multipole, int k)
    : TestField(trajectory, multipole, k),
      solution_(std::make_unique<Solution>(multipole.l, Number(0, -omega()))) {}

WaveTest::~WaveTest() = default;

RadialFields WaveTest::at(double r) const {
  return fields_of(multipole().parity(), solution_->whole(r), std::identity{});
}

std::vector<std::array<RadialFields, 3>> WaveTest::by_frequency(
    std::span<const double> radii) const {
  const Teukolsky<Taylor> solution(multipole().l, {Number(0, -omega()), Number(0, -1)});
  std::vector<std::array<RadialFields, 3>> series(radii.size());
  for (std::size_t j = 0; j < radii.size(); ++j) {
    const auto metric = solution.whole(radii[j]);
    for (int n = 0; n < 3; ++n) {
      series[j][n] =
          fields_of(multipole().parity(), metric, [n](const Taylor& z) { return z.c[n]; });
    }
  }
  return series;
}

// Here either wave is at most a few hundred times their sum.
bool WaveTest::is_in_wave_zone(double r) const {
  return std::abs(omega()) * r >= 0.6 * multipole().l;
}

// r* - K = 4 ln f.
std::array<RadialFields, 2> WaveTest::waves(double r) const {
  const Number turn = std::polar(1.0, 4 * omega() * std::log1p(-2 / r));
  const auto [outgoing, ingoing] = solution_->waves(r);
  return {fields_of(multipole().parity(), outgoing, [&](Number z) { return turn * z; }),
          fields_of(multipole().parity(), ingoing, [&](Number z) { return conj(turn) * z; })};
}

// The field is linear in omega.
std::vector<std::array<RadialFields, 3>> GaugeTest::by_frequency(
    std::span<const double> radii) const {
  std::vector<std::array<RadialFields, 3>> series;
  for (const double r : radii) {
    auto& terms =
        series.emplace_back(std::array{at(r), of_frequency(omega() + 1, r), RadialFields{}});
    accumulate(terms[1], -1, terms[0]);
  }
  return series;
}

// With the covariant xi = (a Y, b Y, c D_A Y), or D_A Y turned through a right angle in odd parity,
//
//   h_tt = 2 da/dt - f f' b,   h_tr = a' + db/dt - f' a / f,   h_rr = 2 b' + f' b / f,
//   h_tA = a + dc/dt,   h_rA = c' + b - 2 c / r,   h_AB = 2 r f b Omega_AB Y + 2 c D_A D_B Y.
RadialFields GaugeTest::of_frequency(double omega, double radius) const {
  const bool odd = multipole().parity() == Parity::odd;
  const double eigenvalue = multipole().eigenvalue();
  const Taylor r(radius, 1);
  const Taylor u = log(r / edge_[inner]) * log(edge_[outer] / r);
  const Taylor bump = u * u * u;
  const Taylor a = odd ? 0 : bump;
  const Taylor b = odd ? 0 : bump;
  const Taylor c = (1 / eigenvalue) * r * bump;
  const Taylor rate(Number(0, -omega), 0);
  const Taylor f = 1 - 2 / r;
  const Taylor df = 2 / (r * r);
  const Taylor tt = 2 * rate * a - f * df * b;
  const Taylor rr = 2 * b.derivative() + df / f * b;

  RadialFields fields{};
  const auto set = [&](Field even, const Taylor& h) {
    const Field i = odd ? odd_partner[even] : even;
    fields.value[i] = h.c[0];
    fields.slope[i] = h.c[1];
  };
  set(h4, 2 * eigenvalue * (a + rate * c));
  set(h5, 2 * eigenvalue * f * (c.derivative() + b - 2 * c / r));
  set(h7, 2 * eigenvalue * (eigenvalue - 2) * c / r);
  if (odd) return fields;
  set(h1, r * (tt + f * f * rr));
  set(h2, 2 * r * f * (a.derivative() + rate * b - df / f * a));
  set(h3, 4 * f * b - 2 * eigenvalue * c / r);
  set(h6, r / f * (tt - f * f * rr));
  return fields;
}

}  // namespace apsis::second_order
