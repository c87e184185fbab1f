#include "support/fft.hpp"

#include <fftw3.h>

#include <algorithm>
#include <map>
#include <memory>
#include <mutex>
#include <utility>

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

  void execute(std::span<std::complex<double>> data) {
    std::ranges::copy(data, reinterpret_cast<std::complex<double>*>(in_.get()));
    fftw_execute(plan_);
    std::copy_n(reinterpret_cast<std::complex<double>*>(out_.get()), data.size(), data.begin());
  }

 private:
  using Buffer = std::unique_ptr<fftw_complex, decltype(&fftw_free)>;
  Buffer in_;
  Buffer out_;
  fftw_plan plan_ = nullptr;
};

void transform(std::span<std::complex<double>> data, int sign) {
  thread_local std::map<std::pair<std::size_t, int>, Plan> plans;
  plans.try_emplace({data.size(), sign}, data.size(), sign).first->second.execute(data);
}

}  // namespace

void fft_forward(std::span<std::complex<double>> data) { transform(data, FFTW_FORWARD); }
void fft_backward(std::span<std::complex<double>> data) { transform(data, FFTW_BACKWARD); }

int fft_size(int n) {
  int power = 1;
  while (power < n) power *= 2;
  if (power / 8 * 5 >= n && power >= 8) return power / 8 * 5;
  if (power / 4 * 3 >= n && power >= 4) return power / 4 * 3;
  return power;
}

}  // namespace apsis
