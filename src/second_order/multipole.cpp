#include "second_order/multipole.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "force/flux.hpp"
#include "radial/unknowns.hpp"
#include "second_order/spectrum.hpp"
#include "second_order/tube_field.hpp"
#include "source/point_mass.hpp"

namespace apsis::second_order {
namespace {

/// Adds 2 alpha f to h_tt, so that t is a distant observer's time.
void flatten(double alpha, double r, Fields& value, Fields& slope) {
  const double rate = 4 * alpha / std::numbers::inv_sqrtpi;  // 2 alpha / Y_00
  value[h1] += rate * (r - 2);
  value[h6] += rate * r;
  slope[h1] += rate;
  slope[h6] += rate;
}

/// x a + y b.
FieldJet combination(std::complex<double> x, FieldJet a, double y = 0, const FieldJet& b = {}) {
  for (int i = 0; i < field_total; ++i) {
    a.value[i] = x * a.value[i] + y * b.value[i];
    a.dr[i] = x * a.dr[i] + y * b.dr[i];
    a.dt[i] = x * a.dt[i] + y * b.dt[i];
  }
  return a;
}

SweepRequest request_for(Layout& layout, const Multipole& multipole) {
  const Resolution& resolution = layout.resolution;
  const double accuracy =
      multipole.l <= resolution.test_l ? resolution.radiative_accuracy : resolution.accuracy;
  // Fainter harmonics are rounding, which radiates as much as it binds and so would swamp d.
  constexpr double least_cut = 3e-14;
  return {.multipole = multipole,
          .accuracy = accuracy,
          .cut = std::max(accuracy, least_cut) * field_scale(layout.sampling, multipole),
          .floor = 2e-16,
          .faint_waves = multipole.l <= resolution.test_l};
}

class MultipoleSolver {
 public:
  MultipoleSolver(Layout& layout, const Multipole& multipole)
      : layout_(layout),
        multipole_(multipole),
        mass_(layout.trajectory(), multipole),
        scale_(field_scale(layout.sampling, multipole)),
        request_(request_for(layout, multipole)),
        tube_(layout, request_),
        first_probe_(request_.points.size()) {
    if (!is_probed()) return;
    for (const Panel& panel : layout.outside) {
      for (const double r : panel.radii()) add_probe(r);
    }
    add_probe(HUGE_VAL);
    add_probe(2);
  }

  std::vector<double> solve(Sweeper& sweeper, const Poll& poll) {
    const SweepSummary sweep = sweeper.sweep(
        layout_.sampling, request_,
        [&](const ModeBatch& batch) {
          if (is_probed()) keep_probes(batch);
          return batch.weight * sqrt(tube_.add(batch));
        },
        poll);
    alpha_ = layout_.resolution.flat ? sweep.alpha : 0;

    std::vector<std::vector<double>> sections(first_input_section);
    for (std::size_t sample = 0; sample < layout_.samples.size(); ++sample) {
      tube_.select(sample);
      append(sections[particle_section], at_particle(layout_.samples[sample]));
      if (!layout_.resolution.for_losses) {
        append(sections[particle_section], radiative_at_particle(layout_.samples[sample]));
      }
      sections.push_back(across_tube(sample));
    }
    std::size_t first = 0;
    for (std::size_t panel = 0; panel < layout_.outside.size(); ++panel) {
      PanelSpectra modes = spectra(layout_.outside[panel], first);
      first += modes.size();
      sections.push_back(is_multiplied() ? pack(modes) : std::vector<double>{});
      if (!layout_.resolution.for_losses) continue;
      const ByAngle<Estimate> actions = field_actions(layout_, panel, std::move(modes));
      for (const Angle angle : angles) summary_.action[angle] += actions[angle];
    }
    summary_.modes = sweep.modes;
    summary_.noise = (sweep.tail + sweep.noise) / scale_ + sweep.near_static_loss +
                     tube_.interpolation_error(scale_);
    append(sections[summary_section], summary_);
    return join(sections);
  }

