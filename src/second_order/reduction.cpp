#include "second_order/reduction.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "second_order/response.hpp"
#include "second_order/self_energy.hpp"
#include "second_order/tails.hpp"

namespace apsis::second_order {
namespace {

void add_to(Quantities& sum, const Quantities& term) {
  for (int q = 0; q < quantity_total; ++q) sum[q] += term[q];
}

double dot(const Response::Vector& x, const Response::Vector& y) {
  return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
}

/// What one test field gives.
struct Terms {
  double work = 0;  ///< <psi_uu / u^t> / 2, which is F1
  Measured bulk;
  Measured redshift;
  std::array<Measured, 2> displacement;  ///< by Fixed
  std::vector<double> by_l;

  [[nodiscard]] Measured total(Fixed fixed) const { return bulk + redshift + displacement[fixed]; }
};

class Reduction {
 public:
  Reduction(const Layout& layout, std::span<const Degree> degrees, std::span<const Products> tube,
            std::span<const Products> outside)
      : layout_(layout),
        orbit_(layout.trajectory().constants()),
        degrees_(degrees),
        tube_(tube),
        outside_(outside),
        response_(layout.trajectory(), layout.samples) {
    for (std::size_t l = 0; l < degrees.size(); ++l) loads_.push_back(conservative_loads(l));
    for (std::size_t j = 0; j < samples(); ++j)
      limiting_loads_.push_back(response_.limiting_load(j));
    for (const Angle angle : angles) {
      for (std::size_t test = 0; test <= own_test(layout.resolution); ++test) {
        terms_[angle].push_back(pair_with(test, angle));
      }
      for (int l = 0; l <= layout.resolution.outside_l; ++l) {
        Measured& loss = losses_[angle].emplace_back(Measured{degrees[l].loss[angle]});
        loss.errors[in_radius] = 2 * (degrees[l].noise + degrees[l].gap) * std::abs(loss.value);
      }
      losses_[angle] = with_geometric_tail(losses_[angle]);
      if (response_.entry(angle) == response_.size()) continue;
      Response::Vector unit(response_.size());
      unit[response_.entry(angle)] = 1;
      shifts_[angle] = respond(actions, unit);
    }
  }

  [[nodiscard]] Verdict verdict(double tolerance) const;

 private:
  using Three = std::array<Measured, 3>;  ///< in the order of Losses

  [[nodiscard]] double weight(std::size_t sample) const { return layout_.samples[sample].weight; }
  [[nodiscard]] std::size_t samples() const { return layout_.samples.size(); }

  [[nodiscard]] Estimate field_action(std::size_t l, std::size_t j, Angle angle) const {
    Estimate action = degrees_[l].action[angle];
    return action += tube_[j].actions[l][angle];
  }

  /// By sample, each with its weight's share of the field outside the tube.
  [[nodiscard]] std::vector<Response::Vector> conservative_loads(std::size_t l) const {
    std::vector<Response::Vector> loads(samples(), Response::Vector(response_.size()));
    for (std::size_t j = 0; j < samples(); ++j) {
      response_.add_load(j, degrees_[l].at_particle[j].symmetric, loads[j]);
      ByAngle<double> action{};
      for (const Angle angle : angles) {
        action[angle] = weight(j) * field_action(l, j, angle).value;
      }
      response_.add_load(action, loads[j]);
    }
    return loads;
  }

  /// Sums term(l, sample) - limit(sample) over l <= last and the samples. A term has a value and an
  /// error.
  template <class Term>
  [[nodiscard]] Measured regularised(std::size_t last, const Term& term,
                                     std::span<const double> limit) const {
    std::vector<SplitTerm> terms(last + 1);
    for (std::size_t l = 0; l <= last; ++l) {
      for (std::size_t j = 0; j < samples(); ++j) {
        const Estimate one = term(l, j);
        terms[l].by_sample.push_back(one.value - limit[j]);
        terms[l].bias += one.error + degrees_[l].noise * std::abs(one.value);
        terms[l].noise += degrees_[l].gap * std::abs(one.value);
      }
    }
    // A test field of degree n couples l to the multipoles from l - n on, and those below 2 differ.
    return split_sum(terms, layout_.resolution.lmax - static_cast<int>(last) + 2);
  }

