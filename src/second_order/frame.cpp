#include "second_order/frame.hpp"

#include <cmath>
#include <numbers>

namespace apsis::second_order {
namespace {

constexpr int up = 2;  // the frame indices + and -
constexpr int down = 3;

using Tensor = std::array<std::array<Complex<Lanes>, 4>, 4>;

/// The components on the frame, with their derivatives in r and t.
struct TensorJet {
  Tensor value;
  Tensor slope;
  Tensor rate;
};

/// The fields of harmonics/fields.hpp on the frame: the factor of each, with its logarithmic slope.
class FrameFactors {
 public:
  FrameFactors(const Multipole& multipole, const Lanes& over_r, const Lanes& over_root_f)
      : parity_(multipole.parity()) {
    const double eigenvalue = multipole.eigenvalue();
    const Lanes over_f = over_root_f * over_root_f;
    const Lanes half_growth_of_f = over_r * over_r * over_f;
    const Lanes scalar = 0.5 * over_r;
    const Lanes vector = multipole.l < 1 ? 0.0 : scalar * over_root_f / std::sqrt(eigenvalue);
    const Lanes tensor = multipole.l < 2 ? 0.0 : over_r / std::sqrt(eigenvalue * (eigenvalue - 2));
    const Lanes plain = -over_r;
    const Lanes once = plain - half_growth_of_f;
    const Lanes twice = once - half_growth_of_f;
    if (parity_ == Parity::even) {
      factor_ = {scalar * over_f, scalar * over_f, over_r, vector, vector, scalar, tensor};
      growth_ = {twice, twice, plain, once, once, plain, plain};
    } else {
      factor_ = {vector, vector, tensor};
      growth_ = {once, once, plain};
    }
  }

  void fill(const Slots<Lanes>& h, Tensor& t) const {
    const auto field = [&](int slot) { return factor_[slot] * h[slot]; };
    if (parity_ == Parity::even) {
      t[0][0] = field(h1) + field(h6);
      t[1][1] = field(h1) - field(h6);
      t[0][1] = field(h2);
      t[up][down] = field(h3);
      t[0][up] = t[0][down] = field(h4);
      t[1][up] = t[1][down] = field(h5);
      t[up][up] = t[down][down] = field(h7);
    } else {
      t[0][0] = t[1][1] = t[0][1] = t[up][down] = {};
      t[0][up] = -(t[0][down] = times_i(field(0)));
      t[1][up] = -(t[1][down] = times_i(field(1)));
      t[up][up] = -(t[down][down] = times_i(field(2)));
    }
  }

  void fill(const ModeJet& h, TensorJet& t) const {
    Slots<Lanes> slope;
    for (int i = 0; i < slot_count(parity_); ++i) slope[i] = h.dr[i] + growth_[i] * h.value[i];
    fill(h.value, t.value);
    fill(slope, t.slope);
    fill(h.dt, t.rate);
  }

  /// The fields whose components on the frame are d/dr of those of h.
  [[nodiscard]] ModeJet tensor_slope(const ModeJet& h, ModeJet slope, const Lanes& over_r,
                                     const Lanes& half_growth_of_f) const {
    for (int i = 0; i < slot_count(parity_); ++i) {
      const Lanes change =
          over_r * over_r - 2.0 * (growth_[i] + over_r) * (over_r + half_growth_of_f);
      slope.value[i] += growth_[i] * h.value[i];
      slope.dr[i] += growth_[i] * h.dr[i] + change * h.value[i];
      slope.dt[i] += growth_[i] * h.dt[i];
    }
    return slope;
  }

