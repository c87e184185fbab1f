#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "radial/sparse_system.hpp"
#include "support/complex.hpp"

namespace apsis {
namespace {

using Four = Pack<4>;

/// A vector with its real and imaginary parts apart, and room for a last pack of four.
struct SplitVector {
  explicit SplitVector(std::size_t size) : re(size + 4), im(size + 4) {}

  [[nodiscard]] std::complex<double> operator[](std::size_t i) const { return {re[i], im[i]}; }
  void set(std::size_t i, std::complex<double> z) { re[i] = z.real(), im[i] = z.imag(); }

  // Packs start at multiples of four, so that a load meets whole the store before it.
  [[nodiscard]] Complex<Four> pack(std::size_t first) const {
    Complex<Four> z;
    std::memcpy(&z.re.raw, &re[first], sizeof(Four));
    std::memcpy(&z.im.raw, &im[first], sizeof(Four));
    return z;
  }
  void set_pack(std::size_t first, const Complex<Four>& z) {
    std::memcpy(&re[first], &z.re.raw, sizeof(Four));
    std::memcpy(&im[first], &z.im.raw, sizeof(Four));
  }

  std::vector<double> re;
  std::vector<double> im;
};

/// The rows of a triangular factor, without its diagonal. Only packs that hold an entry are kept.
class Triangle {
 public:
  /// Moves the entries of `work` from `first` to before `end` into a new row.
  void take_row(SplitVector& work, std::size_t first, std::size_t end) {
    for (std::size_t start = first / 4 * 4; start < end; start += 4) {
      Complex<Four> pack{0.0, 0.0};
      bool any = false;
      for (std::size_t j = std::max(start, first); j < std::min(start + 4, end); ++j) {
        any = any || work[j] != 0.0;
        pack.re.raw[j - start] = work.re[j];
        pack.im.raw[j - start] = work.im[j];
        work.set(j, 0);
      }
      if (!any) continue;
      packs_.push_back(pack);
      columns_.push_back(start);
    }
    ends_.push_back(packs_.size());
  }

  /// x -= multiple * row. Returns the column before which that ends.
  std::size_t subtract(std::size_t row, std::complex<double> multiple, SplitVector& x) const {
    const Complex<Four> factor{-multiple.real(), -multiple.imag()};
    for (std::size_t n = ends_[row]; n < ends_[row + 1]; ++n) {
      Complex<Four> sum = x.pack(columns_[n]);
      sum.add_product(factor, packs_[n]);
      x.set_pack(columns_[n], sum);
    }
    return ends_[row] == ends_[row + 1] ? 0 : columns_[ends_[row + 1] - 1] + 4;
  }

  [[nodiscard]] std::complex<double> dot(std::size_t row, const SplitVector& x) const {
    Complex<Four> sum{0.0, 0.0};
    for (std::size_t n = ends_[row]; n < ends_[row + 1]; ++n)
      sum += packs_[n] * x.pack(columns_[n]);
    return {sum.re[0] + sum.re[1] + sum.re[2] + sum.re[3],
            sum.im[0] + sum.im[1] + sum.im[2] + sum.im[3]};
  }

 private:
  std::vector<Complex<Four>> packs_;
  std::vector<std::size_t> columns_;  ///< the first of each pack
  std::vector<std::size_t> ends_{0};
};

/// LU without pivoting, row by row.
class SkylineSystem final : public SparseSystem {
 public:
  explicit SkylineSystem(std::vector<Row> rows) : rows_(std::move(rows)) {
    SplitVector work(rows_.size());
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      std::size_t first = i;
      std::size_t end = i + 1;
      for (const auto& [column, value] : rows_[i]) {
        first = std::min<std::size_t>(first, column);
        end = std::max<std::size_t>(end, column + 1);
        work.set(column, work[column] + value);
      }
      vectorised_short([&] {
        for (std::size_t j = first; j < i; ++j) {
          if (work[j] == 0.0) continue;
          const std::complex<double> multiple = work[j] * over_pivot_[j];
          end = std::max(end, upper_.subtract(j, multiple, work));
          work.set(j, multiple);
        }
      });
      if (work[i] == 0.0) throw std::runtime_error("the spectral solver's matrix is singular");
      over_pivot_.push_back(1.0 / work[i]);
      work.set(i, 0);
      lower_.take_row(work, first, i);
      upper_.take_row(work, i + 1, end);
    }
  }

  // One step of refinement makes up for the want of pivoting.
  [[nodiscard]] Vector solve(const Vector& right_side) const override {
    Vector solution(rows_.size());
    add_solution(right_side, solution);
    Vector residual = right_side;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      std::complex<double> sum = 0;
      for (const auto& [column, value] : rows_[i]) sum += value * solution[column];
      residual[i] -= sum;
    }
    add_solution(residual, solution);
    return solution;
  }

 private:
  void add_solution(const Vector& right_side, Vector& sum) const {
    SplitVector x(sum.size());
    vectorised_short([&] {
      for (std::size_t i = 0; i < sum.size(); ++i) x.set(i, right_side[i] - lower_.dot(i, x));
      for (std::size_t i = sum.size(); i-- > 0;) {
        x.set(i, (x[i] - upper_.dot(i, x)) * over_pivot_[i]);
        sum[i] += x[i];
      }
    });
  }

  std::vector<Row> rows_;
  Triangle lower_;
  Triangle upper_;
  Vector over_pivot_;
};

}  // namespace

std::unique_ptr<SparseSystem> SparseSystem::by_skyline(std::vector<Row> rows) {
  return std::make_unique<SkylineSystem>(std::move(rows));
}

}  // namespace apsis
