#include "second_order_waves/drift.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "second_order/self_energy.hpp"

namespace apsis::second_order {
namespace {

/// The derivatives of a geodesic in p or in e, at fixed q_r, by differences of fourth order.
class Neighbours {
 public:
  Neighbours(const Orbit& orbit, bool in_e) {
    const auto [p, e] = orbit;
    const double gap = p - 6 - 2 * e;
    // Truncation and rounding are then both about 1e-12.
    step_ = 1e-3 * (in_e ? std::min({100 * e, gap / 2, 1 - e}) : gap);
    for (const double n : {-2, -1, 1, 2}) {
      orbits_.emplace_back(in_e ? Orbit{p, e + n * step_} : Orbit{p + n * step_, e});
    }
  }

  [[nodiscard]] ByAngle<double> frequencies() const {
    ByAngle<double> sum{};
    for (std::size_t n = 0; n < orbits_.size(); ++n) {
      sum[azimuthal] += weight(n) * orbits_[n].constants().azimuthal_frequency;
      sum[radial] += weight(n) * orbits_[n].constants().radial_frequency;
    }
    return sum;
  }

  /// Those of (r, phi - q_phi), and of u_a.
  [[nodiscard]] std::array<Planar, 2> at_phase(double q) const {
    Planar position;
    Planar momentum;
    for (std::size_t n = 0; n < orbits_.size(); ++n) {
      const Particle x = orbits_[n].at_phase(q);
      position.r += weight(n) * x.r;
      position.phi += weight(n) * x.dphi;
      momentum.r += weight(n) * x.ur / (1 - 2 / x.r);
      momentum.phi += weight(n) * orbits_[n].constants().angular_momentum;
    }
    return {position, momentum};
  }

 private:
  [[nodiscard]] double weight(std::size_t n) const {
    constexpr std::array stencil{1, -8, 8, -1};
    return stencil[n] / (12 * step_);
  }

  double step_;
  std::vector<Trajectory> orbits_;
};

}  // namespace

std::vector<WeightedParticle> whole_orbit(std::span<const WeightedParticle> way_out) {
  std::vector<WeightedParticle> points;
  for (const WeightedParticle& x : way_out) points.push_back({x, x.weight / 2});
  for (std::size_t j = way_out.size(); j-- > 0;) {
    points.push_back({mirrored(way_out[j]), way_out[j].weight / 2});
  }
  return points;
}

// The basis holds the shapes that Galerkin's method solves for, and then the null vectors. The
// shapes lack sin(lambda) in r and the constant in phi.
struct OrbitResponse::Equations {
  Equations(const Trajectory& given, int samples)
      : trajectory(given),
        elements(given.orbit().e == 0 ? 1 : 2),
        shapes(elements == 1 ? 1 : 4 * samples - 4) {
    OrbitSampling sampling(trajectory.orbit());
    points = whole_orbit(sampling.quadrature(samples));
    for (std::size_t j = 0; j < points.size(); ++j) at_points.push_back(basis(points, j));
    for (Eigen::Index n = 0; n < elements; ++n) neighbours.emplace_back(trajectory.orbit(), n == 1);

    // These integrands hold products of two harmonics and of the orbit, so they take a finer rule.
    const std::vector<WeightedParticle> fine =
        whole_orbit(sampling.quadrature(elements == 1 ? 1 : samples + sampling.smooth_harmonics()));
    Eigen::MatrixXd hessian = Eigen::MatrixXd::Zero(shapes, shapes);
    drift_loads = Eigen::MatrixXd::Zero(shapes + elements, elements);
    for (std::size_t j = 0; j < fine.size(); ++j) {
      const WeightedParticle& x = fine[j];
      const std::vector<Change> w = basis(fine, j);
      const LocalHessian local = lagrangian_hessian(trajectory, x);
      for (Eigen::Index a = 0; a < shapes; ++a) {
        for (Eigen::Index b = 0; b < shapes; ++b) hessian(a, b) += x.weight * local(w[a], w[b]);
      }
      for (Eigen::Index n = 0; n < elements; ++n) {
        const auto [v, du] = neighbours[n].at_phase(x.q);
        for (Eigen::Index a = 0; a < shapes + elements; ++a) {
          drift_loads(a, n) += x.weight * (local(w[a], {.dr_dt = v.r, .dphi_dt = v.phi}) -
                                           dot({w[a].r, w[a].phi}, du));
        }
      }
    }
    lu.compute(hessian);
  }

  /// At the point j of a rule on the whole orbit.
  [[nodiscard]] std::vector<Change> basis(std::span<const WeightedParticle> rule,
                                          std::size_t j) const {
    const WeightedParticle& x = rule[j];
    const OrbitConstants& orbit = trajectory.constants();
    const double lambda =
        (2 * static_cast<double>(j) + 1) * std::numbers::pi / static_cast<double>(rule.size());
    const double rate = orbit.radial_frequency / trajectory.dq_dlambda(x.r);
    std::vector<Change> w{{.r = 1}};
    for (int n = 1; std::ssize(w) < shapes; ++n) {
      const double cosine = std::cos(n * lambda);
      const double sine = std::sin(n * lambda);
      w.push_back({.r = cosine, .dr_dt = -n * rate * sine});
      if (n > 1) w.push_back({.r = sine, .dr_dt = n * rate * cosine});
      w.push_back({.phi = cosine, .dphi_dt = -n * rate * sine});
      w.push_back({.phi = sine, .dphi_dt = n * rate * cosine});
    }
    w.push_back({.phi = 1});
    if (elements == 1) return w;

    // The shift in time, from rdot^2 = f^2 (1 - f (1 + L^2 / r^2) / E^2) and phidot = f L / (E
    // r^2).
    const double r = x.r;
    const double f = 1 - 2 / r;
    const double v = trajectory.dr_dt(x);
    const double barrier = orbit.angular_momentum * orbit.angular_momentum / (r * r);
    const double pull = (1 - (r - 3) * barrier) / (r * r);
    w.push_back({v, trajectory.dphi_dt(x) - orbit.azimuthal_frequency,
                 2 * v * v / (r * r * f) - f * f * pull / (orbit.energy * orbit.energy),
                 -2 * (r - 3) / (r * (r - 2)) * v * trajectory.dphi_dt(x)});
    return w;
  }

