#pragma once

// Arithmetic on eight doubles at once. The layout is the same on every processor; `vectorised`
// picks the instructions at run time, so one binary serves a mixed cluster.

#include <cmath>
#include <type_traits>

namespace apsis {

inline constexpr int lane_count = 8;

struct alignas(64) Lanes {
  using Raw = double __attribute__((vector_size(lane_count * sizeof(double))));
  Raw raw;

  Lanes() = default;
  Lanes(double x) : raw{x, x, x, x, x, x, x, x} {}  // NOLINT(*-explicit-*): scalars broadcast

  Lanes& operator+=(const Lanes& x) { return raw += x.raw, *this; }
  Lanes& operator-=(const Lanes& x) { return raw -= x.raw, *this; }
  Lanes& operator*=(const Lanes& x) { return raw *= x.raw, *this; }
  Lanes& operator/=(const Lanes& x) { return raw /= x.raw, *this; }
};

// clang-format off
inline Lanes operator+(const Lanes& x, const Lanes& y) { Lanes z; z.raw = x.raw + y.raw; return z; }
inline Lanes operator-(const Lanes& x, const Lanes& y) { Lanes z; z.raw = x.raw - y.raw; return z; }
inline Lanes operator*(const Lanes& x, const Lanes& y) { Lanes z; z.raw = x.raw * y.raw; return z; }
inline Lanes operator/(const Lanes& x, const Lanes& y) { Lanes z; z.raw = x.raw / y.raw; return z; }
inline Lanes operator-(const Lanes& x) { Lanes z; z.raw = -x.raw; return z; }
// clang-format on

// Code that is generic over Lanes and single numbers reaches the lanes through these.

template <class Real>
inline constexpr int lanes_in = std::is_same_v<Real, Lanes> ? lane_count : 1;

/// The type of one lane.
template <class Real>
using Scalar = std::conditional_t<std::is_same_v<Real, Lanes>, double, Real>;

template <class Real>
[[nodiscard]] Scalar<Real> lane(const Real& x, int index) {
  if constexpr (std::is_same_v<Real, Lanes>) {
    return x.raw[index];
  } else {
    return x;
  }
}

/// The value whose lane i is function(i).
template <class Real, class Function>
[[nodiscard]] Real by_lane(const Function& function) {
  if constexpr (std::is_same_v<Real, Lanes>) {
    Lanes x = 0.0;
    for (int i = 0; i < lane_count; ++i) x.raw[i] = function(i);
    return x;
  } else {
    return Real(function(0));
  }
}

inline Lanes sqrt(const Lanes& x) {
  return by_lane<Lanes>([&](int i) { return std::sqrt(x.raw[i]); });
}

inline double sum_of_lanes(const Lanes& x) {
  double sum = 0;
  for (int i = 0; i < lane_count; ++i) sum += x.raw[i];
  return sum;
}

enum class VectorUnit { baseline, avx2, avx512 };

/// The widest unit of this processor, unless the variable APSIS_VECTOR_UNIT names a narrower one.
[[nodiscard]] VectorUnit vector_unit();

namespace detail {

#if defined(__x86_64__)
template <class Kernel>
[[gnu::target("avx512f,avx512dq,avx512vl,avx2,fma"), gnu::flatten]] void on_avx512(Kernel& kernel) {
  kernel();
}
template <class Kernel>
[[gnu::target("avx2,fma"), gnu::flatten]] void on_avx2(Kernel& kernel) {
  kernel();
}
#endif
template <class Kernel>
[[gnu::flatten, gnu::noinline]] void on_baseline(Kernel& kernel) {
  kernel();
}

}  // namespace detail

/// Runs the kernel, with all that it calls inlined and compiled for the widest vector unit.
/// Calls should not nest, and functions compiled elsewhere must take Lanes by reference. A kernel
/// must not fill its caller's return value: GCC aligns that slot to 16 bytes only.
template <class Real = Lanes, class Kernel>
void vectorised(Kernel kernel) {
  if constexpr (!std::is_same_v<Real, Lanes>) {
    kernel();
  } else {
#if defined(__x86_64__)
    static const VectorUnit unit = vector_unit();
    if (unit == VectorUnit::avx512) return detail::on_avx512(kernel);
    if (unit == VectorUnit::avx2) return detail::on_avx2(kernel);
#endif
    detail::on_baseline(kernel);
  }
}

}  // namespace apsis
