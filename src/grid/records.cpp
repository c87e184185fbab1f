#include "grid/records.hpp"

#include "parallel/bytes.hpp"
#include "storage/second_order_members.hpp"

namespace apsis::grid {
namespace {

/// Each `layout` passes a record's fields, in order, to a reader or to a writer. For a writer the
/// record is a copy, so that a field can go through a stored form and be assigned back.
template <class Io, class Enum>
void layout_by_name(Io& io, Enum& value, Enum (*named)(std::string_view)) {
  std::string text(name(value));
  io(text);
  value = named(text);
}

template <class Io>
void layout(Io& io, std::optional<int>& value) {
  int stored = value.value_or(-1);
  io(stored);
  value = stored < 0 ? std::nullopt : std::optional(stored);
}

template <class Io>
void layout(Io& io, Problem& problem) {
  Settings& settings = problem.settings;
  io(problem.orbit.p, problem.orbit.e, settings.tolerance);
  layout_by_name(io, settings.method, method_named);
  layout_by_name(io, settings.solver, solver_named);
  layout(io, settings.lmax);
  layout(io, settings.puncture_order);
  auto kind = static_cast<std::uint8_t>(problem.kind);
  io(settings.keep_modes, kind);
  problem.kind = static_cast<Kind>(kind);
  if (problem.kind > Kind::fluxes) io(problem.details);
}

template <class Io>
void layout(Io& io, Label& label) {
  layout(io, label.problem);
  io(label.block_format);
}

template <class Io>
void layout(Io& io, SavedBlock& saved) {
  io(saved.block.attempt, saved.block.l, saved.block.m, saved.seconds, saved.fraction, saved.data);
  if (io.more()) io(saved.block.phase, saved.block.part);
  if (io.more()) io(saved.block.job);
}

template <class Io>
void layout(Io& io, SavedResult& saved) {
  io(saved.seconds, saved.converged, saved.notes);
  io.rest(saved.body);
}

template <class Io>
void layout(Io& io, Orbit& orbit) {
  io(orbit.p, orbit.e);
}

template <class Io>
void layout(Io& io, Fluxes& flux) {
  io(flux.energy_infinity, flux.energy_horizon, flux.angular_momentum_infinity,
     flux.angular_momentum_horizon);
}

template <class Io>
void layout(Io& io, ModeAmplitude& mode) {
  io(mode.l, mode.m, mode.k, mode.omega);
  io.raw(mode.infinity);
  io.raw(mode.horizon);
  layout(io, mode.flux);
}

template <class Io>
void layout(Io& io, Losses& losses) {
  for (const auto& loss : stored::loss_members) io(losses.*loss.member);
}

/// Grows item by item, so that a wrong count runs out of bytes before it runs out of memory.
template <class Io, class Item>
void layout(Io& io, std::vector<Item>& items) {
  std::uint64_t count = items.size();
  io(count);
  for (std::uint64_t i = 0; i < count; ++i) {
    if (i == items.size()) items.emplace_back();
    layout(io, items[i]);
  }
}

template <class Io>
void layout(Io& io, ForceResult& result) {
  io(result.lmax, result.modes);
  layout(io, result.flux);
  layout(io, result.flux_error);
  io(result.solver_disagreement);
  layout_by_name(io, result.method, method_named);
  io(result.puncture_order);
  for (ForcePart* part : {&result.conservative, &result.dissipative}) {
    for (FourierSeries* series : {&part->t, &part->r, &part->phi}) io(series->cosine, series->sine);
    io(part->error);
  }
  io(result.redshift, result.redshift_error, result.alpha, result.alpha_error,
     result.gauge_residual, result.flux_balance);
  if (io.more()) layout(io, result.amplitudes);
}

template <class Io>
void layout(Io& io, SecondOrderResult& result) {
  io(result.lmax, result.test_lmax, result.modes);
  for (const auto& total : stored::second_order_totals) layout(io, result.*total.member);
  for (const auto& shifts : stored::second_order_shifts) {
    for (const auto& shift : stored::shift_members) io(result.*shifts.member.*shift.member);
  }
  for (const auto& part : stored::second_order_parts) layout(io, result.parts.*part.member);
  for (const auto& terms : stored::second_order_terms) layout(io, result.*terms.member);
  for (const auto& check : stored::check_members) io(result.checks.*check.member);
}

template <class Io>
void layout(Io& io, Manifest& manifest) {
  layout(io, manifest.problem);
  layout(io, manifest.orbits);
}

template <class Io>
void layout(Io& io, Heartbeat& beat) {
  io(beat.first, beat.count, beat.host, beat.ranks, beat.time, beat.seconds_left);
  if (io.more()) io(beat.process, beat.birth);
}

}  // namespace

template <class Record>
std::string encode(Record record) {
  std::string bytes;
  ByteWriter writer(bytes);
  layout(writer, record);
  return bytes;
}

template <class Record>
Record decode(std::string_view bytes) {
  ByteReader reader(bytes);
  Record record;
  layout(reader, record);
  return record;
}

template std::string encode(Label);
template std::string encode(SavedBlock);
template std::string encode(SavedResult);
template std::string encode(Manifest);
template std::string encode(Heartbeat);
template std::string encode(ForceResult);
template std::string encode(SecondOrderResult);
template Label decode(std::string_view);
template SavedBlock decode(std::string_view);
template SavedResult decode(std::string_view);
template Manifest decode(std::string_view);
template Heartbeat decode(std::string_view);
template ForceResult decode(std::string_view);
template SecondOrderResult decode(std::string_view);

}  // namespace apsis::grid
