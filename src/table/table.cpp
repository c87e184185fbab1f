#include "apsis/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <boost/crc.hpp>
#include <cmath>
#include <deque>
#include <mutex>

#include "apsis/error.hpp"
#include "orbit/radius.hpp"
#include "storage/common.hpp"
#include "table/amplitude_surfaces.hpp"
#include "table/post_adiabatic.hpp"

namespace apsis {
namespace {

/// A value that is made when it is first needed, by one thread.
template <class T>
class Lazy {
 public:
  /// `make` gives the value. If it throws, the next call tries again.
  template <class Make>
  const T& get(const Make& make) const {
    if (!ready_.load(std::memory_order_acquire)) {
      const std::scoped_lock lock(mutex_);
      if (!value_) value_ = std::unique_ptr<const T>(new T(make()));
      ready_.store(true, std::memory_order_release);
    }
    return *value_;
  }

 private:
  mutable std::atomic<bool> ready_ = false;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<const T> value_;
};

std::string bounds_of(const TableDomain& domain) {
  return fmt::format("{} <= e <= {} and {:g} + 2e <= p <= {:g} + 2e", domain.smallest_e,
                     domain.largest_e, 6 + domain.smallest_gap, 6 + domain.largest_gap);
}

TableDomain shared_domain(const std::deque<GridNodes>& files) {
  TableDomain shared = files.front().layout.domain;
  for (const GridNodes& file : files) {
    const TableDomain& own = file.layout.domain;
    const TableDomain both{std::max(shared.smallest_gap, own.smallest_gap),
                           std::min(shared.largest_gap, own.largest_gap),
                           std::max(shared.smallest_e, own.smallest_e),
                           std::min(shared.largest_e, own.largest_e)};
    if (!(both.smallest_gap < both.largest_gap && both.smallest_e < both.largest_e)) {
      throw InputError(
          fmt::format("the tables share no orbits: {} covers {}, and those before it {}", file.name,
                      bounds_of(own), bounds_of(shared)));
    }
    shared = both;
  }
  return shared;
}

/// Of the files with this part, the one with the tightest tolerance; null if there is none.
const GridNodes* best_for(bool TableParts::*part, const std::deque<GridNodes>& files) {
  const GridNodes* best = nullptr;
  for (const GridNodes& file : files) {
    if (!(file.header.parts.*part)) continue;
    if (best == nullptr || file.header.settings.tolerance < best->header.settings.tolerance) {
      best = &file;
    }
  }
  return best;
}

std::deque<GridNodes> read_all(const std::vector<TableImage>& images) {
  if (images.empty()) throw InputError("a table needs at least one file");
  std::deque<GridNodes> files;
  for (const TableImage& image : images) files.emplace_back(TableReader(image), image.name);
  return files;
}

}  // namespace

/// The files are read at once, and each surface is fitted when a query first needs it.
class Table::Model {
 public:
  explicit Model(std::vector<TableImage> all)
      : images(std::move(all)),
        files(read_all(images)),
        domain(shared_domain(files)),
        with_fluxes(best_for(&TableParts::fluxes, files)),
        with_force(best_for(&TableParts::force, files)),
        with_amplitudes(best_for(&TableParts::amplitudes, files)),
        with_second_order(best_for(&TableParts::second_order, files)) {}

  const Orbit& inside(const Orbit& orbit) const {
    if (domain.contains(orbit)) return orbit;
    throw InputError(fmt::format("p = {}, e = {} is outside the table, which covers {}", orbit.p,
                                 orbit.e, bounds_of(domain)));
  }

  [[nodiscard]] const GridNodes& flux_nodes() const {
    return required(with_fluxes, "fluxes", "a table of the force or of fluxes has them");
  }
  [[nodiscard]] const GridNodes& force_nodes() const {
    return required(with_force, with_second_order != nullptr ? "force" : "force, but fluxes alone",
                    "a run file has it unless it sets fluxes_only or second_order");
  }
  [[nodiscard]] const GridNodes& loss_nodes() const {
    return with_fluxes == nullptr && with_second_order != nullptr ? *with_second_order
                                                                  : flux_nodes();
  }

