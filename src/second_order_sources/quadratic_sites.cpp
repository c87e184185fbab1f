#include "second_order_sources/quadratic_sites.hpp"

#include <algorithm>
#include <cmath>

#include "modes/limits.hpp"

namespace apsis::sources {
namespace {

using second_order::append;
using second_order::join;
using second_order::Section;
using second_order::split;

constexpr int most_attempts = 3;
constexpr double lowest_cut = 1e-15;

/// Good to a factor of two or three.
double sphere_seconds(const Orbit& orbit, int lmax) {
  return 1e-7 * std::pow(lmax + 8, 3) * (8 + harmonic_count(orbit, 0));
}

}  // namespace

double sweep_seconds(const Orbit& orbit, const Settings& settings, int l, std::size_t sites) {
  const double per_mode = settings.solver == Solver::spectral ? 1e-2 : 1e-4;
  return (harmonic_count(orbit, l) + 8) * (per_mode + 2e-6 * static_cast<double>(sites));
}

// The waves are weaker than the field at the particle by about p, and hundreds of harmonics add
// their errors: hence the cut.
QuadraticSites::QuadraticSites(const Orbit& orbit, const Settings& settings, SourceRequest request,
                               Backlog& backlog, int round)
    : trajectory_(orbit),
      settings_(settings),
      request_(std::move(request)),
      backlog_(backlog),
      attempt_(round * most_attempts),
      cut_(std::max(lowest_cut, 1e-3 * settings.tolerance / orbit.p)),
      sources_(request_.radii.size()) {
  for (const double r : request_.radii) {
    open_.push_back(lmax_.size());
    lmax_.push_back(planned_lmax(trajectory_, request_, settings, r));
  }
  plan_attempt();
}

bool QuadraticSites::holds_back(const Block& block) const {
  return block.phase == spheres && fields_left_ > 0;
}

BlockData QuadraticSites::input(const Block& block) const {
  if (block.phase == fields) {
    BlockData data{cut_};
    for (const std::size_t site : sites_with(block.l)) data.push_back(request_.radii[site]);
    return data;
  }
  const std::array head{cut_, request_.radii[block.part], settings_.tolerance};
  std::vector<Section> sections{head};
  for (int l = 0; l <= lmax_[block.part]; ++l) {
    const std::vector<std::size_t> sites = sites_with(l);
    const auto place = std::ranges::find(sites, block.part) - sites.begin();
    for (int m = 0; m <= l; ++m) sections.push_back(split(fields_.at({l, m})).at(place));
  }
  return join(sections);
}

void QuadraticSites::accept(const Block& block, std::span<const double> data) {
  if (block.phase == fields) {
    fields_[{block.l, block.m}].assign(data.begin(), data.end());
    --fields_left_;
    last_l_ = std::max(last_l_, block.l);
    modes_ += static_cast<long long>(split(data).at(0)[1]);
    return;
  }
  QuadraticSource& source = sources_[block.part];
  second_order::SectionReader reader(data);
  reader.read(source.causes);
  source.largest = reader.number();
  source.modes.resize(multipoles_of(request_).size() * request_.k.size());
  for (QuadraticMode& mode : source.modes) reader.read(mode);
  if (--spheres_left_ == 0) refine();
}

/// The open sites that need this l.
std::vector<std::size_t> QuadraticSites::sites_with(int l) const {
  std::vector<std::size_t> sites = open_;
  std::erase_if(sites, [&](std::size_t site) { return lmax_[site] < l; });
  return sites;
}

void QuadraticSites::plan_attempt() {
  const Orbit& orbit = trajectory_.orbit();
  for (int l = 0; !sites_with(l).empty(); ++l) {
    const double seconds = sweep_seconds(orbit, settings_, l, sites_with(l).size());
    for (int m = 0; m <= l; ++m, ++fields_left_) backlog_.add({attempt_, l, m, fields}, seconds);
  }
  for (const std::size_t site : open_) {
    backlog_.add({attempt_, 0, 0, spheres, static_cast<int>(site)},
                 sphere_seconds(orbit, lmax_[site]));
  }
  spheres_left_ = open_.size();
}

/// Starts over at the sites where more l, or a lower cut, would mend a miss.
void QuadraticSites::refine() {
  fields_.clear();
  if (++attempt_ % most_attempts == 0) return;
  std::vector<std::size_t> open;
  double cut = cut_;
  for (const std::size_t site : open_) {
    const auto& [modes, largest, causes] = sources_[site];
    if (largest == 0) continue;
    const double allowed = std::max(0.3 * settings_.tolerance * largest, causes.rounding);
    const bool more_l =
        causes.last_l > allowed && !settings_.lmax && lmax_[site] < limits::largest_l;
    const bool more_k =
        causes.cut > std::max(allowed, more_l ? 0 : causes.last_l) && cut_ > lowest_cut;
    if (more_l) {
      const double rate = 0.7 * decay_rate(trajectory_, request_.radii[site]);
      const double more = 1 + std::ceil(std::log(causes.last_l / allowed) / rate);
      lmax_[site] = static_cast<int>(std::min<double>(limits::largest_l, lmax_[site] + more));
    }
    if (more_k) cut = std::clamp(0.1 * cut_ * allowed / causes.cut, lowest_cut, cut);
    if (more_l || more_k) open.push_back(site);
  }
  open_ = std::move(open);
  cut_ = cut;
  plan_attempt();
}

BlockData QuadraticWorker::compute(const Orbit& orbit, Solver solver, const SourceRequest& request,
                                   const Block& block, std::span<const double> input,
                                   const Poll& poll) {
  if (!sampling_ || sampling_->trajectory().orbit() != orbit) sampling_.emplace(orbit);
  if (!sweeper_ || solver_ != solver) sweeper_.emplace(solver_ = solver);
  const Trajectory& trajectory = sampling_->trajectory();
  if (block.phase == fields) {
    const double cut = input[0];
    const Section radii = input.subspan(1);
    std::vector<BlockData> sections;
    for (Spectrum& spectrum :
         solve_spectra(*sweeper_, *sampling_, {block.l, block.m}, radii, cut, poll)) {
      trim(trajectory, radii[sections.size()], cut, spectrum);
      use_constant_time(trajectory, radii[sections.size()], spectrum);
      sections.push_back(second_order::pack({spectrum}));
    }
    return join(sections);
  }

  // The first section holds the cut, the radius and the tolerance; each other is one (l, m).
  const std::vector<Section> sections = split(input);
  std::vector<Spectrum> field;
  for (int l = 0; field.size() + 1 < sections.size(); ++l) {
    for (int m = 0; m <= l; ++m) {
      field.push_back(second_order::unpack_spectra(sections.at(field.size() + 1), {l, m}, 1)[0]);
    }
  }
  const QuadraticSource source = quadratic_source(
      trajectory, request, sections[0][2], sections[0][1], std::move(field), sections[0][0], poll);
  BlockData data;
  append(data, source.causes);
  data.push_back(source.largest);
  for (const QuadraticMode& mode : source.modes) append(data, mode);
  return data;
}

}  // namespace apsis::sources
