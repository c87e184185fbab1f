#include "table/post_adiabatic.hpp"

#include <algorithm>
#include <cmath>

namespace apsis {
namespace {

constexpr Scaling radial_shift_scaling{0, 1.5, -1, -0.5};
constexpr Scaling azimuthal_shift_scaling{-0.5, 1.5, -1};

/// The frequency of the innermost stable circular orbit changes by about this part, times eps. The
/// loss of J_r diverges there at fixed J_r, so its g is taken at an Omega_phi that moves as much.
/// Any value gives the same F2 at the nodes.
constexpr double isco_shift = 0.2512;

/// One more pole at the separatrix.
constexpr Scaling with_pole(Scaling scaling) {
  scaling.p += 1;
  scaling.gap -= 1;
  return scaling;
}

Measured measured(const Interpolated& quantity) { return {quantity.value, quantity.error}; }

Measured product(const Measured& x, const Measured& y) {
  return {x.value * y.value, std::abs(x.error * y.value) + std::abs(x.value * y.error)};
}

/// The derivative in p at fixed J_r.
Measured slope_at_fixed_action(const ScalarQuantity& quantity, const Place& place,
                               const ActionChart& chart) {
  return {chart.along(quantity.at(place)), quantity.slope_error(place, 1, chart.de_dp)};
}

/// dH/d(e^2) at fixed p. An interpolant has a slight slope in e on circular orbits, where a
/// function of e^2 has none; that slope is taken off before dividing by e.
Measured slope_in_e2(const ScalarQuantity& quantity, const GridNodes& nodes, const Orbit& orbit) {
  const double gap = gap_of(orbit);
  const double e = std::max(orbit.e, 1e-6);  // below that, rounding costs more than the offset
  const Place place = nodes.grid.place(orbit_at(gap, e));
  const bool reaches_circles = nodes.layout.domain.smallest_e == 0;
  const double stray = reaches_circles ? quantity.at(nodes.grid.place(orbit_at(gap, 0))).d_de : 0;
  return {(quantity.at(place).d_de - stray) / (2 * e),
          (quantity.slope_error(place, 0, 1) + std::abs(stray)) * place.beyond_circle / (2 * e)};
}

ShiftSurfaces::Exact shifts_by_first_law(const GridNodes& nodes) {
  nodes.require({"redshift"});
  return [&nodes, hamiltonian = nodes.quantity(potential_scaling, [](const TableRow& row) {
    const double factor = -0.5 / std::pow(ActionChart(row.result.orbit).redshift, 2);
    return product({row.result.redshift, row.result.redshift_error}, {factor, 0});
  })](const ActionChart& chart) {
    const Measured azimuthal =
        product(slope_at_fixed_action(hamiltonian, nodes.grid.place(chart.orbit), chart),
                {1 / chart.dl_dp, 0});
    return std::pair(combination(1 / chart.dj_de2, slope_in_e2(hamiltonian, nodes, chart.orbit),
                                 -chart.dl_de2 / chart.dj_de2, azimuthal),
                     azimuthal);
  };
}

/// A function that a run of a circular orbit cannot give, continued there from the other nodes.
ScalarQuantity off_circles(const GridNodes& nodes, const Scaling& scaling,
                           const std::function<Measured(const TableRow&)>& sample) {
  std::vector<Measured> samples;
  for (const TableRow& row : nodes.rows) {
    samples.push_back(row.result.orbit.e > 0 ? sample(row) : Measured{});
  }
  return {nodes.grid, samples, scaling, ScalarQuantity::Circles::unknown};
}

ShiftSurfaces::Exact stored_shifts(const GridNodes& nodes) {
  nodes.require({"radial_frequency_shift", "azimuthal_frequency_shift"});
  const auto shift = [](double FrequencyShifts::*member) {
    return [member](const TableRow& row) {
      return Measured{row.second_order.frequency_shift.*member,
                      row.second_order.frequency_shift_error.*member};
    };
  };
  return
      [&nodes, radial = off_circles(nodes, radial_shift_scaling, shift(&FrequencyShifts::radial)),
       azimuthal = nodes.quantity(azimuthal_shift_scaling, shift(&FrequencyShifts::azimuthal))](
          const ActionChart& chart) {
        const Place place = nodes.grid.place(chart.orbit);
        return std::pair(measured(radial.at(place)), measured(azimuthal.at(place)));
      };
}

/// Samples several functions at once on the fine grid.
std::vector<ScalarQuantity> sampled(
    const Interpolator& fine, std::initializer_list<Scaling> scalings,
    const std::function<std::vector<Measured>(const ActionChart&)>& functions) {
  std::vector<std::vector<Measured>> samples(scalings.size());
  for (const Orbit& orbit : fine.orbits()) {
    const std::vector<Measured> values = functions(ActionChart(orbit));
    for (std::size_t i = 0; i < samples.size(); ++i) {
      // These errors are smooth, and need not the margin that inherited_error gives.
      samples[i].push_back({values[i].value, values[i].error / inherited_margin});
    }
  }
  std::vector<ScalarQuantity> quantities;
  for (const Scaling& scaling : scalings) {
    quantities.emplace_back(fine, samples[quantities.size()], scaling);
  }
  return quantities;
}

/// What the first-order tables say of one orbit.
struct Background {
  ActionLoss first_order;
  ActionLoss singular;  ///< dOmega_phi dF1/dOmega_phi
  Measured radial_shift;
  Measured azimuthal_shift;
};

}  // namespace

// Resampling on it changes the results by less than 1e-6 of themselves.
ChebyshevGrid post_adiabatic_grid(const TableDomain& domain) { return {domain, 31, 23}; }

ShiftSurfaces::ShiftSurfaces(const GridNodes& nodes, const Interpolator& fine)
    : exact(nodes.header.parts.force ? shifts_by_first_law(nodes) : stored_shifts(nodes)),
      fine_(fine),
      shifts_(sampled(fine, {radial_shift_scaling, azimuthal_shift_scaling},
                      [this](const ActionChart& chart) {
                        const auto [radial, azimuthal] = exact(chart);
                        return std::vector{radial, azimuthal};
                      })) {}

InterpolatedShifts ShiftSurfaces::at(const Orbit& orbit) const {
  const Place place = fine_.place(orbit);
  return {shifts_[0].at(place), shifts_[1].at(place)};
}

SecondOrderSurfaces::SecondOrderSurfaces(const GridNodes& nodes, const Interpolator& first_grid,
                                         const LossSurfaces& first_order,
                                         const ShiftSurfaces& shifts, const Interpolator& fine)
    : fine_(fine) {
  nodes.require({"second_order_at_fixed_actions_angular_momentum",
                 "second_order_at_fixed_actions_radial_action", "first_order_angular_momentum",
                 "first_order_radial_action"});
  const auto background = [&](const ActionChart& chart) {
    const Place place = first_grid.place(chart.orbit);
    const auto [radial_shift, azimuthal_shift] = shifts.exact(chart);
    const double dp_dfrequency = 1 / chart.azimuthal_slope();
    const auto change = [&, shift = azimuthal_shift](const ScalarQuantity& loss, double offset) {
      return product(combination(dp_dfrequency, shift, -dp_dfrequency,
                                 {offset * chart.azimuthal_frequency, 0}),
                     slope_at_fixed_action(loss, place, chart));
    };
    return Background{
        {measured(first_order.angular_momentum.at(place)),
         measured(first_order.radial_action.at(place))},
        {change(first_order.angular_momentum, 0), change(first_order.radial_action, isco_shift)},
        radial_shift,
        azimuthal_shift};
  };
  // A run's F2 is divided by its own F1, which has the same modes.
  const auto regular_part = [&](double Losses::*stored, Measured ActionLoss::*action) {
    return [&background, stored, action](const TableRow& row) {
      const Background known = background(ActionChart(row.result.orbit));
      const SecondOrderResult& run = row.second_order;
      return combination(1 / run.first_order.*stored,
                         {run.second_order_at_fixed_actions.*stored,
                          run.second_order_at_fixed_actions_error.*stored},
                         -1 / (known.first_order.*action).value, known.singular.*action);
    };
  };
  const ScalarQuantity of_momentum =
      nodes.quantity({}, regular_part(&Losses::angular_momentum, &ActionLoss::angular_momentum));
  const ScalarQuantity of_radial =
      off_circles(nodes, {}, regular_part(&Losses::radial_action, &ActionLoss::radial));

  quantities_ = sampled(
      fine,
      {with_pole(energy_scaling), with_pole(momentum_scaling), with_pole(radial_action_scaling),
       with_pole(p_rate_scaling), with_pole(e_rate_scaling)},
      [&](const ActionChart& chart) {
        const Background known = background(chart);
        const Place place = nodes.grid.place(chart.orbit);
        const auto whole = [&](const ScalarQuantity& ratio, Measured ActionLoss::*action) {
          return combination(1, product(measured(ratio.at(place)), known.first_order.*action), 1,
                             known.singular.*action);
        };
        const ActionLoss lost{whole(of_momentum, &ActionLoss::angular_momentum),
                              whole(of_radial, &ActionLoss::radial)};
        // The energy is lost at the rate (Omega_A + eps dOmega_A) (F1 + eps F2)(J_A).
        const Measured by_shifts =
            combination(1, product(known.azimuthal_shift, known.first_order.angular_momentum), 1,
                        product(known.radial_shift, known.first_order.radial));
        const auto [p_rate, e_rate] = chart.rates(lost);
        return std::vector{combination(1, chart.energy_loss(lost), 1, by_shifts),
                           lost.angular_momentum, lost.radial, p_rate, e_rate};
      });
}

InterpolatedLosses SecondOrderSurfaces::losses(const Orbit& orbit) const {
  const Place place = fine_.place(orbit);
  return {quantities_[0].at(place), quantities_[1].at(place), quantities_[2].at(place)};
}

AveragedRates SecondOrderSurfaces::rates(const Orbit& orbit) const {
  const Place place = fine_.place(orbit);
  return {quantities_[3].at(place), quantities_[4].at(place)};
}

}  // namespace apsis
