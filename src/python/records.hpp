#pragma once

// APSIS_RECORD lists the members of a public struct. Python has a dataclass of the same name, with
// the same fields; convert.hpp copies between the two. Here are the structs that every part shares.

#include <boost/preprocessor/seq/for_each.hpp>
#include <boost/preprocessor/stringize.hpp>
#include <boost/preprocessor/variadic/to_seq.hpp>
#include <string_view>

#include "apsis/force.hpp"

namespace apsis::python {

/// Each specialisation has a `name`, and `for_members`, which calls visit(name, member pointer).
template <class T>
struct Layout {};

template <class T>
concept Record = requires {
  Layout<T>::name;
};

#define APSIS_VISIT(unused, Type, member) visit(BOOST_PP_STRINGIZE(member), &Type::member);
#define APSIS_RECORD(Type, ...)                                                       \
  template <>                                                                         \
  struct Layout<Type> {                                                               \
    static constexpr std::string_view name = #Type;                                   \
    static void for_members(const auto& visit) {                                      \
      BOOST_PP_SEQ_FOR_EACH(APSIS_VISIT, Type, BOOST_PP_VARIADIC_TO_SEQ(__VA_ARGS__)) \
    }                                                                                 \
  }
#define APSIS_FLUXES \
  energy_infinity, energy_horizon, angular_momentum_infinity, angular_momentum_horizon

APSIS_RECORD(Orbit, p, e);
APSIS_RECORD(OrbitConstants, energy, angular_momentum, radial_period, radial_frequency,
             azimuthal_frequency, redshift);
APSIS_RECORD(OrbitPoint, chi, t, r, phi, radial_velocity);
APSIS_RECORD(FourierSeries, cosine, sine);

APSIS_RECORD(Fluxes, APSIS_FLUXES);

}  // namespace apsis::python
