#include "second_order_field/homogeneous.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "radial/series_solver.hpp"
#include "second_order_sources/plan.hpp"

namespace apsis::second_order_field {
namespace {

using ByLane = std::array<double, lane_count>;

// Seven lanes hold a stencil in omega. The last lies between two of them, and measures its error.
constexpr ByLane offsets{-3, -2, -1, 0, 1, 2, 3, 0.5};
constexpr std::array<ByLane, 3> taylor_weights{
    {{0, 0, 0, 1, 0, 0, 0, 0},
     {-1 / 60.0, 0.15, -0.75, 0, 0.75, -0.15, 1 / 60.0, 0},
     {1 / 180.0, -0.075, 0.75, -49 / 36.0, 0.75, -0.075, 1 / 180.0, 0}}};
constexpr ByLane misfit{-5 / 1024.0,  42 / 1024.0,  -175 / 1024.0, 700 / 1024.0,
                        525 / 1024.0, -70 / 1024.0, 7 / 1024.0,    -1};

/// A solution changes by at most 2% in a step: as a power of omega, or in its phase across the
/// tube.
double frequency_step(const Plan& plan, const Mode& mode) {
  return 0.02 / ((mode.multipole.l + 2) / std::abs(mode.omega) + plan.edge[outer]);
}

ByLane term_weights(int power, double step) {
  ByLane weights = taylor_weights[power];
  for (double& weight : weights) weight /= std::pow(step, power);
  return weights;
}

Number weighted_sum(const Complex<Lanes>& z, const ByLane& weights) {
  Number sum = 0;
  for (int n = 0; n < lane_count; ++n) sum += weights[n] * complex_lane(z, n);
  return sum;
}

// A start from null infinity, and not from under the barrier, makes the basis smooth in omega. With
// a field radius the solver keeps the U_c orthonormal at their edge, so two problems share them.
RadialProblem<Lanes> problem_of(const Plan& plan, const Mode& mode) {
  static constexpr std::array infinity{0.0};
  const double step = frequency_step(plan, mode);
  RadialProblem<Lanes> problem;
  problem.l = mode.multipole.l;
  problem.parity = mode.multipole.parity();
  problem.omega = by_lane<Lanes>([&](int n) { return mode.omega + offsets[n] * step; });
  problem.edge = plan.edge;
  problem.field_radii = std::span(&plan.edge[inner], 1);
  problem.probes[outer] = infinity;
  problem.accuracy.skip_barrier = false;
  return problem;
}

/// The tube is cut into equal pieces in ln(r - 2), each with these nodes.
struct Piece {
  static constexpr std::size_t size = 16;
  chebyshev::Nodes nodes{chebyshev::Kind::gauss, size, 0, 1};
  std::vector<double> derivative = nodes.derivative_matrix(1);
};

const Piece& piece() {
  static const Piece one;
  return one;
}

double log_width(const BySide<double>& edge) {
  return std::log((edge[outer] - 2) / (edge[inner] - 2));
}

// A solution grows or turns by at most e^3 across a piece, whose series then ends at rounding.
std::vector<double> tube_nodes(const Plan& plan, const Mode& mode) {
  const double width = log_width(plan.edge);
  const double rate = mode.multipole.l + 3 + std::abs(mode.omega) * plan.edge[outer];
  const int pieces = static_cast<int>(std::ceil(width * rate / 3));
  std::vector<double> radii;
  for (int n = 0; n < pieces; ++n) {
    for (const double x : piece().nodes.points()) {
      radii.push_back(2 + (plan.edge[inner] - 2) * std::exp(width * (n + x) / pieces));
    }
  }
  return radii;
}

}  // namespace

RadialFields AdjointTest::term(int power, double r) const {
  const std::size_t pieces = values_.size() / Piece::size;
  const double scale = static_cast<double>(pieces) / log_width(edge_);
  const double x = scale * std::log((r - 2) / (edge_[inner] - 2));
  const std::size_t which = std::min(pieces - 1, static_cast<std::size_t>(std::max(0.0, x)));
  std::array<double, Piece::size> basis{};
  piece().nodes.basis(x - static_cast<double>(which), basis);
  RadialFields a{};
  for (std::size_t j = 0; j < Piece::size; ++j) {
    double slope = 0;
    for (std::size_t n = 0; n < Piece::size; ++n) {
      slope += basis[n] * piece().derivative[n * Piece::size + j];
    }
    const Fields& values = values_[which * Piece::size + j][power];
    for (int i = 0; i < field_total; ++i) {
      a.value[i] += basis[j] * values[i];
      a.slope[i] += slope * scale / (r - 2) * values[i];
    }
  }
  return a;
}

std::vector<std::array<RadialFields, 3>> AdjointTest::by_frequency(
    std::span<const double> radii) const {
  std::vector<std::array<RadialFields, 3>> series;
  for (const double r : radii) series.push_back({term(0, r), term(1, r), term(2, r)});
  return series;
}

Number AdjointTest::paired(double r, const Fields& rows) const {
  const Fields a = at(r).value;
  Number sum = 0;
  for (int i = 0; i < field_total; ++i) {
    if (spin[i] > multipole().l) continue;
    sum += sources::squared_norm(i, multipole(), r) * conj(a[i]) * rows[sources::trace_reversed(i)];
  }
  return sum * std::polar(1.0, omega() * height(r)) / (-16 * std::numbers::pi);
}

Adjoints adjoints_of(const Plan& plan, const Mode& mode) {
  const Multipole& multipole = mode.multipole;
  const Parity parity = multipole.parity();
  const std::vector<double> radii = tube_nodes(plan, mode);
  RadialProblem<Lanes> problem = problem_of(plan, mode);
  problem.source_radii = radii;
  GreenFunction<Lanes> green;
  green.solve(*make_series_solver(), problem);

  Adjoints adjoints{{}, 0, frequency_step(plan, mode)};
  for (const Side side : plan.wanted_sides()) {
    std::vector values(slot_count(parity), std::vector<AdjointTest::Series>(radii.size()));
    for (std::size_t node = 0; node < radii.size(); ++node) {
      const double r = radii[node];
      double size = 0;
      double noise = 0;
      for (int slot = 0; slot < slot_count(parity); ++slot) {
        const int i = sources::trace_reversed(first_field(parity) + slot);
        if (spin[i] > multipole.l) continue;
        Slots<Lanes> source{};
        source[slot].re =
            -32 * std::numbers::pi * (1 - 2 / r) / (r * r * sources::squared_norm(i, multipole, r));
        const Slots<Lanes> psi = green.amplitude(side, node, source);
        for (int column = 0; column < slot_count(parity); ++column) {
          for (int power = 0; power < 3; ++power) {
            values[column][node][power][i] =
                conj(weighted_sum(psi[column], term_weights(power, adjoints.step)));
          }
          size = std::max(size, std::abs(values[column][node][0][i]));
          noise = std::max(noise, std::abs(weighted_sum(psi[column], misfit)));
        }
      }
      adjoints.noise = std::max(adjoints.noise, noise / size);
    }
    for (int column = 0; column < slot_count(parity); ++column) {
      if (spin_of_unknown(parity, column) > multipole.l) continue;
      adjoints.tests.push_back(
          std::make_unique<AdjointTest>(plan, mode, side, column, std::move(values[column])));
    }
  }
  return adjoints;
}

Homogeneous::Homogeneous(const Plan& plan, const Mode& mode)
    : plan_(plan), mode_(mode), beyond_{{{0}, {}}}, solver_(make_series_solver()) {
  for (const double r : plan.request.radii) {
    if (r >= plan.edge[inner] && r <= plan.edge[outer]) {
      within_.push_back(r);
    } else {
      beyond_[plan.side_of(r)].push_back(2 / r);
    }
  }
  std::ranges::sort(within_);
  std::ranges::sort(beyond_[outer]);
  std::ranges::sort(beyond_[inner], std::greater{});
  RadialProblem<Lanes> problem = problem_of(plan, mode);
  if (!within_.empty()) problem.field_radii = within_;
  problem.probes = {beyond_[outer], beyond_[inner]};
  green_.solve(*solver_, problem);
}

Homogeneous::~Homogeneous() = default;

void Homogeneous::add(Side side, const std::array<Amplitudes, 3>& amplitudes, Profile& profile) {
  const Parity parity = mode_.multipole.parity();
  Slots<Lanes> spread{};
  for (int power = 0; power < 3; ++power) {
    const ByLane weights = term_weights(power, frequency_step(plan_, mode_));
    for (int column = 0; column < slot_count(parity); ++column) {
      spread[column] +=
          by_lane<Lanes>([&](int n) { return weights[n]; }) * broadcast(amplitudes[power][column]);
    }
  }
  const std::span<const WithSlope<Slots<Lanes>>> probes = green_.probes(side, spread);
  const std::vector<double>& sigmas = beyond_[side];
  for (std::size_t place = 0; place < profile.size(); ++place) {
    const double r = plan_.request.radii[place];
    if (plan_.side_of(r) != side) continue;
    const auto point = std::ranges::lower_bound(within_, r);
    if (point == within_.end() || *point != r) {
      const auto probe = std::ranges::find(sigmas, 2 / r) - sigmas.begin();
      for (int n = 0; n < lane_count; ++n) {
        accumulate(profile[place], 1, fields_in_lane(probes[probe], parity, n));
      }
      continue;
    }
    const WithSlope<Slots<Lanes>> h = green_.field(side, point - within_.begin(), spread);
    for (int n = 0; n < lane_count; ++n) {
      const double omega = lane(green_.problem().omega, n);
      RadialFields u = fields_in_lane(h, parity, n);
      accumulate(u, {0, -omega * height_slope(r)}, {{}, u.value});
      accumulate(profile[place], std::polar(1.0, -omega * height(r)), u);
    }
  }
}

}  // namespace apsis::second_order_field
