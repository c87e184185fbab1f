#include "force/block_result.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "force/flux.hpp"

namespace apsis {
namespace {

/// Visits every number of a block in its stored order; `Result` may be const.
template <class Result, class Visitor>
void for_numbers(Result& result, const Visitor& visit) {
  const auto visit_fluxes = [&](auto& fluxes) {
    for (const auto member : flux_members) visit(fluxes.*member);
  };
  for (auto* x : {&result.modes, &result.truncation, &result.rounding, &result.gauge_residual,
                  &result.solver_disagreement, &result.alpha}) {
    visit(*x);
  }
  visit_fluxes(result.flux);
  visit_fluxes(result.flux_error);
  for (auto& quantities : result.residual) std::ranges::for_each(quantities, visit);
  for (auto& mode : result.amplitudes) {
    for (auto* index : {&mode.l, &mode.m, &mode.k}) visit(*index);
    visit(mode.omega);
    std::ranges::for_each(mode.infinity, visit);
    std::ranges::for_each(mode.horizon, visit);
    visit_fluxes(mode.flux);
  }
}

constexpr std::size_t summary_size = sizeof(BlockSummary) / sizeof(double);
constexpr std::size_t mode_size = 4 + 4 * field_total + flux_members.size();

}  // namespace

void BlockResult::add(const BlockResult& other) {
  modes += other.modes;
  truncation += other.truncation;
  rounding = std::hypot(rounding, other.rounding);
  gauge_residual = std::max(gauge_residual, other.gauge_residual);
  solver_disagreement = std::max(solver_disagreement, other.solver_disagreement);
  alpha += other.alpha;
  add_fluxes(flux, other.flux);
  add_fluxes(flux_error, other.flux_error);
  residual.resize(std::max(residual.size(), other.residual.size()));
  for (std::size_t j = 0; j < other.residual.size(); ++j) {
    for (int q = 0; q < quantity_total; ++q) residual[j][q] += other.residual[j][q];
  }
  amplitudes.insert(amplitudes.end(), other.amplitudes.begin(), other.amplitudes.end());
}

BlockData BlockResult::pack() const {
  BlockData data;
  for_numbers(*this, [&]<class T>(const T& x) {
    data.push_back(std::real(x));
    if constexpr (!std::is_arithmetic_v<T>) data.push_back(x.imag());
  });
  return data;
}

BlockResult BlockResult::unpack(std::span<const double> data, std::size_t samples) {
  const std::size_t fixed = summary_size + samples * quantity_total;
  if (data.size() < fixed || (data.size() - fixed) % mode_size != 0) {
    throw std::runtime_error("a block of modes does not fit its orbit");
  }
  if (!std::ranges::all_of(data, [](double x) { return std::isfinite(x); })) {
    throw std::runtime_error("a block of modes is not finite");
  }
  BlockResult result;
  result.residual.resize(samples);
  result.amplitudes.resize((data.size() - fixed) / mode_size);
  auto next = data.begin();
  for_numbers(result, [&]<class T>(T& x) {
    x = static_cast<T>(*next++);
    if constexpr (!std::is_arithmetic_v<T>) x.imag(*next++);
  });
  return result;
}

}  // namespace apsis
