#include "second_order_field/outside.hpp"

#include <algorithm>
#include <cmath>

#include "second_order_field/horizon.hpp"
#include "support/gauss.hpp"

namespace apsis::second_order_field {
namespace {

using sources::WeakForm;

/// Where the last terms of a series are rounding, they are only two samples of it.
constexpr double horizon_margin = 3;

template <class Values>
Slots<double> slots_of(Parity parity, const Values& values, int first) {
  Slots<double> slots{};
  for (int i = 0; i < slot_count(parity); ++i) {
    slots[i] = {values[first + i].real(), values[first + i].imag()};
  }
  return slots;
}

/// The rows of the equations of the unknowns.
Unknowns unknown_rows(Parity parity, double r, const Fields& rows) {
  const Slots<double> mixed =
      to_unknowns(parity, r / (r - 2), slots_of(parity, rows, first_field(parity)));
  Unknowns u{};
  for (int i = 0; i < slot_count(parity); ++i) u[i] = complex_lane(mixed[i], 0);
  return u;
}

/// From the unknowns and their slopes in sigma.
RadialFields fields_at(Parity parity, double r, const WithSlope<Unknowns>& u) {
  const WithSlope<Slots<double>> slots{slots_of(parity, u.value, 0), slots_of(parity, u.slope, 0)};
  RadialFields h = fields_in_lane(to_fields(parity, 1 - 2 / r, slots), parity, 0);
  for (Number& slope : h.slope) slope *= -2 / (r * r);
  return h;
}

/// The elements also end where the panels do, and follow the window. With `halved` each is cut in
/// two.
std::vector<double> breaks_of(const Plan& plan, const Mode& mode, bool halved) {
  std::vector<double> mesh = Collocation::mesh(mode.multipole.l, mode.omega,
                                               {2 / plan.reach[outer], 2 / plan.reach[inner]});
  const double centre = 2 / plan.window(mode).centre;
  const double first = centre * std::exp(-Window::reach);
  const double last = std::max(mesh[1], centre * std::exp(Window::reach) / Window::nearer);
  for (int n = 0; first * std::exp(2 * n * Window::width) < last; ++n) {
    mesh.push_back(first * std::exp(2 * n * Window::width));
  }
  std::vector<double> breaks{0};
  for (const SourcePanel& panel : plan.panels) {
    breaks.insert(breaks.end(), {2 / panel.from, 2 / panel.to});
  }
  for (const double sigma : mesh) {
    const auto is_near = [&](double other) { return std::abs(other - sigma) <= 1e-3 * sigma; };
    if (std::ranges::none_of(breaks, is_near)) breaks.push_back(sigma);
  }
  std::ranges::sort(breaks);
  breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
  for (std::size_t n = breaks.size() - 1; halved && n > 0; --n) {
    breaks.push_back((breaks[n - 1] + breaks[n]) / 2);
  }
  std::ranges::sort(breaks);
  return breaks;
}

/// A source on the panels, and its boundary term at the edges of the tube.
struct Sampled {
  std::vector<Unknowns> rows;  ///< by site; times f^2 on the panel of the horizon
  BySide<Fields> boundary{};
};

class Responder {
 public:
  Responder(const Plan& plan, const Mode& mode, bool halved)
      : plan_(plan),
        mode_(mode),
        parity_(mode.multipole.parity()),
        adjoints_(adjoints_of(plan, mode)),
        homogeneous_(plan, mode),
        solver_(mode.multipole.l, parity_, mode.omega, breaks_of(plan, mode, halved),
                Factoriser::skyline) {}

  [[nodiscard]] double noise() const { return adjoints_.noise; }

  /// The field of a source, less that which its strips and boundary terms add to the pairings.
  [[nodiscard]] Profile field_of(const Sampled& source, const Window& window) {
    Collocation::Solution solution = solver_.solve([&](double sigma) {
      Unknowns rows = sigma > 0 ? rows_at(source, 2 / sigma) : Unknowns{};
      for (Number& row : rows) row *= sigma > 0 ? window(2 / sigma) : 0;
      return rows;
    });
    const SourcePanel& last = plan_.panels.front();
    const HorizonSeries series(mode_, last.nodes,
                               std::span(source.rows).subspan(last.first_site, last.nodes.size()));
    const WithSlope<Unknowns> end = series.at(2 / last.to);
    for (int i = 0; i < slot_count(parity_); ++i) {
      if (end.value[i] == 0.0 && end.slope[i] == 0.0) continue;
      const Collocation::Solution jump =
          solver_.solve_jump(2 / last.to, i, end.value[i], end.slope[i]);
      std::ranges::transform(solution, jump, solution.begin(), std::minus{});
    }
    Profile profile;
    for (const double r : plan_.request.radii) {
      profile.push_back(fields_at(parity_, r, solver_.evaluate(solution, 2 / r)));
      if (2 / r > 2 / last.to)
        accumulate(profile.back(), 1, fields_at(parity_, r, series.at(2 / r)));
    }
    BySide<std::array<Amplitudes, 3>> amplitudes{};
    for (const auto& test : adjoints_.tests) {
      amplitudes[test->side()][0][test->column()] = -counted_twice(source, *test);
    }
    for (const Side side : plan_.wanted_sides()) homogeneous_.add(side, amplitudes[side], profile);
    return profile;
  }

