#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "inspiral/archive.hpp"
#include "inspiral/stretch.hpp"

namespace apsis::inspiral {

/// A function from an interval to many channels, interpolated in pieces at Chebyshev-Lobatto
/// nodes. The number of channels may vary from point to point; those missing are zero.
class Curve {
 public:
  static constexpr std::size_t nodes = Stretch::nodes;
  using Function = std::function<std::vector<double>(double)>;

  struct Piece {
    std::array<double, nodes> abscissae{};
    std::vector<std::array<double, nodes>> channels;

    Piece() = default;
    explicit Piece(const Stretch& stretch);
    Piece(const Function& function, double begin, double end);

    void add(const Stretch::Values& channel);
    void transfer(Archive& archive) { archive(abscissae, channels); }
  };

  /// The piece must begin where the last one ends.
  void append(Piece piece) { pieces_.push_back(std::move(piece)); }

  [[nodiscard]] bool empty() const { return pieces_.empty(); }
  [[nodiscard]] double end() const { return pieces_.back().abscissae.back(); }
  [[nodiscard]] std::size_t channels(double s) const { return piece(s).channels.size(); }

  /// Fills `values` with the channels from `first` on, which must all exist at s.
  void evaluate(double s, std::span<double> values, std::size_t first = 0) const;

  void transfer(Archive& archive) { archive(pieces_); }

 private:
  [[nodiscard]] const Piece& piece(double s) const;

  std::vector<Piece> pieces_;
};

struct FittedCurve {
  Curve curve;
  double error = 0;  ///< the largest over the pieces, measured as the tolerance is
};

/// Fits a function on [0, end], with pieces of about unit length or as long as the tolerance
/// allows. A channel's error is relative to the largest channel of its group, or to 1 if that is
/// larger. Noise or a kink in the function costs accuracy, but never unbounded work.
[[nodiscard]] FittedCurve fit_curve(const Curve::Function& function, double end, double tolerance,
                                    const std::function<std::size_t(std::size_t)>& group_of);

}  // namespace apsis::inspiral