  /// z . load, by the symmetry of the response.
  [[nodiscard]] Measured respond(Fixed fixed, const Response::Vector& load) const {
    const Response::Vector change = response_.solve(fixed, load);
    std::vector<double> limit;
    for (const Response::Vector& one : limiting_loads_) limit.push_back(dot(change, one));
    const auto of_field = [&](std::size_t l, std::size_t j) {
      Estimate term{dot(change, loads_[l][j])};
      for (const Angle angle : angles) {
        if (response_.entry(angle) == response_.size()) continue;
        term.error +=
            weight(j) * field_action(l, j, angle).error * std::abs(change[response_.entry(angle)]);
      }
      return term;
    };
    return regularised(loads_.size() - 1, of_field, limit);
  }

  [[nodiscard]] Quantities test_at_particle(std::size_t test, Angle angle, std::size_t j) const {
    if (test != own_test(layout_.resolution)) return degrees_[test].at_particle[j].test[angle];
    if (angle == radial) return {};
    const Particle& x = layout_.samples[j];
    return particle_quantities(layout_.trajectory(), x, own_multipole,
                               EquatorialHarmonic(own_multipole), own_test_field(layout_, x, x.r));
  }

  [[nodiscard]] Measured bulk_of(std::size_t test, Angle angle, std::span<const double> limit,
                                 std::vector<double>& by_l) const {
    const auto own = [&](const Products& products) -> const TestProducts& {
      return products.tests[test][angle];
    };
    const auto term = [&](std::size_t l, std::size_t j) {
      const Estimate& split = own(tube_[j]).split[l];
      const Estimate whole = l == 0 ? own(tube_[j]).bulk : Estimate{};
      return Estimate{weight(j) * (split.value + whole.value),
                      weight(j) * (split.error + whole.error)};
    };
    const std::size_t count = own(tube_[0]).split.size();
    by_l.assign(count, -std::reduce(limit.begin(), limit.end()));
    for (std::size_t l = 0; l < count; ++l) {
      for (std::size_t j = 0; j < samples(); ++j)
        by_l[l] += weight(j) * own(tube_[j]).split[l].value;
    }
    Measured bulk = regularised(count - 1, term, limit);
    double top = 0;
    for (std::size_t j = 0; j < samples(); ++j) top += weight(j) * own(tube_[j]).top.value;
    // The last multipole of h, in either factor, stands for those beyond it.
    bulk.errors[test_tail] += 2 * std::abs(top);
    for (const Products& panel : outside_) {
      bulk.value += own(panel).bulk.value;
      bulk.errors[in_radius] += own(panel).bulk.error;
      bulk.errors[test_tail] += 2 * std::abs(own(panel).top.value);
    }
    return bulk;
  }

  [[nodiscard]] Terms pair_with(std::size_t test, Angle angle) const {
    const Trajectory& trajectory = layout_.trajectory();
    Terms terms;
    std::vector<double> work;
    std::vector<double> redshift_limit;
    std::vector<double> bulk_limit;
    Response::Vector load(response_.size());
    for (std::size_t j = 0; j < samples(); ++j) {
      const Particle& x = layout_.samples[j];
      const Quantities psi = test_at_particle(test, angle, j);
      const double ut = orbit_.energy / (1 - 2 / x.r);
      work.push_back(weight(j) * metric_along_velocity(trajectory, x, psi) / (2 * ut));
      const SelfEnergy self(trajectory, x);
      redshift_limit.push_back(work[j] * self.field());
      bulk_limit.push_back(2 * weight(j) * self.with_metric(psi) - redshift_limit[j]);
      response_.add_load(j, psi, load);
      const ByAngle<double>& field = tube_[j].tests[test][angle].response;
      response_.add_load({weight(j) * field[azimuthal], weight(j) * field[radial]}, load);
    }
    for (const Products& panel : outside_)
      response_.add_load(panel.tests[test][angle].response, load);

    terms.work = std::reduce(work.begin(), work.end());
    terms.bulk = bulk_of(test, angle, bulk_limit, terms.by_l);
    const auto redshift = [&](std::size_t l, std::size_t j) {
      const Quantities& h = degrees_[l].at_particle[j].symmetric;
      return Estimate{work[j] * metric_along_velocity(trajectory, layout_.samples[j], h)};
    };
    terms.redshift = regularised(degrees_.size() - 1, redshift, redshift_limit);
    for (const Fixed fixed : {frequencies, actions})
      terms.displacement[fixed] = 2 * respond(fixed, load);
    return terms;
  }

  /// A mode carries energy, L and J_r as omega, m and k.
  template <class OfAngle>
  [[nodiscard]] Three with_energy(const OfAngle& of) const {
    const ByAngle<Measured> by_angle{of(azimuthal), of(radial)};
    return {orbit_.azimuthal_frequency * by_angle[azimuthal] +
                orbit_.radial_frequency * by_angle[radial],
            by_angle[azimuthal], by_angle[radial]};
  }

