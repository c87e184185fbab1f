#include "modes/precise_batch.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "modes/precise_orbit.hpp"
#include "radial/series_march.hpp"
#include "source/worldtube.hpp"
#include "support/chebyshev.hpp"

namespace apsis {
namespace {

/// Nodes in r on which the adjoint solutions can be interpolated beyond double precision. They are
/// doubles, near Chebyshev points, and the Lagrange polynomials are exact for them as they are.
class PreciseNodes {
 public:
  PreciseNodes(const BySide<double>& edge, double omega, double accuracy)
      // A panel spans a factor of 1.4 at most, so even from r = 3.3 the horizon leaves a decay of
      // e^-1.75 a node; and 8 radians at most, which then need no more.
      : size_(static_cast<int>(-std::log(accuracy) / 1.75) + 5) {
    for (double from = edge[inner]; from < edge[outer]; from = ends_.back()) {
      const double longest = std::min(0.4 * from, 8 * (1 - 2 / from) / (omega + 1e-300));
      const double panels = std::ceil((edge[outer] - from) / longest);
      ends_.push_back(panels <= 1 ? edge[outer] : from + (edge[outer] - from) / panels);
      const chebyshev::Nodes panel(chebyshev::Kind::gauss, size_, from, ends_.back());
      for (const double r : panel.points()) {
        Wide product = 1;
        for (const double other : panel.points()) {
          if (other != r) product *= (Wide(r) - other) / from;
        }
        radii_.emplace_back(r);
        weights_.push_back(1 / product);
      }
    }
  }

  [[nodiscard]] const std::vector<Wide>& radii() const { return radii_; }

  /// Fills in the Lagrange basis at r of the panel that holds it, and returns its first node.
  std::size_t basis(const Wide& r, std::vector<Wide>& values) const {
    const std::size_t first =
        size_ * (std::lower_bound(ends_.begin(), ends_.end() - 1, r.high) - ends_.begin());
    values.resize(size_);
    Wide sum;
    for (int j = 0; j < size_; ++j) {
      sum += values[j] = weights_[first + j] / (r - radii_[first + j] + 0x1p-500);
    }
    const Wide scale = 1 / sum;
    for (Wide& value : values) value *= scale;
    return first;
  }

 private:
  int size_;
  std::vector<double> ends_;
  std::vector<Wide> radii_;
  std::vector<Wide> weights_;
};

}  // namespace

class PreciseBatch::Work final : public RadialSolver<WideLanes> {
 public:
  Work(const PointMass& mass, const PointLayout& layout, double shift)
      : mass_(mass),
        layout_(layout),
        shift_(shift),
        field_radii_(layout.radii.begin(), layout.radii.end()) {}

  void solve(const RadialProblem<WideLanes>& problem,
             RadialSolutions<WideLanes>& solutions) override {
    march_.solve(problem, solutions);
  }
  void probe(Side side, const Slots<WideLanes>& amplitude,
             std::span<WithSlope<Slots<WideLanes>>> unknowns) override {
    march_.probe(side, amplitude, unknowns);
  }

  void solve(const std::array<int, lane_count>& k, double accuracy,
             std::vector<ModeFields>& fields) {
    const int l = mass_.multipole().l;
    const int m = mass_.multipole().m;
    const Trajectory& trajectory = mass_.trajectory();
    const auto [lowest, highest] = std::ranges::minmax(k);
    const PreciseOrbit& orbit = orbit_for(std::max(-lowest, highest));
    const double fastest =
        std::max(-trajectory.frequency(m, lowest), trajectory.frequency(m, highest));
    const PreciseNodes nodes(Worldtube::edges(trajectory, l), fastest, accuracy);
    RadialProblem<WideLanes> problem{.l = l,
                                     .parity = Parity::even,
                                     .omega = by_lane<WideLanes>([&](int i) {
                                       return m * orbit.azimuthal_frequency +
                                              k[i] * orbit.radial_frequency;
                                     }),
                                     .edge = layout_.edge,
                                     .field_radii = field_radii_,
                                     .source_radii = nodes.radii(),
                                     .probes = {layout_.probes[outer], layout_.probes[inner]},
                                     .accuracy = {.solutions = accuracy, .adjoints = accuracy}};
    std::vector<WithSlope<Slots<WideLanes>>> precise;
    green_.solve(*this, problem);
    const PointAmplitudes<WideLanes> retarded = amplitudes(orbit, k, nodes);
    evaluate_places(layout_, green_, retarded, precise);
    if (!layout_.breaks.empty())
      mend_true_modes(problem, retarded.whole[outer], orbit, k, nodes, precise);

    fields.resize(precise.size());
    for (std::size_t n = 0; n < precise.size(); ++n) {
      for (int i = 0; i < slot_total; ++i) {
        fields[n].value[i] = {precise[n].value[i].re.high, precise[n].value[i].im.high};
        fields[n].slope[i] = {precise[n].slope[i].re.high, precise[n].slope[i].im.high};
      }
    }
  }

 private:
  [[nodiscard]] PointAmplitudes<WideLanes> amplitudes(const PreciseOrbit& orbit,
                                                      const std::array<int, lane_count>& k,
                                                      const PreciseNodes& nodes) const {
    std::vector<BySide<Slots<WideLanes>>> parts;
    auto first = orbit.points.begin();
    for (std::size_t n = 0; n <= layout_.breaks.size(); ++n) {
      const auto last = std::find_if(first, orbit.points.end(), [&](const PreciseOrbit::Point& x) {
        return n < layout_.breaks.size() && x.r > layout_.breaks[n];
      });
      parts.push_back(respond(orbit, {first, last}, k, nodes));
      first = last;
    }
    PointAmplitudes<WideLanes> sums;
    sums.whole = sums.set_breaks(parts, Parity::even);
    sums.by_share.assign(layout_.share_count, sums.whole);
    return sums;
  }

