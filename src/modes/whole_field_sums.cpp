#include "modes/whole_field_sums.hpp"

namespace apsis {

FourierSums::FourierSums(std::span<const double> phases, std::size_t rows)
    : phases_(phases.begin(), phases.end()),
      groups_((phases.size() + lane_count - 1) / lane_count),
      table_(groups_ * lane_count),
      sums_(rows * groups_) {
  phases_.resize(groups_ * lane_count);
  for (std::size_t group = 0; group < groups_; ++group) {
    steps_.push_back(
        unit_phase(by_lane<Lanes>([&](int i) { return phases_[group * lane_count + i]; })));
  }
}

void FourierSums::begin(const ModeBatch& batch) {
  for (std::size_t group = 0; group < groups_; ++group) {
    Complex<Lanes> phase = unit_phase(
        by_lane<Lanes>([&](int i) { return batch.first_k * phases_[group * lane_count + i]; }));
    for (int i = 0; i < lane_count; ++i, phase = phase * steps_[group]) {
      table_[group * lane_count + i] = Lanes(lane(batch.weight, i)) * phase;
    }
  }
}

void FourierSums::add(std::size_t first_row, std::span<const Lanes> terms, std::size_t from,
                      std::size_t to) {
  by_register<Lanes>([&]<class Part>(const Register<Part>& part) {
    for (std::size_t group = from / lane_count; group * lane_count < to; ++group) {
      const Complex<Lanes>* const table = &table_[group * lane_count];
      for (std::size_t row = 0; row < terms.size(); ++row) {
        Complex<Lanes>& total = sums_[(first_row + row) * groups_ + group];
        Complex<Part> sum = load(part, total);
#pragma GCC unroll 8
        for (int i = 0; i < lane_count; ++i) sum += Part(terms[row][i]) * load(part, table[i]);
        store(part, sum, total);
      }
    }
  });
}

}  // namespace apsis
