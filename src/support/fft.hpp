#pragma once

#include <complex>
#include <span>

namespace apsis {

/// Unnormalised in-place transforms by FFTW: x_n <- sum_j x_j exp(-+ 2 pi i j n / N), with the
/// minus sign forward. Plans are kept per size, and chosen without timing so that results repeat
/// bit for bit. Safe to call from several threads.
void fft_forward(std::span<std::complex<double>> data);
void fft_backward(std::span<std::complex<double>> data);

/// The forward transform, times `spectrum`, then the backward transform.
void fft_convolve(std::span<std::complex<double>> data,
                  std::span<const std::complex<double>> spectrum);

/// The smallest size of the form 2^a, 3 * 2^a or 5 * 2^a that is at least n.
[[nodiscard]] int fft_size(int n);

}  // namespace apsis
