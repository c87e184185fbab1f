"""Writes vertex_terms.hpp: the Einstein-Hilbert action about a vacuum background, to third order.

For the metric G = g + h, with D the background derivative, the action has first derivatives only:

    16 pi L = sqrt(det G / det g) G^mn (C^a_mb C^b_na - C^a_mn C^b_ab),
    C^a_mn = G^al c_lmn,      c_lmn = (D_m h_ln + D_n h_lm - D_l h_mn) / 2.

Components are taken on the frame e_0, e_1, e_+ = e_2 + i e_3, e_- = e_2 - i e_3, where each has a
spin weight. Swapping + and - conjugates a component, so the real and imaginary parts of those with
spin >= 0 are 50 real numbers: 10 of h_ab, then 40 of D_c h_ab.

Usage: python3 generate_vertex.py, from any folder.
"""

from collections import defaultdict
from itertools import product
from pathlib import Path
from textwrap import fill
from typing import NamedTuple

Index = tuple[int, ...]
Polynomial = dict[Index, complex]  # by sorted variables; every coefficient is exact in binary
Form = tuple[tuple[int, float], ...]

PLUS, MINUS = 2, 3
FRAME = range(4)
PARTNER = (0, 1, MINUS, PLUS)  # the inverse metric is g^(a, PARTNER[a]) = INVERSE[a]
INVERSE = (-1.0, 1.0, 0.5, 0.5)
NO_DERIVATIVE = -1


class Component(NamedTuple):
    derivative: int
    a: int
    b: int
    spin: int
    part: str


def conjugate(index: Index) -> Index:
    c, a, b = index
    return (c if c == NO_DERIVATIVE else PARTNER[c], *sorted((PARTNER[a], PARTNER[b])))


def real_components() -> tuple[list[Component], dict[Index, Polynomial]]:
    """The 50 numbers, and every component on the frame in terms of them."""
    components: list[Component] = []
    tensor: dict[Index, Polynomial] = {}
    for index in product((NO_DERIVATIVE, *FRAME), FRAME, FRAME):
        c, a, b = index
        spin = index.count(PLUS) - index.count(MINUS)
        if a > b or spin < 0 or index in tensor:
            continue
        n = len(components)
        if conjugate(index) == index:
            components.append(Component(c, a, b, 0, "whole"))
            tensor[index] = {(n,): 1}
        else:
            components += [Component(c, a, b, spin, part) for part in ("real", "imaginary")]
            tensor[index] = {(n,): 1, (n + 1,): 1j}
            tensor[conjugate(index)] = {(n,): 1, (n + 1,): -1j}
    return components, tensor | {(c, b, a): x for (c, a, b), x in tensor.items()}


def add(*terms: tuple[complex, Polynomial]) -> Polynomial:
    total: Polynomial = defaultdict(complex)
    for factor, polynomial in terms:
        for variables, value in polynomial.items():
            total[variables] += factor * value
    return {variables: value for variables, value in total.items() if value != 0}


def times(x: Polynomial, y: Polynomial) -> Polynomial:
    """The product, through third order."""
    return add(
        *(
            (u, {tuple(sorted(i + j)): v for j, v in y.items() if len(i + j) <= 3})
            for i, u in x.items()
        )
    )


def contract(*pairs: tuple[Polynomial, Polynomial]) -> Polynomial:
    return add(*((1, times(x, y)) for x, y in pairs))


