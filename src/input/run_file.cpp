#include "input/run_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "input/duration.hpp"
#include "input/numbers.hpp"
#include "input/orbit_list.hpp"
#include "input/text.hpp"
#include "input/toml_reader.hpp"
#include "table/few.hpp"

namespace apsis {
namespace {

using input::TomlValue;

const std::initializer_list<std::string_view> top_keys{
    "tolerance",    "method",     "solver", "lmax", "puncture_order",     "fluxes_only",
    "second_order", "amplitudes", "orbits", "grid", "checkpoint_interval"};

/// The one of `names` that the value spells.
std::string_view choice(const TomlValue& value, std::string_view what,
                        std::initializer_list<std::string_view> names) {
  const std::string text = value.text();
  const auto found = std::ranges::find(names, input::folded(text), input::folded);
  if (found != names.end()) return *found;
  value.fail(fmt::format("the {} {} is unknown: {}", what, input::excerpt(text),
                         input::suggestion(text, names)));
}

bool is_set(const TomlValue& root, std::string_view key) {
  const auto value = root.find(key);
  return value && value->flag();
}

Kind read_kind(const TomlValue& root) {
  const bool fluxes_only = is_set(root, "fluxes_only");
  if (!is_set(root, "second_order")) return fluxes_only ? Kind::fluxes : Kind::force;
  for (const std::string_view key : {"fluxes_only", "amplitudes"}) {
    if (!is_set(root, key)) continue;
    root.at(key).fail(
        fmt::format("{} does not go with second_order: make it a run of its own", key));
  }
  for (const std::string_view key : {"method", "solver", "lmax", "puncture_order"}) {
    if (const auto stray = root.find(key)) {
      stray->fail(fmt::format("second_order takes no {}: all follows from the tolerance", key));
    }
  }
  return Kind::second_order;
}

void validate_for(Kind kind, const Orbit& orbit, const Settings& settings) {
  if (kind == Kind::second_order) {
    validate(orbit, SecondOrderSettings{settings.tolerance});
  } else {
    validate(orbit, settings);
  }
}

Settings read_settings(const TomlValue& root, Kind kind) {
  Settings settings;
  if (kind == Kind::fluxes) settings.tolerance = 1e-10;
  if (kind == Kind::second_order) settings.tolerance = SecondOrderSettings{}.tolerance;
  settings.keep_modes = is_set(root, "amplitudes");
  // Checked key by key, on an orbit that is surely valid, so that an error names its line.
  const auto read = [&](std::string_view key, const auto& set) {
    if (const auto value = root.find(key)) {
      set(*value);
      value->blame([&] { validate_for(kind, {.p = 10, .e = 0}, settings); });
    }
  };
  read("tolerance", [&](const TomlValue& value) { settings.tolerance = value.number(); });
  read("lmax", [&](const TomlValue& value) { settings.lmax = value.whole(); });
  read("puncture_order", [&](const TomlValue& value) { settings.puncture_order = value.whole(); });
  read("method", [&](const TomlValue& value) {
    settings.method = method_named(choice(
        value, "method",
        {name(Method::automatic), name(Method::effective_source), name(Method::point_source)}));
  });
  read("solver", [&](const TomlValue& value) {
    settings.solver =
        solver_named(choice(value, "solver", {name(Solver::series), name(Solver::spectral)}));
  });
  return settings;
}

/// Gathers a run's orbits: each valid, each once, and not too many.
class OrbitSet {
 public:
  explicit OrbitSet(RunFile& run) : run_(run) {}

  void add(Orbit orbit) {
    orbit.e += 0.0;  // -0 is 0
    try {
      validate_for(run_.kind, orbit, run_.header.settings);
    } catch (const InputError& error) {
      throw InputError(fmt::format("the orbit ({}, {}): {}", orbit.p, orbit.e, error.what()));
    }
    if (seen_.emplace(orbit.p, orbit.e).second) {
      run_.orbits.push_back(orbit);
      require_room(0);
    } else if (repeats_++ == 0) {
      first_repeat_ = orbit;
    }
  }

  void require_room(double more) const {
    const double total = static_cast<double>(run_.orbits.size()) + more;
    if (total > static_cast<double>(most_orbits)) {
      throw InputError(
          fmt::format("{:.0f} orbits are too many: the limit is {}", total, most_orbits));
    }
  }

  void note_repeats() const {
    if (repeats_ == 0) return;
    run_.notes.push_back(
        fmt::format("the orbit p = {}, e = {} is listed more than once, and is computed once ({} "
                    "repeated in all)",
                    first_repeat_.p, first_repeat_.e, repeats_));
  }

