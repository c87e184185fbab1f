#include "modes/whole_field.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "modes/whole_field_checks.hpp"
#include "modes/whole_field_steps.hpp"
#include "modes/whole_field_sums.hpp"
#include "radial/unknowns.hpp"

namespace apsis {
namespace {

/// One radius, seen from one side of the particle.
struct View {
  std::size_t radius = 0;
  Side side = outer;
  Extension extension;
};

class TimeSum {
 public:
  TimeSum(OrbitSampling& sampling, const WholeFieldPoints& request)
      : trajectory_(sampling.trajectory()),
        request_(request),
        parity_(request.multipole.parity()),
        slots_(slot_count(parity_)),
        scale_(field_scale(sampling, request.multipole)),
        steps_(trajectory_, request.multipole.l, request.accuracy),
        checks_(trajectory_, request),
        view_of_(request.radii.size()) {
    // A tenth of the accuracy goes to the harmonics left out.
    sweep_ = {.multipole = request.multipole,
              .accuracy = request.accuracy / towards_hole(),
              .cut = std::max(0.1 * request.accuracy, 1e-15) * scale_,
              .floor = 2e-16,
              .faint_waves = true};
    find_sides();
    for (const Side side : sides) add_views(side);
  }

  WholeField run(Sweeper& sweeper, OrbitSampling& sampling, const Poll& poll) {
    std::vector<double> phases;
    for (const double t : checks_.times()) {
      phases.push_back(
          std::remainder(trajectory_.constants().radial_frequency * t, 2 * std::numbers::pi));
    }
    FourierSums sums(phases, views_.size() * rows_per_slot * slots_);
    WholeField field;
    field.summary = sweeper.sweep(
        sampling, sweep_, [&](const ModeBatch& batch) { return add(batch, sums); }, poll);
    const std::size_t times = request_.times.size();
    field.jets.resize(request_.radii.size() * times);
    double lorenz = 0;
    double rounding = 0;
    for (std::size_t n = 0; n < views_.size(); ++n) {
      if (poll) poll();
      const View& view = views_[n];
      const double r = request_.radii[view.radius];
      for (std::size_t j = 0; j < checks_.times().size(); ++j) {
        if (sides_at(view.radius)[j] != view.side) continue;
        const FieldJet h = read(sums, n, j);
        if (j < times) field.jets[view.radius * times + j] = h;
        lorenz = std::max(lorenz, checks_.lorenz_violation(r, h));
        rounding = std::max(rounding, checks_.phase_error(r, h));
      }
    }
    // On random orbits the true error was at most 7 times the one and 3 times the other.
    field.error = 10 * lorenz + 4 * mismatch(sums) + rounding + unchecked_error(field.summary);
    return field;
  }

 private:
  /// The real and imaginary parts of h, dh/dr and omega h.
  static constexpr std::size_t rows_per_slot = 6;

  /// The error of a near-static mode of l < 2 is a static solution, such as a shift of the hole,
  /// which is larger by this near the hole than at the particle.
  [[nodiscard]] double towards_hole() const {
    const int l = request_.multipole.l;
    const double ratio = trajectory_.periapsis() / std::ranges::min(request_.radii);
    return l < 2 ? 2 * std::pow(std::max(ratio, 1.0), l + 1) : 1;
  }

  void find_sides() {
    std::vector<double> particle;
    for (const double t : checks_.times()) particle.push_back(trajectory_.at_time(t).r);
    for (const double r : request_.radii) {
      const bool delayed =
          request_.hyperboloidal && r > trajectory_.periapsis() && r <= trajectory_.apoapsis();
      for (std::size_t j = 0; j < particle.size(); ++j) {
        const double at =
            delayed ? trajectory_.at_time(checks_.times()[j] + height(r)).r : particle[j];
        side_of_.push_back(r > at ? outer : inner);
      }
    }
  }

  [[nodiscard]] std::span<const Side> sides_at(std::size_t radius) const {
    return std::span(side_of_).subspan(radius * checks_.times().size(), checks_.times().size());
  }