  /// Over the radiating multipoles of psi. The parts l < 2 are pure gauge, and add up to nothing.
  template <class Part>
  [[nodiscard]] Three summed(const Part& part) const {
    return with_energy([&](Angle angle) {
      std::vector<Measured> by_l;
      for (int l = 0; l <= layout_.resolution.test_l; ++l) {
        by_l.push_back(part(terms_[angle][l]));
      }
      return test_sum(by_l, losses_[angle]);
    });
  }

  /// What the frequency shifts add to the loss of energy, given the first-order losses.
  [[nodiscard]] Measured energy_of_shifts(const Three& first) const {
    return first[1].value * shifts_[azimuthal] + first[2].value * shifts_[radial];
  }

  void fill_details(SecondOrderResult& result) const;
  void check(const Three& first, SecondOrderResult& result) const;

  const Layout& layout_;
  const OrbitConstants& orbit_;
  std::span<const Degree> degrees_;
  std::span<const Products> tube_;
  std::span<const Products> outside_;
  Response response_;
  std::vector<std::vector<Response::Vector>> loads_;  ///< of the field s, by [l][sample]
  std::vector<Response::Vector> limiting_loads_;      ///< by sample
  ByAngle<std::vector<Terms>> terms_;                 ///< by test field
  ByAngle<std::vector<Measured>> losses_;             ///< at first order, by l
  ByAngle<Measured> shifts_{};
};

Losses values_of(const std::array<Measured, 3>& x) { return {x[0].value, x[1].value, x[2].value}; }
Losses errors_of(const std::array<Measured, 3>& x) {
  return {x[0].error(), x[1].error(), x[2].error()};
}

Verdict Reduction::verdict(double tolerance) const {
  const Three first = with_energy([&](Angle angle) {
    Measured sum = std::reduce(losses_[angle].begin(), losses_[angle].end());
    for (int l = 2; l <= layout_.resolution.test_l; ++l) {
      sum.errors[in_radius] += std::abs(terms_[angle][l].work - losses_[angle][l].value);
    }
    return sum;
  });
  Three at_frequencies = summed([](const Terms& terms) { return terms.total(frequencies); });
  Three at_actions = summed([](const Terms& terms) { return terms.total(actions); });
  at_actions[0] += energy_of_shifts(first);
  // An error of the test field shows in F1, and is as large a share of F2.
  for (std::size_t n = 0; n < first.size(); ++n) {
    if (first[n].value == 0) continue;
    for (Measured* second : {&at_frequencies[n], &at_actions[n]}) {
      second->errors[in_radius] +=
          first[n].errors[in_radius] * std::abs(second->value / first[n].value);
    }
  }

  Verdict verdict;
  SecondOrderResult result;
  result.orbit = layout_.trajectory().orbit();
  result.tolerance = tolerance;
  result.first_order = values_of(first);
  result.first_order_error = errors_of(first);
  result.second_order = values_of(at_frequencies);
  result.second_order_error = errors_of(at_frequencies);
  result.second_order_at_fixed_actions = values_of(at_actions);
  result.second_order_at_fixed_actions_error = errors_of(at_actions);
  result.frequency_shift = {shifts_[radial].value, shifts_[azimuthal].value};
  result.frequency_shift_error = {shifts_[radial].error(), shifts_[azimuthal].error()};

  constexpr std::array names{"energy", "angular momentum", "radial action"};
  for (std::size_t n = 0; n < names.size(); ++n) {
    if (first[n].value == 0) continue;
    const double allowed = tolerance * std::abs(first[n].value);
    for (int axis = 0; axis < axis_count; ++axis) {
      verdict.excess[axis] = std::max(verdict.excess[axis], at_actions[n].errors[axis] / allowed);
    }
    verdict.worst = std::max(verdict.worst, at_actions[n].error() / allowed);
    if (at_actions[n].error() <= allowed) continue;
    result.notes.push_back(
        fmt::format("the loss of {} misses the tolerance {:g}: its error may be {:.1e} of F1",
                    names[n], tolerance, at_actions[n].error() / std::abs(first[n].value)));
  }
  fill_details(result);
  check(first, result);
  result.converged = result.notes.empty();
  verdict.result = Result::of(std::move(result));
  return verdict;
}

void Reduction::fill_details(SecondOrderResult& result) const {
  const Resolution& resolution = layout_.resolution;
  result.lmax = resolution.lmax;
  result.test_lmax = resolution.test_l;
  for (const Degree& degree : degrees_) result.modes += static_cast<long long>(degree.modes);
  // The pure-gauge multipoles of psi move some of the sum from one part to another.
  const auto part = [&](const auto& of) {
    Three sum = summed(of);
    for (const int l : {0, 1}) {
      const Three gauge = with_energy([&](Angle angle) { return of(terms_[angle][l]); });
      for (std::size_t n = 0; n < sum.size(); ++n) sum[n] += gauge[n];
    }
    return values_of(sum);
  };
  SecondOrderParts& parts = result.parts;
  parts.redshift = part([](const Terms& terms) { return terms.redshift; });
  parts.displacement = part([](const Terms& terms) { return terms.displacement[frequencies]; });
  for (const auto loss : {&Losses::energy, &Losses::angular_momentum, &Losses::radial_action}) {
    parts.bulk.*loss = result.second_order.*loss - parts.redshift.*loss - parts.displacement.*loss;
  }
  for (int l = 0; l <= resolution.lmax - resolution.test_l; ++l) {
    result.by_l.push_back(
        values_of(summed([l](const Terms& terms) { return Measured{terms.by_l[l]}; })));
  }
  for (int l = 0; l <= resolution.test_l; ++l) {
    Three term = with_energy([&](Angle angle) { return terms_[angle][l].total(actions); });
    term[0] += energy_of_shifts(with_energy([&](Angle angle) { return losses_[angle][l]; }));
    result.by_test_l.push_back(values_of(term));
  }
}

void Reduction::check(const Three& first, SecondOrderResult& result) const {
  SecondOrderChecks& checks = result.checks;
  bool gauge_fails = false;
  const auto expect_zero = [&](const Measured& sum, double scale) {
    checks.pure_gauge = std::max(checks.pure_gauge, std::abs(sum.value) / scale);
    gauge_fails = gauge_fails || std::abs(sum.value) > sum.error() + result.tolerance * scale;
  };
  for (const Angle angle : angles) {
    const double scale = std::abs(first[1 + angle].value);
    if (scale == 0) continue;
    for (const int l : {0, 1}) expect_zero(terms_[angle][l].total(actions), scale);
    double imbalance = 0;
    for (int l = 0; l <= layout_.resolution.test_l; ++l) {
      imbalance += terms_[angle][l].work - losses_[angle][l].value;
    }
    checks.flux_balance = std::max(checks.flux_balance, std::abs(imbalance) / scale);
  }
  // Our own gauge vector has no natural size, so it is measured against its terms.
  const Terms& own = terms_[azimuthal].back();
  expect_zero(own.total(actions), std::abs(own.bulk.value) + std::abs(own.redshift.value) +
                                      std::abs(own.displacement[actions].value));
  for (const Degree& degree : degrees_) checks.continuity = std::max(checks.continuity, degree.gap);

  const auto flag = [&](bool fails, const char* what, double by) {
    if (fails) result.notes.push_back(fmt::format("a check fails: {} by {:.1e}", what, by));
  };
  flag(gauge_fails, "a test field of pure gauge differs from zero", checks.pure_gauge);
  // The terms of F2 are several times F1, and a gap is amplified by the fit of the tail.
  flag(checks.flux_balance > 0.1 * result.tolerance,
       "the work of the test field differs from the fluxes", checks.flux_balance);
  flag(checks.continuity > 0.01 * result.tolerance,
       "the two sides of a mode differ at the particle", checks.continuity);
}

}  // namespace

void Degree::add(std::span<const Section> sections, std::size_t samples) {
  MultipoleSummary summary;
  SectionReader(sections[summary_section]).read(summary);
  modes += summary.modes;
  for (const Angle angle : angles) {
    loss[angle] += summary.loss[angle];
    action[angle] += summary.action[angle];
  }
  gap = std::max(gap, summary.gap);
  noise = std::max(noise, summary.noise);

  at_particle.resize(samples);
  SectionReader reader(sections[particle_section]);
  for (ParticleValues& sum : at_particle) {
    ParticleValues values;
    reader.read(values);
    add_to(sum.symmetric, values.symmetric);
    for (const Angle angle : angles) add_to(sum.test[angle], values.test[angle]);
  }
}

Verdict reduce(const Layout& layout, double tolerance, std::span<const Degree> degrees,
               std::span<const Products> tube, std::span<const Products> outside) {
  return Reduction(layout, degrees, tube, outside).verdict(tolerance);
}

}  // namespace apsis::second_order
