#include "grid/kinds.hpp"

#include <fmt/format.h>

#include "apsis/error.hpp"
#include "apsis/files.hpp"
#include "field/job.hpp"
#include "force/job.hpp"
#include "second_order_field/job.hpp"
#include "second_order_sources/job.hpp"
#include "second_order_waves/job.hpp"
#include "table/table_file.hpp"

namespace apsis::grid {
namespace {

std::optional<Result> if_it_answers(ForceResult result, const Problem& problem) {
  if (result.orbit != problem.orbit || result.settings != problem.settings) return std::nullopt;
  return Result::of(std::move(result));
}

std::optional<Result> force_answer(const std::filesystem::path& file, const Problem& problem) {
  return if_it_answers(read_force(file), problem);
}

std::optional<Result> flux_answer(const std::filesystem::path& file, const Problem& problem) {
  ForceResult result;
  static_cast<FluxResult&>(result) = read_flux(file);
  return if_it_answers(std::move(result), problem);
}

std::optional<Result> second_order_answer(const std::filesystem::path& file,
                                          const Problem& problem) {
  SecondOrderResult result = read_second_order(file);
  std::optional<int> amplitudes;
  if (result.amplitudes) amplitudes = result.amplitudes->lmax;
  if (second_order_problem(result.orbit, {result.tolerance}, amplitudes) != problem) {
    return std::nullopt;
  }
  return Result::of(std::move(result));
}

std::string encode_second_order(const Result& result) {
  return encode(result.as<SecondOrderResult>());
}

std::string encode_force(const Result& result) {
  auto force = result.as<ForceResult>();
  if (force.settings.keep_modes) keep_strain_modes(force);
  return encode(std::move(force));
}

template <class Value>
Value decode_row(const Problem& problem, const SavedResult& saved) {
  auto value = decode<Value>(saved.body);
  value.orbit = problem.orbit;
  value.converged = saved.converged;
  value.notes = saved.notes;
  return value;
}

void add_force_row(TableWriter& table, const Problem& problem, const SavedResult& saved) {
  auto result = decode_row<ForceResult>(problem, saved);
  result.settings = problem.settings;
  table.add(result);
}

void add_second_order_row(TableWriter& table, const Problem& problem, const SavedResult& saved) {
  auto result = decode_row<SecondOrderResult>(problem, saved);
  result.tolerance = problem.settings.tolerance;
  table.add(result);
}

}  // namespace

const StoredKind& kind_of(const Problem& problem) {
  static const std::map<Kind, StoredKind> kinds{
      {Kind::force,
       {force_jobs, "Self-force", "the force", force_answer, encode_force, add_force_row}},
      {Kind::fluxes, {flux_jobs, "Fluxes", "the fluxes", flux_answer, encode_force, add_force_row}},
      {Kind::field, {field_jobs, "Fields", "the fields", nullptr, nullptr, nullptr}},
      {Kind::second_order_field,
       {second_order_field_jobs, "Second-order field", "the second-order field", nullptr, nullptr,
        nullptr}},
      {Kind::sources,
       {source_jobs, "Second-order sources", "the second-order sources", nullptr, nullptr,
        nullptr}},
      {Kind::second_order,
       {second_order_wave_jobs, "Second-order losses", "the second-order losses",
        second_order_answer, encode_second_order, add_second_order_row}},
  };
  const auto found = kinds.find(problem.kind);
  if (found != kinds.end()) return found->second;
  throw FileError(fmt::format("this Apsis has no job of the kind \"{}\"", name(problem.kind)));
}

BlockData AnyWorker::compute(const Problem& problem, const Block& block,
                             std::span<const double> input, const Poll& poll) {
  std::unique_ptr<Worker>& worker = workers_[problem.kind];
  if (!worker) worker = kind_of(problem).jobs.make_worker();
  return worker->compute(problem, block, input, poll);
}

}  // namespace apsis::grid
