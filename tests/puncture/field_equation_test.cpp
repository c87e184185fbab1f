// The puncture against Einstein's equations, by covariant finite differences.

#include <catch2/catch.hpp>
#include <map>
#include <numbers>

#include "puncture/local_metric.hpp"

using namespace apsis;
using namespace apsis::testing;

namespace {

using Components = std::vector<double>;  ///< of a covariant tensor, the last index fastest
using TensorField = std::function<Components(const Point&)>;

/// Gamma^a_bc of a diagonal metric.
double christoffel(const Point& x, int a, int b, int c) {
  const double r = x[1];
  const double f = 1 - 2 / r;
  const double s = std::sin(x[2]);
  const Tensor slope{{{},
                      {-2 / (r * r), -2 / (r * r * f * f), 2 * r, 2 * r * s * s},
                      {0, 0, 0, 2 * r * r * s * std::cos(x[2])},
                      {}}};
  return ((a == b ? slope[c][a] : 0) + (a == c ? slope[b][a] : 0) - (b == c ? slope[a][b] : 0)) /
         (2 * background(x)[a]);
}

/// The covariant derivative, whose index comes first.
TensorField gradient(const TensorField& field, const Point& step) {
  return [=](const Point& x) {
    const Components value = field(x);
    const std::size_t size = value.size();
    Components result(4 * size);
    for (int c = 0; c < 4; ++c) {
      for (const auto& [offset, weight] :
           {std::pair{-3, -1}, {-2, 9}, {-1, -45}, {1, 45}, {2, -9}, {3, 1}}) {
        Point y = x;
        y[c] += offset * step[c];
        const Components near = field(y);
        for (std::size_t n = 0; n < size; ++n)
          result[c * size + n] += weight * near[n] / (60 * step[c]);
      }
      for (std::size_t n = 0; n < size; ++n) {
        for (std::size_t stride = 1; stride < size; stride *= 4) {
          const std::size_t a = n / stride % 4;
          for (int e = 0; e < 4; ++e) {
            result[c * size + n] -=
                christoffel(x, e, c, static_cast<int>(a)) * value[n - a * stride + e * stride];
          }
        }
      }
    }
    return result;
  };
}

/// The norms of the Lorenz condition and of the linearised Ricci tensor. With the first, the second
/// is the wave operator Box hbar + 2 Riemann hbar.
std::array<double, 2> violations(int order, double distance) {
  const Trajectory trajectory({10, 0.3});
  const OrbitConstants& constants = trajectory.constants();
  const Particle centre = trajectory.at_chi(1.1);
  const double dt = distance / 150;
  std::map<long, std::pair<Particle, SingularField>> instants;
  const TensorField metric = [&](const Point& x) {
    const long tick = std::lround(x[0] / dt);
    if (!instants.contains(tick)) {
      const Particle now = trajectory.at_phase(centre.q + constants.radial_frequency * x[0]);
      instants.emplace(tick, std::pair(now, SingularField(trajectory, {&now, 1}, order)));
    }
    const auto& [particle, field] = instants.at(tick);
    Components flat;
    for (const Point& row : metric_near(
             field, x[1], x[2], x[3] - constants.azimuthal_frequency * x[0] - particle.dphi)) {
      flat.insert(flat.end(), row.begin(), row.end());
    }
    return flat;
  };
  const Point x{0, centre.r + 0.7 * distance, std::numbers::pi / 2 + 0.05 * distance,
                centre.dphi - 0.06 * distance};
  const Point step{dt, dt, dt / 10, dt / 10};
  const Components first = gradient(metric, step)(x);
  const Components second = gradient(gradient(metric, step), step)(x);
  const auto dd = [&](int d, int c, int a, int b) { return second[((d * 4 + c) * 4 + a) * 4 + b]; };
  const Point g = background(x);
  std::array<double, 2> norms{};
  for (int a = 0; a < 4; ++a) {
    double gauge = 0;
    for (int c = 0; c < 4; ++c)
      gauge += (first[(c * 4 + c) * 4 + a] - first[(a * 4 + c) * 4 + c] / 2) / g[c];
    norms[0] = std::hypot(norms[0], gauge / std::sqrt(std::abs(g[a])));
    for (int b = 0; b < 4; ++b) {
      double ricci = 0;
      for (int c = 0; c < 4; ++c)
        ricci += (dd(c, a, b, c) + dd(c, b, a, c) - dd(c, c, a, b) - dd(a, b, c, c)) / (2 * g[c]);
      norms[1] = std::hypot(norms[1], ricci / std::sqrt(std::abs(g[a] * g[b])));
    }
  }
  return norms;
}

}  // namespace

TEST_CASE("the gauge condition cancels to distance^n, and the wave operator to distance^(n-1)") {
  const int order = GENERATE(0, 1, 2, 4);
  CAPTURE(order);
  const double distance = order < 4 ? 0.4 : 1;  // small, but clear of the differences' noise
  const auto far = violations(order, distance);
  const auto near = violations(order, distance / 2);

  CHECK(std::lround(std::log2(far[0] / near[0])) == order);
  CHECK(std::lround(std::log2(far[1] / near[1])) == order - 1);
}
