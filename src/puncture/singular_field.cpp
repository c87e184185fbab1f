#include "puncture/singular_field.hpp"

#include "harmonics/field_equations.hpp"

namespace apsis {
namespace {

using LocalFields = std::array<LocalSeries, slot_total>;

/// h_ab = (4 u_a u_b + 2 g_ab) / (r0 rho).
LocalFields coulomb_field(const WorldlineJets& worldline, const OrbitConstants& constants,
                          int top) {
  const double energy = constants.energy;
  const TimeJet& ur = worldline.ur;
  const TimeJet along = constants.angular_momentum * pow(worldline.r, -1);  // L / r
  const std::array strength{4 * (energy * energy + ur * ur),
                            -8 * energy * ur,
                            4 * (1 + along * along),
                            -8 * energy * along,
                            8 * (ur * along),
                            4 * (along * along),
                            4 * (along * along)};
  LocalFields fields;
  for (int i = 0; i < slot_total; ++i) fields[i] = LocalSeries::coulomb(strength[i], top);
  return fields;
}

/// The first derivatives of one field, in the forms that the operator needs.
struct Derivatives {
  LocalSeries t;
  LocalSeries x;
  LocalSeries raised;   ///< stands for Lam h or (Lam - 2) h in the equation of one more spin
  LocalSeries lowered;  ///< stands for h in the equation of one less spin

  Derivatives(const LocalFrame& frame, const LocalSeries& h, int s)
      : t(frame.dt(h, s)),
        x(frame.times_f(frame.dr(h))),
        raised(frame.eth(1, h, s)),
        lowered(t.top()) {
    if (s > 0) lowered.add(frame.eth(-1, h, s), -1);
    if (s == 1) lowered = lowered.real_part();
  }
};

/// residual += E[h].
void add_operator(const LocalFrame& frame, const LocalFields& h, LocalFields& residual,
                  const Poll& poll) {
  std::vector<Derivatives> first;
  for (int i = 0; i < slot_total; ++i) first.emplace_back(frame, h[i], spin[i]);

  for (int row = 0; row < slot_total; ++row) {
    if (poll) poll();
    const int s = spin[row];
    // Lam = s (s + 1) - eth-bar eth.
    LocalSeries eigenvalue(residual[row].top());
    eigenvalue.add(frame.eth(-1, first[row].raised, s + 1), -1).add(h[row], s * (s + 1.0));
    if (s == 0) eigenvalue = eigenvalue.real_part();

    // The potential and the couplings, by Horner's rule in 1/r.
    LocalSeries sum(residual[row].top());
    for (int power = 5; power >= 0; --power) {
      sum = frame.over_r(sum);
      if (power == 2 || power == 3) sum.add(eigenvalue, power == 2 ? 1 : -2);
      if (power == 3 || power == 4) sum.add(h[row], power == 3 ? 2 : -4);
      for (const Coupling& term : couplings(Parity::even)) {
        const double factor = term.factor.coefficient[power];
        if (term.row != row || factor == 0) continue;
        const Derivatives& d = first[term.column];
        const LocalSeries* operand = &h[term.column];
        if (term.derivative != Derivative::none)
          operand = term.derivative == Derivative::t ? &d.t : &d.x;
        if (spin[term.column] != s) operand = spin[term.column] < s ? &d.raised : &d.lowered;
        sum.add(*operand, factor);
      }
    }
    residual[row]
        .add(frame.times_f(frame.dr(first[row].x)))
        .add(frame.dt(first[row].t, s), -1)
        .add(sum, -1);
  }
}

}  // namespace

SingularField::SingularField(const Trajectory& trajectory, std::span<const Particle> instants,
                             int order, const Poll& poll)
    : worldline(trajectory, instants, order + 3),
      frame(worldline, trajectory.constants()),
      fields(coulomb_field(worldline, trajectory.constants(), order)) {
  const TimeJet scale = -1 * frame.laplacian_scale();
  LocalFields residual;
  residual.fill(LocalSeries(order - 2));
  LocalFields newest = fields;
  for (int n = 0; n <= order; ++n) {
    add_operator(frame, newest, residual, poll);
    for (int i = 0; i < slot_total; ++i) {
      newest[i] = LocalSeries(order);
      newest[i].add(residual[i].inverse_laplacian(n - 2), scale);
      fields[i].add(newest[i]);
    }
  }
}

}  // namespace apsis
