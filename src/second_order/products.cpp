#include "second_order/products.hpp"

#include <cmath>

namespace apsis::second_order {
namespace {

/// Visits everything in its stored order; `Whole` may be const.
template <class Whole, class Visit>
void for_values(Whole& products, const Visit& visit) {
  for (auto& by_angle : products.tests) {
    for (auto& test : by_angle) {
      visit(test.bulk);
      visit(test.top);
      visit(test.response);
      for (auto& term : test.split) visit(term);
    }
  }
  for (auto& action : products.actions) visit(action);
}

}  // namespace

Products::Products(const Resolution& resolution)
    : tests(own_test(resolution) + 1), actions(resolution.lmax + 1) {
  for (std::size_t test = 0; test < tests.size(); ++test) {
    for (TestProducts& one : tests[test]) {
      one.split.resize(resolution.lmax + 1 - degree_of(resolution, test));
    }
  }
}

std::vector<double> Products::pack() const {
  std::vector<double> data;
  for_values(*this, [&](const auto& value) { append(data, value); });
  return data;
}

void Products::unpack(Section data) {
  SectionReader reader(data);
  for_values(*this, [&](auto& value) { reader.read(value); });
}

// 2 D_(a xi_b) with xi_r = b Y, where b is a bump across the tube, has h_tt = -f f' b, h_tr =
// db/dt, h_rr = 2 b' + f' b / f, h_rA = b D_A Y, and 2 r f b times the metric of the unit sphere.
FieldJet own_test_field(const Layout& layout, const Particle& x, double r) {
  const double below = std::log(r / layout.edge[inner]);
  const double above = std::log(layout.edge[outer] / r);
  const double u = below * above;
  const double du = (above - below) / r;
  const double ddu = -(2 + above - below) / (r * r);
  const double b = u * u * u;
  const double db = 3 * u * u * du;
  const double ddb = 6 * u * du * du + 3 * u * u * ddu;

  const double f = 1 - 2 / r;
  const double df = 2 / (r * r);
  const std::complex<double> rate(0, -layout.trajectory().frequency(own_multipole.m, 0));
  const std::complex<double> turn = std::polar(1.0, own_multipole.m * x.dphi);
  FieldJet jet;
  const auto set = [&](Field i, std::complex<double> factor, double value, double slope) {
    jet.value[i] = turn * factor * value;
    jet.dr[i] = turn * factor * slope;
    jet.dt[i] = rate * jet.value[i];
  };
  set(h1, 2, r * f * f * db, f * (1 + 2 / r) * db + r * f * f * ddb);
  set(h2, 2.0 * rate, r * f * b, b + r * f * db);
  set(h3, 4, f * b, df * b + f * db);
  set(h5, 2 * own_multipole.eigenvalue(), f * b, df * b + f * db);
  set(h6, -2, r * (df * b + f * db), -df * b + (1 + 2 / r) * db + r * f * ddb);
  return jet;
}

}  // namespace apsis::second_order