  [[nodiscard]] Eigen::VectorXd load_of(std::span<const Planar> force) const {
    Eigen::VectorXd load = Eigen::VectorXd::Zero(shapes + elements);
    for (std::size_t j = 0; j < points.size(); ++j) {
      for (Eigen::Index a = 0; a < load.size(); ++a) {
        load[a] += points[j].weight * dot({at_points[j][a].r, at_points[j][a].phi}, force[j]);
      }
    }
    return load;
  }

  [[nodiscard]] std::vector<Planar> solve(const Eigen::VectorXd& load) const {
    const Eigen::VectorXd amounts = lu.solve(Eigen::VectorXd(load.head(shapes)));
    std::vector<Planar> z(points.size());
    const auto subtract = [&](Eigen::Index a, double amount) {
      for (std::size_t j = 0; j < z.size(); ++j) {
        z[j].r -= amount * at_points[j][a].r;
        z[j].phi -= amount * at_points[j][a].phi;
      }
    };
    for (Eigen::Index a = 0; a < shapes; ++a) subtract(a, amounts[a]);
    for (Eigen::Index a = shapes + elements; a-- > shapes;) {
      double found = 0;
      double unit = 0;
      for (std::size_t j = 0; j < z.size(); ++j) {
        const Planar gauge = a == shapes ? Planar{0, 1} : Planar{std::sin(points[j].q), 0};
        found += points[j].weight * dot(gauge, z[j]);
        unit += points[j].weight * dot(gauge, {at_points[j][a].r, at_points[j][a].phi});
      }
      subtract(a, found / unit);
    }
    return z;
  }

  Trajectory trajectory;
  Eigen::Index elements;  ///< p and e, or p alone on a circle
  Eigen::Index shapes;
  std::vector<WeightedParticle> points;
  std::vector<std::vector<Change>> at_points;
  std::vector<Neighbours> neighbours;  ///< by element
  Eigen::MatrixXd drift_loads;         ///< of a unit rate of each element
  Eigen::PartialPivLU<Eigen::MatrixXd> lu;
};

OrbitResponse::OrbitResponse(const Trajectory& trajectory, int samples)
    : equations_(std::make_unique<Equations>(trajectory, samples)) {}

OrbitResponse::~OrbitResponse() = default;

std::vector<Planar> OrbitResponse::displacement(std::span<const Planar> force) const {
  return equations_->solve(equations_->load_of(force));
}

std::vector<Planar> OrbitResponse::limiting_displacement() const {
  const Equations& equations = *equations_;
  Eigen::VectorXd load = Eigen::VectorXd::Zero(equations.shapes);
  for (std::size_t j = 0; j < equations.points.size(); ++j) {
    const SelfEnergy self(equations.trajectory, equations.points[j]);
    for (Eigen::Index a = 0; a < load.size(); ++a) {
      const Change& w = equations.at_points[j][a];
      load[a] += equations.points[j].weight * self.with_orbit(w.r, w.dr_dt, w.dphi_dt);
    }
  }
  return equations.solve(load);
}

Drift OrbitResponse::drift(std::span<const Planar> force) const {
  const Equations& equations = *equations_;
  const Trajectory& trajectory = equations.trajectory;
  const OrbitConstants& orbit = trajectory.constants();
  Eigen::VectorXd load = equations.load_of(force);
  const Eigen::PartialPivLU<Eigen::MatrixXd> balance(
      Eigen::MatrixXd(-equations.drift_loads.bottomRows(equations.elements)));
  const Eigen::VectorXd rates = balance.solve(Eigen::VectorXd(load.tail(equations.elements)));

  Drift drift;
  drift.position.resize(force.size());
  for (Eigen::Index n = 0; n < equations.elements; ++n) {
    const Neighbours& along = equations.neighbours[n];
    load += rates[n] * equations.drift_loads.col(n);
    for (const Angle angle : angles)
      drift.frequencies[angle] += rates[n] * along.frequencies()[angle];
    for (std::size_t j = 0; j < force.size(); ++j) {
      const Planar v = along.at_phase(equations.points[j].q)[0];
      drift.position[j].r += rates[n] * v.r;
      drift.position[j].phi += rates[n] * v.phi;
    }
  }
  drift.displacement = equations.solve(load);
  const double quickening = drift.frequencies[radial] / orbit.radial_frequency;
  for (const Particle& x : equations.points) {
    drift.velocity.push_back({quickening * trajectory.dr_dt(x),
                              quickening * (trajectory.dphi_dt(x) - orbit.azimuthal_frequency) +
                                  drift.frequencies[azimuthal]});
  }
  return drift;
}

}  // namespace apsis::second_order
