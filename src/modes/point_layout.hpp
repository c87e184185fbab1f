#pragma once

// Where the Green function must be sampled to give the points of a sweep, and how each point is
// put together from those samples.

#include <vector>

#include "modes/sweep.hpp"
#include "radial/green_function.hpp"

namespace apsis {

struct PointLayout {
  PointLayout(const Trajectory& trajectory, const SweepRequest& request);

  struct Place : FieldPoint {
    bool probe = false;     ///< beyond the worldtube
    std::size_t index = 0;  ///< into `radii`, or into the probes of its side
    double growth = 1;      ///< about how much larger than the field at the particle it can be
  };

  /// As requested, but a true mode beyond the orbit has become the whole orbit's own side.
  std::vector<Place> places;
  BySide<double> edge{};               ///< of the worldtube, widened to hold `radii`
  std::vector<double> radii;           ///< in the tube, ascending
  BySide<std::vector<double>> probes;  ///< sigma, from the boundary towards the tube
  std::vector<double> breaks;          ///< the radii of true modes, ascending
  std::size_t share_count;
  double growth = 1;  ///< the largest of any place

  [[nodiscard]] std::size_t break_of(const Place& place) const;
};

/// The amplitudes on which the points of one batch draw.
template <class Real>
struct PointAmplitudes {
  BySide<Slots<Real>> whole{};
  std::vector<BySide<Slots<Real>>> by_share;
  /// Outer: of the sources inside each break. Inner: of those outside it.
  std::vector<BySide<Slots<Real>>> by_break;

  /// From the amplitudes of the parts of the orbit between the breaks; returns their sum.
  BySide<Slots<Real>> set_breaks(const std::vector<BySide<Slots<Real>>>& parts, Parity parity) {
    const std::size_t last = parts.size() - 1;
    by_break.resize(last);
    BySide<Slots<Real>> sum{};
    for (std::size_t n = 0; n <= last; ++n) {
      add_scaled(sum[outer], 1, parts[n][outer], parity);
      add_scaled(sum[inner], 1, parts[last - n][inner], parity);
      if (n == last) break;
      by_break[n][outer] = sum[outer];
      by_break[last - 1 - n][inner] = sum[inner];
    }
    return sum;
  }
};

/// h exp(sign i omega K), with its slope.
template <class Real>
void change_slice(double sign, const Real& omega, const Scalar<Real>& r, Parity parity,
                  WithSlope<Slots<Real>>& h) {
  const Complex<Real> phase = unit_phase<Real>(omega * Real(sign * height(r)));
  const Real wavenumber = omega * Real(sign * height_slope(r));
  for (int i = 0; i < slot_count(parity); ++i) {
    h.value[i] = phase * h.value[i];
    h.slope[i] = phase * h.slope[i] + wavenumber * times_i(h.value[i]);
  }
}

/// The fields at every place of a layout.
template <class Real>
void evaluate_places(const PointLayout& layout, GreenFunction<Real>& green,
                     const PointAmplitudes<Real>& amplitudes,
                     std::vector<WithSlope<Slots<Real>>>& fields) {
  const Parity parity = green.problem().parity;
  fields.resize(layout.places.size());
  BySide<std::span<const WithSlope<Slots<Real>>>> probes;
  for (const Side side : sides) probes[side] = green.probes(side, amplitudes.whole[side]);
  vectorised<Real>([&] {
    for (std::size_t n = 0; n < fields.size(); ++n) {
      const PointLayout::Place& place = layout.places[n];
      WithSlope<Slots<Real>>& h = fields[n];
      const bool split = place.share == FieldPoint::true_mode;
      const BySide<Slots<Real>>& amplitude = split ? amplitudes.by_break[layout.break_of(place)]
                                             : place.share < 0 ? amplitudes.whole
                                                               : amplitudes.by_share[place.share];
      if (place.probe) {
        h = probes[place.side][place.index];
      } else {
        green.field(place.side, place.index, amplitude[place.side], h);
      }
      if (split) {
        const Side other = opposite(place.side);
        add_scaled(h, 1, green.field(other, place.index, amplitude[other]), parity);
      }
      // The Green function is on slices of constant t in the tube, and hyperboloidal beyond it.
      if (place.probe != place.hyperboloidal) {
        change_slice<Real>(place.probe ? 1 : -1, green.problem().omega, place.r, parity, h);
      }
    }
  });
}

}  // namespace apsis
