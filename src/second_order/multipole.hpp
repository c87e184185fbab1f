#pragma once

// The first phase of a run: one (l, m) of the first-order field at every place of the layout.

#include <vector>

#include "force/particle_force.hpp"
#include "modes/sweep.hpp"
#include "second_order/frame.hpp"
#include "second_order/measured.hpp"
#include "second_order/sections.hpp"

namespace apsis::second_order {

struct MultipoleSummary {
  double modes = 0;
  ByAngle<double> loss{};      ///< of L and of J_r, from the fluxes through both boundaries
  ByAngle<Estimate> action{};  ///< the share of the field outside the tube
  // These are relative to the multipole's field at the particle.
  double gap = 0;    ///< between its two sides there, less the known jump
  double noise = 0;  ///< from the harmonics left out, the interpolation and the near-static modes
};

/// At the particle, for each sample.
struct ParticleValues {
  Quantities symmetric;      ///< the mean of the two sides
  ByAngle<Quantities> test;  ///< of psi = d(d)/dq_A
};

// The sections of a block: the summary, the values at the particle, then one for each sample of the
// tube and one for each panel outside it. Those two are the inputs of the second phase.
// Unless the job is for the losses, the Quantities of d follow each of the ParticleValues.
inline constexpr std::size_t summary_section = 0;
inline constexpr std::size_t particle_section = 1;
inline constexpr std::size_t first_input_section = 2;

/// A sample's section holds each piece, as the slots of a ModeJet, for each eight nodes in turn.
void read_jet(SectionReader& reader, Parity parity, ModeJet& jet);
void set_lane(ModeJet& lanes, int index, Parity parity, const FieldJet& jet);

[[nodiscard]] std::vector<double> solve_multipole(Layout& layout, const Multipole& multipole,
                                                  Sweeper& sweeper, const Poll& poll);

}  // namespace apsis::second_order
