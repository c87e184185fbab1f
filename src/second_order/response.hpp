#pragma once

// How the orbit gives way to a periodic perturbation of its Lagrangian.
//
// Write it as r(q_r) and phi = q_phi + Phi(q_r), with q_A = Omega_A t. The mean of the Lagrangian
// -sqrt(f - rdot^2 / f - r^2 phidot^2) is stationary in the two functions, and its derivatives in
// Omega_A are the actions. Galerkin's method expands the change of r in cos(n lambda) and that of
// Phi in sin(n lambda). At fixed actions the changes of Omega_A are unknowns too, and the problem
// is regular everywhere; at fixed frequencies it is singular where those fail to label the orbit.

#include <memory>
#include <span>
#include <vector>

#include "force/particle_force.hpp"
#include "orbit/sampling.hpp"
#include "second_order/frame.hpp"

namespace apsis::second_order {

enum Fixed : int { frequencies, actions };

/// The changes of r and phi at fixed q_A, and of their rates in t.
struct Change {
  double r = 0;
  double phi = 0;
  double dr_dt = 0;
  double dphi_dt = 0;
};

/// The second derivatives of the Lagrangian in (r, rdot, phidot) at one point.
struct LocalHessian {
  std::array<std::array<double, 3>, 3> entries;

  [[nodiscard]] double operator()(const Change& a, const Change& b) const {
    const auto row = [&](int n) {
      return entries[n][0] * b.r + entries[n][1] * b.dr_dt + entries[n][2] * b.dphi_dt;
    };
    return a.r * row(0) + a.dr_dt * row(1) + a.dphi_dt * row(2);
  }
};
[[nodiscard]] LocalHessian lagrangian_hessian(const Trajectory& trajectory, const Particle& x);

/// A vector or covector in the plane of the orbit.
struct Planar {
  double r = 0;
  double phi = 0;
};
[[nodiscard]] inline double dot(const Planar& a, const Planar& b) {
  return a.r * b.r + a.phi * b.phi;
}

/// How a field h acts on the body at one point.
struct Coupling {
  double lagrangian = 0;  ///< h_uu / (2 u^t)
  Planar force;           ///< F_a / u^t
  Planar momentum;        ///< h_ab u^b + h_uu u_a / 2
};
[[nodiscard]] Coupling coupling(const Trajectory& trajectory, const Particle& x,
                                const Quantities& h);

class Response {
 public:
  /// A change of the orbit, or the derivative of a mean Lagrangian along each such change. The last
  /// two entries, or one for a circular orbit, belong to Omega_phi and Omega_r.
  using Vector = std::vector<double>;

  /// Both must outlive it.
  Response(const Trajectory& trajectory, const std::vector<WeightedParticle>& samples);
  ~Response();

  [[nodiscard]] std::size_t size() const { return size_; }
  /// The entry of a frequency; size() for the radial one of a circular orbit, which has none.
  [[nodiscard]] std::size_t entry(Angle angle) const { return shapes_ + angle; }

  /// Adds one sample's share of the derivative of <h_uu / u^t> / 2 at a fixed field h.
  void add_load(std::size_t sample, const Quantities& h, Vector& load) const;
  /// Adds a derivative in the frequencies alone.
  void add_load(const ByAngle<double>& by_frequency, Vector& load) const;

  /// One sample's share of what the load of each l of the body's own field tends to.
  [[nodiscard]] Vector limiting_load(std::size_t sample) const;

  /// The change of the orbit under a load.
  [[nodiscard]] Vector solve(Fixed fixed, const Vector& load) const;

 private:
  /// One for each entry.
  [[nodiscard]] std::vector<Change> changes(const Particle& x, double lambda) const;

  const Trajectory& trajectory_;
  const std::vector<WeightedParticle>& samples_;
  std::size_t shapes_;
  std::size_t size_;
  std::vector<std::vector<Change>> at_samples_;
  struct Factors;
  std::unique_ptr<Factors> factors_;
};

}  // namespace apsis::second_order
