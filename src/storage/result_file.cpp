// The force and flux files of docs/formats.md.

#include <fmt/format.h>

#include <algorithm>

#include "apsis/error.hpp"
#include "apsis/files.hpp"
#include "orbit/radius.hpp"
#include "storage/common.hpp"
#include "storage/samples.hpp"

namespace apsis {
namespace {

constexpr std::array<stored::Member<ForceSeries, FourierSeries>, 3> components{
    {{"t", &ForceSeries::t}, {"r", &ForceSeries::r}, {"phi", &ForceSeries::phi}}};

struct Part {
  const char* name;
  ForcePart ForceResult::*whole;
  ForceSeries MultipoleContribution::*by_l;
};
constexpr std::array<Part, 2> parts{
    {{"conservative", &ForceResult::conservative, &MultipoleContribution::conservative},
     {"dissipative", &ForceResult::dissipative, &MultipoleContribution::dissipative}}};

/// Stores series in the shape (..., 2, harmonics), filled up with zeros.
void write_series(const h5::Group& group, const std::string& name,
                  std::span<const FourierSeries> all, h5::Shape shape, std::string_view what) {
  std::size_t harmonics = 1;
  for (const auto& [cosine, sine] : all) {
    harmonics = std::max({harmonics, stored::without_final_zeros(cosine).size(),
                          stored::without_final_zeros(sine).size()});
  }
  std::vector<double> values;
  for (const auto& [cosine, sine] : all) {
    for (const auto* row : {&cosine, &sine}) {
      const std::size_t start = values.size();
      values.insert(values.end(), row->begin(), row->end());
      values.resize(start + harmonics);
    }
  }
  shape.push_back(2);
  shape.push_back(harmonics);
  group.write(name, values,
              fmt::format("{}: the sum over n of [0, n] cos(n chi) + [1, n] sin(n chi)", what),
              shape);
}

std::vector<FourierSeries> read_series(const h5::Group& group, const std::string& name,
                                       h5::Shape shape) {
  const std::size_t harmonics = group.dataset(name).shape().back();
  if (harmonics == 0) group.damaged(fmt::format("{} is empty", name));
  shape.push_back(2);
  shape.push_back(harmonics);
  const std::vector<double> values = stored::read_shaped(group, name, shape);
  const auto row = [&](std::size_t start) {
    const auto kept = stored::without_final_zeros(std::span(values).subspan(start, harmonics));
    return std::vector<double>(kept.begin(), kept.end());
  };
  std::vector<FourierSeries> all;
  for (std::size_t start = 0; start < values.size(); start += 2 * harmonics) {
    all.push_back({.cosine = row(start), .sine = row(start + harmonics)});
  }
  return all;
}

template <class T, class Whole, class Get>
std::vector<T> column(const std::vector<Whole>& rows, Get get) {
  std::vector<T> values(rows.size());
  std::ranges::transform(rows, values.begin(), get);
  return values;
}

void write_flux_columns(const h5::Group& group, const std::vector<Fluxes>& rows) {
  for (const auto& flux : stored::fluxes) {
    group.write(flux.name, column<double>(rows, std::mem_fn(flux.member)), flux.description);
  }
}

std::vector<Fluxes> read_flux_columns(const h5::Group& group) {
  std::vector<Fluxes> rows(group.dataset(stored::fluxes.front().name).shape().front());
  for (const auto& flux : stored::fluxes) {
    const std::vector<double> values = stored::read_shaped(group, flux.name, {rows.size()});
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i].*flux.member = values[i];
  }
  return rows;
}

using Boundary = decltype(ModeAmplitude::infinity);
constexpr std::size_t field_count = std::tuple_size_v<Boundary>;
constexpr std::array<stored::Member<ModeAmplitude, int>, 3> mode_numbers{
    {{"l", &ModeAmplitude::l, "multipole"},
     {"m", &ModeAmplitude::m, "azimuthal number, from 0; (l, -m, -k) is the conjugate partner"},
     {"k", &ModeAmplitude::k, "radial harmonic, from 0 if m = 0"}}};
constexpr std::array<stored::Member<ModeAmplitude, Boundary>, 2> boundaries{
    {{"infinity", &ModeAmplitude::infinity, "retarded hyperboloidal u_1..u_10 at null infinity"},
     {"horizon", &ModeAmplitude::horizon, "retarded hyperboloidal u_1..u_10 on the horizon"}}};

void write_amplitudes(const h5::Group& group, const std::vector<ModeAmplitude>& modes) {
  group.set_text("description", "one row for each mode; its fluxes leave out its partner's");
  for (const auto& number : mode_numbers) {
    group.write<std::int64_t>(number.name, column<std::int64_t>(modes, std::mem_fn(number.member)),
                              number.description);
  }
  group.write("omega", column<double>(modes, std::mem_fn(&ModeAmplitude::omega)),
              "m Omega_phi + k Omega_r");
  for (const auto& boundary : boundaries) {
    std::vector<std::complex<double>> values;
    for (const ModeAmplitude& mode : modes) {
      std::ranges::copy(mode.*boundary.member, std::back_inserter(values));
    }
    group.write<std::complex<double>>(boundary.name, values, boundary.description,
                                      {modes.size(), field_count});
  }
  write_flux_columns(group, column<Fluxes>(modes, std::mem_fn(&ModeAmplitude::flux)));
}

std::vector<ModeAmplitude> read_amplitudes(const h5::Group& group) {
  const std::vector<Fluxes> fluxes = read_flux_columns(group);
  const std::size_t size = fluxes.size();
  const std::vector<double> omega = stored::read_shaped(group, "omega", {size});
  std::vector<ModeAmplitude> modes(size);
  for (std::size_t i = 0; i < size; ++i) {
    modes[i].omega = omega[i];
    modes[i].flux = fluxes[i];
  }
  for (const auto& number : mode_numbers) {
    const auto values = stored::read_shaped<std::int64_t>(group, number.name, {size});
    for (std::size_t i = 0; i < size; ++i) modes[i].*number.member = static_cast<int>(values[i]);
  }
  for (const auto& boundary : boundaries) {
    const auto values =
        stored::read_shaped<std::complex<double>>(group, boundary.name, {size, field_count});
    for (std::size_t i = 0; i < size; ++i) {
      std::copy_n(&values[i * field_count], field_count, (modes[i].*boundary.member).begin());
    }
  }
  return modes;
}

/// All that a force file shares with a flux file.
void write_flux_part(const h5::Group& root, const FluxResult& result) {
  root.set_text("conventions", stored::force_conventions);
  stored::write_orbit(root, result.orbit);
  stored::write_settings(root, result.settings);
  root.set_integer("converged", result.converged ? 1 : 0);
  root.set_text("notes", stored::join_lines(result.notes));
  root.set_integer("lmax", result.lmax);
  root.set_integer("modes", result.modes);
  root.set_real("solver_disagreement", result.solver_disagreement);
  const h5::Group group = root.create_group("flux");
  for (const auto& flux : stored::fluxes) {
    group.set_real(flux.name, result.flux.*flux.member);
    group.set_real(fmt::format("{}_error", flux.name), result.flux_error.*flux.member);
  }
  const h5::Group by_l = root.create_group("by_l");
  by_l.set_text("description", "what each l adds, summed over m and k; the first index is l");
  write_flux_columns(by_l, result.flux_by_l);
  if (!result.amplitudes.empty()) {
    write_amplitudes(root.create_group("amplitudes"), result.amplitudes);
  }
}

FluxResult read_flux_part(const h5::Group& root) {
  FluxResult result;
  result.orbit = stored::read_orbit(root);
  result.settings = stored::read_settings(root);
  result.converged = root.integer("converged") != 0;
  result.notes = stored::split_lines(root.text("notes"));
  result.lmax = static_cast<int>(root.integer("lmax"));
  result.modes = root.integer("modes");
  result.solver_disagreement = root.real("solver_disagreement");
  const h5::Group group = root.group("flux");
  for (const auto& flux : stored::fluxes) {
    result.flux.*flux.member = group.real(flux.name);
    result.flux_error.*flux.member = group.real(fmt::format("{}_error", flux.name));
  }
  result.flux_by_l = read_flux_columns(root.group("by_l"));
  if (root.has("amplitudes")) result.amplitudes = read_amplitudes(root.group("amplitudes"));
  return result;
}

void write_part(const h5::Group& root, const Part& part, const ForceResult& result) {
  const h5::Group group = root.create_group(part.name);
  const h5::Group by_l = root.group("by_l").create_group(part.name);
  group.set_real("error", (result.*part.whole).error);
  for (const auto& component : components) {
    const std::string what = fmt::format("{} F^{}", part.name, component.name);
    write_series(group, component.name, {&(result.*part.whole.*component.member), 1}, {}, what);
    const auto of_l = [&](const auto& term) { return term.*part.by_l.*component.member; };
    write_series(by_l, component.name, column<FourierSeries>(result.by_l, of_l),
                 {result.by_l.size()}, what + " of the residual field, for each l");
  }
}

void read_part(const h5::Group& root, const Part& part, ForceResult& result) {
  const h5::Group group = root.group(part.name);
  const h5::Group by_l = root.group("by_l").group(part.name);
  (result.*part.whole).error = group.real("error");
  for (const auto& component : components) {
    result.*part.whole.*component.member = read_series(group, component.name, {}).front();
    const auto terms = read_series(by_l, component.name, {result.by_l.size()});
    for (std::size_t l = 0; l < terms.size(); ++l) {
      result.by_l[l].*part.by_l.*component.member = terms[l];
    }
  }
}

/// At 100 bytes each. The commands take fewer.
constexpr int most_samples_in_file = 10'000'000;

void write_samples(const h5::Group& group, const ForceResult& result, int samples) {
  const std::vector<double> chi = sample_angles(samples);
  group.write("chi", chi, "2 pi j / N");
  const auto radius = [&](double x) { return radius_at(result.orbit, x); };
  group.write("r", column<double>(chi, radius), "p / (1 + e cos chi)");
  for (const auto& force : stored::force_columns) {
    group.write(force.name, column<double>(chi, std::cref(force.series(result))),
                "the series of this part and component, at each chi");
  }
}

}  // namespace