def lagrangian(tensor: dict[Index, Polynomial]) -> Polynomial:
    """16 pi L. As C is of first order, G^ab and the determinant are needed to first order only."""

    def h(a: int, b: int) -> Polynomial:
        return tensor[NO_DERIVATIVE, a, b]

    def inverse(a: int, b: int) -> Polynomial:
        flat: Polynomial = {(): INVERSE[a]} if b == PARTNER[a] else {}
        return add((1, flat), (-INVERSE[a] * INVERSE[b], h(PARTNER[a], PARTNER[b])))

    def lowered(l: int, m: int, n: int) -> Polynomial:
        return add((0.5, tensor[m, l, n]), (0.5, tensor[n, l, m]), (-0.5, tensor[l, m, n]))

    volume = add((1, {(): 1}), *((INVERSE[a] / 2, h(a, PARTNER[a])) for a in FRAME))
    connection = {
        (a, m, n): contract(*((inverse(a, l), lowered(l, m, n)) for l in FRAME))
        for a, m, n in product(FRAME, repeat=3)
    }

    def quadratic(m: int, n: int) -> Polynomial:
        pairs = list(product(FRAME, FRAME))
        first = contract(*((connection[a, m, b], connection[b, n, a]) for a, b in pairs))
        second = contract(*((connection[a, m, n], connection[b, a, b]) for a, b in pairs))
        return add((1, first), (-1, second))

    scalar = contract(*((inverse(m, n), quadratic(m, n)) for m, n in product(FRAME, FRAME)))
    result = times(volume, scalar)
    assert all(value.imag == 0 for value in result.values())
    return result


def hessians(action: Polynomial) -> dict[Index, dict[Index, float]]:
    """The second derivatives in the D h: by their two variables, then by what they multiply."""
    result: dict[Index, dict[Index, float]] = defaultdict(dict)
    for (*rest, j, k), value in sorted(action.items()):
        result[j, k][tuple(rest)] = result[k, j][tuple(rest)] = value.real * (2 if j == k else 1)
    return dict(sorted(result.items()))


def array(kind: str, name: str, rows: list[tuple[object, ...]]) -> str:
    text = " ".join("{" + ",\0".join(str(x) for x in row) + "}," for row in rows)
    body = fill(text, 100, initial_indent="    ", subsequent_indent="    ").replace("\0", " ")
    return f"inline constexpr std::array<{kind}, {len(rows)}> {name}{{{{\n{body}\n}}}};\n"


HEADER = """\
// Written by generate_vertex.py, which states the action. Do not edit.
#pragma once

#include <array>

namespace apsis::second_order::vertex {

/// A component that is its own conjugate, or one part of a complex one.
enum Part { whole, real, imaginary };

/// One of the 50 numbers: a part of D_c h_ab, or of h_ab if c = -1, with indices 0, 1, +, -.
struct Component {
  int c;
  int a;
  int b;
  int spin;
  Part part;
};

/// One entry of a sparse matrix.
struct Entry {
  int row;
  int column;
  double value;
};

/// The second derivative of the cubic part of 16 pi L in the numbers j and k is sign times a form.
struct Coupling {
  int j;
  int k;
  int form;
  int sign;
};

// `forms` gives those linear forms in h_ab, and `momenta` the derivatives of the quadratic part of
// 16 pi L in each D_0 h_ab.

// clang-format off
"""


def main() -> None:
    components, tensor = real_components()
    forms: dict[Form, int] = {}
    couplings: list[tuple[int, int, int, int]] = []
    momenta: list[tuple[object, ...]] = []
    for (j, k), factors in hessians(lagrangian(tensor)).items():
        if components[j].derivative == 0 and () in factors:
            momenta.append((j - 10, k, factors[()]))
        if linear := [(rest[0], value) for rest, value in factors.items() if rest]:
            sign = 1 if linear[0][1] > 0 else -1
            form = tuple((i, sign * value) for i, value in linear)
            couplings.append((j, k, forms.setdefault(form, len(forms)), sign))

    by_form = sorted((c for c in couplings if c[0] <= c[1]), key=lambda c: c[2])
    tables = [
        array("Component", "components", list(components)),
        array("Entry", "momenta", momenta),
        f"inline constexpr int form_count = {len(forms)};\n"
        + array("Entry", "forms", [(n, *term) for form, n in forms.items() for term in form]),
        array("Coupling", "couplings_by_row", list(couplings)),
        "// With j <= k only.\n" + array("Coupling", "couplings_by_form", list(by_form)),
    ]
    footer = "// clang-format on\n\n}  // namespace apsis::second_order::vertex\n"
    Path(__file__).with_name("vertex_terms.hpp").write_text(HEADER + "\n".join(tables) + footer)


if __name__ == "__main__":
    main()
