#include "second_order_waves/source_pairing.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "second_order/multipole.hpp"
#include "second_order/self_energy.hpp"
#include "second_order/tails.hpp"
#include "support/fft.hpp"

namespace apsis::second_order {
namespace {

/// The error of the midpoint rule on a whole period, which is the harmonics +-count of its terms.
/// Their spectrum is a band, which a fast test field shifts against the sign of its frequency. The
/// rule shows both its tails as far as the valley where they meet, and we follow their decay for
/// half of the way beyond.
double aliasing_error(std::span<const Number> terms, double omega) {
  const int count = static_cast<int>(terms.size());
  if (count == 2) return 0;  // a circular orbit
  const double spacing = 2 * std::numbers::pi / count;
  std::vector<Number> spectrum(terms.begin(), terms.end());
  (omega < 0 ? fft_forward : fft_backward)(spectrum);
  Number direction = 0;
  for (int n = 0; n < count; ++n) direction += std::polar(norm(spectrum[n]), n * spacing);
  // From -count / 4 to 3 count / 4.
  const auto centre =
      static_cast<int>(std::lround(arg(direction * Number(0, -1)) / spacing + count / 4.0));
  const auto envelope = [&](int n) {  // one harmonic may be small by chance
    const auto size = [&](int step) { return std::abs(spectrum[(n + step + 2 * count) % count]); };
    return std::max({size(-1), size(0), size(1)});
  };
  int valley = count / 2 + centre / 2;
  for (int n = std::max(0, centre) + 2; n < count + std::min(0, centre) - 1; ++n) {
    if (envelope(n) < envelope(valley)) valley = n;
  }
  const int stride = std::max(2, count / 6);
  const double slope = std::min(envelope(valley - stride), envelope(valley + stride));
  const double decay = std::min(1.0, envelope(valley) / (slope + 1e-300));
  return 2 * envelope(valley) * std::pow(decay, 0.5 * std::min(valley, count - valley) / stride);
}

}  // namespace

SourcePairing::SourcePairing(const Layout& layout, TestFields tests,
                             std::span<const Section> fields, std::span<const Section> tube)
    : layout_(layout),
      tests_(tests),
      points_(whole_orbit(layout.samples)),
      response_(layout.trajectory(), layout.resolution.samples),
      limiting_displacement_(response_.limiting_displacement()) {
  for (int l = 0; l <= layout.resolution.lmax; ++l) {
    degrees_.push_back(degree_of(fields.subspan(mode_index(l, 0), l + 1)));
  }
  dissipation_ = dissipation_of(0, layout.resolution.outside_l);
  last_dissipation_ = dissipation_of(layout.resolution.outside_l, layout.resolution.outside_l);
  for (const Section data : tube) tube_.push_back(unpack_tube(layout, tests, data));
}

auto SourcePairing::degree_of(std::span<const Section> blocks) const -> Degree {
  const Trajectory& trajectory = layout_.trajectory();
  Degree degree;
  std::vector<std::array<Quantities, 2>> sums(points_.size() / 2);
  for (const Section block : blocks) {
    const std::vector<Section> sections = split(block);
    MultipoleSummary summary;
    SectionReader(sections[summary_section]).read(summary);
    degree.gap = std::max(degree.gap, summary.gap);
    degree.noise = std::max(degree.noise, summary.noise);
    SectionReader reader(sections[particle_section]);
    for (auto& sum : sums) {
      ParticleValues values;
      Quantities radiative;
      reader.read(values);
      reader.read(radiative);
      for (int q = 0; q < quantity_total; ++q) {
        sum[0][q] += values.symmetric[q];
        sum[1][q] += radiative[q];
      }
    }
  }
  for (std::size_t j = 0; j < points_.size(); ++j) {
    for (const int piece : {0, 1}) {
      Quantities h = sums[sample_of(j)][piece];
      for (int q = 0; q < quantity_total && j >= sums.size(); ++q) {
        if (conservative_is_even[q] == (piece == 1)) h[q] = -h[q];
      }
      degree.along_velocity[piece].push_back(metric_along_velocity(trajectory, points_[j], h));
      degree.force[piece].push_back(coupling(trajectory, points_[j], h).force);
    }
  }
  degree.displacement = response_.displacement(degree.force[0]);
  return degree;
}

auto SourcePairing::dissipation_of(int first_l, int last_l) const -> Dissipation {
  std::vector<Planar> force(points_.size());
  std::vector<double> along_velocity(points_.size());
  for (int l = first_l; l <= last_l; ++l) {
    for (std::size_t j = 0; j < points_.size(); ++j) {
      force[j].r += degrees_[l].force[1][j].r;
      force[j].phi += degrees_[l].force[1][j].phi;
      along_velocity[j] += degrees_[l].along_velocity[1][j];
    }
  }
  return {along_velocity, response_.drift(force)};
}

template <class Term>
Phased SourcePairing::regularised(std::size_t count, int coupled, double omega, Number unit,
                                  const Term& term, std::span<const Number> limit) const {
  std::array parts{std::vector<SplitTerm>(count), std::vector<SplitTerm>(count)};
  for (std::size_t l = 0; l < count; ++l) {
    double size = 0;
    double error = 0;
    for (std::size_t j = 0; j < points_.size(); ++j) {
      const RadialIntegral one = term(l, j);
      const Number residue = unit * points_[j].weight * (one.value - limit[j]);
      parts[0][l].by_sample.push_back(residue.real());
      parts[1][l].by_sample.push_back(residue.imag());
      size += points_[j].weight * std::abs(one.value);
      error += points_[j].weight * one.error;
    }
    for (std::vector<SplitTerm>& part : parts) {
      part[l].noise = degrees_[l].gap * size;
      part[l].bias = error + degrees_[l].noise * size;
    }
  }
  const auto sum_of = [&](const std::vector<SplitTerm>& part) {
    FittedSum sum = fitted_sum(part, coupled > 0 ? coupled + 4 : 2);
    // On circular orbits single modes err by more than that estimate, against sums to l = 29.
    sum.total.errors[split_tail] *= 4;
    // A real part alone would have the mirror image of the band as well.
    std::vector<Number> by_point(points_.size());
    for (std::size_t l = 0; l < count; ++l) {
      for (std::size_t j = 0; j < points_.size(); ++j) {
        by_point[j] += sum.weights[l] * Number(parts[0][l].by_sample[j], parts[1][l].by_sample[j]);
      }
    }
    sum.total.errors[in_time] = aliasing_error(by_point, omega);
    return sum.total;
  };
  return {sum_of(parts[0]), sum_of(parts[1])};
}

Phased SourcePairing::quadratic(std::size_t index, Number unit, std::span<const Number> limit,
                                const Unsplit& outside) const {
  const auto pairing = [&](std::size_t j) -> const TubePairing& {
    return tube_[sample_of(j)][index][j < tube_.size() ? 0 : 1];
  };
  const auto term = [&](std::size_t l, std::size_t j) {
    const auto& [unsplit, split] = pairing(j);
    if (l > 0) return split[l];
    return RadialIntegral{split[0].value + unsplit.value, split[0].error + unsplit.error};
  };
  Phased sum = regularised(pairing(0).split.size(), tests_[index]->multipole().l,
                           tests_[index]->omega(), unit, term, limit);
  sum.add(unit * outside.value);
  sum.add_error(in_radius, outside.error);
  Number rim = outside.rim;
  for (std::size_t j = 0; j < points_.size(); ++j) {
    rim += points_[j].weight * pairing(j).unsplit.rim;
  }
  sum.add_error(test_tail, std::abs(rim));
  return {0.5 * sum.re, 0.5 * sum.im};
}

SourceTerms SourcePairing::terms_of(std::size_t index, Number unit, const Unsplit& outside) const {
  const TestField& test = *tests_[index];
  std::vector<double> radii;
  for (const Particle& x : layout_.samples) radii.push_back(x.r);
  const std::vector<std::array<RadialFields, 3>> series = test.by_frequency(radii);
  std::vector<std::array<ComplexCoupling, 3>> a(points_.size());  // by [point][power of omega]
  std::vector<Number> quadratic_limit;
  std::vector<Number> particle_limit;
  for (std::size_t j = 0; j < a.size(); ++j) {
    for (int n = 0; n < 3; ++n) a[j][n] = test.coupling_at(points_[j], series[sample_of(j)][n]);
    const SelfEnergy self(layout_.trajectory(), points_[j]);
    const auto [re, im] = test.quantities_at(points_[j], series[sample_of(j)][0]);
    const Number redshift = a[j][0].lagrangian() * self.field();
    quadratic_limit.push_back(2.0 * Number(self.with_metric(re), self.with_metric(im)) - redshift);
    particle_limit.push_back(redshift / 2.0 + a[j][0].force(limiting_displacement_[j]));
  }

  SourceTerms terms{quadratic(index, unit, quadratic_limit, outside), {}, {}, {}};
  const auto conservative = [&](std::size_t l, std::size_t j) {
    return RadialIntegral{a[j][0].lagrangian() * degrees_[l].along_velocity[0][j] / 2.0 +
                          a[j][0].force(degrees_[l].displacement[j])};
  };
  terms.particle =
      regularised(degrees_.size(), 0, test.omega(), unit, conservative, particle_limit);

  // All that follows is linear in d.
  const auto add = [&](Phased& sum, const auto& term) {
    std::vector<Number> mean;
    Number last = 0;
    for (std::size_t j = 0; j < a.size(); ++j) {
      mean.push_back(unit * points_[j].weight * term(dissipation_, j));
      last += points_[j].weight * term(last_dissipation_, j);
    }
    sum.add(std::reduce(mean.begin(), mean.end()));
    sum.add_error(in_time, aliasing_error(mean, test.omega()));
    sum.add_error(test_tail, std::abs(last));
  };
  const auto chirp = [&](const Drift& drift) {
    return test.multipole().m * drift.frequencies[azimuthal] + test.k() * drift.frequencies[radial];
  };
  const auto rate = [&](const Drift& drift, std::size_t j, int n) {
    return a[j][n].force(drift.position[j]) + a[j][n].momentum(drift.velocity[j]) +
           chirp(drift) * a[j][n + 1].lagrangian();
  };
  add(terms.particle, [&](const Dissipation& d, std::size_t j) {
    return a[j][0].lagrangian() * d.along_velocity[j] / 2.0 +
           a[j][0].force(d.drift.displacement[j]);
  });
  add(terms.slow, [&](const Dissipation& d, std::size_t j) {
    return Number(0, -1) * rate(d.drift, j, 1) + a[j][0].momentum(d.drift.position[j]);
  });
  add(terms.change, [&](const Dissipation& d, std::size_t j) { return rate(d.drift, j, 0); });
  terms.chirp = chirp(dissipation_.drift);
  return terms;
}

}  // namespace apsis::second_order
