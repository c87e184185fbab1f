"""Writes hyperboloidal_terms.hpp: the Lorenz-gauge radial equations on compactified slices.

Run it from anywhere; it needs sympy. With sigma = 2/r and h = exp(i omega K) T u, where
dK/dr* = 1 - 2 sigma^2, the equations of harmonics/field_equations.hpp become

    P u'' + C1 u' + C0 u = exp(-i omega K) T^-1 source / P,      P = sigma^2 (1 - sigma) / 2.

T makes the unknowns regular on the horizon and orders them so that C1 and C0 are block triangular.
"""

from collections.abc import Callable
from pathlib import Path

import sympy as sp

sigma, s, Lam = sp.symbols("sigma s Lam")  # s = i omega
r = 2 / sigma
f = 1 - sigma
P = sigma**2 * f / 2
q = 2 * f / r**2
df = 2 / r**2
lam = Lam - 2

Fields = dict[int, sp.Expr]


def dx(h: sp.Expr) -> sp.Expr:
    """d/dr* of exp(i omega K) h, without that factor."""
    return -P * sp.diff(h, sigma) + s * (1 - 2 * sigma**2) * h


def advanced(h: sp.Expr) -> sp.Expr:
    """(d/dt + d/dr*) h."""
    return dx(h) - s * h


def even_coupling(h: Fields) -> Fields:
    trace = -q * (h[1] - h[5] - (1 - 4 / r) * (h[3] + h[6]))
    return {
        1: 2 * f * df * dx(h[3])
        + q * (1 - 4 / r) * (h[1] - h[5] - f * h[3])
        - q * f * (1 - 6 / r) * h[6],
        2: 2 * f * df * dx(h[3])
        + 2 * df * advanced(h[2] - h[1])
        + q * f * (h[2] - h[4])
        - 2 * q / r * (h[1] - h[5] - f * h[3] - 2 * f * h[6]),
        3: trace,
        4: df * advanced(h[4] - h[5])
        - q * Lam * h[2]
        - q / r * (3 * h[4] + 2 * h[5] - h[7] + Lam * h[6]),
        5: q * ((2 - 9 / r) * h[5] - Lam * (h[1] - f * h[3]) + (1 - 3 / r) * (Lam * h[6] - h[7])),
        6: trace,
        7: -q * (h[7] + lam * h[5]),
    }


def odd_coupling(h: Fields) -> Fields:
    return {
        8: df * advanced(h[8] - h[9]) - q / r * (3 * h[8] + 2 * h[9] - h[10]),
        9: q * ((2 - 9 / r) * h[9] - (1 - 3 / r) * h[10]),
        10: -q * (h[10] + lam * h[9]),
    }


def even_fields(u: list[sp.Expr]) -> Fields:
    return {
        1: u[2],
        2: u[2] + f**2 * u[0],
        3: u[3],
        4: u[4] + f * u[1],
        5: u[4],
        6: u[3] - u[6],
        7: u[5],
    }


def odd_fields(u: list[sp.Expr]) -> Fields:
    return {8: u[1] + f * u[0], 9: u[1], 10: u[2]}


def derive(
    size: int, fields: Callable[[list[sp.Expr]], Fields], coupling: Callable[[Fields], Fields]
) -> tuple[sp.Matrix, sp.Matrix]:
    """Returns C0 and C1."""
    u = [sp.Function(f"u{i}")(sigma) for i in range(size)]
    h = fields(u)
    m = coupling(h)
    wave = [dx(dx(h[i])) - s**2 * h[i] - f / r**2 * (2 / r + Lam) * h[i] - m[i] for i in h]
    rows = (sp.Matrix(list(h.values())).jacobian(u).inv() * sp.Matrix(wave) / P).expand()
    slopes = [v.diff(sigma) for v in u]
    plain = sp.symbols(f"v:{3 * size}")
    rows = rows.xreplace(dict(zip([v.diff(sigma, 2) for v in u] + slopes + u, plain, strict=True)))
    c2, c1, c0 = (
        rows.jacobian(plain[i * size : (i + 1) * size]).applyfunc(sp.cancel) for i in range(3)
    )
    if not (c2 - P * sp.eye(size)).expand().is_zero_matrix:
        raise ArithmeticError("the principal part is not P")
    return c0, c1


def adjoint(c0: sp.Matrix, c1: sp.Matrix) -> tuple[sp.Matrix, sp.Matrix]:
    """C0 and C1 of (P y)'' - (C1^T y)' + C0^T y."""
    one = sp.eye(c0.rows)
    return P.diff(sigma, 2) * one - c1.T.diff(sigma) + c0.T, 2 * P.diff(sigma) * one - c1.T


def table(name: str, c0: sp.Matrix, c1: sp.Matrix) -> str:
    lines = []
    for row in range(c0.rows):
        for column in range(c0.cols):
            for derivative, matrix in enumerate((c0, c1)):
                if matrix[row, column].expand() == 0:
                    continue
                for (a, b, c), value in sorted(sp.Poly(matrix[row, column], sigma, s, Lam).terms()):
                    lines.append(
                        f"{{{row}, {column}, {derivative}, {a}, {b}, {c}, {float(value)}}},"
                    )
    body = "\n".join("    " + " ".join(lines[i : i + 3]) for i in range(0, len(lines), 3))
    return f"inline constexpr std::array<Monomial, {len(lines)}> {name}{{{{\n{body}\n}}}};\n"


HEADER = """// Written by generate_terms.py, which states the equations. Do not edit.
#pragma once

#include <array>

namespace apsis::hyperboloidal {

/// One term of C0 or C1: value sigma^a (i omega)^b [l(l+1)]^c. The values are exact in binary.
struct Monomial {
  int row;
  int column;
  int derivative;  ///< 0 for C0, 1 for C1
  int sigma_power;
  int omega_power;
  int eigenvalue_power;
  double value;
};

// clang-format off
"""


def main() -> None:
    tables = []
    for name, c in (
        ("even", derive(7, even_fields, even_coupling)),
        ("odd", derive(3, odd_fields, odd_coupling)),
    ):
        tables += [table(f"{name}_terms", *c), table(f"{name}_adjoint_terms", *adjoint(*c))]
    footer = "// clang-format on\n\n}  // namespace apsis::hyperboloidal\n"
    Path(__file__).with_name("hyperboloidal_terms.hpp").write_text(
        HEADER + "\n".join(tables) + footer
    )


if __name__ == "__main__":
    main()
