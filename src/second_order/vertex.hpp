#pragma once

// The cubic vertex of the Einstein-Hilbert action: the symmetric trilinear form V(a, b, c) with
// V(h, h, h) = 6 times the part of the Lagrangian that is cubic in h. generate_vertex.py states the
// Lagrangian, and the 50 numbers by which it depends on h_ab and D_c h_ab at a point.

#include <array>
#include <span>

#include "second_order/vertex_terms.hpp"
#include "support/lanes.hpp"

namespace apsis::second_order {

inline constexpr int jet_size = vertex::components.size();
inline constexpr int metric_size = 10;  ///< the numbers of h_ab, which come first

/// Those numbers at eight points.
using PointJet = std::array<Lanes, jet_size>;

/// Replaces each a by the covector 16 pi V(a, b, .).
void apply_vertex(std::span<PointJet> a, std::span<const PointJet> b);

}  // namespace apsis::second_order