  [[nodiscard]] const std::vector<ScalarQuantity>& fluxes() const {
    return fluxes_.get([this] {
      std::vector<ScalarQuantity> all;
      for (const auto& flux : stored::fluxes) all.push_back(flux_nodes().column(flux.name));
      return all;
    });
  }
  [[nodiscard]] const LossSurfaces& losses() const {
    return losses_.get([this] { return LossSurfaces(loss_nodes()); });
  }
  [[nodiscard]] const ForceSurfaces& force() const {
    return force_.get([this] { return ForceSurfaces(force_nodes()); });
  }
  [[nodiscard]] const ScalarQuantity& redshift() const {
    return redshift_.get([this] { return force_nodes().column("redshift"); });
  }
  [[nodiscard]] const ScalarQuantity& alpha() const {
    return alpha_.get([this] { return force_nodes().column("alpha"); });
  }
  [[nodiscard]] const ShiftSurfaces& shifts() const {
    return shifts_.get([this] {
      const bool stored_only = with_force == nullptr && with_second_order != nullptr;
      return ShiftSurfaces(stored_only ? *with_second_order : force_nodes(), fine_grid());
    });
  }
  [[nodiscard]] const SecondOrderSurfaces& second_order() const {
    return second_order_.get([this] {
      const GridNodes& nodes = required(with_second_order, "second-order losses",
                                        "a run file asks for them with second_order = true");
      require_covered(nodes, loss_nodes());
      if (with_force != nullptr) require_covered(nodes, *with_force);
      return SecondOrderSurfaces(nodes, loss_nodes().grid, losses(), shifts(), fine_grid());
    });
  }
  [[nodiscard]] const AmplitudeSurfaces& amplitudes() const {
    return amplitudes_.get([this] {
      return AmplitudeSurfaces(required(with_amplitudes, "wave amplitudes",
                                        "a run file asks for them with amplitudes = true"));
    });
  }

  [[nodiscard]] const std::string& identity() const {
    return identity_.get([this] {
      std::string text;
      for (const TableImage& image : images) {
        boost::crc_32_type checksum;
        checksum.process_bytes(image.bytes.data(), image.bytes.size());
        text += fmt::format("{}{} (crc32 {:08x})", text.empty() ? "" : ", ", short_name(image.name),
                            checksum.checksum());
      }
      return text;
    });
  }

  const std::vector<TableImage> images;
  const std::deque<GridNodes> files;
  const TableDomain domain;
  const GridNodes* const with_fluxes;
  const GridNodes* const with_force;
  const GridNodes* const with_amplitudes;
  const GridNodes* const with_second_order;

 private:
  /// Every run's table has the same name, so that comes with its folder.
  static std::string short_name(const std::filesystem::path& path) {
    if (path.filename() != table_file_name) return path.filename().string();
    return (path.parent_path().filename() / path.filename()).string();
  }

  /// The singular part of F2 is taken off at each second-order orbit.
  static void require_covered(const GridNodes& second, const GridNodes& first) {
    const auto is_inside = [&](const Orbit& orbit) { return first.layout.domain.contains(orbit); };
    if (std::ranges::all_of(second.grid.orbits(), is_inside)) return;
    throw InputError(fmt::format(
        "the second-order table {} covers {}, but {} only {}: use it alone, or with first-order "
        "tables that cover it",
        second.name, bounds_of(second.layout.domain), first.name, bounds_of(first.layout.domain)));
  }

  const GridNodes& required(const GridNodes* nodes, std::string_view what,
                            std::string_view advice) const {
    if (nodes != nullptr) return *nodes;
    std::string names;
    for (const TableImage& image : images) names += (names.empty() ? "" : ", ") + image.name;
    throw InputError(fmt::format("the table ({}) holds no {}: {}", names, what, advice));
  }