  /// A part of the orbit is no conserved source, so a true mode by the retarded Green function
  /// loses a third power of omega. But it is the outer solution of the whole orbit plus the causal
  /// propagator from the sources beyond r, and a detached Green function gives that without a pole.
  void mend_true_modes(RadialProblem<WideLanes> problem, const Slots<WideLanes>& whole,
                       const PreciseOrbit& orbit, const std::array<int, lane_count>& k,
                       const PreciseNodes& nodes,
                       std::vector<WithSlope<Slots<WideLanes>>>& fields) {
    const auto for_true_modes = [&](const auto& function) {
      for (std::size_t n = 0; n < fields.size(); ++n) {
        if (layout_.places[n].share == FieldPoint::true_mode)
          function(layout_.places[n], fields[n]);
      }
    };
    for_true_modes(
        [&](const auto& place, auto& h) { h = green_.field(outer, place.index, whole); });
    problem.detached = true;
    green_.solve(*this, problem);
    const PointAmplitudes<WideLanes> causal = amplitudes(orbit, k, nodes);
    for_true_modes([&](const auto& place, auto& h) {
      const BySide<Slots<WideLanes>>& split = causal.by_break[layout_.break_of(place)];
      add_scaled(h, 1, green_.field(inner, place.index, split[inner]), Parity::even);
      add_scaled(h, 1, green_.field(outer, place.index, split[outer]), Parity::even);
      add_scaled(h, -1, green_.field(outer, place.index, causal.whole[outer]), Parity::even);
      if (place.hyperboloidal) change_slice<WideLanes>(-1, problem.omega, place.r, Parity::even, h);
    });
  }

  /// Few sizes, so that they are reused.
  const PreciseOrbit& orbit_for(int highest) {
    const auto size = static_cast<int>(std::bit_ceil(static_cast<unsigned>(highest + lane_count)));
    return orbits_.try_emplace(size, mass_.trajectory(), shift_, size, layout_.breaks)
        .first->second;
  }

  /// exp(i (k q - m dphi)). The k of neighbouring lanes most often differ by one or not at all.
  [[nodiscard]] Complex<WideLanes> phase(const PreciseOrbit::Point& x,
                                         const std::array<int, lane_count>& k) const {
    const Complex<Wide> turn = unit_phase(x.q);
    Complex<WideLanes> phases{};
    Complex<Wide> z{};
    for (int i = 0; i < lane_count; ++i) {
      if (i > 0 && k[i] == k[i - 1] + 1) {
        z = z * turn;
      } else if (i == 0 || k[i] != k[i - 1]) {
        z = unit_phase(k[i] * x.q - mass_.multipole().m * x.dphi);
      }
      phases.re.set(i, z.re);
      phases.im.set(i, z.im);
    }
    return phases;
  }

  /// The amplitudes of a part of the orbit.
  [[nodiscard]] BySide<Slots<WideLanes>> respond(const PreciseOrbit& orbit,
                                                 std::span<const PreciseOrbit::Point> points,
                                                 const std::array<int, lane_count>& k,
                                                 const PreciseNodes& nodes) const {
    std::map<std::size_t, std::vector<std::array<WideLanes, slot_total>>> by_panel;
    std::vector<Wide> basis;
    for (const PreciseOrbit::Point& x : points) {
      const auto strengths = source_strengths(mass_.multipole(), mass_.harmonic().amplitude(),
                                              orbit.energy, orbit.angular_momentum, x.r, x.ur);
      const Complex<WideLanes> phases = phase(x, k);
      std::array<WideLanes, slot_total> terms;
      for (int i = 0; i < slot_total; ++i) {
        terms[i] = WideLanes(x.weight * strengths[i]) * (source_is_odd[i] ? phases.im : phases.re);
      }
      auto& panel = by_panel[nodes.basis(x.r, basis)];
      panel.resize(basis.size());
      for (std::size_t j = 0; j < basis.size(); ++j) {
        const WideLanes share = basis[j];
        for (int i = 0; i < slot_total; ++i) multiply_add(panel[j][i], share, terms[i]);
      }
    }
    BySide<Slots<WideLanes>> amplitudes{};
    for (const auto& [first, panel] : by_panel) {
      for (std::size_t j = 0; j < panel.size(); ++j) {
        Slots<WideLanes> source;
        for (int i = 0; i < slot_total; ++i) source[i] = mirror_average(i, panel[j][i]);
        for (const Side side : sides) {
          add_scaled(amplitudes[side], 1, green_.amplitude(side, first + j, source), Parity::even);
        }
      }
    }
    return amplitudes;
  }

  const PointMass& mass_;
  const PointLayout& layout_;
  double shift_;
  std::vector<Wide> field_radii_;
  std::map<int, PreciseOrbit> orbits_;
  SeriesMarch<WideLanes, Parity::even> march_;
  GreenFunction<WideLanes> green_;
};

PreciseBatch::PreciseBatch(const PointMass& mass, const PointLayout& layout, double shift)
    : work_(std::make_unique<Work>(mass, layout, shift)) {}
PreciseBatch::~PreciseBatch() = default;

void PreciseBatch::solve(const std::array<int, lane_count>& k, double accuracy,
                         std::vector<ModeFields>& fields) {
  work_->solve(k, accuracy, fields);
}

}  // namespace apsis
