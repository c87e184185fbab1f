#include "puncture/local_frame.hpp"

#include <algorithm>

namespace apsis {
namespace {

LocalSeries derivative(LocalSeries::Axis axis, const LocalSeries& h) {
  LocalSeries result(h.top() - 1);
  result.add_derivative(axis, h);
  return result;
}

LocalSeries product(const TimeJet& factor, const LocalSeries& h) {
  LocalSeries result(h.top());
  result.add(h, factor);
  return result;
}

}  // namespace

WorldlineJets::WorldlineJets(const Trajectory& trajectory, std::span<const Particle> instants,
                             int length)
    : r(0.0, length), ur(0.0, length) {
  const auto instant = [&](int i) {
    return instants[std::min<std::size_t>(i, instants.size() - 1)];
  };
  r[0] = by_lane<Lanes>([&](int i) { return instant(i).r; });
  ur[0] = by_lane<Lanes>([&](int i) { return instant(i).ur; });
  const double momentum = trajectory.constants().angular_momentum;
  for (int n = 1; n < length; ++n) {
    const TimeJet u = pow(r, -1);
    const TimeJet dtau_dt = (1 / trajectory.constants().energy) * (1 - 2 * u);
    const TimeJet acceleration = u * u * (-1 + momentum * momentum * (u * (1 - 3 * u)));
    r[n] = (dtau_dt * ur)[n - 1] / static_cast<double>(n);
    ur[n] = (dtau_dt * acceleration)[n - 1] / static_cast<double>(n);
  }
}

LocalFrame::LocalFrame(const WorldlineJets& worldline, const OrbitConstants& constants)
    : u_(pow(worldline.r, -1)),
      f_(1 - 2 * u_),
      stretch_rate_((1 / constants.energy) * (f_ * worldline.ur * u_)),
      turn_rate_((constants.angular_momentum / constants.energy) * (f_ * u_ * u_)),
      // rho^2 r0^2 is g_ij + u_i u_j on a slice of constant t; complete the square.
      a_(constants.energy * pow(f_, -1) *
         pow(1 + constants.angular_momentum * constants.angular_momentum * (u_ * u_), -0.5)),
      b_(pow(1 + constants.angular_momentum * constants.angular_momentum * (u_ * u_), 0.5)),
      c_(-constants.angular_momentum * (worldline.ur * u_ * pow(f_ * b_, -1))),
      over_a_(pow(a_, -1)),
      over_b_(pow(b_, -1)),
      shear_(-1 * (c_ * over_a_ * over_b_)) {}

std::array<Lanes, 3> LocalFrame::coordinates(const Lanes& radial, double along,
                                             double north) const {
  return {b_[0] * along + c_[0] * radial, a_[0] * radial, north};
}

LocalSeries LocalFrame::times_along(const LocalSeries& h) const {
  LocalSeries result(h.top());
  result.add_times(LocalSeries::x, h, over_b_).add_times(LocalSeries::y, h, shear_);
  return result;
}

LocalSeries LocalFrame::times_one_plus_radial(const LocalSeries& h) const {
  LocalSeries result = h;
  result.add_times(LocalSeries::y, h, over_a_);
  return result;
}

LocalSeries LocalFrame::radial_derivative(const LocalSeries& h) const {
  LocalSeries result = product(a_, derivative(LocalSeries::y, h));
  result.add(derivative(LocalSeries::x, h), c_);
  return result;
}

LocalSeries LocalFrame::over_r(const LocalSeries& h) const {
  return times_one_plus_radial(product(u_, h));
}

LocalSeries LocalFrame::times_f(const LocalSeries& h) const {
  LocalSeries result = product(f_, h);
  result.add_times(LocalSeries::y, h, -2 * (u_ * over_a_));
  return result;
}

// d/dr = -(1 + Y)^2 / r0 d/dY.
LocalSeries LocalFrame::dr(const LocalSeries& h) const {
  return times_one_plus_radial(times_one_plus_radial(product(-1 * u_, radial_derivative(h))));
}

// At fixed (r, theta, phi) the coordinates drift in three ways: a, b and c change; Y moves at
// (1 + Y) r0'/r0; and the sphere turns, along the Killing vector
// (1 + (X^2 + zeta^2)/4) d/dX + (X zeta / 2) d/dzeta, which also spins the dyad by -s zeta / 2.
LocalSeries LocalFrame::dt(const LocalSeries& h, int spin_weight) const {
  const LocalSeries dx = derivative(LocalSeries::x, h);
  const LocalSeries dy = derivative(LocalSeries::y, h);
  const int top = dx.top();

  const LocalSeries along = product(b_, dx);
  LocalSeries with_x(top);  // what X multiplies in the turn
  with_x.add(times_along(along), 0.25)
      .add_times(LocalSeries::zeta, derivative(LocalSeries::zeta, h), 0.5);
  LocalSeries with_zeta(top);
  with_zeta.add_times(LocalSeries::zeta, along, 0.25);
  if (spin_weight != 0) with_zeta.add(h, -0.5 * spin_weight);
  LocalSeries turn = times_along(with_x);
  turn.add(along).add_times(LocalSeries::zeta, with_zeta);

  const TimeJet db = b_.derivative();
  LocalSeries result(top);
  result.add_time_derivative(h)
      .add(turn, -1 * turn_rate_)
      .add(dy, stretch_rate_ * a_)
      .add(dx, stretch_rate_ * c_)
      .add_times(LocalSeries::y, dy, stretch_rate_ + a_.derivative() * over_a_)
      .add_times(LocalSeries::x, dx, db * over_b_)
      .add_times(LocalSeries::y, dx,
                 (stretch_rate_ * c_ + c_.derivative()) * over_a_ + db * shear_);
  return result;
}

// eth = W (d/dX - d/dzeta) + s (X + zeta)/2 and eth-bar = W (d/dX + d/dzeta) - s (X - zeta)/2,
// with W = 1 + (X^2 - zeta^2)/4.
LocalSeries LocalFrame::eth(int direction, const LocalSeries& h, int spin_weight) const {
  LocalSeries flat = product(b_, derivative(LocalSeries::x, h));
  flat.add_derivative(LocalSeries::zeta, h, -direction);
  // Both corrections hold the factor X + direction zeta.
  LocalSeries rest(flat.top());
  rest.add(times_along(flat), 0.25).add_times(LocalSeries::zeta, flat, -0.25 * direction);
  if (spin_weight != 0) rest.add(h, 0.5 * direction * spin_weight);
  flat.add(times_along(rest)).add_times(LocalSeries::zeta, rest, direction);
  return flat;
}

}  // namespace apsis
