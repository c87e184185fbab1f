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

// The amplitudes, which no table holds.

inline constexpr std::array<Member<SecondOrderAmplitude, int>, 3> amplitude_labels{{
    {"l", &SecondOrderAmplitude::l, "the degree"},
    {"m", &SecondOrderAmplitude::m, "the harmonic of q_phi; each mode stands for (l, -m, -k) too"},
    {"k", &SecondOrderAmplitude::k, "the harmonic of q_r"},
}};

inline constexpr std::array<Member<SecondOrderAmplitude>, 9> amplitude_reals{{
    {"omega", &SecondOrderAmplitude::omega, "m Omega_phi + k Omega_r"},
    {"flux", &SecondOrderAmplitude::flux, "F1 of the energy at infinity, with that of (l, -m, -k)"},
    {"flux_ratio", &SecondOrderAmplitude::flux_ratio, "F2 / F1 of it, at fixed frequencies"},
    {"flux_ratio_error", &SecondOrderAmplitude::flux_ratio_error,
     "the absolute error of that, and of angular_momentum_flux_ratio"},
    {"flux_ratio_quadratic", &SecondOrderAmplitude::flux_ratio_quadratic,
     "the share of the quadratic source"},
    {"flux_ratio_particle", &SecondOrderAmplitude::flux_ratio_particle,
     "the share of the body's stress-energy"},
    {"flux_ratio_slow", &SecondOrderAmplitude::flux_ratio_slow, "the share of the slow time"},
    {"angular_momentum_flux_ratio", &SecondOrderAmplitude::angular_momentum_flux_ratio,
     "F2 / F1 of the angular momentum"},
    {"second_order_error", &SecondOrderAmplitude::second_order_error, "the absolute error of A2"},
}};

inline constexpr std::array<Member<SecondOrderAmplitude, std::complex<double>>, 5> amplitude_values{
    {
        {"first_order", &SecondOrderAmplitude::first_order, "A1"},
        {"second_order", &SecondOrderAmplitude::second_order, "A2, at fixed frequencies"},
        {"quadratic", &SecondOrderAmplitude::quadratic, "the share in A2 of the quadratic source"},
        {"particle", &SecondOrderAmplitude::particle,
         "the share in A2 of the body's stress-energy"},
        {"slow", &SecondOrderAmplitude::slow, "the share in A2 of the slow time"},
    }};

inline constexpr std::array<Member<SecondOrderFlux>, 3> wave_flux_members{{
    {"first_order", &SecondOrderFlux::first_order},
    {"second_order", &SecondOrderFlux::second_order},
    {"second_order_error", &SecondOrderFlux::second_order_error},
}};

inline constexpr std::array<Member<SecondOrderAmplitudes, SecondOrderFlux>, 2> wave_fluxes{{
    {"energy", &SecondOrderAmplitudes::energy, "F1 and F2 at infinity, summed over the modes"},
    {"angular_momentum", &SecondOrderAmplitudes::angular_momentum, "the same"},
}};

inline constexpr std::array<Member<SecondOrderAmplitudes>, 2> wave_checks{{
    {"pure_gauge", &SecondOrderAmplitudes::pure_gauge},
    {"pure_gauge_error", &SecondOrderAmplitudes::pure_gauge_error},
}};

}  // namespace apsis::stored
