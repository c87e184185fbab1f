#include "input/orbit_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "apsis/error.hpp"
#include "input/numbers.hpp"
#include "input/text.hpp"

namespace apsis::input {

enum class OrbitColumns::Quantity {
  other,
  p,
  e,
  initial_p,  ///< p0, which stands for p unless there is a p
  initial_e,
  capital_e,  ///< the eccentricity, unless other headings show it to be the energy
  energy,
  angular_momentum,
  spin,
  spin_or_axis,  ///< a: above 1 it can only be the semi-major axis
  cos_inclination,
  inclination,
};

namespace {

/// That of the innermost stable circular orbit, sqrt(8/9), rounded down.
constexpr double least_bound_energy = 0.9428;

/// A redundant value that differs by less is taken to be rounded; by more than a hundredth, to name
/// another orbit.
constexpr double rounding_of_a_cell = 1e-4;
constexpr double another_orbit = 1e-2;

constexpr std::string_view unit_marks = "/([";

bool among(std::string_view word, std::string_view words) {
  const std::vector<std::string_view> all = split(words, ' ');
  return std::ranges::find(all, word) != all.end();
}

/// "km" for "p (km)", "p [km]" or "p/km".
std::string unit_of(std::string_view heading) {
  std::string unit(heading.substr(std::min(heading.find_first_of(unit_marks), heading.size())));
  std::erase_if(unit,
                [](char c) { return std::string_view("/()[]_ ").find(c) != std::string::npos; });
  return folded(unit);
}

}  // namespace

std::optional<double> cell_number(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  return to_number(cell);
}

OrbitColumns::Quantity OrbitColumns::meaning(std::string_view heading) {
  using enum Quantity;
  const std::string_view symbol = trimmed(heading.substr(0, heading.find_first_of(unit_marks)));
  if (symbol == "E" && among(unit_of(heading), "mu m \u03BC \u00B5")) return energy;
  if (symbol == "E") return capital_e;
  if (symbol == "Q") return inclination;  // Carter's constant; q is the mass ratio
  const std::string name = folded(symbol);
  if (name.starts_with("spin") || name.ends_with("spin")) return spin;
  for (const auto& [quantity, names] : {
           std::pair{p, "p semi_latus_rectum semilatus_rectum"},
           {e, "e ecc eccentricity"},
           {initial_p, "p0 p_0"},
           {initial_e, "e0 e_0 ecc0"},
           {energy, "energy specific_energy"},
           {angular_momentum, "l lz l_z angular_momentum specific_angular_momentum"},
           {spin, "a0 a_0 a1 a* a_star kerr_a chi1"},
           {spin_or_axis, "a"},
           {cos_inclination, "x x0 x_0 xi xi0 x_i x_i0 y0 cos_iota cos_inclination"},
           {inclination, "inc incl inclination iota iota0 theta_inc carter_constant"},
       }) {
    if (among(name, names)) return quantity;
  }
  return other;
}

OrbitColumns::OrbitColumns(Cells headings) : headings_(std::move(headings)) {
  using enum Quantity;
  for (const std::string& heading : headings_) quantities_.push_back(meaning(heading));
  if (find(e) || find(initial_e) || find(angular_momentum)) {
    std::ranges::replace(quantities_, capital_e, energy);
  }
  std::ranges::replace(quantities_, capital_e, e);
  if (!find(p)) std::ranges::replace(quantities_, initial_p, p);
  if (!find(e)) std::ranges::replace(quantities_, initial_e, e);
  if (!find(p) && !find(energy) && find(angular_momentum)) {  // headings in lower case
    std::ranges::replace(quantities_, e, energy);
  }
}

std::optional<std::size_t> OrbitColumns::find(Quantity quantity) const {
  const auto found = std::ranges::find(quantities_, quantity);
  if (found == quantities_.end()) return std::nullopt;
  return found - quantities_.begin();
}

bool OrbitColumns::by_constants() const { return !find(Quantity::p) || !find(Quantity::e); }

std::optional<std::array<std::size_t, 2>> OrbitColumns::pair() const {
  const auto first = find(by_constants() ? Quantity::energy : Quantity::p);
  const auto second = find(by_constants() ? Quantity::angular_momentum : Quantity::e);
  if (!first || !second) return std::nullopt;
  return std::array{*first, *second};
}

void OrbitColumns::require_clear() const {
  const std::array columns = pair().value();
  for (const std::size_t column : columns) {
    const std::string heading = excerpt(headings_[column]);
    for (std::size_t later = column + 1; later < headings_.size(); ++later) {
      if (quantities_[later] != quantities_[column]) continue;
      throw InputError(fmt::format("the two columns {} and {} mean the same", heading,
                                   excerpt(headings_[later])));
    }
    if (among(unit_of(headings_[column]), "km cm au pc s rs rsch 2m 2gmc^2 % percent j erg")) {
      throw InputError(fmt::format(
          "the column {} has a unit that Apsis does not convert: give it with G = c = M = 1",
          heading));
    }
  }
}

Orbit OrbitColumns::orbit(std::array<double, 2> numbers, const Cells& row,
                          const Remark& remark) const {
  const auto [first, second] = numbers;
  const std::array columns = pair().value();
  if (by_constants() && first < least_bound_energy) {
    throw InputError(fmt::format(
        "{} = {} is below the energy of any bound orbit, {}; if it is the eccentricity, head its "
        "column ecc",
        headings_[columns[0]], first, least_bound_energy));
  }
  if (meaning(headings_[columns[1]]) == Quantity::capital_e && second > least_bound_energy) {
    throw InputError(fmt::format(
        "E = {} could be an energy or an eccentricity: head its column ecc, or add a column L",
        second));
  }
  const Orbit orbit = by_constants() ? orbit_from_constants(first, second) : Orbit{first, second};
  for (std::size_t column = 0; column < std::min(row.size(), headings_.size()); ++column) {
    if (quantities_[column] == Quantity::other || std::ranges::count(columns, column) > 0) continue;
    if (const auto value = cell_number(row[column])) {
      check_cell(orbit, column, *value, remark);
    } else if (!row[column].empty()) {
      remark(column, fmt::format("{} = {} is not a number, and is passed over", headings_[column],
                                 excerpt(row[column])));
    }
  }
  return orbit;
}

void OrbitColumns::check_cell(const Orbit& orbit, std::size_t column, double value,
                              const Remark& remark) const {
  const auto cell = [&] { return fmt::format("{} = {}", headings_[column], value); };
  const auto compare = [&](double own) {
    const double difference = std::abs(value - own) / std::max(own, 1.0);
    if (difference <= rounding_of_a_cell) return;
    const auto [first, second] = pair().value();
    const std::string text = fmt::format("{}, but the orbit with this {} and {} has {:.6g}", cell(),
                                         headings_[first], headings_[second], own);
    if (by_constants() && difference > another_orbit) throw InputError(text);
    remark(column, text + "; the column is passed over");
  };
  // In closed form, as `constants` would refuse an unbound orbit before the caller can name it.
  const auto [p, e] = orbit;
  switch (quantities_[column]) {
    case Quantity::p:
    case Quantity::initial_p:
      return compare(p);
    case Quantity::e:
    case Quantity::initial_e:
      return compare(e);
    case Quantity::energy:
      return compare(std::sqrt(((p - 2) * (p - 2) - 4 * e * e) / (p * (p - 3 - e * e))));
    case Quantity::angular_momentum:
      return compare(p / std::sqrt(p - 3 - e * e));
    case Quantity::spin_or_axis:
      if (value > 1) return compare(p / (1 - e * e));
      [[fallthrough]];
    case Quantity::spin:
      if (value == 0) return;
      throw InputError(cell() +
                       " is a spin, and the black hole of Apsis has none: only 0 is allowed");
    case Quantity::cos_inclination:
    case Quantity::inclination:
      if (value == (quantities_[column] == Quantity::inclination ? 0 : 1)) return;
      if (by_constants()) {
        throw InputError(cell() +
                         " tilts the orbit, so that L may be only a component: give the whole "
                         "angular momentum and drop this column, or give p and e");
      }
      return remark(column, cell() +
                                " is passed over: each orbit is computed in its own plane, with "
                                "its angular momentum along +z");
    default:
      return;
  }
}

}  // namespace apsis::input
