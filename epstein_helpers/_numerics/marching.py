"""Continue solutions of W'' + (mu + V(z)) W = 0 along z, for many complex mu at once.

Across one step a solution is a power series in mu. Its coefficients come from Chebyshev collocation, once for all
mu, so a step costs one small matrix product. V must be real and smooth on the scale of a step.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.polynomial import chebyshev

from .._checks import Complex, Real
from .tables import EPS, product

#: Largest step times sqrt(|mu| + |V|) for which the points and terms below reach rounding level.
STEP_PHASE = 5.0
_POINTS, _TERMS = 20, 18
_BATCH = 48  # steps between rescalings: growth stays below exp(240)

_X = -np.cos(np.linspace(0, np.pi, _POINTS))
_FRACTION = (_X + 1) / 2
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_X, _POINTS - 1))
_ONCE, _TWICE = (chebyshev.chebval(_X, chebyshev.chebint(_TO_CHEBYSHEV, times, lbnd=-1, scl=0.5)).T for times in (1, 2))
_START = np.stack([np.ones(_POINTS), _FRACTION], axis=1)


def _step_series(v: Real) -> Real:
    """Expand both fundamental solutions of unit steps: [step, point, value or slope, solution, power of mu]."""
    solve = np.linalg.inv(np.eye(_POINTS) + _TWICE * v[:, None, :])
    advance = -solve @ _TWICE
    values = np.empty((_TERMS, len(v), _POINTS, 2))
    values[0] = solve @ _START
    for n in range(1, _TERMS):
        np.matmul(advance, values[n - 1], out=values[n])
    curvature = -v[:, :, None] * values
    curvature[1:] -= values[:-1]
    slopes = _ONCE @ curvature
    slopes[0, :, :, 1] += 1
    return np.stack([values, slopes]).transpose(2, 3, 0, 4, 1)


def march(
    mu: Complex,
    potential: Callable[[Real], Real],
    start: float,
    state: Complex,
    z: Real,
    longest_step: float,
    slope: bool,
) -> Iterator[tuple[slice, Real, Complex, float]]:
    """Carry `state`, the rows W and W' at `start`, down through the rising heights `z` below it.

    Yields, for one stretch of `z` after another: its slice; the logarithm of each column's scale; the scaled
    table [height, W and, if `slope`, W', column]; and the relative error so far.
    """
    count = max(math.ceil((start - z[0]) / longest_step), 1)
    step = -max((start - z[0]) / count, longest_step / 2)  # slopes are scaled by the step, so it must not vanish
    position = (z - start) / step
    owner = np.minimum(position.astype(int), count - 1)
    powers = np.vander(mu * step**2, _TERMS, increasing=True).T.copy()
    state = state * np.array([[1], [step]])
    level = np.zeros(len(mu))
    for first in range(0, count, _BATCH):
        steps = np.arange(first, min(first + _BATCH, count))
        series = _step_series(step**2 * potential(start + step * (steps[:, None] + _FRACTION)))
        transfer = product(series[:, -1].reshape(-1, _TERMS), powers).reshape(len(steps), 2, 2, -1)
        size = np.abs(state).max(axis=0)
        level = level + np.log(size)
        states = np.empty((len(steps) + 1, 2, len(mu)), complex)
        states[0] = state / size
        for i, matrix in enumerate(transfer):
            matrix *= states[i]
            np.add(matrix[:, 0], matrix[:, 1], out=states[i + 1])
        state = states[-1]

        inside = np.flatnonzero((owner >= first) & (owner <= steps[-1]))
        if len(inside):
            local = owner[inside] - first
            basis = chebyshev.chebvander(2 * (position - owner)[inside] - 1, _POINTS - 1) @ _TO_CHEBYSHEV
            partial = np.einsum("ip,ipabn->iabn", basis, series[:, :, : 1 + slope][local])
            table = product(partial.reshape(-1, _TERMS), powers).reshape(len(inside), 1 + slope, 2, -1)
            table *= states[local][:, None]
            table = table[:, :, 0] + table[:, :, 1]
            table[:, 1:] /= step
            yield slice(inside[0], inside[-1] + 1), level, table, 4 * EPS * (steps[-1] + 8)