 private:
  /// Zero off the panels, and on that of the horizon.
  [[nodiscard]] Unknowns rows_at(const Sampled& source, double r) const {
    const auto panel = std::ranges::lower_bound(plan_.panels, r, {}, &SourcePanel::to);
    Unknowns rows{};
    if (panel == plan_.panels.end() || panel->from == 2 || r < panel->from) return rows;
    std::vector<double> basis(panel->nodes.size());
    panel->nodes.basis(std::log(r), basis);
    for (std::size_t j = 0; j < basis.size(); ++j) {
      for (int i = 0; i < slot_total; ++i) {
        rows[i] += basis[j] * source.rows[panel->first_site + j][i];
      }
    }
    return rows;
  }

  [[nodiscard]] Number counted_twice(const Sampled& source, const AdjointTest& test) const {
    Number sum = test.paired(plan_.edge[outer], source.boundary[outer]) -
                 test.paired(plan_.edge[inner], source.boundary[inner]);
    for (const SourcePanel& panel : plan_.panels) {
      if (panel.to <= plan_.edge[inner] || panel.from >= plan_.edge[outer]) continue;
      for (const auto& [r, weight] : gauss_rule(panel.from, panel.to)) {
        sum += weight * test.paired(r, fields_at(parity_, r, {rows_at(source, r), {}}).value);
      }
    }
    return sum;
  }

  const Plan& plan_;
  Mode mode_;
  Parity parity_;
  Adjoints adjoints_;
  Homogeneous homogeneous_;
  Collocation solver_;
};

/// The part of a source that is one of the last terms of one panel's series.
Sampled last_term(const Sampled& source, const SourcePanel& panel, std::size_t from_last) {
  const std::size_t count = panel.nodes.size();
  const std::size_t degree = count - 1 - from_last;
  Unknowns coefficient{};
  for (std::size_t j = 0; j < count; ++j) {
    for (int i = 0; i < slot_total; ++i) {
      coefficient[i] +=
          panel.nodes.to_coefficient(degree, j) * source.rows[panel.first_site + j][i];
    }
  }
  Sampled part{std::vector<Unknowns>(source.rows.size())};
  for (std::size_t j = 0; j < count; ++j) {
    const double polynomial =
        panel.nodes.to_coefficient(degree, j) * static_cast<double>(count) / 2;
    for (int i = 0; i < slot_total; ++i) {
      part.rows[panel.first_site + j][i] = polynomial * coefficient[i];
    }
  }
  return part;
}

}  // namespace

// Each cause of error in the source is itself a source, whose field is added to the error. A second
// solution, with other elements and another window, measures the rest.
std::vector<OutsidePart> outside_part(const Plan& plan, const Mode& mode,
                                      std::span<const sources::QuadraticMode> sites,
                                      const Poll& poll) {
  const std::vector<double> radii = plan.source_request().radii;
  std::array<Sampled, 3> sampled;  // the source, and what its two sums leave out
  for (std::size_t site = 0; site < sites.size(); ++site) {
    const std::array forms{sites[site].value, sites[site].omitted[0], sites[site].omitted[1]};
    for (std::size_t n = 0; n < forms.size(); ++n) {
      sampled[n].rows.push_back(
          unknown_rows(mode.multipole.parity(), radii[site], forms[n].source));
      for (Number& row : sampled[n].rows.back()) {
        if (radii[site] < plan.panels.front().to) row *= std::pow(1 - 2 / radii[site], 2);
      }
      if (site < sides.size()) sampled[n].boundary[site] = forms[n].boundary;
    }
  }
  Responder responder(plan, mode, false);
  const Window window = plan.window(mode);
  const Profile field = responder.field_of(sampled[0], window);
  std::vector<OutsidePart> parts;
  for (const RadialFields& u : field) parts.push_back({u});
  const auto add_error = [&](const Profile& error, double factor = 1) {
    if (poll) poll();
    for (std::size_t n = 0; n < parts.size(); ++n) {
      parts[n].error.value += factor * sources::size_of(error[n].value);
      parts[n].error.slope += factor * sources::size_of(error[n].slope);
    }
  };
  for (const std::size_t n : {1, 2}) add_error(responder.field_of(sampled[n], window));
  for (const SourcePanel& panel : plan.panels) {
    for (const std::size_t n : {0, 1}) {
      add_error(responder.field_of(last_term(sampled[0], panel, n), window),
                panel.from == 2 ? horizon_margin : 1);
    }
  }
  for (OutsidePart& part : parts) part.of_source = part.error.value;
  add_error(field, responder.noise());
  Profile change =
      Responder(plan, mode, true).field_of(sampled[0], {Window::nearer * window.centre});
  for (std::size_t n = 0; n < field.size(); ++n) accumulate(change[n], -1, field[n]);
  add_error(change, 2);
  return parts;
}

}  // namespace apsis::second_order_field
