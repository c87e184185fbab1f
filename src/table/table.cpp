#include "apsis/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "apsis/error.hpp"
#include "storage/common.hpp"
#include "table/balance.hpp"
#include "table/quantity.hpp"
#include "table/table_file.hpp"

namespace apsis {
namespace {

using stored::force_columns;

// How each quantity behaves far from the hole and as e -> 1, in the order of the stored columns.
constexpr std::array<Scaling, 6> force_scalings{{{-2.5}, {-2}, {-4}, {-4.5}, {-4}, {-5}}};
constexpr std::array<Scaling, 4> flux_scalings{{{-5, 1.5}, {-9, 1.5}, {-3.5, 1.5}, {-7.5, 1.5}}};
constexpr Scaling p_rate_scaling{-1, 1.5, -1};
constexpr Scaling e_rate_scaling{-2, 1.5, -1};
constexpr Scaling potential_scaling{-1, 1};  // of the redshift and alpha

constexpr std::size_t components_per_part = 3;

/// The grid's orbits, all there and none failed.
std::vector<ForceResult> read_nodes(const TableReader& file, const std::string& name) {
  if (!file.header().grid) {
    throw InputError(fmt::format(
        "{} cannot be interpolated: its run file needs a [grid] with layout = \"chebyshev\"",
        name));
  }
  const std::vector<Orbit> expected = file.header().grid->orbits();
  if (file.size() < expected.size()) {
    throw FileError(fmt::format("{} is damaged: it has {} orbits, and its grid needs {}", name,
                                file.size(), expected.size()));
  }
  std::vector<ForceResult> nodes;
  for (const auto [p, e] : expected) {
    TableRow row = file.row(nodes.size());
    if (!(std::abs(row.result.orbit.p - p) <= 1e-8 * p &&
          std::abs(row.result.orbit.e - e) <= 1e-8)) {
      throw FileError(fmt::format("{} is damaged: row {} is not on its grid", name, nodes.size()));
    }
    if (row.failed) {
      throw InputError(
          fmt::format("{} cannot be interpolated: the orbit p = {}, e = {} failed ({})", name, p, e,
                      stored::join_lines(row.result.notes)));
    }
    nodes.push_back(std::move(row.result));
  }
  return nodes;
}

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

/// The fluxes, and the rates that follow from them. The rates are interpolated on their own: from
/// interpolated fluxes, de/dt would lose its digits at small e and both near the separatrix.
struct FluxSurfaces {
  FluxSurfaces(const Interpolator& grid, const std::vector<ForceResult>& nodes)
      : p_rate(rate(grid, nodes, &BalanceLaws::p, p_rate_scaling, 0)),
        e_rate(rate(grid, nodes, &BalanceLaws::e, e_rate_scaling, 1)) {
    for (std::size_t i = 0; i < stored::fluxes.size(); ++i) {
      const auto member = stored::fluxes[i].member;
      fluxes.push_back(scalar_quantity(grid, nodes, flux_scalings[i], 0, [&](const auto& node) {
        return std::pair(node.flux.*member, node.flux_error.*member);
      }));
    }
  }

  static ScalarQuantity rate(const Interpolator& grid, const std::vector<ForceResult>& nodes,
                             BalanceLaw BalanceLaws::*element, const Scaling& scaling, int order) {
    return scalar_quantity(grid, nodes, scaling, order, [&](const ForceResult& node) {
      const BalanceLaw law = balance_laws(node.orbit).*element;
      return std::pair(law.rate(node.flux), law.error(node.flux_error));
    });
  }

  ScalarQuantity p_rate;
  ScalarQuantity e_rate;
  std::vector<ScalarQuantity> fluxes;
};

/// The coefficients of one part of the force at one orbit: of F^t, F^r and F^phi.
struct PartCoefficients {
  std::array<std::vector<Interpolated>, components_per_part> of;
  double inherited_error = 0;

  [[nodiscard]] double interpolation_error(std::size_t component) const {
    double sum = 0;
    for (const Interpolated& coefficient : of[component]) sum += coefficient.error;
    return sum;
  }

  /// One member of each coefficient, as series; `first` is the part's first column.
  [[nodiscard]] ForceSeries series(std::size_t first, double Interpolated::*member) const {
    ForceSeries all;
    for (std::size_t c = 0; c < components_per_part; ++c) {
      const auto& column = force_columns[first + c];
      for (const Interpolated& coefficient : of[c]) {
        column.coefficients(all.*column.component).push_back(coefficient.*member);
      }
    }
    return all;
  }
};

struct ForceSurfaces {
  ForceSurfaces(const Interpolator& grid, std::vector<ForceResult> nodes)
      : redshift(scalar_quantity(
            grid, nodes, potential_scaling, 0,
            [](const auto& node) { return std::pair(node.redshift, node.redshift_error); })),
        alpha(scalar_quantity(grid, nodes, potential_scaling, 0, [](const auto& node) {
          return std::pair(node.alpha, node.alpha_error);
        })) {
    std::size_t harmonics = 0;
    for (const ForceResult& node : nodes) {
      harmonics = std::max(harmonics, node.conservative.r.cosine.size());
      node_errors[0].push_back(node.conservative.error);
      node_errors[1].push_back(node.dissipative.error);
    }
    for (std::size_t c = 0; c < force_columns.size(); ++c) {
      std::vector<SeriesQuantity::Sample> samples;
      for (ForceResult& node : nodes) {
        auto& coefficients = force_columns[c].coefficients(force_columns[c].series(node));
        coefficients.resize(harmonics);
        samples.push_back({node.orbit, coefficients});
      }
      columns.emplace_back(grid, samples, force_scalings[c]);
    }
  }