  /// Gathers the radii that need this side into bands.
  void add_views(Side side) {
    std::vector<std::size_t> wanted;
    for (std::size_t n = 0; n < request_.radii.size(); ++n) {
      const auto own = sides_at(n).first(request_.times.size());
      const bool crossed =
          std::ranges::count(checks_.crossings(), n, &WholeFieldChecks::Crossing::radius) > 0;
      if (crossed || std::ranges::find(own, side) != own.end()) wanted.push_back(n);
    }
    std::ranges::stable_sort(wanted, {}, [&](std::size_t n) { return request_.radii[n]; });
    for (std::size_t first = 0; first < wanted.size();) {
      const double end = rapidity(request_.radii[wanted[first]]) + steps_.band_width();
      std::vector<double> band;
      for (std::size_t n = first; n < wanted.size(); ++n) {
        if (rapidity(request_.radii[wanted[n]]) > end) break;
        band.push_back(request_.radii[wanted[n]]);
      }
      for (const Extension& extension : steps_.add(sweep_, side, band, request_.hyperboloidal)) {
        view_of_[wanted[first]][side] = views_.size();
        views_.push_back({wanted[first++], side, extension});
      }
    }
  }

  Lanes add(const ModeBatch& batch, FourierSums& sums) {
    sums.begin(batch);
    Lanes largest = 0.0;
    std::array<Lanes, rows_per_slot * slot_total> terms;
    for (std::size_t n = 0; n < views_.size(); ++n) {
      vectorised([&] {
        const ModeFields h = views_[n].extension.sum(batch, parity_);
        for (std::size_t i = 0; i < slots_; ++i) {
          const Complex<Lanes> rate = batch.omega * h.value[i];
          std::ranges::copy(std::array{h.value[i].re, h.value[i].im, h.slope[i].re, h.slope[i].im,
                                       rate.re, rate.im},
                            &terms[rows_per_slot * i]);
        }
        // Beyond the orbit, r times the slope of a wave would magnify rounding without end.
        const double length = checks_.time_scale(request_.radii[views_[n].radius]);
        largest = max(largest, squared_size(request_.multipole, h, length, batch.omega));
      });
      sums.add(n * rows_per_slot * slots_, std::span(terms).first(rows_per_slot * slots_), 0,
               checks_.times().size());
    }
    return batch.weight * sqrt(largest);
  }

  [[nodiscard]] FieldJet read(const FourierSums& sums, std::size_t view, std::size_t time) const {
    const int m = request_.multipole.m;
    const std::complex<double> i_unit(0, 1);
    const std::complex<double> turn =
        std::polar(1.0, -m * trajectory_.constants().azimuthal_frequency * checks_.times()[time]);
    FieldJet h;
    for (std::size_t slot = 0; slot < slots_; ++slot) {
      const auto series = [&](std::size_t row, std::complex<double> factor) {
        row += (view * slots_ + slot) * rows_per_slot;
        const std::complex<double> z = factor * (sums(row, time) + i_unit * sums(row + 1, time));
        return m == 0 ? z.real() : z;
      };
      const std::size_t i = first_field(parity_) + slot;
      h.value[i] = series(0, turn);
      h.dr[i] = series(2, turn);
      h.dt[i] = series(4, -i_unit * turn);
    }
    return h;
  }

  [[nodiscard]] double mismatch(const FourierSums& sums) const {
    double largest = 0;
    for (const auto [radius, time] : checks_.crossings()) {
      const BySide<FieldJet> h{read(sums, view_of_[radius][outer], time),
                               read(sums, view_of_[radius][inner], time)};
      largest =
          std::max(largest, checks_.mismatch(request_.radii[radius], checks_.times()[time], h));
    }
    return largest;
  }

  /// The identities may be blind to a harmonic that is left out or near static, since each obeys
  /// the Lorenz condition by itself.
  [[nodiscard]] double unchecked_error(const SweepSummary& summary) const {
    const double farthest = request_.hyperboloidal ? 2 : std::ranges::max(request_.radii);
    const double of_sizes =
        (summary.tail + summary.noise) * farthest / checks_.time_scale(farthest) +
        summary.near_static_loss * towards_hole() * scale_;
    // Sizes count a tensor field as 1 / (l + 1)^2 of itself, and a derivative as 1 / (l + 1).
    const int l = request_.multipole.l;
    return std::pow(l + 1, std::min(l, 2) + 1) * of_sizes;
  }

  const Trajectory& trajectory_;
  const WholeFieldPoints& request_;
  Parity parity_;
  std::size_t slots_;
  double scale_;
  OneSidedSteps steps_;
  WholeFieldChecks checks_;
  SweepRequest sweep_;
  std::vector<Side> side_of_;  ///< by [radius][time of the checks]
  std::vector<View> views_;
  std::vector<BySide<std::size_t>> view_of_;  ///< by radius, for the sides that it needs
};

}  // namespace

WholeField whole_field(Sweeper& sweeper, OrbitSampling& sampling, const WholeFieldPoints& request,
                       const Poll& poll) {
  return TimeSum(sampling, request).run(sweeper, sampling, poll);
}

}  // namespace apsis