 private:
  Parity parity_;
  std::array<Lanes, slot_total> factor_;
  std::array<Lanes, slot_total> growth_;
};

/// Only the upper triangle is filled.
const Complex<Lanes>& at(const Tensor& t, int a, int b) { return a <= b ? t[a][b] : t[b][a]; }

/// eth Y_s = c_s Y_(s+1) for s >= 0, while eth-bar Y_(s+1) = -c_s Y_s.
using Ladder = std::array<double, 3>;

Ladder ladder_of(int l) {
  Ladder ladder{};
  for (int s = 0; s < std::min(3, l); ++s) ladder[s] = std::sqrt((l - s) * (l + s + 1.0));
  return ladder;
}

/// The functions of r in which D_c is linear. Apart from the sphere's own, the connection is
///
///   D_0 e_0 = g e_1,   D_0 e_1 = g e_0,   D_(+-) e_1 = b e_(+-),   D_(+-) e_(-+) = -2 b e_1.
struct Connection {
  Lanes over_root_f;
  Lanes root_f;
  Lanes over_r;
  Lanes gravity;  ///< g
  Lanes bend;     ///< b
};

Connection connection_at(const Lanes& over_r, const Lanes& root_f, const Lanes& over_root_f) {
  return {over_root_f, root_f, over_r, over_r * over_r * over_root_f, root_f * over_r};
}

void covariant_jet(const Ladder& ladder, const Connection& frame, const TensorJet& t,
                   FrameMode& mode) {
#pragma GCC unroll 64
  for (int i = 0; i < jet_size; ++i) {
    const auto [c, a, b, spin_weight, part] = vertex::components[i];
    if (part == vertex::imaginary) continue;
    Complex<Lanes> z = at(t.value, a, b);
    if (c < 0) mode.rate[amplitude_of[i]] = at(t.rate, a, b);
    if (c == 0) z = frame.over_root_f * at(t.rate, a, b);
    if (c == 1) z = frame.root_f * at(t.slope, a, b);
    if (c >= up) {
      const bool raises = c == up && spin_weight > 0;
      z = ((raises ? ladder[spin_weight - 1] : -ladder[spin_weight]) * frame.over_r) * z;
    }
    const auto connect = [&, c = c](int index, int other) {
      if (c == 0 && index < 2) z -= frame.gravity * at(t.value, 1 - index, other);
      if (c >= up && index == 1) z -= frame.bend * at(t.value, c, other);
      if (c >= up && index == up + down - c) z += (2.0 * frame.bend) * at(t.value, 1, other);
    };
    connect(a, b);
    connect(b, a);
    mode.jet[amplitude_of[i]] = z;
  }
}

}  // namespace

void FrameMode::scale(const Complex<Lanes>& factor) {
  vectorised([&] {
    for (Complex<Lanes>& z : jet) z = factor * z;
    for (Complex<Lanes>& z : rate) z = factor * z;
  });
}

Frame::Frame(const Lanes& r)
    : over_r_(1.0 / r), root_f_(sqrt((r - 2.0) * over_r_)), over_root_f_(1.0 / root_f_) {}

void Frame::project(const Multipole& multipole, const ModeJet& h, FrameMode& mode) const {
  const Ladder ladder = ladder_of(multipole.l);
  vectorised([&] {
    const FrameFactors factors(multipole, over_r_, over_root_f_);
    TensorJet t;
    factors.fill(h, t);
    covariant_jet(ladder, connection_at(over_r_, root_f_, over_root_f_), t, mode);
  });
}

// By the product rule: the connection acts on the slope of the tensor, and its slope on the tensor.
void Frame::differentiate(const Multipole& multipole, const ModeJet& h, const ModeJet& slope,
                          FrameMode& mode) const {
  const Ladder ladder = ladder_of(multipole.l);
  const FrameFactors factors(multipole, over_r_, over_root_f_);
  const Connection c = connection_at(over_r_, root_f_, over_root_f_);
  const Lanes growth = c.gravity * over_root_f_;  // of sqrt(f)
  TensorJet t;
  factors.fill(factors.tensor_slope(h, slope, over_r_, growth), t);
  covariant_jet(ladder, c, t, mode);

  FrameMode rest;
  factors.fill(h, t);
  covariant_jet(ladder,
                {-growth * c.over_root_f, growth * c.root_f, -over_r_ * over_r_,
                 -(2.0 * over_r_ + growth) * c.gravity, (growth - over_r_) * c.bend},
                t, rest);
  for (int i = metric_amplitudes; i < amplitude_count; ++i) mode.jet[i] += rest.jet[i];
}

// The real and imaginary parts of a component give the same product, and their two harmonics have
// unit norm together. A mode goes as exp(-i m q_phi), and d/dq_r follows from d/dt.
void Frame::frequency_derivative(const OrbitConstants& orbit, int m, const FrameMode& a,
                                 const FrameMode& b, ByAngle<Complex<Lanes>>& result) const {
  vectorised([&] {
    Complex<Lanes> along_phi{};
    Complex<Lanes> along_t{};
    for (const auto& [row, column, value] : vertex::momenta) {
      if (vertex::components[row].part == vertex::imaginary) continue;
      const int i = amplitude_of[row];
      const Complex<Lanes> momentum_a = Lanes(value) * a.jet[amplitude_of[column]];
      const Complex<Lanes> momentum_b = Lanes(value) * conj(b.jet[amplitude_of[column]]);
      along_phi += momentum_a * conj(b.jet[i]) - a.jet[i] * momentum_b;
      along_t += momentum_a * conj(b.rate[i]) + a.rate[i] * momentum_b;
    }
    const Lanes scale = over_root_f_ / (16 * std::numbers::pi);
    result[azimuthal] = (m * scale) * times_i(along_phi);
    result[radial] = Lanes(1 / orbit.radial_frequency) *
                     (scale * along_t - Lanes(orbit.azimuthal_frequency) * result[azimuthal]);
  });
}

void contract(const FrameAmplitudes& source, const FrameAmplitudes& test, Complex<Lanes>& sum) {
  by_register<Lanes>([&]<class Real>(const Register<Real>& part) {
    Complex<Real> total{};
    for (int i = 0; i < amplitude_count; ++i) total += load(part, source[i]) * load(part, test[i]);
    store(part, total, sum);
  });
}

}  // namespace apsis::second_order
