#include "second_order/tube_field.hpp"

#include <algorithm>
#include <cmath>

#include "second_order/frame.hpp"

namespace apsis::second_order {
namespace {

constexpr std::size_t rows_per_slot = 3;  // h, dh/dr and omega h
constexpr std::size_t most_band_nodes = 256;

/// Whether a piece of a mode is its imaginary part, rather than its real part.
bool is_imaginary(Piece piece, int field) {
  return flips_on_reversal[field] == (piece == symmetric);
}

}  // namespace

TubeField::TubeField(const Layout& layout, SweepRequest& request)
    : layout_(layout),
      multipole_(request.multipole),
      slots_(slot_count(multipole_.parity())),
      accuracy_(layout.resolution.accuracy) {
  const Trajectory& trajectory = layout.trajectory();
  const OneSidedSteps steps(trajectory, multipole_.l, accuracy_);
  const double low = rapidity(trajectory.periapsis());
  const double high = rapidity(trajectory.apoapsis());
  const int count = static_cast<int>(std::ceil((high - low) / steps.band_width()));
  const auto boundary = [&](int n) { return n == count ? high : low + (high - low) * n / count; };

  add_band(request, steps, nodes_between(rapidity(layout.edge[inner]), low, true),
           std::array{inner}, inner);
  for (int n = 0; n < count; ++n) {
    add_band(request, steps, nodes_between(boundary(n), boundary(n + 1), false), sides,
             2 * n + 1 < count ? inner : outer);
  }
  add_band(request, steps, nodes_between(high, rapidity(layout.edge[outer]), true),
           std::array{outer}, outer);

  std::vector<double> phases;
  for (const Particle& x : layout.samples) phases.push_back(x.q);
  sums_.emplace(phases, assign_rows());
}

// The Chebyshev coefficients of exp(z x) fall as (z/2)^n / n!. Beyond the orbit the error counts
// against the near end of the band; there they are exp(-n^2 / 2z) at first.
chebyshev::Nodes TubeField::nodes_between(double from, double to, bool beyond_orbit) const {
  const double growth = (multipole_.l + 3) * (to - from) / 2;
  const double far = radius_at_rapidity(to);
  const double phase =
      layout_.fastest(multipole_.l) * (far - radius_at_rapidity(from)) / (2 - 4 / far);
  const double z = std::hypot(growth, 0.8 * phase);
  // The horizon is at the rapidity 0, and bounds the rate of decay.
  const double slowest = std::acosh((to + from) / (to - from));
  std::size_t count = 3;
  for (double term = z * z * z / 48 * (beyond_orbit ? std::exp(-growth / 2) : 1);
       count < most_band_nodes &&
       (term > accuracy_ || -slowest * static_cast<double>(count) > std::log(accuracy_));) {
    term *= z / static_cast<double>(2 * ++count);
  }
  return {chebyshev::Kind::lobatto, count + 1, from, to};
}

// The test field is small and must be accurate, so it comes from the solution that is extended
// least, without the rounding that a step amplifies. That would cancel too much at higher l. There
// d comes from either side as s does: the damping of the gauge makes a stepped d true on its own
// side only.
void TubeField::add_band(SweepRequest& request, const OneSidedSteps& steps,
                         const chebyshev::Nodes& nodes, std::span<const Side> needed, Side nearer) {
  std::vector<double> radii;
  for (const double rho : nodes.points()) radii.push_back(radius_at_rapidity(rho));
  const std::vector<WeightedParticle>& samples = layout_.samples;
  const auto below = [&](double r) {
    return static_cast<std::size_t>(
        std::ranges::count_if(samples, [r](const Particle& x) { return x.r < r; }));
  };
  std::vector<Extension> smooth;
  for (const Side side : needed) {
    const std::size_t from = side == outer ? 0 : below(radii.front() * (1 - 1e-12));
    const std::size_t to = side == outer ? below(radii.back() * (1 + 1e-12)) : samples.size();
    bands_.push_back({symmetric, side, nodes, steps.add(request, side, radii), from, to});
    Band band = bands_.back();
    if (side == nearer && band.extensions[0].count == 1) smooth = band.extensions;
    band.piece = radiative;
    if (is_one_sided(radiative) && piece_count(layout_.resolution, multipole_.l) > radiative) {
      bands_.push_back(std::move(band));
    }
  }
  if (is_one_sided(radiative)) return;
  for (int piece = radiative; piece < piece_count(layout_.resolution, multipole_.l); ++piece) {
    for (std::size_t n = smooth.size(); n < radii.size(); ++n) {
      smooth.push_back({request.points.size(), 1});
      request.points.push_back({radii[n], nearer});
    }
    bands_.push_back({static_cast<Piece>(piece), nearer, nodes, smooth, 0, samples.size()});
  }
}

std::size_t TubeField::assign_rows() {
  std::size_t rows = 0;
  for (Band& band : bands_) {
    band.first_row = rows;
    rows += band.nodes.size() * slots_ * rows_per_slot;
  }
  return rows;
}

Lanes TubeField::add(const ModeBatch& batch) {
  sums_->begin(batch);
  const int first = first_field(multipole_.parity());
  const Lanes harmonic = by_lane<Lanes>([&](int i) { return batch.first_k + i; });
  Lanes largest = 0.0;
  std::vector<Lanes> terms;
  for (const Band& band : bands_) {
    terms.resize(band.nodes.size() * slots_ * rows_per_slot);
    vectorised([&] {
      const Lanes factor = band.piece == radial_test ? harmonic : 1.0;
      Lanes* term = terms.data();
      for (const Extension& extension : band.extensions) {
        for (std::size_t i = 0; i < slots_; ++i, term += rows_per_slot) {
          const auto part = is_imaginary(band.piece, first + static_cast<int>(i))
                                ? &Complex<Lanes>::im
                                : &Complex<Lanes>::re;
          Lanes value = batch.fields[extension.first].value[i].*part;
          Lanes slope = batch.fields[extension.first].slope[i].*part;
          if (extension.count > 1) {
            value += batch.fields[extension.first + 1].value[i].*part;
            slope += batch.fields[extension.first + 1].slope[i].*part;
          }
          term[0] = factor * value;
          term[1] = factor * slope;
          term[2] = batch.omega * term[0];
        }
      }
      // A solution is largest at the end of the band to which it is extended.
      const std::size_t end = band.side == outer ? 0 : band.nodes.size() - 1;
      const Lanes size =
          squared_size(multipole_, band.extensions[end].sum(batch, multipole_.parity()),
                       radius_at_rapidity(band.nodes.points()[end]), batch.omega);
      largest = by_lane<Lanes>([&](int i) { return std::max(lane(size, i), lane(largest, i)); });
    });
    sums_->add(band.first_row, terms, band.from, band.to);
  }
  return largest;
}

void TubeField::select(std::size_t sample) {
  const std::complex<double> i_unit(0, 1);
  const std::complex<double> turn = std::polar(1.0, multipole_.m * layout_.samples[sample].dphi);
  for (Band& band : bands_) {
    band.selected.assign(sample >= band.from && sample < band.to ? band.nodes.size() : 0, {});
    std::size_t row = band.first_row;
    for (FieldJet& jet : band.selected) {
      for (std::size_t slot = 0; slot < slots_; ++slot) {
        const int i = first_field(multipole_.parity()) + static_cast<int>(slot);
        const std::complex<double> factor = turn * (is_imaginary(band.piece, i) ? i_unit : 1) *
                                            (band.piece == radial_test ? -i_unit : 1);
        const auto next = [&](std::complex<double> z) {
          z *= (*sums_)(row++, sample);
          return multipole_.m == 0 ? z.real() : z;
        };
        jet.value[i] = next(factor);
        jet.dr[i] = next(factor);
        jet.dt[i] = next(-i_unit * factor);
      }
    }
    if (band.piece == symmetric && !band.selected.empty()) measure(band);
  }
}

// The highest coefficient of the interpolant is the alternating mean of the values.
void TubeField::measure(const Band& band) {
  for (std::size_t slot = 0; slot < slots_; ++slot) {
    const int i = first_field(multipole_.parity()) + static_cast<int>(slot);
    std::complex<double> top = 0;
    for (std::size_t n = 0; n < band.selected.size(); ++n) {
      top += band.nodes.weights()[n] / band.nodes.weights()[1] * band.selected[n].value[i];
    }
    const FieldJet& true_end = band.side == outer ? band.selected.back() : band.selected.front();
    const FieldJet& middle = band.selected[band.selected.size() / 2];
    const double beside = std::sqrt(std::abs(true_end.value[i]) * std::abs(middle.value[i]));
    weighted_error_ =
        std::max(weighted_error_, std::abs(top) / static_cast<double>(band.selected.size()) *
                                      beside * std::pow(multipole_.l + 1, -2 * spin[i]));
  }
}

FieldJet TubeField::at(Piece piece, Side side, double r) const {
  const double rho = rapidity(r);
  const Band* nearest = nullptr;
  double least = HUGE_VAL;
  for (const Band& band : bands_) {
    if (band.piece != piece || (is_one_sided(piece) && band.side != side)) continue;
    const std::vector<double>& points = band.nodes.points();
    const double distance = std::max(points.front() - rho, rho - points.back());
    if (band.selected.empty() || distance >= least) continue;
    least = distance;
    nearest = &band;
  }
  std::array<double, most_band_nodes + 1> basis;
  nearest->nodes.basis(rho, std::span(basis).first(nearest->nodes.size()));
  const int first = first_field(multipole_.parity());
  FieldJet jet;
  for (std::size_t n = 0; n < nearest->selected.size(); ++n) {
    for (int i = first; i < first + static_cast<int>(slots_); ++i) {
      jet.value[i] += basis[n] * nearest->selected[n].value[i];
      jet.dr[i] += basis[n] * nearest->selected[n].dr[i];
      jet.dt[i] += basis[n] * nearest->selected[n].dt[i];
    }
  }
  return jet;
}

}  // namespace apsis::second_order
