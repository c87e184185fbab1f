// The variation of the action is -sqrt(-G) Einstein^ab / 16 pi. So for any periodic h and psi on
// flat space, the mean of V(h, h, psi) / 2 is that of the term in eps^2 of the Einstein tensor of
// G = eta + eps h, paired with psi.

#include "second_order/vertex.hpp"

#include <Eigen/Core>
#include <Eigen/LU>
#include <catch2/catch.hpp>
#include <complex>
#include <numbers>
#include <random>

namespace {

using Matrix = Eigen::Matrix4d;
template <class T>
using Four = std::array<T, 4>;

/// A symmetric tensor at a point, with its first and second derivatives.
struct Tensor {
  Tensor() {
    first.fill(value);
    second.fill(first);
  }

  /// Adds polarisation * cos(k . x), at the point where k . x = phase.
  void add_wave(const Matrix& polarisation, const Four<double>& k, double phase) {
    value += std::cos(phase) * polarisation;
    for (int c = 0; c < 4; ++c) {
      first[c] -= k[c] * std::sin(phase) * polarisation;
      for (int d = 0; d < 4; ++d) second[c][d] -= k[c] * k[d] * std::cos(phase) * polarisation;
    }
  }

  Matrix value = Matrix::Zero();
  Four<Matrix> first;
  Four<Four<Matrix>> second;
};

/// Gamma_(a m n) for one m, by (a, n), from the derivatives of a metric.
Matrix christoffel(const Four<Matrix>& slope, int m) {
  Matrix gamma;
  for (int a = 0; a < 4; ++a) {
    for (int n = 0; n < 4; ++n)
      gamma(a, n) = (slope[m](a, n) + slope[n](a, m) - slope[a](m, n)) / 2;
  }
  return gamma;
}

/// sqrt(-G) Einstein^ab of G = eta + eps h, with nothing expanded.
Matrix einstein_density(const Tensor& h, double eps) {
  const Matrix metric = Matrix(Eigen::Vector4d(-1, 1, 1, 1).asDiagonal()) + eps * h.value;
  const Matrix inverse = metric.inverse();
  Four<Matrix> gamma;
  for (int m = 0; m < 4; ++m) gamma[m] = eps * inverse * christoffel(h.first, m);
  const auto slope = [&](int c, int m) -> Matrix {
    return eps * inverse * (christoffel(h.second[c], m) - h.first[c] * gamma[m]);
  };
  Matrix ricci = Matrix::Zero();
  for (int c = 0; c < 4; ++c) {
    for (int m = 0; m < 4; ++m) {
      const Matrix curvature =
          slope(c, m) - slope(m, c) + gamma[c] * gamma[m] - gamma[m] * gamma[c];
      ricci.row(m) += curvature.row(c);
    }
  }
  const Matrix mixed = inverse * ricci;
  return std::sqrt(-metric.determinant()) * (mixed * inverse - mixed.trace() / 2 * inverse);
}

/// The vertex's 50 numbers, on the frame e_0, e_1, e_2 + i e_3, e_2 - i e_3.
std::array<double, apsis::second_order::jet_size> on_frame(const Tensor& h) {
  namespace vertex = apsis::second_order::vertex;
  using Number = std::complex<double>;
  const Four<Four<Number>> frame{
      {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, Number(0, 1)}, {0, 0, 1, Number(0, -1)}}};
  const auto project = [&](const Matrix& t, int a, int b) {
    Number sum = 0;
    for (int n = 0; n < 16; ++n) sum += frame[a][n / 4] * frame[b][n % 4] * t(n / 4, n % 4);
    return sum;
  };
  std::array<double, apsis::second_order::jet_size> jet{};
  for (std::size_t i = 0; i < jet.size(); ++i) {
    const vertex::Component& x = vertex::components[i];
    Number z = x.c < 0 ? project(h.value, x.a, x.b) : 0;
    for (int c = 0; c < 4 && x.c >= 0; ++c) z += frame[x.c][c] * project(h.first[c], x.a, x.b);
    jet[i] = x.part == vertex::imaginary ? z.imag() : z.real();
  }
  return jet;
}

}  // namespace

TEST_CASE("the vertex gives the exact Einstein tensor of a random metric at second order") {
  using apsis::lane_count;
  using apsis::second_order::PointJet;
  std::mt19937 engine(GENERATE(1, 2, 3));
  const auto random = [&] { return std::uniform_real_distribution(-1.0, 1.0)(engine); };
  std::array<Matrix, 3> polarisations;
  for (Matrix& polarisation : polarisations) {
    const Matrix any = Matrix::NullaryExpr(random);
    polarisation = any + any.transpose();
  }
  // Two waves make h, and psi has the sum of their wave vectors.
  std::array<Four<double>, 3> k{};
  for (int c = 0; c < 4; ++c) {
    k[0][c] = random();
    k[1][c] = random();
    k[2][c] = k[0][c] + k[1][c];
  }

  constexpr double eps = 1e-5;
  double from_vertex = 0;
  double exact = 0;
  for (int row = 0; row < lane_count; ++row) {
    std::array<PointJet, 1> h_jets{};
    std::array<std::array<double, apsis::second_order::jet_size>, lane_count> psi_jets{};
    for (int n = 0; n < lane_count; ++n) {
      const double first = 2 * std::numbers::pi * row / lane_count;
      const double second = 2 * std::numbers::pi * n / lane_count;
      Tensor h;
      h.add_wave(polarisations[0], k[0], first);
      h.add_wave(polarisations[1], k[1], second);
      Tensor psi;
      psi.add_wave(polarisations[2], k[2], first + second);
      const Matrix even = einstein_density(h, eps) + einstein_density(h, -eps);
      exact -= even.cwiseProduct(psi.value).sum() / (2 * eps * eps);
      const auto jet = on_frame(h);
      for (std::size_t i = 0; i < jet.size(); ++i) h_jets[0][i][n] = jet[i];
      psi_jets[n] = on_frame(psi);
    }
    std::array<PointJet, 1> covector = h_jets;
    apsis::second_order::apply_vertex(covector, h_jets);
    for (int n = 0; n < lane_count; ++n) {
      for (std::size_t i = 0; i < covector[0].size(); ++i) {
        from_vertex += apsis::lane(covector[0][i], n) * psi_jets[n][i] / 2;
      }
    }
  }
  REQUIRE(std::abs(exact) > 1);
  CHECK(from_vertex == Approx(exact).epsilon(1e-7));
}