 private:
  RunFile& run_;
  std::set<std::pair<double, double>> seen_;
  std::size_t repeats_ = 0;
  Orbit first_repeat_;
};

/// An axis of a product: a number, a list, or {from, to, count, spacing}.
std::vector<double> axis_values(const TomlValue& axis) {
  if (axis.is_table()) {
    axis.allow_keys({"from", "to", "count", "spacing"});
    const auto spacing = axis.find("spacing");
    return axis.blame([&] {
      return input::spaced(axis.at("from").number(), axis.at("to").number(),
                           axis.at("count").number(),
                           input::spacing_named(spacing ? spacing->text() : "linear"), most_orbits);
    });
  }
  if (!axis.is_list()) return {axis.number()};
  std::vector<double> values;
  for (const TomlValue& item : axis.items()) values.push_back(item.number());
  if (values.empty()) axis.fail("the list is empty");
  return values;
}

void add_product(const TomlValue& grid, OrbitSet& orbits) {
  const auto p = grid.find("p");
  const auto gap = grid.find("gap");
  if (p.has_value() == gap.has_value()) {
    grid.fail("the grid needs either p, or the gap p - 6 - 2e above the separatrix");
  }
  const std::vector<double> radial = axis_values(p ? *p : *gap);
  const std::vector<double> eccentricities = axis_values(grid.at("e"));
  orbits.require_room(static_cast<double>(radial.size() * eccentricities.size()));
  for (const double e : eccentricities) {
    for (const double x : radial) orbits.add(p ? Orbit{.p = x, .e = e} : orbit_at(x, e));
  }
}

ChebyshevGrid read_chebyshev(const TomlValue& grid) {
  if (const auto p = grid.find("p")) {
    p->fail("a chebyshev grid follows the separatrix: give gap = p - 6 - 2e in place of p");
  }
  const TomlValue gap = grid.at("gap");
  const TomlValue e = grid.at("e");
  for (const TomlValue& axis : {gap, e}) {
    if (!axis.is_table()) axis.fail("a chebyshev axis needs {from = ..., to = ..., count = ...}");
    axis.allow_keys({"from", "to", "count"});
  }
  const ChebyshevGrid layout{.domain = {gap.at("from").number(), gap.at("to").number(),
                                        e.at("from").number() + 0.0, e.at("to").number()},
                             .gap_nodes = gap.at("count").whole(),
                             .e_nodes = e.at("count").whole()};
  validate(layout);
  return layout;
}

void add_grid(const TomlValue& grid, RunFile& run, OrbitSet& orbits) {
  for (const std::string_view key : top_keys) {
    if (const auto stray = grid.find(key)) {
      stray->fail(fmt::format("{} belongs above the line [grid]", key));
    }
  }
  grid.allow_keys({"layout", "p", "gap", "e"});
  const auto named = grid.find("layout");
  const std::string_view layout =
      named ? choice(*named, "layout", {"product", "chebyshev", "few"}) : "product";
  if (layout == "product") {
    add_product(grid, orbits);
  } else if (layout == "few") {
    grid.allow_keys({"layout"});
    for (const Orbit& orbit : few::orbits()) orbits.add(orbit);
  } else {
    run.header.grid = read_chebyshev(grid);
    const std::vector<Orbit> nodes = run.header.grid->orbits();
    for (const Orbit& orbit : nodes) orbits.add(orbit);
    if (run.orbits.size() < nodes.size()) grid.fail("the ranges are too narrow for so many nodes");
  }
}

/// [p, e], {p = ..., e = ...}, {E = ..., L = ...} or {energy = ..., angular_momentum = ...}.
Orbit read_orbit(const TomlValue& item) {
  for (const auto& [energy, momentum] : {std::pair{"energy", "angular_momentum"}, {"e", "l"}}) {
    if (!item.is_table() || !item.find(momentum)) continue;
    item.allow_keys({energy, momentum});
    return orbit_from_constants(item.at(energy).number(), item.at(momentum).number());
  }
  if (item.is_table()) {
    item.allow_keys({"p", "e"});
    return {.p = item.at("p").number(), .e = item.at("e").number()};
  }
  if (!item.is_list() || item.items().size() != 2) {
    item.fail("each orbit needs two numbers, p and e, as in orbits = [[10.0, 0.1], [12.0, 0.3]]");
  }
  return {.p = item.items()[0].number(), .e = item.items()[1].number()};
}

/// A name written on Windows has \ between its folders.
std::filesystem::path list_beside(const std::filesystem::path& run_file, std::string name) {
  std::error_code ignored;
  if (!std::filesystem::exists(run_file.parent_path() / name, ignored)) {
    std::ranges::replace(name, '\\', '/');
  }
  return run_file.parent_path() / name;
}

}  // namespace

TableParts table_parts(Kind kind, const Settings& settings) {
  return {.fluxes = kind != Kind::second_order,
          .force = kind == Kind::force,
          .amplitudes = settings.keep_modes,
          .second_order = kind == Kind::second_order};
}

RunFile read_run_file(const std::filesystem::path& path) {
  const TomlValue root(path);
  for (const std::string_view key : {"layout", "p", "gap", "e"}) {
    if (const auto stray = root.find(key)) {
      stray->fail(fmt::format("{} belongs below a line [grid]", key));
    }
  }
  root.allow_keys(top_keys);

  RunFile run;
  run.kind = read_kind(root);
  run.header.settings = read_settings(root, run.kind);
  run.header.parts = table_parts(run.kind, run.header.settings);
  if (const auto value = root.find("checkpoint_interval")) {
    run.checkpoint_interval =
        value->blame([&] { return parse_duration("checkpoint_interval", value->text()); });
  }

  OrbitSet orbits(run);
  if (const auto grid = root.find("grid")) grid->blame([&] { add_grid(*grid, run, orbits); });
  if (const auto list = root.find("orbits"); list && list->is_text()) {
    const std::vector<std::string> notes = input::read_orbit_list(
        list_beside(path, list->text()), [&](const Orbit& orbit) { orbits.add(orbit); });
    run.notes.insert(run.notes.end(), notes.begin(), notes.end());
  } else if (list) {
    for (const TomlValue& item : list->items()) item.blame([&] { orbits.add(read_orbit(item)); });
  }
  if (run.orbits.empty()) {
    root.fail(
        "there are no orbits: give orbits = [[p, e], ...], orbits = \"FILE.csv\" or a [grid]");
  }
  orbits.note_repeats();
  return run;
}

}  // namespace apsis
