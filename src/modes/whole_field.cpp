#include "modes/whole_field.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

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
  double error = 0;
  double size = 0;  ///< summed over the harmonics
};

class TimeSum {
 public:
  TimeSum(OrbitSampling& sampling, const WholeFieldPoints& request)
      : trajectory_(sampling.trajectory()),
        request_(request),
        parity_(request.multipole.parity()),
        slots_(slot_count(parity_)),
        scale_(field_scale(sampling, request.multipole)),
        steps_(trajectory_, request.multipole.l, request.accuracy) {
    // A tenth of the accuracy goes to the harmonics left out.
    sweep_ = {.multipole = request.multipole,
              .accuracy = request.accuracy,
              .cut = std::max(0.1 * request.accuracy, 1e-15) * scale_,
              .floor = 2e-16,
              .faint_waves = true};
    find_sides();
    for (const Side side : sides) add_views(side);
  }

  WholeField run(Sweeper& sweeper, OrbitSampling& sampling, const Poll& poll) {
    std::vector<double> phases;
    for (const double t : request_.times) {
      phases.push_back(
          std::remainder(trajectory_.constants().radial_frequency * t, 2 * std::numbers::pi));
    }
    FourierSums sums(phases, views_.size() * rows_per_slot * slots_);
    WholeField field{
        .jets = std::vector<FieldJet>(side_of_.size()),
        .errors = std::vector<double>(request_.radii.size()),
        .summary = sweeper.sweep(
            sampling, sweep_, [&](const ModeBatch& batch) { return add(batch, sums); }, poll)};
    for (std::size_t n = 0; n < views_.size(); ++n) {
      read(n, sums, field.jets);
      double& error = field.errors[views_[n].radius];
      error = std::max(error, error_of(views_[n], field.summary));
    }
    return field;
  }

 private:
  /// The real and imaginary parts of h, dh/dr and omega h.
  static constexpr std::size_t rows_per_slot = 6;

  void find_sides() {
    std::vector<double> particle;
    for (const double t : request_.times) particle.push_back(trajectory_.at_time(t).r);
    for (const double r : request_.radii) {
      const bool delayed =
          request_.hyperboloidal && r > trajectory_.periapsis() && r <= trajectory_.apoapsis();
      for (std::size_t j = 0; j < particle.size(); ++j) {
        const double at =
            delayed ? trajectory_.at_time(request_.times[j] + height(r)).r : particle[j];
        side_of_.push_back(r > at ? outer : inner);
      }
    }
  }

  /// Gathers the radii that need this side into bands.
  void add_views(Side side) {
    const std::size_t times = request_.times.size();
    std::vector<std::size_t> wanted;
    for (std::size_t n = 0; n < request_.radii.size(); ++n) {
      const auto own = std::span(side_of_).subspan(n * times, times);
      if (std::ranges::find(own, side) != own.end()) wanted.push_back(n);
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
        views_.push_back({wanted[first++], side, extension});
      }
    }
  }

  Lanes add(const ModeBatch& batch, FourierSums& sums) {
    sums.begin(batch);
    Lanes largest = 0.0;
    std::array<Lanes, rows_per_slot * slot_total> terms;
    for (std::size_t n = 0; n < views_.size(); ++n) {
      View& view = views_[n];
      const double r = request_.radii[view.radius];
      const ModeFields h = view.extension.sum(batch, parity_);
      for (std::size_t i = 0; i < slots_; ++i) {
        const Complex<Lanes> rate = batch.omega * h.value[i];
        std::ranges::copy(std::array{h.value[i].re, h.value[i].im, h.slope[i].re, h.slope[i].im,
                                     rate.re, rate.im},
                          &terms[rows_per_slot * i]);
      }
      sums.add(n * rows_per_slot * slots_, std::span(terms).first(rows_per_slot * slots_), 0,
               request_.times.size());

      const Lanes size = batch.weight * sqrt(squared_size(request_.multipole, h, r, batch.omega));
      view.size += sum_of_lanes(size);
      for (int i = 0; i < lane_count; ++i) {
        largest[i] = std::max(lane(largest, i), lane(size, i));
        if (lane(batch.weight, i) == 0) continue;
        const double rate = std::isinf(r) ? 1 : std::max(1.0, std::abs(lane(batch.omega, i)) * r);
        for (std::size_t part = 0; part < view.extension.count; ++part) {
          const double error = batch.error(view.extension.first + part, i);
          view.error += lane(batch.weight, i) * rate * error;
        }
      }
    }
    return largest;
  }

  void read(std::size_t n, const FourierSums& sums, std::vector<FieldJet>& jets) const {
    const int m = request_.multipole.m;
    for (std::size_t j = 0; j < request_.times.size(); ++j) {
      const std::size_t place = views_[n].radius * request_.times.size() + j;
      if (side_of_[place] != views_[n].side) continue;
      const std::complex<double> i_unit(0, 1);
      const std::complex<double> turn =
          std::polar(1.0, -m * trajectory_.constants().azimuthal_frequency * request_.times[j]);
      for (std::size_t slot = 0; slot < slots_; ++slot) {
        const auto series = [&](std::size_t row, std::complex<double> factor) {
          row += (n * slots_ + slot) * rows_per_slot;
          const std::complex<double> z = factor * (sums(row, j) + i_unit * sums(row + 1, j));
          return m == 0 ? z.real() : z;
        };
        const std::size_t i = first_field(parity_) + slot;
        jets[place].value[i] = series(0, turn);
        jets[place].dr[i] = series(2, turn);
        jets[place].dt[i] = series(4, -i_unit * turn);
      }
    }
  }

  [[nodiscard]] double error_of(const View& view, const SweepSummary& summary) const {
    double latest = 0;
    for (const double t : request_.times) latest = std::max(latest, std::abs(t));
    const int l = request_.multipole.l;
    const double fastest = (l + 2) * trajectory_.dphi_dt({.r = trajectory_.periapsis()});
    const double of_sizes = 2 * (summary.tail + summary.noise) +
                            1e-15 * (1 + fastest * latest) * view.size +
                            (view.extension.count > 1 ? 2 * steps_.leak() * scale_ : 0);
    // Sizes count a tensor field as 1 / (l + 1)^2 of itself, and a derivative as 1 / (l + 1).
    return view.error + std::pow(l + 1, std::min(l, 2) + 1) * of_sizes;
  }

  const Trajectory& trajectory_;
  const WholeFieldPoints& request_;
  Parity parity_;
  std::size_t slots_;
  double scale_;
  OneSidedSteps steps_;
  SweepRequest sweep_;
  std::vector<Side> side_of_;  ///< by [radius][time]
  std::vector<View> views_;
};

}  // namespace

WholeField whole_field(Sweeper& sweeper, OrbitSampling& sampling, const WholeFieldPoints& request,
                       const Poll& poll) {
  return TimeSum(sampling, request).run(sweeper, sampling, poll);
}

}  // namespace apsis
