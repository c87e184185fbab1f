#include "force/flux_sum.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "force/flux.hpp"
#include "modes/solvers.hpp"

namespace apsis {

void FluxSum::add(const BlockResult& multipole) {
  by_l_.push_back(static_cast<const BlockSummary&>(multipole));
  amplitudes_.insert(amplitudes_.end(), multipole.amplitudes.begin(), multipole.amplitudes.end());
  solver_disagreement_ = std::max(solver_disagreement_, multipole.solver_disagreement);
}

ModeSum FluxSum::sum(std::size_t index) const {
  // The sample of both solvers measures the rounding of the spectral one, which is the larger.
  const double rounding = problem_.settings.solver == Solver::series
                              ? mode_rounding(Solver::series)
                              : std::max(10 * solver_disagreement_, rounding_of(Solver::spectral));
  std::vector<LMode> modes;
  for (const BlockSummary& multipole : by_l_) {
    const double flux = multipole.flux.*flux_members[index];
    modes.push_back({{flux}, multipole.flux_error.*flux_members[index], rounding * std::abs(flux)});
  }
  return sum_geometric(modes);
}

ModeSum FluxSum::both_boundaries(std::size_t index) const {
  const ModeSum one = sum(index);
  const ModeSum other = sum(index ^ 1);
  return {{one.value[0] + other.value[0]},
          one.tail_error + other.tail_error,
          one.noise_error + other.noise_error};
}

void FluxSum::judge(Verdict& verdict) const {
  constexpr std::array names{"energy flux at infinity", "energy flux into the horizon",
                             "angular momentum flux at infinity",
                             "angular momentum flux into the horizon"};
  for (std::size_t i = 0; i < names.size(); ++i) {
    const ModeSum own = sum(i);
    const double total = both_boundaries(i).size();
    verdict.judge(names[i], own, 0, problem_.kind == Kind::fluxes ? own.size() : total, total);
  }
  // The spectral solver has errors of its own, which grow with the range of radii. They reach
  // 2e-12 for p = 10, and 2e-9 for p = 1e4.
  const double apoapsis = problem_.orbit.p / (1 - problem_.orbit.e);
  const ModeSum energy = both_boundaries(0);
  verdict.check("the two radial solvers disagree", solver_disagreement_,
                energy.error() / energy.size() +
                    mode_rounding(Solver::spectral) * std::max(1.0, apoapsis / 300));
}

void FluxSum::fill(const Verdict& verdict, FluxResult& result) const {
  result.orbit = problem_.orbit;
  result.settings = problem_.settings;
  result.notes = verdict.misses;
  result.converged = verdict.misses.empty();
  result.lmax = last_l();
  for (std::size_t i = 0; i < flux_members.size(); ++i) {
    const ModeSum flux = sum(i);
    result.flux.*flux_members[i] = flux.value[0];
    result.flux_error.*flux_members[i] = flux.error();
  }
  for (const BlockSummary& multipole : by_l_) {
    result.modes += static_cast<long long>(multipole.modes);
    result.flux_by_l.push_back(multipole.flux);
  }
  result.solver_disagreement = solver_disagreement_;
  result.amplitudes = amplitudes_;
  std::ranges::sort(result.amplitudes, {},
                    [](const ModeAmplitude& a) { return std::tuple(a.l, a.m, a.k); });
}

}  // namespace apsis
