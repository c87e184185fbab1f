#include "table/grid_surfaces.hpp"

#include <algorithm>

#include "storage/common.hpp"

namespace apsis {
namespace {

using stored::force_columns;

// How each quantity behaves far from the hole, as e -> 1 and near the separatrix, in the order of
// the stored columns.
constexpr std::array<Scaling, 6> force_scalings{{{-2.5}, {-2}, {-4}, {-4.5}, {-4}, {-5}}};
constexpr std::array<Scaling, 4> flux_scalings{{{-5, 1.5}, {-9, 1.5}, {-3.5, 1.5}, {-7.5, 1.5}}};
constexpr Scaling p_rate_scaling{-1.75, 1.5, -0.5, -0.75};
constexpr Scaling e_rate_scaling{-2.5, 1.5, -0.5, -1};
constexpr Scaling potential_scaling{-1, 1};  // of the redshift and alpha

/// `sample` gives a node's value and error.
template <class Sampler>
ScalarQuantity scalar_quantity(const Interpolator& grid, const std::vector<ForceResult>& nodes,
                               const Scaling& scaling, int order, Sampler sample) {
  std::vector<ScalarQuantity::Sample> samples;
  for (const ForceResult& node : nodes) {
    const auto [value, error] = sample(node);
    samples.push_back({node.orbit, value, error});
  }
  return {grid, samples, scaling, order};
}

auto rate_of(BalanceLaw BalanceLaws::*element, const RateSurfaces::LossesOf& losses) {
  return [element, &losses](const ForceResult& node) {
    const BalanceLaw law = balance_laws(node.orbit).*element;
    const auto [lost, error] = losses(node);
    return std::pair(law.rate(lost), law.error(error));
  };
}

auto members(double ForceResult::*value, double ForceResult::*error) {
  return [=](const ForceResult& node) { return std::pair(node.*value, node.*error); };
}

}  // namespace

RateSurfaces::RateSurfaces(const Interpolator& grid, const std::vector<ForceResult>& nodes,
                           const LossesOf& losses)
    : p(scalar_quantity(grid, nodes, p_rate_scaling, 0, rate_of(&BalanceLaws::p, losses))),
      e(scalar_quantity(grid, nodes, e_rate_scaling, 1, rate_of(&BalanceLaws::e, losses))) {}

FluxSurfaces::FluxSurfaces(const Interpolator& grid, const std::vector<ForceResult>& nodes)
    : rates(grid, nodes, [](const ForceResult& node) {
        return std::pair(total(node.flux), total(node.flux_error));
      }) {
  for (std::size_t i = 0; i < stored::fluxes.size(); ++i) {
    const auto member = stored::fluxes[i].member;
    fluxes.push_back(scalar_quantity(grid, nodes, flux_scalings[i], 0, [&](const auto& node) {
      return std::pair(node.flux.*member, node.flux_error.*member);
    }));
  }
}

ForceSurfaces::ForceSurfaces(const Interpolator& grid, const std::vector<ForceResult>& nodes)
    : redshift(scalar_quantity(grid, nodes, potential_scaling, 0,
                               members(&ForceResult::redshift, &ForceResult::redshift_error))),
      alpha(scalar_quantity(grid, nodes, potential_scaling, 0,
                            members(&ForceResult::alpha, &ForceResult::alpha_error))),
      averager_(nodes.front().dissipative.t.cosine.size()),
      averages_(grid, nodes, [this](const ForceResult& node) {
        return std::pair(averager_.losses(node.orbit, node.dissipative), Losses{});
      }) {
  for (const ForceResult& node : nodes) {
    node_errors_[0].push_back(node.conservative.error);
    node_errors_[1].push_back(node.dissipative.error);
  }
  for (std::size_t c = 0; c < force_columns.size(); ++c) {
    const stored::ForceColumn& column = force_columns[c];
    std::vector<SeriesQuantity::Sample> samples;
    for (const ForceResult& node : nodes) {
      samples.push_back({node.orbit, column.coefficients(column.series(node))});
    }
    const bool conservative = column.part == &ForceResult::conservative;
    columns_.emplace_back(grid, samples, force_scalings[c],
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
