#include "second_order/spectrum.hpp"

#include <algorithm>
#include <cmath>

#include "second_order/panel_integral.hpp"

namespace apsis::second_order {
namespace {

using Number = std::complex<double>;

/// The covariant xi = (a Y, b Y, c D_A Y), each with its slope. In odd parity D_A Y is turned
/// through a right angle.
struct GaugeVector {
  WithSlope<Number> a;
  WithSlope<Number> b;
  WithSlope<Number> c;
};

/// Solves h = 2 D_(a xi_b) for l < 2, where its components fix xi without an integral.
GaugeVector generator(const Multipole& multipole, double omega, double r,
                      const WithSlope<Fields>& mode) {
  const Fields& h = mode.value;
  const double f = 1 - 2 / r;
  const double df = 2 / (r * r);
  const Number i_omega(0, omega);
  if (multipole.parity() == Parity::odd) {
    const Number c = -h[h8] / (4.0 * i_omega);
    return {{}, {}, {c, h[h9] / (4 * f) + 2 / r * c}};
  }
  const int l = multipole.l;
  const Number tt = (h[h1] + f * h[h6]) / (2 * r);
  const Number tr = h[h2] / (2 * r * f);
  const Number rr = (h[h1] - f * h[h6]) / (2 * r * f * f);
  const Number r_angle = h[h5] / (4 * f);
  Number a;
  Number b;
  Number c;
  if (l == 0) {
    b = h[h3] / (4 * f);
    a = -(tt + f * df * b) / (2.0 * i_omega);
  } else {
    b = r / 6 * ((r * mode.slope[h3] - h[h3]) / 2.0 - r * f * rr + 2.0 * r_angle);
    c = r * f * b - r * h[h3] / 4.0;
    a = h[h4] / 4.0 + i_omega * c;
  }
  return {{a, tr + i_omega * b + df / f * a},
          {b, (rr - df / f * b) / 2.0},
          {c, l == 0 ? 0 : r_angle - b + 2 / r * c}};
}

/// W and its first two derivatives in r: a quintic in ln(r - 2).
std::array<double, 3> window_at(const Panel& panel, double r) {
  const double width = std::log((panel.to() - 2) / (panel.from() - 2));
  const double x = std::clamp(std::log((r - 2) / (panel.from() - 2)) / width, 0.0, 1.0);
  const double dx = 1 / (width * (r - 2));
  const double slope = 30 * x * x * (1 - x) * (1 - x) * dx;
  return {x * x * x * (10 - 15 * x + 6 * x * x), slope,
          60 * x * (1 - x) * (1 - 2 * x) * dx * dx - slope / (r - 2)};
}

}  // namespace

void Spectrum::load(const Trajectory& trajectory, int k, ModeJet& jet) const {
  const Parity parity = multipole.parity();
  jet = {};
  for (int n = 0; n < lane_count && k + n <= last_k(); ++n) {
    const WithSlope<Fields>& mode = modes[k + n - first_k];
    const Number rate(0, -trajectory.frequency(multipole.m, k + n));
    for (int slot = 0; slot < slot_count(parity); ++slot) {
      const int i = first_field(parity) + slot;
      set_lane(jet.value[slot], n, mode.value[i]);
      set_lane(jet.dr[slot], n, mode.slope[i]);
      set_lane(jet.dt[slot], n, rate * mode.value[i]);
    }
  }
}

void Spectrum::project(const Trajectory& trajectory, const Frame& frame, int k,
                       std::array<FrameMode, 2>& both) const {
  ModeJet jet;
  load(trajectory, k, jet);
  frame.project(multipole, jet, both[0]);
  reverse(multipole.parity(), jet);
  frame.project(multipole, jet, both[1]);
}

std::vector<double> pack(const PanelSpectra& spectra) {
  const Spectrum& first = spectra.front();
  const Parity parity = first.multipole.parity();
  std::vector<double> data{static_cast<double>(first.first_k),
                           static_cast<double>(first.modes.size())};
  for (const Spectrum& spectrum : spectra) {
    for (const WithSlope<Fields>& mode : spectrum.modes) {
      for (int i = first_field(parity); i < first_field(parity) + slot_count(parity); ++i) {
        append(data, std::array{mode.value[i], mode.slope[i]});
      }
    }
  }
  return data;
}

PanelSpectra unpack_spectra(Section data, const Multipole& multipole, std::size_t nodes) {
  const Parity parity = multipole.parity();
  SectionReader reader(data);
  const int first_k = static_cast<int>(reader.number());
  const double count = reader.number();
  PanelSpectra spectra(nodes, {multipole, first_k, {}});
  for (Spectrum& spectrum : spectra) {
    for (double n = 0; n < count; ++n) {
      WithSlope<Fields>& mode = spectrum.modes.emplace_back();
      for (int i = first_field(parity); i < first_field(parity) + slot_count(parity); ++i) {
        reader.read(mode.value[i]);
        reader.read(mode.slope[i]);
      }
    }
  }
  return spectra;
}

void reverse(Parity parity, ModeJet& jet) {
  for (int slot = 0; slot < slot_count(parity); ++slot) {
    const Lanes sign = flips_on_reversal[first_field(parity) + slot] ? -1.0 : 1.0;
    jet.value[slot] = sign * conj(jet.value[slot]);
    jet.dr[slot] = sign * conj(jet.dr[slot]);
    jet.dt[slot] = -sign * conj(jet.dt[slot]);
  }
}

// 2 D_(a (W xi)_b) = W h + 2 W' r_(,a xi_b), which adds W' a to h_tr, 2 W' b to h_rr and W' c to
// h_rA.
void fade_gauge(const Layout& layout, std::size_t window, double r, Spectrum& spectrum) {
  const auto [l, m] = spectrum.multipole;
  if (l > 1 || r > layout.outside[window].to()) return;
  const auto [w, dw, ddw] = window_at(layout.outside[window], r);
  const double f = 1 - 2 / r;
  for (int k = spectrum.first_k; k <= spectrum.last_k(); ++k) {
    if (m == 0 && k == 0) continue;
    WithSlope<Fields>& h = spectrum.modes[k - spectrum.first_k];
    const GaugeVector xi = generator(spectrum.multipole, layout.trajectory().frequency(m, k), r, h);
    for (int i = 0; i < field_total; ++i) {
      h.slope[i] = w * h.slope[i] + dw * h.value[i];
      h.value[i] *= w;
    }
    const auto add = [&, dw = dw, ddw = ddw](Field i, double factor, double slope,
                                             const WithSlope<Number>& part) {
      h.value[i] += factor * dw * part.value;
      h.slope[i] += (slope * dw + factor * ddw) * part.value + factor * dw * part.slope;
    };
    add(h1, 2 * r * f * f, 2 * f * (1 + 2 / r), xi.b);
    add(h2, 2 * r * f, 2, xi.a);
    add(m == l ? h5 : h9, 4 * f, 8 / (r * r), xi.c);
    add(h6, -2 * r * f, -2, xi.b);
  }
}

ByAngle<Estimate> field_actions(const Layout& layout, std::size_t panel, PanelSpectra spectra) {
  const Panel& nodes = layout.outside[panel];
  ByAngle<PanelIntegral> integrals{PanelIntegral(nodes), PanelIntegral(nodes)};
  std::array<FrameMode, 2> h;
  ByAngle<Complex<Lanes>> form;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    Spectrum& field = spectra[node];
    const int m = field.multipole.m;
    const Frame frame(nodes.radii()[node]);
    fade_gauge(layout, layout.field_window, nodes.radii()[node], field);
    for (int k = field.first_k; k <= field.last_k(); ++k) {
      const int n = (k - field.first_k) % lane_count;
      if (n == 0) {
        field.project(layout.trajectory(), frame, k, h);
        frame.frequency_derivative(layout.trajectory().constants(), m, h[1], h[0], form);
      }
      if (m == 0 && k == 0) continue;
      const double weight = m == 0 ? 0.25 : 1;  // for m = 0 both factors are doubled already
      for (const Angle angle : angles) {
        integrals[angle].add(node, layout.oscillation(panel, m, k), 0,
                             weight * complex_lane(form[angle], n), field.at_rim(k));
      }
    }
  }
  return {integrals[azimuthal].estimate(), integrals[radial].estimate()};
}

}  // namespace apsis::second_order
