#include "table/columns.hpp"

#include <algorithm>
#include <stdexcept>

#include "storage/common.hpp"

namespace apsis::stored {
namespace {

constexpr Part every_table = nullptr;

/// Gathers the columns of one part after another.
class Declarations {
 public:
  Part part = every_table;
  std::vector<Column> all;

  /// The number row.*path1.*path2...
  template <class... Path>
  Column& number(const std::string& name, const std::string& description, Path... path) {
    using Number = std::remove_cvref_t<decltype((std::declval<TableRow>().*....*path))>;
    return all.emplace_back(
        Column{name, description, part,
               [=](const TableRow& row) { return static_cast<double>((row.*....*path)); },
               [=](TableRow& row, double value) { (row.*....*path) = static_cast<Number>(value); },
               std::is_integral_v<Number>});
  }

  /// The same member of a group of values, and of the group of their errors.
  template <class Result, class Group>
  void measured(const std::string& name, const std::string& description, Result TableRow::*result,
                std::type_identity_t<Group Result::*> values,
                std::type_identity_t<Group Result::*> errors, double Group::*member,
                const Scaling& scaling = {}) {
    number(name, description, result, values, member).scaling = scaling;
    number(name + "_error", "its absolute error", result, errors, member);
  }

  /// A whole number that stands for something else.
  void code(const std::string& name, const std::string& description, decltype(Column::get) get,
            decltype(Column::set) set) {
    all.push_back({name, description, part, std::move(get), std::move(set), true, false});
  }
};

constexpr auto first_order = &TableRow::result;

void declare_fluxes(Declarations& declare) {
  declare.part = &TableParts::fluxes;
  constexpr std::array<Scaling, 4> scalings{
      {energy_scaling, {-9, 1.5}, momentum_scaling, {-7.5, 1.5}}};
  for (std::size_t i = 0; i < fluxes.size(); ++i) {
    declare.measured(fluxes[i].name, fluxes[i].description, first_order, &ForceResult::flux,
                     &ForceResult::flux_error, fluxes[i].member, scalings[i]);
  }
  declare
      .number("solver_disagreement", "relative, on a sample of modes", first_order,
              &ForceResult::solver_disagreement)
      .exported = false;
}

void declare_force(Declarations& declare) {
  declare.part = &TableParts::force;
  for (const auto& [name, member, description] : force_scalars) {
    declare.number(name, description, first_order, member).scaling = potential_scaling;
  }
  for (const auto& [name, part] : {std::pair{"conservative_error", &ForceResult::conservative},
                                   {"dissipative_error", &ForceResult::dissipative}}) {
    declare
        .number(name, "absolute error of F^t, F^r and r F^phi on the whole orbit", first_order,
                part, &ForcePart::error)
        .exported = false;
  }
  declare
      .number("puncture_order", "highest power of distance", first_order,
              &ForceResult::puncture_order)
      .exported = false;
  declare.code(
      "point_source", "1: by the point source, 0: by the effective source",
      [](const TableRow& row) { return row.result.method == Method::point_source ? 1 : 0; },
      [](TableRow& row, double value) {
        row.result.method = value != 0 ? Method::point_source : Method::effective_source;
      });
}

void declare_amplitudes(Declarations& declare) {
  declare.part = &TableParts::amplitudes;
  declare.number("amplitude_error", "the root of the sum of the squared errors of the A_lmn",
                 &TableRow::strain, &Strain::error);
  declare.number("strain_error", "the sum over l and m >= 0 of the largest error of h_lm",
                 &TableRow::strain, &Strain::strain_error);
}

void declare_second_order(Declarations& declare) {
  using Result = SecondOrderResult;
  constexpr auto result = &TableRow::second_order;
  declare.part = &TableParts::second_order;
  const auto losses = [&](const std::string& name, const std::string& description,
                          Losses Result::*values, Losses Result::*errors) {
    declare.measured(name + "_energy", description + ", of E", result, values, errors,
                     &Losses::energy);
    declare.measured(name + "_angular_momentum", description + ", of L", result, values, errors,
                     &Losses::angular_momentum);
    declare.measured(name + "_radial_action", description + ", of J_r", result, values, errors,
                     &Losses::radial_action);
  };
  losses("first_order", "the loss F1", &Result::first_order, &Result::first_order_error);
  losses("second_order", "the loss F2 at fixed frequencies", &Result::second_order,
         &Result::second_order_error);
  losses("second_order_at_fixed_actions", "the loss F2 at fixed actions",
         &Result::second_order_at_fixed_actions, &Result::second_order_at_fixed_actions_error);
  declare.measured("radial_frequency_shift", "dOmega_r at fixed actions", result,
                   &Result::frequency_shift, &Result::frequency_shift_error,
                   &FrequencyShifts::radial);
  declare.measured("azimuthal_frequency_shift", "dOmega_phi at fixed actions", result,
                   &Result::frequency_shift, &Result::frequency_shift_error,
                   &FrequencyShifts::azimuthal);
  for (const auto& [name, check] : {std::pair{"check_pure_gauge", &SecondOrderChecks::pure_gauge},
                                    {"check_flux_balance", &SecondOrderChecks::flux_balance},
                                    {"check_continuity", &SecondOrderChecks::continuity}}) {
    declare.number(name, "the violation of an identity, relative to F1", result, &Result::checks,
                   check);
  }
  declare.number("test_lmax", "the highest l of the test field", result, &Result::test_lmax);
}

std::vector<Column> declare_all() {
  Declarations declare;
  declare.number("p", "semi-latus rectum", first_order, &ForceResult::orbit, &Orbit::p);
  declare.number("e", "eccentricity", first_order, &ForceResult::orbit, &Orbit::e);
  declare_fluxes(declare);
  declare_force(declare);
  declare_amplitudes(declare);
  declare_second_order(declare);
  declare.part = every_table;
  declare.number("lmax", "the highest l summed", first_order, &ForceResult::lmax);
  declare.number("modes", "how many (l, m, k) were summed", first_order, &ForceResult::modes)
      .exported = false;
  declare.code(
      "status", "0: within tolerance, 1: misses it, 2: failed",
      [](const TableRow& row) { return row.failed ? 2 : (row.result.converged ? 0 : 1); },
      [](TableRow& row, double value) {
        row.result.converged = value == 0;
        row.failed = value == 2;
      });
  return std::move(declare.all);
}

List<char> notes_list() {
  return {"notes",
          "UTF-8 text, one note to a line",
          every_table,
          "note_start",
          "note_size",
          1,
          [](const TableRow& row) {
            const std::string text = join_lines(row.result.notes);
            return std::vector(text.begin(), text.end());
          },
          [](TableRow& row, std::span<const char> text) {
            row.result.notes = split_lines({text.data(), text.size()});
          }};
}

List<double> harmonics_list() {
  constexpr std::size_t width = force_columns.size();
  return {"harmonics",
          "the coefficients of sin, cos, sin, cos, sin, cos (n chi) in Ft_cons, Fr_cons, "
          "Fphi_cons, Ft_diss, Fr_diss, Fphi_diss",
          &TableParts::force,
          "harmonic_start",
          "harmonic_count",
          width,
          [](const TableRow& row) {
            std::vector<double> values;
            for (std::size_t c = 0; c < width; ++c) {
              const ForceColumn& column = force_columns[c];
              const auto series =
                  without_final_zeros(column.coefficients(column.series(row.result)));
              values.resize(std::max(values.size(), series.size() * width));
              for (std::size_t n = 0; n < series.size(); ++n) values[n * width + c] = series[n];
            }
            return values;
          },
          [](TableRow& row, std::span<const double> values) {
            for (std::size_t i = 0; i < values.size(); ++i) {
              const ForceColumn& column = force_columns[i % width];
              column.coefficients(column.series(row.result)).push_back(values[i]);
            }
          }};
}

List<std::int64_t> bands_list() {
  constexpr std::size_t width = 4;
  return {"strain_bands",
          "l, m, and the first and last j of a stretch of strain",
          &TableParts::amplitudes,
          "strain_band_start",
          "strain_band_count",
          width,
          [](const TableRow& row) {
            std::vector<std::int64_t> values;
            for (const StrainBand& band : row.strain.bands) {
              values.insert(values.end(), {band.l, band.m, band.first, band.last});
            }
            return values;
          },
          [](TableRow& row, std::span<const std::int64_t> values) {
            const auto at = [&](std::size_t i) { return static_cast<int>(values[i]); };
            for (std::size_t i = 0; i < values.size(); i += width) {
              row.strain.bands.push_back({at(i), at(i + 1), at(i + 2), at(i + 3)});
            }
          }};
}

List<std::complex<float>> strain_list() {
  return {"strain",
          "B_lmj, band after band, where h_lm = sum_j B_lmj exp(-i (m phi + j chi))",
          &TableParts::amplitudes,
          "strain_start",
          "strain_count",
          1,
          [](const TableRow& row) { return row.strain.coefficients; },
          [](TableRow& row, std::span<const std::complex<float>> values) {
            row.strain.coefficients.assign(values.begin(), values.end());
          }};
}

}  // namespace

const std::vector<Column>& columns() {
  static const std::vector<Column> all = declare_all();
  return all;
}

const Column& column_named(std::string_view name) {
  const auto found = std::ranges::find(columns(), name, &Column::name);
  if (found == columns().end()) throw std::logic_error("no such column is declared");
  return *found;
}

const std::vector<AnyList>& lists() {
  static const std::vector<AnyList> all{notes_list(), harmonics_list(), bands_list(),
                                        strain_list()};
  return all;
}

}  // namespace apsis::stored