  [[nodiscard]] PartCoefficients part(std::size_t first, const Orbit& orbit,
                                      const Place& place) const {
    return {.of = {columns[first].at(orbit, place), columns[first + 1].at(orbit, place),
                   columns[first + 2].at(orbit, place)},
            .inherited_error = inherited_error(node_errors[first / components_per_part], place)};
  }

  ScalarQuantity redshift;
  ScalarQuantity alpha;
  std::vector<SeriesQuantity> columns;
  std::array<std::vector<double>, 2> node_errors;  ///< of each part
};

}  // namespace

class Table::Model {
 public:
  Model(const TableReader& file, const std::string& name) : Model(file, read_nodes(file, name)) {}

  [[nodiscard]] Place place(const Orbit& orbit) const {
    if (domain.contains(orbit)) return grid_.place(orbit);
    throw InputError(
        fmt::format("p = {}, e = {} is outside the table, which covers {} <= e <= {} and "
                    "{:g} + 2e <= p <= {:g} + 2e",
                    orbit.p, orbit.e, domain.smallest_e, domain.largest_e, 6 + domain.smallest_gap,
                    6 + domain.largest_gap));
  }

  [[nodiscard]] bool has_force() const { return force_.has_value(); }
  [[nodiscard]] const ForceSurfaces& force() const {
    if (!force_) throw InputError("the table holds fluxes alone: it was run with fluxes_only");
    return *force_;
  }
  [[nodiscard]] const FluxSurfaces& flux() const { return flux_; }

  const TableDomain domain;

 private:
  Model(const TableReader& file, std::vector<ForceResult> nodes)
      : domain(file.header().grid->domain), grid_(*file.header().grid), flux_(grid_, nodes) {
    if (!file.header().fluxes_only) force_.emplace(grid_, std::move(nodes));
  }

  Interpolator grid_;
  FluxSurfaces flux_;
  std::optional<ForceSurfaces> force_;
};

Table::Table(const std::filesystem::path& path)
    : model_(std::make_shared<const Model>(TableReader(path), path.string())) {}

const TableDomain& Table::domain() const { return model_->domain; }

bool Table::has_force() const { return model_->has_force(); }

ForceParts<InterpolatedSeries> Table::series(const Orbit& orbit) const {
  const Place place = model_->place(orbit);
  const auto part = [&](std::size_t first) -> InterpolatedSeries {
    const PartCoefficients coefficients = model_->force().part(first, orbit, place);
    const double apoapsis = orbit.p / (1 - orbit.e);
    return {
        .value = coefficients.series(first, &Interpolated::value),
        .d_dp = coefficients.series(first, &Interpolated::d_dp),
        .d_de = coefficients.series(first, &Interpolated::d_de),
        .error = coefficients.inherited_error +
                 std::max({coefficients.interpolation_error(0), coefficients.interpolation_error(1),
                           apoapsis * coefficients.interpolation_error(2)})};
  };
  return {part(0), part(components_per_part)};
}

ForceParts<Components<Interpolated>> Table::force(const Orbit& orbit, double chi) const {
  if (!std::isfinite(chi)) throw InputError(fmt::format("chi = {} must be finite", chi));
  const auto [conservative, dissipative] = series(orbit);
  const double r = orbit.p / (1 + orbit.e * std::cos(chi));
  const auto at_chi = [&](const InterpolatedSeries& part) -> Components<Interpolated> {
    const auto component = [&](FourierSeries ForceSeries::*of, double error) -> Interpolated {
      return {(part.value.*of)(chi), (part.d_dp.*of)(chi), (part.d_de.*of)(chi), error};
    };
    return {component(&ForceSeries::t, part.error), component(&ForceSeries::r, part.error),
            component(&ForceSeries::phi, part.error / r)};
  };
  return {at_chi(conservative), at_chi(dissipative)};
}

InterpolatedFluxes Table::fluxes(const Orbit& orbit) const {
  const Place place = model_->place(orbit);
  const auto flux = [&](std::size_t i) { return model_->flux().fluxes[i].at(orbit, place); };
  return {flux(0), flux(1), flux(2), flux(3)};
}

AveragedRates Table::rates(const Orbit& orbit) const {
  const Place place = model_->place(orbit);
  return {model_->flux().p_rate.at(orbit, place), model_->flux().e_rate.at(orbit, place)};
}

Interpolated Table::redshift(const Orbit& orbit) const {
  return model_->force().redshift.at(orbit, model_->place(orbit));
}

Interpolated Table::alpha(const Orbit& orbit) const {
  return model_->force().alpha.at(orbit, model_->place(orbit));
}

}  // namespace apsis
