"""Tables of J_n, H_n^(1)/2 and H_n^(2)/2 of (range times complex wavenumber), for n = 0 and 1."""

import math

import numpy as np
from scipy import special

from .._checks import Complex, Real
from .tables import EPS, exponential, product

#: The kinds of function. The two halves add up to J.
BESSEL, OUTGOING, INCOMING = 0, 1, -1

_K = np.arange(1, 40)
# Coefficients of Hankel's expansion in 1/x, for each order.
_HANKEL = [np.cumprod(np.r_[1, (4 * order**2 - (2 * _K - 1) ** 2) / (8 * _K)]) for order in (0, 1)]


def table(
    kind: int, orders: int, r: Real, origin: float, offset: Complex, shift: Real, precision: float
) -> list[Complex]:
    """Return exp(shift) times the function of r (origin + offset): a table for each of the first `orders` orders.

    Rows belong to the rising ranges `r`. The phase r origin is rounded once for a whole row, so its error does not
    grow where the columns cancel in a sum.
    """
    wavenumber = origin + offset
    size = np.abs(wavenumber)
    # Hankel's expansion is good to about exp(-2 |x|).
    threshold = 1 - math.log(precision) / 2
    if r[-1] * size.max() < threshold:
        tables = [np.empty((len(r), len(offset)), complex) for _ in range(orders)]
    else:
        smallest = max(threshold, r[0] * size.min())
        sizes = np.abs(_HANKEL[1]) * smallest ** -np.arange(len(_HANKEL[1]), dtype=float)
        terms = max(1, int(np.argmin(np.maximum(sizes, precision))))
        tables = _asymptotic(kind or OUTGOING, orders, terms, r, origin, offset, shift)
        if kind == BESSEL:
            for half, other in zip(tables, _asymptotic(INCOMING, orders, terms, r, origin, offset, shift), strict=True):
                half += other
    if r[0] * size.min() < threshold:
        rows, columns = np.nonzero(r[:, None] * size < threshold)
        x, scale = r[rows] * wavenumber[columns], np.exp(shift)[columns]
        for order, values in enumerate(tables):
            values[rows, columns] = scale * _small(kind, order, x, precision)
    return tables


def _asymptotic(
    sign: int, orders: int, terms: int, r: Real, origin: float, offset: Complex, shift: Real
) -> list[Complex]:
    """Sum Hankel's expansion, whose powers of x = r wavenumber split into a matrix product."""
    x = (origin + offset) * r[-1]
    by_column = np.vander(sign * 1j / x, terms, increasing=True).T / np.sqrt(2 * np.pi * x)
    by_row = (r[-1] / r)[:, None] ** (np.arange(terms) + 0.5)
    wave = exponential(np.stack([r, np.ones_like(r)], axis=1), np.stack([sign * 1j * offset, shift]))
    wave *= np.exp(sign * 1j * origin * r)[:, None]
    tables = []
    for order in range(orders):
        phase = np.exp(-sign * 0.25j * np.pi * (1 + 2 * order))
        values = product(by_row * _HANKEL[order][:terms], phase * by_column)
        values *= wave
        tables.append(values)
    return tables


def _small(kind: int, order: int, x: Complex, precision: float) -> Complex:
    if kind != BESSEL:
        return (special.hankel1 if kind == OUTGOING else special.hankel2)(order, x) / 2
    # The power series is ten times faster than SciPy's routine, but cancels by about exp(|x|).
    size = np.abs(x)
    reach = min(math.log(500 * precision / EPS), size.max(initial=0))
    square, values = -x * x / 4, np.ones_like(x)
    for k in range(int(1.4 * reach) + 12, 0, -1):
        values *= square
        values *= 1 / (k * (k + order))
        values += 1
    values *= (x / 2) ** order
    values[size > reach] = special.jv(order, x[size > reach])
    return values
