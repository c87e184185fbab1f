#pragma once

// Arithmetic on eight doubles at once. The layout is the same on every processor; `vectorised`
// picks the instructions at run time, so one binary serves a mixed cluster.

#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <type_traits>

// Tells GCC that the arrays of the next loop are distinct, so that it may use the vector unit.
#if defined(__clang__)
#define APSIS_NO_OVERLAP
#else
#define APSIS_NO_OVERLAP _Pragma("GCC ivdep")
#endif

namespace apsis {

inline constexpr int lane_count = 8;

template <int Width>
struct alignas(Width * sizeof(double)) Pack {
  // NOLINTNEXTLINE(modernize-use-using): GCC drops the attribute from a dependent alias
  typedef double Raw __attribute__((vector_size(Width * sizeof(double))));
  using Lane = double;
  Raw raw;

  Pack() = default;
  // GCC makes the implicit copies in halves, and a whole load then stalls on those two stores.
  // NOLINTBEGIN(modernize-use-equals-default, cert-oop54-cpp, bugprone-unhandled-self-assignment)
  Pack(const Pack& x) : raw(x.raw) {}
  Pack& operator=(const Pack& x) { return raw = x.raw, *this; }
  // NOLINTEND(modernize-use-equals-default, cert-oop54-cpp, bugprone-unhandled-self-assignment)
  /// Broadcasts. Of the ways to write it, GCC turns only this one into a single instruction.
  Pack(double x) {  // NOLINT(*-explicit-*)
    std::array<double, Width> copies;
    for (double& copy : copies) copy = x;
    std::memcpy(&raw, copies.data(), sizeof(raw));
  }

  double operator[](int i) const { return reinterpret_cast<const double*>(this)[i]; }

  Pack& operator+=(const Pack& x) { return raw += x.raw, *this; }
  Pack& operator-=(const Pack& x) { return raw -= x.raw, *this; }
  Pack& operator*=(const Pack& x) { return raw *= x.raw, *this; }
  Pack& operator/=(const Pack& x) { return raw /= x.raw, *this; }

  // clang-format off
  friend Pack operator+(const Pack& x, const Pack& y) { Pack z; z.raw = x.raw + y.raw; return z; }
  friend Pack operator-(const Pack& x, const Pack& y) { Pack z; z.raw = x.raw - y.raw; return z; }
  friend Pack operator*(const Pack& x, const Pack& y) { Pack z; z.raw = x.raw * y.raw; return z; }
  friend Pack operator/(const Pack& x, const Pack& y) { Pack z; z.raw = x.raw / y.raw; return z; }
  friend Pack operator-(const Pack& x) { Pack z; z.raw = -x.raw; return z; }
  // clang-format on
};

/// Two packs of four. GCC takes a single vector that is wider than the registers through memory,
/// which makes it three times slower without AVX-512; `by_register` reaches the full width.
struct alignas(lane_count * sizeof(double)) Lanes {
  using Lane = double;
  using Half = Pack<lane_count / 2>;
  Half low;
  Half high;

  Lanes() = default;
  Lanes(double x) : low(x), high(low) {}  // NOLINT(*-explicit-*)
  Lanes(const Half& first, const Half& second) : low(first), high(second) {}

  double& operator[](int i) { return reinterpret_cast<double*>(this)[i]; }
  double operator[](int i) const { return reinterpret_cast<const double*>(this)[i]; }
  void set(int i, double x) { (*this)[i] = x; }

  Lanes& operator+=(const Lanes& x) { return low += x.low, high += x.high, *this; }
  Lanes& operator-=(const Lanes& x) { return low -= x.low, high -= x.high, *this; }
  Lanes& operator*=(const Lanes& x) { return low *= x.low, high *= x.high, *this; }
  Lanes& operator/=(const Lanes& x) { return low /= x.low, high /= x.high, *this; }