  [[nodiscard]] const Interpolator& fine_grid() const {
    return fine_grid_.get([this] { return Interpolator(post_adiabatic_grid(domain)); });
  }

  Lazy<std::vector<ScalarQuantity>> fluxes_;
  Lazy<LossSurfaces> losses_;
  Lazy<ForceSurfaces> force_;
  Lazy<ScalarQuantity> redshift_;
  Lazy<ScalarQuantity> alpha_;
  Lazy<Interpolator> fine_grid_;
  Lazy<ShiftSurfaces> shifts_;
  Lazy<SecondOrderSurfaces> second_order_;
  Lazy<AmplitudeSurfaces> amplitudes_;
  Lazy<std::string> identity_;
};

Table::Table(std::shared_ptr<const Model> model) : model_(std::move(model)) {}

Table::Table(const std::filesystem::path& path) : Table(combined({&path, 1})) {}

Table Table::combined(std::span<const std::filesystem::path> paths) {
  std::vector<TableImage> images(paths.size());
  std::ranges::transform(paths, images.begin(), read_table_image);
  return from_images(std::move(images));
}

Table Table::from_images(std::vector<TableImage> images) {
  return Table(std::make_shared<const Model>(std::move(images)));
}

const std::vector<TableImage>& Table::images() const { return model_->images; }

const std::string& Table::identity() const { return model_->identity(); }

const TableDomain& Table::domain() const { return model_->domain; }

bool Table::has_fluxes() const { return model_->with_fluxes != nullptr; }

bool Table::has_force() const { return model_->with_force != nullptr; }

bool Table::has_amplitudes() const { return model_->with_amplitudes != nullptr; }

bool Table::has_second_order() const { return model_->with_second_order != nullptr; }

ForceParts<InterpolatedSeries> Table::series(const Orbit& orbit) const {
  return model_->force().series(model_->force_nodes().grid.resonant_place(model_->inside(orbit)));
}

ForceSeries Table::total_series(const Orbit& orbit) const {
  return model_->force().total_series(
      model_->force_nodes().grid.resonant_place(model_->inside(orbit)));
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
  const Place place = model_->flux_nodes().grid.place(model_->inside(orbit));
  const auto flux = [&](std::size_t i) { return model_->fluxes()[i].at(place); };
  return {flux(0), flux(1), flux(2), flux(3)};
}

AveragedRates Table::rates(const Orbit& orbit) const {
  return model_->losses().rates.at(model_->loss_nodes().grid.place(model_->inside(orbit)));
}

InterpolatedLosses Table::losses(const Orbit& orbit) const {
  return model_->losses().at(model_->loss_nodes().grid.place(model_->inside(orbit)));
}

Interpolated Table::redshift(const Orbit& orbit) const {
  return model_->redshift().at(model_->force_nodes().grid.place(model_->inside(orbit)));
}

Interpolated Table::alpha(const Orbit& orbit) const {
  return model_->alpha().at(model_->force_nodes().grid.place(model_->inside(orbit)));
}

InterpolatedShifts Table::frequency_shifts(const Orbit& orbit) const {
  return model_->shifts().at(model_->inside(orbit));
}

InterpolatedLosses Table::second_order_losses(const Orbit& orbit) const {
  return model_->second_order().losses(model_->inside(orbit));
}

AveragedRates Table::second_order_rates(const Orbit& orbit) const {
  return model_->second_order().rates(model_->inside(orbit));
}

const std::vector<ModeIndex>& Table::modes() const { return model_->amplitudes().modes(); }

InterpolatedAmplitudes Table::amplitudes(const Orbit& orbit) const {
  return model_->amplitudes().at(model_->inside(orbit));
}

InterpolatedAmplitudes Table::amplitudes(const Orbit& orbit,
                                         std::span<const ModeIndex> wanted) const {
  return model_->amplitudes().at(model_->inside(orbit), wanted);
}

}  // namespace apsis
