#include "second_order/sphere.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "second_order/legendre.hpp"

namespace apsis::second_order {
namespace {

/// Y_lm(theta, 0) by mode_index, from the recurrences in m along the diagonal and then in l.
std::vector<double> scalar_harmonics(int lmax, double cosine, double sine) {
  std::vector<double> y(mode_count(lmax));
  double diagonal = 0.5 * std::numbers::inv_sqrtpi;
  for (int m = 0; m <= lmax; ++m) {
    const auto coupling = [m](double l) { return std::sqrt((l * l - m * m) / (4 * l * l - 1)); };
    y[mode_index(m, m)] = diagonal;
    for (int l = m + 1; l <= lmax; ++l) {
      const double before = l > m + 1 ? coupling(l - 1) * y[mode_index(l - 2, m)] : 0;
      y[mode_index(l, m)] = (cosine * y[mode_index(l - 1, m)] - before) / coupling(l);
    }
    diagonal *= -sine * std::sqrt((2 * m + 3.0) / (2 * m + 2));
  }
  return y;
}

/// Y_s for s = 0..3 from Y and dY/dtheta; -m gives Y_(-s). The difference of eth and eth-bar is
/// algebraic: c_s Y_(s+1) + c_(s-1) Y_(s-1) = -2 (m + s cos) Y_s / sin.
std::array<double, 4> raised(int l, int m, double y, double slope, double cosine, double sine) {
  const auto c = [l](int s) { return std::sqrt((l - s) * (l + s + 1.0)); };
  std::array<double, 4> by_spin{y};
  if (l > 0) by_spin[1] = (slope - m * y / sine) / c(0);
  for (int s = 1; s < std::min(3, l); ++s) {
    by_spin[s + 1] = -(2 * (m + s * cosine) / sine * by_spin[s] + c(s - 1) * by_spin[s - 1]) / c(s);
  }
  return by_spin;
}

/// Calls visit(i, imaginary, harmonic) for the 50 numbers. In even parity a real part has the sum
/// of Y_s and Y_(-s), and an imaginary part -i times the difference; in odd parity they swap.
template <class Harmonics, class Visit>
void for_components(int l, int m, const Harmonics& harmonics, const Visit& visit) {
  const int odd = (l + m) % 2;
#pragma GCC unroll 64
  for (int i = 0; i < jet_size; ++i) {
    const bool imaginary = vertex::components[i].part == vertex::imaginary;
    visit(i, imaginary, harmonics[imaginary ? 1 - odd : odd][vertex::components[i].spin]);
  }
}

}  // namespace

// With an odd band B, B + 1 rings of 2 (B + 1) points are exact through the degree 2 B + 1.
SphereProducts::Grid::Grid(int band) {
  const GaussRule& rule = GaussRule::of(band + 1);
  const double spacing = std::numbers::pi / (band + 1);
  for (int ring = (band + 1) / 2; ring <= band; ++ring) {
    const double cosine = rule.points[ring];
    const double sine = std::sqrt((1 - cosine) * (1 + cosine));
    weights.push_back(2 * rule.weights[ring] * spacing);
    const std::vector<double> y = scalar_harmonics(band, cosine, sine);
    std::vector<Harmonics>& table = harmonics.emplace_back();
    for (int l = 0; l <= band; ++l) {
      for (int m = 0; m <= l; ++m) {
        const double value = y[mode_index(l, m)];
        const double next = m < l ? y[mode_index(l, m + 1)] : 0;
        const double slope = m * cosine / sine * value + std::sqrt((l - m) * (l + m + 1.0)) * next;
        const std::array<double, 4> plus = raised(l, m, value, slope, cosine, sine);
        const std::array<double, 4> minus = raised(l, -m, value, slope, cosine, sine);
        Harmonics& both = table.emplace_back();
        for (int s = 0; s < 4; ++s) {
          both[0][s] = (m == 0 ? 0.5 : 1) * (plus[s] + minus[s]);
          both[1][s] = (m == 0 ? 0.5 : 1) * (plus[s] - minus[s]);
        }
      }
    }
  }
  for (int point = 0; point < (band + 1) / 2; ++point) {
    std::vector<std::complex<double>>& row = turns.emplace_back();
    for (int m = 0; m <= band; ++m) row.push_back(std::polar(1.0, m * (point + 0.5) * spacing));
  }
}

void SphereProducts::multiply(SphereField split, std::span<const Degrees> factors, SphereField h,
                              int whole_l, int test_l, std::span<SphereSource> sources) {
  const int factor_l = std::ranges::max(factors, {}, &Degrees::last).last;
  const int band = std::max({factor_l, whole_l, test_l, (factor_l + whole_l + test_l) / 2}) | 1;
  const Grid& grid = grids_.try_emplace(band, band).first->second;
  by_m_.resize(band + 1);
  for (SphereSource& source : sources) source.assign(mode_count(test_l), {});

  for (std::size_t ring = 0; ring < grid.weights.size(); ++ring) {
    if (poll_) poll_();
    sum_over_l(h, {0, whole_l}, grid.harmonics[ring]);
    sum_over_m(grid, whole_l, whole_);
    for (std::size_t n = 0; n < factors.size(); ++n) {
      if (split.data() == h.data() && factors[n].first == 0 && factors[n].last == whole_l) {
        factor_ = whole_;
      } else {
        sum_over_l(split, factors[n], grid.harmonics[ring]);
        sum_over_m(grid, factors[n].last, factor_);
      }
      apply_vertex(factor_, whole_);
      project_on_m(grid, test_l, factor_);
      project_on_l(grid.harmonics[ring], grid.weights[ring] / (16 * std::numbers::pi), test_l,
                   sources[n]);
    }
  }
}

// The next two take the m in pairs, so an unused odd one is left as zero.
void SphereProducts::sum_over_l(SphereField h, const Degrees& degrees,
                                std::span<const Harmonics> harmonics) {
  for (int m = 0; m <= (degrees.last | 1); ++m) {
    by_m_[m] = {};
    by_register<Lanes>([&]<class Real>(const Register<Real>& part) {
      for (int l = std::max(m, degrees.first); l <= degrees.last; ++l) {
        const FrameAmplitudes& mode = h[mode_index(l, m)].jet;
        for_components(l, m, harmonics[mode_index(l, m)], [&](int i, bool imaginary, double y) {
          const Complex<Real> z = Real(y) * load(part, mode[amplitude_of[i]]);
          const Complex<Real> sum = load(part, by_m_[m][i]);
          store(part, imaginary ? sum - times_i(z) : sum + z, by_m_[m][i]);
        });
      }
    });
  }
}

// The cosines and sines of even and of odd m give the four points phi, -phi, pi + phi, pi - phi.
void SphereProducts::sum_over_m(const Grid& grid, int last_m, std::vector<PointJet>& ring) const {
  ring.resize(4 * grid.turns.size());
  by_register<Lanes>([&]<class Real>(const Register<Real>& part) {
    for (int first = 0; first < jet_size; first += 2) {
      for (std::size_t point = 0; point < grid.turns.size(); ++point) {
        const std::complex<double>* const turns = grid.turns[point].data();
        std::array<std::array<Complex<Real>, 2>, 2> sums{};  // by [component][parity of m]
        for (int m = 0; m <= last_m; m += 2) {
#pragma GCC unroll 4
          for (int n = 0; n < 4; ++n) {
            const int odd = n / 2;
            const Complex<Real> z = load(part, by_m_[m + odd][first + n % 2]);
            sums[n % 2][odd].re += Real(turns[m + odd].real()) * z.re;
            sums[n % 2][odd].im += Real(turns[m + odd].imag()) * z.im;
          }
        }
#pragma GCC unroll 2
        for (int n = 0; n < 2; ++n) {
          const Complex<Real> near = sums[n][0] + sums[n][1];
          const Complex<Real> far = sums[n][0] - sums[n][1];
          part.store(near.re - near.im, ring[4 * point][first + n]);
          part.store(near.re + near.im, ring[4 * point + 1][first + n]);
          part.store(far.re - far.im, ring[4 * point + 2][first + n]);
          part.store(far.re + far.im, ring[4 * point + 3][first + n]);
        }
      }
    }
  });
}

void SphereProducts::project_on_m(const Grid& grid, int last_m, const std::vector<PointJet>& ring) {
  const std::size_t points = grid.turns.size();
  by_register<Lanes>([&]<class Real>(const Register<Real>& part) {
    std::vector<std::array<Complex<Real>, 2>> folded(points);  // by [point][parity of m]
    for (int i = 0; i < jet_size; ++i) {
      for (std::size_t point = 0; point < points; ++point) {
        const auto at = [&](int n) { return part.load(ring[4 * point + n][i]); };
        const Complex<Real> near{at(0) + at(1), at(0) - at(1)};
        const Complex<Real> far{at(2) + at(3), at(2) - at(3)};
        folded[point] = {near + far, near - far};
      }
      for (int m = 0; m <= last_m; m += 2) {
        std::array<Complex<Real>, 2> sums{};
        for (std::size_t point = 0; point < points; ++point) {
#pragma GCC unroll 2
          for (int odd = 0; odd < 2; ++odd) {
            sums[odd].re += Real(grid.turns[point][m + odd].real()) * folded[point][odd].re;
            sums[odd].im += Real(grid.turns[point][m + odd].imag()) * folded[point][odd].im;
          }
        }
        store(part, sums[0], by_m_[m][i]);
        store(part, sums[1], by_m_[m + 1][i]);
      }
    }
  });
}

void SphereProducts::project_on_l(std::span<const Harmonics> harmonics, double weight, int test_l,
                                  SphereSource& source) const {
  by_register<Lanes>([&]<class Real>(const Register<Real>& part) {
    for (int m = 0; m <= test_l; ++m) {
      for (int l = m; l <= test_l; ++l) {
        FrameAmplitudes& mode = source[mode_index(l, m)];
        for_components(l, m, harmonics[mode_index(l, m)], [&](int i, bool imaginary, double y) {
          const Complex<Real> z = Real(weight * y) * load(part, by_m_[m][i]);
          const Complex<Real> sum = load(part, mode[amplitude_of[i]]);
          store(part, imaginary ? sum - times_i(z) : sum + z, mode[amplitude_of[i]]);
        });
      }
    }
  });
}

}  // namespace apsis::second_order
