#include "table/grid_surfaces.hpp"

#include <algorithm>

#include "storage/common.hpp"
#include "table/actions.hpp"

namespace apsis {
namespace {

using stored::force_columns;

// In the order of force_columns.
constexpr std::array<Scaling, 6> force_scalings{{{-2.5}, {-2}, {-4}, {-4.5}, {-4}, {-5}}};

auto rate_of(BalanceLaw BalanceLaws::*element, const RateSurfaces::LossesOf& losses) {
  return [element, &losses](const TableRow& row) {
    const BalanceLaw law = balance_laws(row.result.orbit).*element;
    const auto [lost, error] = losses(row);
    return Measured{law.rate(lost), law.error(error)};
  };
}

RateSurfaces::LossesOf first_order_losses(const GridNodes& nodes) {
  if (nodes.header.parts.fluxes) {
    for (const auto& flux : stored::fluxes) nodes.require({flux.name});
    return [](const TableRow& row) {
      return std::pair(total(row.result.flux), total(row.result.flux_error));
    };
  }
  nodes.require(
      {"first_order_energy", "first_order_angular_momentum", "first_order_radial_action"});
  return [](const TableRow& row) {
    return std::pair(row.second_order.first_order, row.second_order.first_order_error);
  };
}

auto loss_of(double Losses::*quantity, const GridNodes& nodes) {
  return [quantity, losses = first_order_losses(nodes)](const TableRow& row) {
    const auto [lost, error] = losses(row);
    return Measured{lost.*quantity, error.*quantity};
  };
}

std::function<Measured(const TableRow&)> radial_loss_of(const GridNodes& nodes) {
  if (!nodes.header.parts.fluxes) return loss_of(&Losses::radial_action, nodes);
  return [energy = loss_of(&Losses::energy, nodes),
          momentum = loss_of(&Losses::angular_momentum, nodes)](const TableRow& row) {
    return ActionChart(row.result.orbit).radial_loss(energy(row), momentum(row));
  };
}

}  // namespace

RateSurfaces::RateSurfaces(const GridNodes& nodes, const LossesOf& losses)
    : p(nodes.quantity(p_rate_scaling, rate_of(&BalanceLaws::p, losses))),
      e(nodes.quantity(e_rate_scaling, rate_of(&BalanceLaws::e, losses))) {}

LossSurfaces::LossSurfaces(const GridNodes& nodes)
    : rates(nodes, first_order_losses(nodes)),
      energy(nodes.quantity(energy_scaling, loss_of(&Losses::energy, nodes))),
      angular_momentum(nodes.quantity(momentum_scaling, loss_of(&Losses::angular_momentum, nodes))),
      radial_action(nodes.quantity(radial_action_scaling, radial_loss_of(nodes))) {}

ForceSurfaces::ForceSurfaces(const GridNodes& nodes)
    : averager_(nodes.rows.front().result.dissipative.t.cosine.size()),
      averages_(nodes, [this](const TableRow& row) {
        return std::pair(averager_.losses(row.result.orbit, row.result.dissipative), Losses{});
      }) {
  for (const TableRow& row : nodes.rows) {
    node_errors_[0].push_back(row.result.conservative.error);
    node_errors_[1].push_back(row.result.dissipative.error);
  }
  for (std::size_t c = 0; c < force_columns.size(); ++c) {
    const stored::ForceColumn& column = force_columns[c];
    std::vector<SeriesQuantity::Sample> samples;
    for (const TableRow& row : nodes.rows) {
      samples.push_back({row.result.orbit, column.coefficients(column.series(row.result))});
    }
    const bool conservative = column.part == &ForceResult::conservative;
    columns_.emplace_back(nodes.grid, samples, force_scalings[c],
                          conservative ? ResonantForm::conservative : ResonantForm::dissipative);
  }
}

double ForceSurfaces::impose_averages(const Place& place, ForceSeries& force) const {
  const AveragedRates rates = averages_.at(place);
  return averager_.impose(place.orbit, rates.p.value, rates.e.value, force);
}

InterpolatedSeries ForceSurfaces::part(std::size_t index, const Place& place) const {
  const double apoapsis = place.orbit.p / (1 - place.orbit.e);
  InterpolatedSeries part;
  for (std::size_t c = 3 * index; c < 3 * index + 3; ++c) {
    const stored::ForceColumn& column = force_columns[c];
    double error = 0;
    for (const Interpolated& coefficient : columns_[c].at(place)) {
      column.coefficients(part.value.*column.component).push_back(coefficient.value);
      column.coefficients(part.d_dp.*column.component).push_back(coefficient.d_dp);
      column.coefficients(part.d_de.*column.component).push_back(coefficient.d_de);
      error += coefficient.error;
    }
    part.error =
        std::max(part.error, column.component == &ForceSeries::phi ? apoapsis * error : error);
  }
  part.error += inherited_error(node_errors_[index], place);
  return part;
}

ForceParts<InterpolatedSeries> ForceSurfaces::series(const Place& place) const {
  ForceParts<InterpolatedSeries> parts{part(0, place), part(1, place)};
  parts.dissipative.error += impose_averages(place, parts.dissipative.value);
  return parts;
}

// The two parts of a component have opposite parities: one has its cosines, the other its sines.
ForceSeries ForceSurfaces::total_series(const Place& place) const {
  ForceSeries sum;
  for (std::size_t c = 0; c < force_columns.size(); ++c) {
    force_columns[c].coefficients(sum.*force_columns[c].component) = columns_[c].values(place);
  }
  impose_averages(place, sum);
  return sum;
}

}  // namespace apsis