 private:
  /// Whether the multipole enters the products outside the tube, or only the actions.
  [[nodiscard]] bool is_multiplied() const { return multipole_.l <= layout_.resolution.outside_l; }
  [[nodiscard]] bool is_probed() const { return layout_.resolution.for_losses || is_multiplied(); }

  void add_probe(double r) {
    request_.points.push_back(
        {r, r > layout_.edge[inner] ? outer : inner, FieldPoint::whole_orbit, true});
  }

  void keep_probes(const ModeBatch& batch) {
    const Parity parity = multipole_.parity();
    const auto fields = batch.fields.subspan(first_probe_);
    for (int n = 0; n < lane_count; ++n) {
      const double weight = lane(batch.weight, n);
      const double omega = lane(batch.omega, n);
      if (weight == 0) continue;
      std::vector<WithSlope<Fields>>& kept = probes_[batch.first_k + n];
      kept.resize(fields.size() - 2);
      for (std::size_t node = 0; node < kept.size(); ++node) {
        const std::complex<double> wavenumber(
            0, omega * height_slope(request_.points[first_probe_ + node].r));
        for (int slot = 0; slot < slot_count(parity); ++slot) {
          const int i = first_field(parity) + slot;
          kept[node].value[i] = weight * complex_lane(fields[node].value[slot], n);
          kept[node].slope[i] =
              weight * complex_lane(fields[node].slope[slot], n) + wavenumber * kept[node].value[i];
        }
      }
      if (omega == 0) continue;
      const Fluxes flux = mode_fluxes({multipole_.l,
                                       multipole_.m,
                                       batch.first_k + n,
                                       omega,
                                       fields_in_lane(fields[kept.size()].value, parity, n),
                                       fields_in_lane(fields.back().value, parity, n),
                                       {}});
      const double quanta = 2 * (flux.energy_infinity + flux.energy_horizon) / omega;
      summary_.loss[azimuthal] += multipole_.m * quanta;
      summary_.loss[radial] += (batch.first_k + n) * quanta;
    }
  }

  /// The harmonics that matter on a panel, whose first node is the probe `first`. A fast harmonic
  /// radiates more than its size shows, so it counts for more.
  [[nodiscard]] PanelSpectra spectra(const Panel& panel, std::size_t first) const {
    const auto is_static = [&](int k) { return multipole_.m == 0 && k == 0; };
    std::map<int, double> sizes;
    double largest = 0;
    for (const auto& [k, modes] : probes_) {
      const double pace = layout_.trajectory().frequency(multipole_.m, k) / layout_.fastest(2);
      for (const std::size_t node : {first, first + panel.size() - 1}) {
        for (const std::complex<double>& z : modes[node].value) {
          sizes[k] = std::max(sizes[k], std::abs(z) * (1 + pace * pace));
        }
      }
      if (!is_static(k)) largest = std::max(largest, sizes[k]);
    }
    // The actions are quadratic in the field.
    const double negligible = is_multiplied() ? 0 : 1e-3 * std::sqrt(request_.accuracy) * scale_;
    const double least = std::max(layout_.resolution.faintest * largest, negligible);
    std::erase_if(sizes,
                  [&](const auto& size) { return size.second < least && !is_static(size.first); });
    if (sizes.empty()) return PanelSpectra(panel.size(), {multipole_, 0, {}});
    // The rim measures what is left out, so it must be faint itself: at small e one step is much.
    const int first_k = std::max(sizes.begin()->first - 1, probes_.begin()->first);
    const int last_k = std::min(sizes.rbegin()->first + 1, probes_.rbegin()->first);
    PanelSpectra result(panel.size(), {multipole_, first_k, {}});
    for (std::size_t node = 0; node < panel.size(); ++node) {
      std::vector<WithSlope<Fields>>& modes = result[node].modes;
      for (int k = first_k; k <= last_k; ++k) modes.push_back(probes_.at(k)[first + node]);
      if (multipole_.l == 0) flatten(alpha_, panel.radii()[node], modes[0].value, modes[0].slope);
    }
    return result;
  }

