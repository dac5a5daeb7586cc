"""The factor A+(z) exp(-j q z) by which the layer distorts a wave on its own side, with a new q at every point.

`_waves` makes tables over all pairs of height and wavenumber, which would cost a map the square of its size. Here the
series is summed point by point. Where it would cancel, the wave is marched for a few wavenumbers and interpolated
between them. Lengths are in units of 1/kappa, except in the arguments of `log_envelope`.
"""

import math

import numpy as np
from numpy.polynomial import chebyshev

from ._checks import Complex, Real
from ._layer import fraction_below
from ._numerics import hypergeometric, marching
from ._numerics.tables import EPS, logarithm, runs

# The series cancels by about exp(t |d| (|d|+1)/|c|); it is summed while that exponent is below this.
_CANCELLATION = 5.0
_NEGLIGIBLE = 1e-14
# The wave is analytic in q but for poles at -j/2, -j, ..., so these panels interpolate it to about 1e-10.
_WIDTH, _POINTS = 0.5, 16
_NODES = chebyshev.chebpts1(_POINTS)
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_NODES, _POINTS - 1))
_PANELS_AT_ONCE, _HEIGHTS_AT_ONCE = 32, 2048
_MOST_WORK = 1e9  # steps times wavenumbers


def log_envelope(q: Complex, z: Real, contrast: float, kappa: float) -> Complex:
    """Return a logarithm of A+(z) exp(-j q z) for pairs of q = qa, positive or positive imaginary, and z >= 0.

    `contrast` is qb^2 - qa^2, and is not zero.
    """
    result = np.zeros(len(q), complex)
    contrast = contrast / kappa / kappa
    if contrast == 0:  # a sharp step
        return result
    t = fraction_below(kappa, z)
    near = np.flatnonzero(t * abs(contrast) > _NEGLIGIBLE * np.maximum(np.abs(q) / kappa, 0.5))
    q, z, t = q[near] / kappa, z[near] * kappa, t[near]
    d, c, growth = _parameters(q, contrast)
    hard = t * growth > _CANCELLATION
    result[near[~hard]] = _log_series(d[~hard], c[~hard], t[~hard])
    for direction, chosen in (1, hard & (q.imag == 0)), (1j, hard & (q.imag != 0)):
        if chosen.any():
            result[near[chosen]] = _log_interpolated(np.abs(q[chosen]), direction, z[chosen], contrast)
    return result


def _parameters(q: Complex, contrast: float) -> tuple[Complex, Complex, Real]:
    """Return d and c of the envelope (1-t)^d F(d, 1+d; c; t), and the exponent of its cancellation over t."""
    d, c = 1j * contrast / (q + np.sqrt(q * q + contrast)), 1 - 2j * q
    size = np.abs(d)
    return d, c, size * (size + 1) / np.abs(c)


def _log_series(d: Complex, c: Complex, t: Real) -> Complex:
    result = d * np.log1p(-t)
    alive, term, total = np.arange(len(d)), np.ones_like(d), np.ones_like(d)
    first = 0
    while len(alive):
        for n in range(first, first + 4):
            term *= (d + n) * (d + (n + 1)) * (t / (n + 1)) / (c + n)
            total += term
        first += 4
        going = np.abs(term) > _NEGLIGIBLE
        result[alive[~going]] += logarithm(total[~going])
        alive, t = alive[going], t[going]
        term, total, d, c = (x[going] for x in (term, total, d, c))
    return result


def _log_interpolated(size: Real, direction: complex, z: Real, contrast: float) -> Complex:
    """Return the logarithm at q = direction * size, in blocks that bound the memory."""
    panels, panel = np.unique(size // _WIDTH, return_inverse=True)
    steps = math.sqrt(size.max() ** 2 + abs(contrast)) * math.log(2 + abs(contrast)) / marching.STEP_PHASE
    if not steps * _POINTS * (len(panels) + _PANELS_AT_ONCE) < _MOST_WORK:
        raise ValueError(
            f"k0 sqrt(|delta|)/kappa = {math.sqrt(abs(contrast)):.3g} is beyond the limit of work for these heights "
            "inside the layer. Use `rays` for so thick a layer."
        )
    result = np.empty(len(z), complex)
    block = (panel // _PANELS_AT_ONCE) * len(z) + np.unique(z, return_inverse=True)[1] // _HEIGHTS_AT_ONCE
    order = np.argsort(block)
    for run in runs(block[order]):
        points = order[run]
        result[points] = _log_marched(size[points], direction, z[points], contrast)
    return result


def _log_marched(size: Real, direction: complex, z: Real, contrast: float) -> Complex:
    """March the wave down from where its series is sound, on the panels that hold these points, and interpolate."""
    whole, part = np.divmod(size / _WIDTH, 1)
    panels, panel = np.unique(whole, return_inverse=True)
    heights, row = np.unique(z, return_inverse=True)
    q = (panels[:, None] + (_NODES + 1) / 2).ravel() * complex(direction * _WIDTH)
    d, c, growth = _parameters(q, contrast)
    top = max(math.log(growth.max()), heights[-1] + 1)
    t = fraction_below(1, np.array([top]))
    value, derivative, _ = hypergeometric.series(d, c, t, True, EPS)
    assert derivative is not None
    state = np.concatenate([value, 1j * q * value + d * (t * value - (1 - t) * derivative)]) * (1 - t) ** d
    mu = q * q + contrast / 4
    step = min(marching.STEP_PHASE / math.sqrt(np.abs(mu).max() + abs(contrast) / 4), 1)
    weights = chebyshev.chebvander(2 * part - 1, _POINTS - 1) @ _TO_CHEBYSHEV
    result = 1j * direction * size * (top - z)
    stretches = marching.march(mu, lambda x: contrast * (fraction_below(1, x) - 0.25), top, state, heights, step, False)
    for rows, level, table, _ in stretches:
        level = level.reshape(-1, _POINTS)
        table = table.reshape(len(table), -1, _POINTS) * np.exp(level - level[:, :1])
        here = np.flatnonzero((row >= rows.start) & (row < rows.stop))
        wave = np.einsum("pn,pn->p", table[row[here] - rows.start, panel[here]], weights[here])
        result[here] += logarithm(wave) + level[panel[here], 0]
    return result
