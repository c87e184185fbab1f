#include "source/heaviside.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "orbit/sampling.hpp"
#include "support/fft.hpp"

namespace apsis {

HeavisideConvolution::HeavisideConvolution(const Trajectory& trajectory, const Worldtube& tube,
                                           Band input, Band output)
    : input_(input),
      output_(output),
      size_(fft_size(input.size() + output.size() - 1)),
      whole_(tube.weights_between(tube.edge()[inner], tube.edge()[outer])),
      kernel_(size_) {
  const int highest = std::max(output.last - input.first, input.last - output.first);
  integrated_.assign(whole_.size(), std::vector<double>(highest + 1));

  // Beyond the apoapsis the step is always one.
  const std::vector<double> beyond =
      tube.weights_between(trajectory.apoapsis(), tube.edge()[outer]);
  for (std::size_t c = 0; c < whole_.size(); ++c) integrated_[c][0] = beyond[c];

  std::vector<double> basis;
  std::vector<double> b(highest + 1);
  for (int panel = 0; panel < tube.panel_count(); ++panel) {
    const double from = tube.panel_start(panel);
    const double to = tube.panel_start(panel + 1);
    // A Lagrange polynomial swings about once per node on its panel.
    double span = 0;
    for (const WeightedParticle& x : quadrature_between(trajectory, from, to, 0)) span += x.weight;
    const double harmonic = highest + tube.panel_size() / (span + 1e-300);
    for (const WeightedParticle& x : quadrature_between(trajectory, from, to, harmonic)) {
      const double dr = x.weight * trajectory.dr_dt(x) / trajectory.constants().radial_frequency;
      const std::complex<double> turn = std::polar(1.0, x.q);
      std::complex<double> phase = 1;
      b[0] = x.q * dr;
      for (int n = 1; n <= highest; ++n) b[n] = (phase *= turn).imag() * dr / n;
      const int first = tube.basis(x.r, basis);
      vectorised([&] {
        for (std::size_t j = 0; j < basis.size(); ++j) {
          double* const sum = integrated_[first + j].data();
          for (int n = 0; n <= highest; ++n) sum[n] += basis[j] * b[n];
        }
      });
    }
  }
}

void HeavisideConvolution::select(int node, Side side) {
  std::ranges::fill(kernel_, 0.0);
  for (int shift = 1 - input_.size(); shift < output_.size(); ++shift) {
    const int n = std::abs(output_.first - input_.first + shift);
    const double b = integrated_[node][n];
    const double value = side == outer ? b : (n == 0 ? whole_[node] : 0) - b;
    kernel_[(shift + size_) % size_] = value / size_;
  }
  fft_forward(kernel_);
}

void HeavisideConvolution::apply(std::span<std::complex<double>> data) const {
  std::fill(data.begin() + input_.size(), data.end(), 0.0);
  fft_convolve(data, kernel_);
}

}  // namespace apsis
