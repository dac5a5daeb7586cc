"""Airy's form for two rays that merge at a caustic, and the test for the cusp, where three do."""

import math
from typing import Any

import numpy as np
from scipy.special import airy

from .._checks import Complex, Real
from ._forms import Span, turned_at
from ._search import Arrivals, Receivers

#: Within this share of a branch's range the two real rays are too alike to subtract.
_MARGIN = 1e-7

#: Before the near branch, the complex ray is faded out between these values of Im t. It is negligible there if the
#: layer is thick, and in a thin one it would add a false echo at steep angles.
_FADE = 1.1, 1.45


def field(k: float, receivers: Receivers, found: Arrivals, terms: Complex) -> Complex:
    """Return the sum of the rays' `terms`, with the pair that merges at the nearer branch in Airy's form."""
    r, span, folds = receivers
    total, folded = terms.sum(axis=0), folds.peak > 0
    before = folded & (r <= np.minimum(folds.near * (1 + _MARGIN), folds.far))
    beyond = folded & ~before & (r >= folds.far * (1 - _MARGIN))
    for dark, lone, t, edge, side in (before, 0, folds.t_near, folds.near, -1), (beyond, 2, folds.t_far, folds.far, 1):
        total[dark] = terms[lone, dark] + _dark_pair(k, span.take(dark), r[dark], t[dark], edge[dark], side)

    lit = folded & ~before & ~beyond
    moduli, paths, terms = found.modulus[:, lit], found.excess[:, lit], terms[:, lit]
    far, near = (_lit_pair(k, moduli[[i, 1]], paths[[i, 1]], terms[i] + terms[1]) + terms[2 - i] for i in (0, 2))
    # The middle ray belongs to both pairs. Each form is singular on the other branch, where its weight vanishes.
    weight = np.nan_to_num(1 / (1 + ((paths[1] - paths[2]) / (paths[1] - paths[0])) ** 4), nan=0.5)
    total[lit] = weight * near + (1 - weight) * far
    return total


def _airy_form(phase: Real, x: Real, even: Real, odd: Real) -> Complex:
    value, slope, *_ = airy(x)
    return math.sqrt(math.pi) * np.exp(1j * (phase - math.pi / 4)) * (even * value - 1j * odd * slope)


def _lit_pair(k: float, moduli: Real, paths: Real, plain: Complex) -> Complex:
    x = (0.75 * k * (paths[1] - paths[0])) ** (2 / 3)
    pair = _airy_form(k * paths.mean(axis=0), -x, x**0.25 * (moduli[0] + moduli[1]), (moduli[0] - moduli[1]) / x**0.25)
    return np.where((x > 0) & (x < 1e5), pair, plain)  # by then the two differ by 1e-8


def _dark_pair(k: float, span: Span, r: Real, fold: Real, edge: Real, side: int) -> Complex:
    # Next to the caustic, take the smooth coefficients from a margin away, and scale Airy's argument.
    aim = side * np.maximum(side * r, side * edge * (1 + side * _MARGIN))
    t = _complex_ray(span, aim, fold, edge, side)
    arc = turned_at(span, t)[0]
    path, spreading = arc.excess(aim), arc.spreading
    spreading = np.where(path.imag < 0, spreading.conj(), spreading)
    amplitude = 2 * (-1j * np.sign(spreading.imag) * spreading) ** -0.5
    x = (1.5 * k * np.abs(path.imag)) ** (2 / 3)
    phase = k * (path.real + arc.lean.real * (r - aim))
    pair = _airy_form(phase, x * (r - edge) / (aim - edge), x**0.25 * amplitude.real, amplitude.imag / x**0.25)
    if side < 0:
        pair *= np.sin(math.pi / 2 * np.clip((_FADE[1] - t.imag) / (_FADE[1] - _FADE[0]), 0, 1)) ** 2
    return np.where(x < 1e5, pair, 0)


def _complex_ray(span: Span, r: Real, fold: Real, edge: Real, side: int) -> Complex:
    """Return the root of X(t) = r with 0 < Im t < pi/2, by Newton's method; nan if it is lost or faded out."""
    curvature = np.abs(_slope(span, fold + 1e-3) - _slope(span, fold - 1e-3)) / 2e-3
    t = fold + 1j * np.fmin(np.sqrt(2 * np.abs(r - edge) / curvature), 0.8)
    root, which = np.full(r.size, np.nan, complex), np.arange(r.size)
    for _ in range(60):
        if not which.size:
            break
        part = span.take(which)
        arc, rate, _ = turned_at(part, t)
        step = np.log(r[which] / arc.range) / (arc.stretch * rate)
        # Far beyond the far branch X goes as 1/u, so there the step is taken in ln u.
        u2, p2 = arc.w_high**2 + part.below, arc.w_high**2
        change = u2 * np.expm1(-step * rate / u2)
        curved = (np.log1p(change / p2) - np.log1p(-change / (p2 * np.exp(-2 * t)))) / 2
        done = np.abs(step * rate) < 1e-7 * t.imag * np.minimum(np.abs(rate), np.abs(u2))
        step = np.where((side > 0) & (np.abs(u2) < np.abs(p2)), curved, step)
        new = t + step / np.maximum(1, np.abs(step) / 0.4)
        t = new.real + 1j * np.clip(new.imag, t.imag / 2, (t.imag + math.pi / 2) / 2)
        root[which[done]] = t[done]
        more = ~done & np.isfinite(t) & ((side > 0) | (t.imag < 1.55))
        which, t = which[more], t[more]
    return root


def _slope(span: Span, t: Real) -> Real:
    arc, rate, _ = turned_at(span, t)
    return arc.range * arc.stretch * rate


def near_cusp(k: float, receivers: Receivers) -> Any:
    """Tell which receivers lie in the bright spot about the cusp.

    There X(t) is a cubic, and the phase scales to Pearcey's s^4 + y s^2 + x s. The spot is where x and y are small.
    """
    close = np.abs(receivers.folds.peak) < 1
    r, span, t = receivers.r[close], receivers.span.take(close), receivers.folds.t_peak[close]
    arc, rate, _ = turned_at(span, t)
    before, slope, after = _slope(span, t + np.array([[-0.1], [0], [0.1]]))
    scale = k * np.abs(rate) / (2 * np.sqrt(arc.c))
    width = (24 * 0.1**2 / (scale * np.abs(before - 2 * slope + after))) ** 0.25
    x, y = scale * (r - arc.range) * width, scale * slope * width**2 / 2
    close[close] = (np.abs(x) < 5) & (np.abs(y) < 2.5) & (np.abs(np.log(r / arc.range)) < 0.5)
    return close
