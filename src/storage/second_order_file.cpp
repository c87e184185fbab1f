// The second-order file of docs/formats.md.

#include "apsis/files.hpp"
#include "storage/second_order_members.hpp"

namespace apsis {
namespace {

constexpr std::string_view second_order_conventions =
    "Orbit-averaged losses of energy, angular momentum and radial action on the geodesic "
    "r = p / (1 + e cos chi), through both boundaries together and positive when carried away. In "
    "a distant observer's time the body loses each at the rate eps^2 (F1 + eps F2), with "
    "eps = mu / M. F2 at fixed frequencies is the sum of the parts; it is not finite where the two "
    "frequencies fail to label the orbit, and for e = 0 it is along the circular orbits. The "
    "tolerance is of F2 at fixed actions, relative to F1. Errors are absolute; the checks are "
    "violations of identities, relative to F1.";

constexpr const char* amplitude_conventions =
    "h+ - i hx = (mu / D) sum (A1 + eps A2) (-2)Y_lm exp(-i (m q_phi + k q_r)), at fixed "
    "frequencies and fixed mass M of the hole; (l, -m, -k) has (-1)^l times the conjugates. The "
    "angles and frequencies are those of the body at the retarded time t - r - 2 ln(r / 2 - 1), "
    "less the delay 2 eps E ln(r / 2) that its energy E causes. The origin of the angles is such "
    "that its displacement z from the geodesic has <z^phi> = <z^r sin q_r> = 0. The three shares "
    "hold for a test field in radiation gauge; only their sum is invariant.";

/// A group whose attributes are the members.
template <class Whole, std::size_t n>
void write_numbers(const h5::Group& parent, const char* name, const char* description,
                   const Whole& whole, const std::array<stored::Member<Whole>, n>& members) {
  const h5::Group group = parent.create_group(name);
  group.set_text("description", description);
  for (const auto& number : members) group.set_real(number.name, whole.*number.member);
}

template <class Whole, std::size_t n>
Whole read_numbers(const h5::Group& group, const std::array<stored::Member<Whole>, n>& members) {
  Whole whole;
  for (const auto& number : members) whole.*number.member = group.real(number.name);
  return whole;
}

void write_terms(const h5::Group& group, const std::vector<Losses>& terms) {
  for (const auto& loss : stored::loss_members) {
    std::vector<double> column;
    column.reserve(terms.size());
    for (const Losses& term : terms) column.push_back(term.*loss.member);
    group.write(loss.name, column, loss.description);
  }
}

std::vector<Losses> read_terms(const h5::Group& group) {
  std::vector<Losses> terms(group.dataset(stored::loss_members.front().name).shape().front());
  for (const auto& loss : stored::loss_members) {
    const std::vector<double> column = stored::read_shaped(group, loss.name, {terms.size()});
    for (std::size_t l = 0; l < terms.size(); ++l) terms[l].*loss.member = column[l];
  }
  return terms;
}

/// Calls visit(member, Stored{}) for each column of the amplitudes, with the type that it has in a
/// file.
template <class Visit>
void for_amplitude_columns(const Visit& visit) {
  for (const auto& column : stored::amplitude_labels) visit(column, std::int64_t{});
  for (const auto& column : stored::amplitude_reals) visit(column, 0.0);
  for (const auto& column : stored::amplitude_values) visit(column, std::complex<double>{});
}

void write_amplitudes(const h5::Group& root, const SecondOrderAmplitudes& amplitudes) {
  write_numbers(root, "amplitudes", amplitude_conventions, amplitudes, stored::wave_checks);
  const h5::Group group = root.group("amplitudes");
  group.set_integer("converged", amplitudes.converged ? 1 : 0);
  group.set_text("notes", stored::join_lines(amplitudes.notes));
  group.set_integer("lmax", amplitudes.lmax);
  group.set_integer("field_lmax", amplitudes.field_lmax);
  for (const auto& [name, flux, description] : stored::wave_fluxes) {
    write_numbers(group, name, description, amplitudes.*flux, stored::wave_flux_members);
  }
  for_amplitude_columns([&]<class Stored>(const auto& column, Stored /*type*/) {
    std::vector<Stored> values;
    values.reserve(amplitudes.modes.size());
    for (const SecondOrderAmplitude& mode : amplitudes.modes) values.push_back(mode.*column.member);
    group.write<Stored>(column.name, values, column.description);
  });
}

SecondOrderAmplitudes read_amplitudes(const h5::Group& group, const SecondOrderResult& losses) {
  SecondOrderAmplitudes amplitudes = read_numbers(group, stored::wave_checks);
  amplitudes.orbit = losses.orbit;
  amplitudes.tolerance = losses.tolerance;
  amplitudes.converged = group.integer("converged") != 0;
  amplitudes.notes = stored::split_lines(group.text("notes"));
  amplitudes.lmax = static_cast<int>(group.integer("lmax"));
  amplitudes.field_lmax = static_cast<int>(group.integer("field_lmax"));
  for (const auto& flux : stored::wave_fluxes) {
    amplitudes.*flux.member = read_numbers(group.group(flux.name), stored::wave_flux_members);
  }
  std::vector<SecondOrderAmplitude>& modes = amplitudes.modes;
  modes.resize(group.dataset("l").shape().front());
  for_amplitude_columns([&]<class Stored>(const auto& column, Stored /*type*/) {
    const auto values = stored::read_shaped<Stored>(group, column.name, {modes.size()});
    for (std::size_t n = 0; n < modes.size(); ++n) {
      auto& value = modes[n].*column.member;
      value = static_cast<std::remove_reference_t<decltype(value)>>(values[n]);
    }
  });
  return amplitudes;
}

}  // namespace

void write_second_order(const std::filesystem::path& path, const SecondOrderResult& result) {
  const h5::NewFile file(path, stored::second_order_format);
  file.set_text("conventions", second_order_conventions);
  stored::write_orbit(file, result.orbit);
  file.create_group("settings").set_real("tolerance", result.tolerance);
  file.set_integer("converged", result.converged ? 1 : 0);
  file.set_text("notes", stored::join_lines(result.notes));
  file.set_integer("lmax", result.lmax);
  file.set_integer("test_lmax", result.test_lmax);
  file.set_integer("modes", result.modes);
  for (const auto& [name, total, description] : stored::second_order_totals) {
    write_numbers(file, name, description, result.*total, stored::loss_members);
  }
  for (const auto& [name, shift, description] : stored::second_order_shifts) {
    write_numbers(file, name, description, result.*shift, stored::shift_members);
  }
  const h5::Group summands = file.create_group("parts");
  for (const auto& [name, part, description] : stored::second_order_parts) {
    write_numbers(summands, name, description, result.parts.*part, stored::loss_members);
  }
  for (const auto& [name, terms, description] : stored::second_order_terms) {
    const h5::Group group = file.create_group(name);
    group.set_text("description", description);
    write_terms(group, result.*terms);
  }
  write_numbers(file, "checks", "violations, relative to F1", result.checks, stored::check_members);
  if (result.amplitudes) write_amplitudes(file, *result.amplitudes);
  file.commit();
}

SecondOrderResult read_second_order(const std::filesystem::path& path) {
  const h5::Group root = h5::open(path, stored::second_order_format);
  SecondOrderResult result;
  result.orbit = stored::read_orbit(root);
  result.tolerance = root.group("settings").real("tolerance");
  result.converged = root.integer("converged") != 0;
  result.notes = stored::split_lines(root.text("notes"));
  result.lmax = static_cast<int>(root.integer("lmax"));
  result.test_lmax = static_cast<int>(root.integer("test_lmax"));
  result.modes = root.integer("modes");
  for (const auto& total : stored::second_order_totals) {
    result.*total.member = read_numbers(root.group(total.name), stored::loss_members);
  }
  for (const auto& shift : stored::second_order_shifts) {
    result.*shift.member = read_numbers(root.group(shift.name), stored::shift_members);
  }
  for (const auto& part : stored::second_order_parts) {
    result.parts.*part.member =
        read_numbers(root.group("parts").group(part.name), stored::loss_members);
  }
  for (const auto& terms : stored::second_order_terms) {
    result.*terms.member = read_terms(root.group(terms.name));
  }
  result.checks = read_numbers(root.group("checks"), stored::check_members);
  if (root.has("amplitudes")) result.amplitudes = read_amplitudes(root.group("amplitudes"), result);
  return result;
}

}  // namespace apsis
