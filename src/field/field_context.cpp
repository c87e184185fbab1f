#include "field/field_context.hpp"

#include <algorithm>
#include <cmath>

#include "source/worldtube.hpp"

namespace apsis {

FieldContext::FieldContext(const Orbit& orbit, const FieldRequest& given, Solver solver,
                           int puncture_order, const Poll& given_poll)
    : request(given),
      poll(given_poll),
      sampling(orbit),
      mass(sampling.trajectory(), {given.l, given.m}),
      edge(Worldtube::edges(sampling.trajectory(), given.l)),
      sweeper(solver),
      puncture(mass, puncture_order, given_poll) {
  for (const Particle& x : sampling.quadrature(8)) {
    strength = std::max(strength, magnitude({{}, mass.jump(x)}, x.r));
  }
}

}  // namespace apsis
