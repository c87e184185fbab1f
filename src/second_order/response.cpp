#include "second_order/response.hpp"

#include <Eigen/LU>
#include <cmath>
#include <numbers>

#include "second_order/self_energy.hpp"

namespace apsis::second_order {
namespace {

double anomaly_of(std::size_t sample, std::size_t count) {
  return (static_cast<double>(sample) + 0.5) * std::numbers::pi / static_cast<double>(count);
}

}  // namespace

// With U = f - rdot^2 / f - r^2 phidot^2 the Lagrangian is -sqrt(U), and u^t = 1 / sqrt(U).
LocalHessian lagrangian_hessian(const Trajectory& trajectory, const Particle& x) {
  const double r = x.r;
  const double f = 1 - 2 / r;
  const double df = 2 / (r * r);
  const double ddf = -4 / (r * r * r);
  const double v = trajectory.dr_dt(x);
  const double w = trajectory.dphi_dt(x);
  const double ut = trajectory.constants().energy / f;
  const std::array first{df * (1 + v * v / (f * f)) - 2 * r * w * w, -2 * v / f, -2 * r * r * w};
  LocalHessian second{{{{ddf + v * v * (ddf - 2 * df * df / f) / (f * f) - 2 * w * w,
                         2 * v * df / (f * f), -4 * r * w},
                        {2 * v * df / (f * f), -2 / f, 0},
                        {-4 * r * w, 0, -2 * r * r}}}};
  for (int a = 0; a < 3; ++a) {
    for (int b = 0; b < 3; ++b) {
      second.entries[a][b] = ut * ut * ut / 4 * first[a] * first[b] - ut / 2 * second.entries[a][b];
    }
  }
  return second;
}

Coupling coupling(const Trajectory& trajectory, const Particle& x, const Quantities& h) {
  const OrbitConstants& orbit = trajectory.constants();
  const double f = 1 - 2 / x.r;
  const double ut = orbit.energy / f;
  const double uphi = orbit.angular_momentum / (x.r * x.r);
  const double half_uu = metric_along_velocity(trajectory, x, h) / 2;
  return {half_uu / ut,
          {h[force_r] / (f * ut), x.r * x.r * h[force_phi] / ut},
          {h[metric_tr] * ut + h[metric_rr] * x.ur + h[metric_r_phi] * uphi + half_uu * x.ur / f,
           h[metric_t_phi] * ut + h[metric_r_phi] * x.ur + h[metric_phi_phi] * uphi +
               half_uu * orbit.angular_momentum}};
}

struct Response::Factors {
  std::array<Eigen::PartialPivLU<Eigen::MatrixXd>, 2> lu;
};

Response::Response(const Trajectory& trajectory, const std::vector<WeightedParticle>& samples)
    : trajectory_(trajectory),
      samples_(samples),
      shapes_(2 * samples.size() - 1),
      size_(shapes_ + (trajectory.orbit().e == 0 ? 1 : 2)),
      factors_(std::make_unique<Factors>()) {
  for (std::size_t j = 0; j < samples.size(); ++j) {
    at_samples_.push_back(changes(samples[j], anomaly_of(j, samples.size())));
  }

  // The Hessian holds products of two harmonics and of the orbit, so it takes a finer rule.
  const auto size = static_cast<Eigen::Index>(size_);
  Eigen::MatrixXd hessian = Eigen::MatrixXd::Zero(size, size);
  OrbitSampling sampling(trajectory.orbit());
  const std::vector<WeightedParticle>& points =
      sampling.quadrature(2 * static_cast<int>(samples.size()) + sampling.smooth_harmonics());
  for (std::size_t j = 0; j < points.size(); ++j) {
    const WeightedParticle& x = points[j];
    const std::vector<Change> basis = changes(x, anomaly_of(j, points.size()));
    const LocalHessian local = lagrangian_hessian(trajectory, x);
    for (Eigen::Index a = 0; a < size; ++a) {
      for (Eigen::Index b = 0; b < size; ++b) hessian(a, b) += x.weight * local(basis[a], basis[b]);
      // rdot = Omega_r dr/dq_r is bilinear, and dL/drdot = u_r.
      if (entry(radial) == size_ || a >= static_cast<Eigen::Index>(shapes_)) continue;
      const double mixed = x.weight * x.ur / (1 - 2 / x.r) * basis[a].dr_dt /
                           trajectory.constants().radial_frequency;
      hessian(a, size - 1) += mixed;
      hessian(size - 1, a) += mixed;
    }
  }
  const auto shapes = static_cast<Eigen::Index>(shapes_);
  factors_->lu[frequencies].compute(hessian.topLeftCorner(shapes, shapes));
  factors_->lu[actions].compute(hessian);
}

Response::~Response() = default;

std::vector<Change> Response::changes(const Particle& x, double lambda) const {
  const OrbitConstants& orbit = trajectory_.constants();
  const double rate = orbit.radial_frequency / trajectory_.dq_dlambda(x.r);
  std::vector<Change> basis{{.r = 1}};
  for (double n = 1; basis.size() < shapes_; ++n) {
    basis.push_back({.r = std::cos(n * lambda), .dr_dt = -n * rate * std::sin(n * lambda)});
    basis.push_back({.phi = std::sin(n * lambda), .dphi_dt = n * rate * std::cos(n * lambda)});
  }
  basis.push_back({.dphi_dt = 1});
  basis.push_back(
      {.dr_dt = trajectory_.dr_dt(x) / orbit.radial_frequency,
       .dphi_dt = (trajectory_.dphi_dt(x) - orbit.azimuthal_frequency) / orbit.radial_frequency});
  basis.resize(size_);
  return basis;
}

// A change of shape meets the force F_a / u^t. A change of frequency alters the velocity alone, and
// meets the momentum.
void Response::add_load(std::size_t sample, const Quantities& h, Vector& load) const {
  const WeightedParticle& x = samples_[sample];
  const Coupling field = coupling(trajectory_, x, h);
  for (std::size_t a = 0; a < size_; ++a) {
    const Change& z = at_samples_[sample][a];
    load[a] += x.weight * (a < shapes_ ? dot(field.force, {z.r, z.phi})
                                       : dot(field.momentum, {z.dr_dt, z.dphi_dt}));
  }
}

void Response::add_load(const ByAngle<double>& by_frequency, Vector& load) const {
  for (const Angle angle : angles) {
    if (entry(angle) < size_) load[entry(angle)] += by_frequency[angle];
  }
}

Response::Vector Response::limiting_load(std::size_t sample) const {
  const SelfEnergy self(trajectory_, samples_[sample]);
  Vector load;
  for (const Change& z : at_samples_[sample]) {
    load.push_back(samples_[sample].weight * self.with_orbit(z.r, z.dr_dt, z.dphi_dt));
  }
  return load;
}

Response::Vector Response::solve(Fixed fixed, const Vector& load) const {
  const Eigen::Index unknowns = factors_->lu[fixed].rows();
  Vector change(size_);
  Eigen::Map<Eigen::VectorXd>(change.data(), unknowns) =
      -factors_->lu[fixed].solve(Eigen::Map<const Eigen::VectorXd>(load.data(), unknowns));
  return change;
}

}  // namespace apsis::second_order
