#include "support/fft.hpp"

#include <fftw3.h>

#include <algorithm>
#include <map>
#include <memory>
#include <mutex>
#include <utility>

#include "support/lanes.hpp"

namespace apsis {
namespace {

std::mutex planner_mutex;  // only fftw_execute is thread-safe

/// A plan on aligned buffers of its own: the caller's alignment must not steer FFTW's choice of
/// code, and out-of-place plans are the faster ones.
class Plan {
 public:
  Plan(std::size_t size, int sign)
      : in_(fftw_alloc_complex(size), fftw_free), out_(fftw_alloc_complex(size), fftw_free) {
    const std::lock_guard lock(planner_mutex);
    plan_ = fftw_plan_dft_1d(static_cast<int>(size), in_.get(), out_.get(), sign,
                             FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
  }
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;
  ~Plan() {
    const std::lock_guard lock(planner_mutex);
    fftw_destroy_plan(plan_);
  }

  [[nodiscard]] std::complex<double>* input() const {
    return reinterpret_cast<std::complex<double>*>(in_.get());
  }
  const std::complex<double>* execute() {
    fftw_execute(plan_);
    return reinterpret_cast<const std::complex<double>*>(out_.get());
  }

 private:
  using Buffer = std::unique_ptr<fftw_complex, decltype(&fftw_free)>;
  Buffer in_;
  Buffer out_;
  fftw_plan plan_ = nullptr;
};

Plan& plan_for(std::size_t size, int sign) {
  thread_local std::map<std::pair<std::size_t, int>, Plan> plans;
  return plans.try_emplace({size, sign}, size, sign).first->second;
}

void transform(std::span<std::complex<double>> data, int sign) {
  Plan& plan = plan_for(data.size(), sign);
  std::ranges::copy(data, plan.input());
  std::copy_n(plan.execute(), data.size(), data.begin());
}

}  // namespace

void fft_forward(std::span<std::complex<double>> data) { transform(data, FFTW_FORWARD); }
void fft_backward(std::span<std::complex<double>> data) { transform(data, FFTW_BACKWARD); }

void fft_convolve(std::span<std::complex<double>> data,
                  std::span<const std::complex<double>> spectrum) {
  Plan& forward = plan_for(data.size(), FFTW_FORWARD);
  Plan& backward = plan_for(data.size(), FFTW_BACKWARD);
  std::ranges::copy(data, forward.input());
  const std::complex<double>* const transformed = forward.execute();
  std::complex<double>* const product = backward.input();
  vectorised([&] {
    for (std::size_t j = 0; j < data.size(); ++j) product[j] = transformed[j] * spectrum[j];
  });
  std::copy_n(backward.execute(), data.size(), data.begin());
}

int fft_size(int n) {
  int power = 1;
  while (power < n) power *= 2;
  if (power / 8 * 5 >= n && power >= 8) return power / 8 * 5;
  if (power / 4 * 3 >= n && power >= 4) return power / 4 * 3;
  return power;
}

}  // namespace apsis