  // clang-format off
  friend Lanes operator+(const Lanes& x, const Lanes& y) { return {x.low + y.low, x.high + y.high}; }
  friend Lanes operator-(const Lanes& x, const Lanes& y) { return {x.low - y.low, x.high - y.high}; }
  friend Lanes operator*(const Lanes& x, const Lanes& y) { return {x.low * y.low, x.high * y.high}; }
  friend Lanes operator/(const Lanes& x, const Lanes& y) { return {x.low / y.low, x.high / y.high}; }
  friend Lanes operator-(const Lanes& x) { return {-x.low, -x.high}; }
  // clang-format on
};

// Code that is generic over lanes and single numbers reaches the lanes through these.

template <class Real>
concept HasLanes = requires {
  typename Real::Lane;
};

namespace detail {
template <class Real>
struct LaneOf : std::type_identity<Real> {};
template <HasLanes Real>
struct LaneOf<Real> : std::type_identity<typename Real::Lane> {};
}  // namespace detail

/// The type of one lane.
template <class Real>
using Scalar = typename detail::LaneOf<Real>::type;

template <class Real>
inline constexpr int lanes_in = sizeof(Real) / sizeof(Scalar<Real>);

template <class T>
inline constexpr double unit_of_rounding = std::numeric_limits<T>::epsilon();

template <class Real>
[[nodiscard]] Scalar<Real> lane(const Real& x, int index) {
  if constexpr (HasLanes<Real>) {
    return x[index];
  } else {
    return x;
  }
}

/// The value whose lane i is function(i).
template <class Real, class Function>
[[nodiscard]] Real by_lane(const Function& function) {
  if constexpr (HasLanes<Real>) {
    Real x = 0.0;
    for (int i = 0; i < lane_count; ++i) x.set(i, function(i));
    return x;
  } else {
    return Real(function(0));
  }
}

/// sum += x y, which a type may do in one step.
template <class Real>
void multiply_add(Real& sum, const Real& x, const Real& y) {
  sum += x * y;
}

inline Lanes sqrt(const Lanes& x) {
  return by_lane<Lanes>([&](int i) { return std::sqrt(x[i]); });
}

inline Lanes max(const Lanes& x, const Lanes& y) {
  return by_lane<Lanes>([&](int i) { return x[i] > y[i] ? x[i] : y[i]; });
}

inline double sum_of_lanes(const Lanes& x) {
  double sum = 0;
  for (int i = 0; i < lane_count; ++i) sum += x[i];
  return sum;
}

enum class VectorUnit { baseline, avx2, avx512 };

/// The widest unit of this processor, unless the variable APSIS_VECTOR_UNIT names a narrower one.
[[nodiscard]] VectorUnit vector_unit();

namespace detail {

#if defined(__x86_64__)
template <class Kernel>
[[gnu::target("avx512f,avx512dq,avx512vl,avx2,fma"), gnu::flatten]] void on_avx512(
    const Kernel& kernel) {
  kernel.template operator()<8>();
}
template <class Kernel>
[[gnu::target("avx2,fma"), gnu::flatten]] void on_avx2(const Kernel& kernel) {
  kernel.template operator()<4>();
}
#endif

/// Calls kernel<doubles per register>(), compiled for the widest vector unit.
template <VectorUnit Widest = VectorUnit::avx512, class Kernel>
void dispatch(const Kernel& kernel) {
#if defined(APSIS_NO_DISPATCH)  // sanitizers take half an hour to instrument the flattened copies
  kernel.template operator()<4>();
#else
#if defined(__x86_64__)
  static const VectorUnit unit = vector_unit();
  if constexpr (Widest == VectorUnit::avx512) {
    if (unit == VectorUnit::avx512) return on_avx512(kernel);
  }
  if (unit != VectorUnit::baseline) return on_avx2(kernel);
#endif
  kernel.template operator()<2>();
#endif
}

}  // namespace detail

/// Runs the kernel, with all that it calls inlined and compiled for AVX2 if there is that.
/// Calls should not nest, and functions compiled elsewhere must take Lanes by reference. A kernel
/// must not fill its caller's return value: GCC aligns that slot to 16 bytes only.
template <class Real = Lanes, class Kernel>
void vectorised(const Kernel& kernel) {
  if constexpr (std::is_same_v<Real, Lanes>) {
    detail::dispatch<VectorUnit::avx2>([&]<int>() { kernel(); });
  } else {
    kernel();
  }
}

/// The same, for loops over plain doubles.
template <class Kernel>
void vectorised_short(const Kernel& kernel) {
  detail::dispatch<VectorUnit::avx2>([&]<int>() { kernel(); });
}

/// The lanes that fill one register.
template <class Part>
struct Register {
  using Real = Part;
  int index = 0;

  template <class Whole>
  [[nodiscard]] Part load(const Whole& x) const {
    if constexpr (std::is_same_v<Whole, Part>) {
      return x;
    } else {
      Part part;
      std::memcpy(&part.raw, reinterpret_cast<const char*>(&x) + index * sizeof(Part),
                  sizeof(Part));
      return part;
    }
  }
  template <class Whole>
  void store(const Part& part, Whole& x) const {
    if constexpr (std::is_same_v<Whole, Part>) {
      x = part;
    } else {
      std::memcpy(reinterpret_cast<char*>(&x) + index * sizeof(Part), &part.raw, sizeof(Part));
    }
  }
};

/// As `vectorised`, but for the widest vector unit, calling kernel(Register) for each part of the
/// lanes in turn. This is how the hottest loops keep their sums in registers.
template <class Real, class Kernel>
void by_register(const Kernel& kernel) {
  if constexpr (std::is_same_v<Real, Lanes>) {
    detail::dispatch([&]<int Width>() {
#pragma GCC unroll 1
      for (int i = 0; i < lane_count / Width; ++i) kernel(Register<Pack<Width>>{i});
    });
  } else {
    kernel(Register<Real>{});
  }
}

}  // namespace apsis
