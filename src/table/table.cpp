#include "apsis/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "apsis/error.hpp"
#include "storage/common.hpp"
#include "storage/samples.hpp"
#include "table/grid_surfaces.hpp"
#include "table/table_file.hpp"

namespace apsis {
namespace {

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

std::vector<ForceResult> with_equal_series(std::vector<ForceResult> nodes) {
  std::size_t harmonics = 2;
  for (const ForceResult& node : nodes) {
    harmonics = std::max(harmonics, node.conservative.r.cosine.size());
  }
  for (ForceResult& node : nodes) {
    for (const auto& column : stored::force_columns) {
      column.coefficients(column.series(node)).resize(harmonics);
    }
  }
  return nodes;
}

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
    if (!file.header().fluxes_only) force_.emplace(grid_, with_equal_series(std::move(nodes)));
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
  return model_->force().series(model_->place(orbit));
}

ForceSeries Table::total_series(const Orbit& orbit) const {
  return model_->force().total_series(model_->place(orbit));
}

ForceParts<Components<Interpolated>> Table::force(const Orbit& orbit, double chi) const {
  if (!std::isfinite(chi)) throw InputError(fmt::format("chi = {} must be finite", chi));
  const auto [conservative, dissipative] = series(orbit);
  const double r = radius_at(orbit, chi);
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
  const auto flux = [&](std::size_t i) { return model_->flux().fluxes[i].at(place); };
  return {flux(0), flux(1), flux(2), flux(3)};
}

AveragedRates Table::rates(const Orbit& orbit) const {
  return model_->flux().rates.at(model_->place(orbit));
}

Interpolated Table::redshift(const Orbit& orbit) const {
  return model_->force().redshift.at(model_->place(orbit));
}

Interpolated Table::alpha(const Orbit& orbit) const {
  return model_->force().alpha.at(model_->place(orbit));
}

}  // namespace apsis