void write_flux(const std::filesystem::path& path, const FluxResult& result) {
  const h5::NewFile file(path, stored::flux_format);
  write_flux_part(file, result);
  file.commit();
}

FluxResult read_flux(const std::filesystem::path& path) {
  return read_flux_part(h5::open(path, std::array{stored::flux_format, stored::force_format}));
}

void write_force(const std::filesystem::path& path, const ForceResult& result, int samples) {
  limits::require_within("samples", samples, 1, most_samples_in_file);
  const h5::NewFile file(path, stored::force_format);
  write_flux_part(file, result);
  file.set_text("method", name(result.method));
  file.set_integer("puncture_order", result.puncture_order);
  for (const auto& scalar : stored::force_scalars)
    file.set_real(scalar.name, result.*scalar.member);
  for (const Part& part : parts) write_part(file, part, result);
  file.group("by_l").write(
      "redshift", column<double>(result.by_l, std::mem_fn(&MultipoleContribution::redshift)),
      "the redshift of the residual field");

  const h5::Group metric = file.create_group("metric");
  metric.set_real("error", result.metric.error);
  for (std::size_t i = 0; i < RegularMetric::names.size(); ++i) {
    const std::string name(RegularMetric::names[i]);
    write_series(metric, name, {&result.metric.components[i], 1}, {},
                 fmt::format("covariant h_{} of the regular field at the particle", name));
  }
  write_samples(file.create_group("samples"), result, samples);
  file.commit();
}

ForceResult read_force(const std::filesystem::path& path) {
  const h5::Group root = h5::open(path, stored::force_format);
  ForceResult result;
  static_cast<FluxResult&>(result) = read_flux_part(root);
  result.method = root.text("method") == name(Method::point_source) ? Method::point_source
                                                                    : Method::effective_source;
  result.puncture_order = static_cast<int>(root.integer("puncture_order"));
  for (const auto& scalar : stored::force_scalars) result.*scalar.member = root.real(scalar.name);
  for (const double redshift : root.group("by_l").dataset("redshift").read()) {
    result.by_l.push_back({.conservative = {}, .dissipative = {}, .redshift = redshift});
  }
  for (const Part& part : parts) read_part(root, part, result);

  const h5::Group metric = root.group("metric");
  result.metric.error = metric.real("error");
  for (std::size_t i = 0; i < RegularMetric::names.size(); ++i) {
    result.metric.components[i] =
        read_series(metric, std::string(RegularMetric::names[i]), {}).front();
  }
  return result;
}

}  // namespace apsis
