#pragma once

// The numbers of a SecondOrderResult, with the names that its file, its JSON and its checkpoint
// share. A checkpoint keeps them in this order, so a new one goes last.

#include "apsis/second_order.hpp"
#include "storage/common.hpp"

namespace apsis::stored {

inline constexpr std::array<Member<Losses>, 3> loss_members{{
    {"energy", &Losses::energy, "the loss of energy"},
    {"angular_momentum", &Losses::angular_momentum, "the loss of angular momentum"},
    {"radial_action", &Losses::radial_action, "the loss of radial action"},
}};

inline constexpr std::array<Member<FrequencyShifts>, 2> shift_members{{
    {"radial", &FrequencyShifts::radial},
    {"azimuthal", &FrequencyShifts::azimuthal},
}};

inline constexpr std::array<Member<SecondOrderChecks>, 3> check_members{{
    {"pure_gauge", &SecondOrderChecks::pure_gauge, "pure gauge"},
    {"flux_balance", &SecondOrderChecks::flux_balance, "flux balance"},
    {"continuity", &SecondOrderChecks::continuity, "continuity"},
}};

inline constexpr std::array<Member<SecondOrderResult, Losses>, 6> second_order_totals{{
    {"first_order", &SecondOrderResult::first_order, "F1"},
    {"first_order_error", &SecondOrderResult::first_order_error, "its absolute error"},
    {"second_order", &SecondOrderResult::second_order, "F2 at fixed frequencies"},
    {"second_order_error", &SecondOrderResult::second_order_error, "its absolute error"},
    {"second_order_at_fixed_actions", &SecondOrderResult::second_order_at_fixed_actions,
     "F2 at fixed actions"},
    {"second_order_at_fixed_actions_error", &SecondOrderResult::second_order_at_fixed_actions_error,
     "its absolute error"},
}};

inline constexpr std::array<Member<SecondOrderResult, FrequencyShifts>, 2> second_order_shifts{{
    {"frequency_shift", &SecondOrderResult::frequency_shift,
     "dOmega: at fixed actions the frequencies are Omega + eps dOmega"},
    {"frequency_shift_error", &SecondOrderResult::frequency_shift_error, "its absolute error"},
}};

inline constexpr std::array<Member<SecondOrderParts, Losses>, 3> second_order_parts{{
    {"bulk", &SecondOrderParts::bulk, "from the field's interaction with itself"},
    {"redshift", &SecondOrderParts::redshift,
     "from the change of the body's stress-energy by the regular field"},
    {"displacement", &SecondOrderParts::displacement,
     "from the change of the orbit by the conservative force"},
}};

inline constexpr std::array<Member<SecondOrderResult, std::vector<Losses>>, 2> second_order_terms{{
    {"by_l", &SecondOrderResult::by_l,
     "the regularised terms of the bulk's sum over l, in the tube; indexed by l"},
    {"by_test_l", &SecondOrderResult::by_test_l,
     "what each l of the test field adds to F2 at fixed actions; indexed by l"},
}};

}  // namespace apsis::stored