  [[nodiscard]] FieldJet field(Piece piece, Side side, double r) const {
    FieldJet jet = tube_.at(piece, side, r);
    if (multipole_.l == 0 && piece == symmetric) flatten(alpha_, r, jet.value, jet.dr);
    return jet;
  }

  ParticleValues at_particle(const Particle& x) {
    const auto quantities = [&](const FieldJet& jet) {
      return particle_quantities(layout_.trajectory(), x, multipole_, mass_.harmonic(), jet);
    };
    const FieldJet outside = field(symmetric, outer, x.r);
    const FieldJet inside = field(symmetric, inner, x.r);
    const Fields jump = mass_.jump(x);
    for (int i = 0; i < field_total; ++i) {
      const double kink =
          x.r / (multipole_.l + 1) * std::abs(outside.dr[i] - inside.dr[i] - jump[i]);
      const double gap = std::max(std::abs(outside.value[i] - inside.value[i]), kink);
      summary_.gap = std::max(summary_.gap, gap * std::pow(multipole_.l + 1, -spin[i]) / scale_);
    }
    ParticleValues values{quantities(combination(0.5, outside, 0.5, inside)), {}};
    if (piece_count(layout_.resolution, multipole_.l) <= radial_test) return values;
    values.test = {quantities(combination({0, -1.0 * multipole_.m}, field(radiative, outer, x.r))),
                   quantities(field(radial_test, outer, x.r))};
    return values;
  }

  [[nodiscard]] Quantities radiative_at_particle(const Particle& x) const {
    if (piece_count(layout_.resolution, multipole_.l) <= radiative) return {};
    return particle_quantities(layout_.trajectory(), x, multipole_, mass_.harmonic(),
                               field(radiative, outer, x.r));
  }

  [[nodiscard]] std::vector<double> across_tube(std::size_t sample) const {
    const Parity parity = multipole_.parity();
    std::vector<double> data;
    ModeJet lanes{};
    for (const Panel& panel : layout_.tube[sample]) {
      const Side side = panel.from() < layout_.samples[sample].r ? inner : outer;
      for (std::size_t first = 0; first < panel.size(); first += lane_count) {
        for (int piece = 0; piece < piece_count(layout_.resolution, multipole_.l); ++piece) {
          for (int n = 0; n < lane_count; ++n) {
            set_lane(lanes, n, parity, field(Piece(piece), side, panel.radii()[first + n]));
          }
          for (int slot = 0; slot < slot_count(parity); ++slot) {
            append(data, std::array{lanes.value[slot], lanes.dr[slot], lanes.dt[slot]});
          }
        }
      }
    }
    return data;
  }

  Layout& layout_;
  Multipole multipole_;
  PointMass mass_;
  double scale_;
  SweepRequest request_;
  TubeField tube_;
  std::size_t first_probe_;
  std::map<int, std::vector<WithSlope<Fields>>> probes_;  ///< by k, then by node outside the tube
  double alpha_ = 0;
  MultipoleSummary summary_;
};

}  // namespace

void read_jet(SectionReader& reader, Parity parity, ModeJet& jet) {
  for (int slot = 0; slot < slot_count(parity); ++slot) {
    for (Slots<Lanes>* part : {&jet.value, &jet.dr, &jet.dt}) reader.read((*part)[slot]);
  }
}

void set_lane(ModeJet& lanes, int index, Parity parity, const FieldJet& jet) {
  for (int slot = 0; slot < slot_count(parity); ++slot) {
    const int i = first_field(parity) + slot;
    apsis::set_lane(lanes.value[slot], index, jet.value[i]);
    apsis::set_lane(lanes.dr[slot], index, jet.dr[i]);
    apsis::set_lane(lanes.dt[slot], index, jet.dt[i]);
  }
}

std::vector<double> solve_multipole(Layout& layout, const Multipole& multipole, Sweeper& sweeper,
                                    const Poll& poll) {
  return MultipoleSolver(layout, multipole).solve(sweeper, poll);
}

}  // namespace apsis::second_order
