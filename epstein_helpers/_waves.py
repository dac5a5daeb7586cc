"""The wave that leaves the layer upward, and its connection coefficients.

With t = 1/(1 + exp(kappa z)), a = j qa/kappa, b = j qb/kappa and d = b - a, Pfaff's transformation turns Eckart's
u3 into A+ = exp(j qa z) (1-t)^d F(d, 1+d; 1-2a; t). The other three waves are A+ of a mirrored layer, or with a
root negated. Large and small factors stay logarithms until a table is formed.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import loggamma

from ._checks import Complex, Real
from ._layer import fraction_below
from ._numerics import hypergeometric, marching
from ._numerics.tables import EPS, exponential, logarithm, runs

# The series cancels by about exp(t |d| (|d|+1)/|c|); that exponent is kept below this.
_CANCELLATION = 2.5
_MOST_STEPS = 1e7
_DIRECT, _CONNECTED, _MARCHED = range(3)


@dataclass(frozen=True)
class Spectrum:
    """Vertical wavenumbers above (`qa`) and below (`qb`) a layer, with `contrast` = qb^2 - qa^2 given exactly."""

    qa: Complex
    qb: Complex
    contrast: float
    kappa: float

    def mirrored(self) -> "Spectrum":
        """Return the same waves in the layer turned upside down."""
        return Spectrum(self.qb, self.qa, -self.contrast, self.kappa)

    def __getitem__(self, columns: slice) -> "Spectrum":
        return Spectrum(self.qa[columns], self.qb[columns], self.contrast, self.kappa)

    @cached_property
    def jump(self) -> Complex:
        """The difference qb - qa, without cancellation."""
        return self.contrast / (self.qa + self.qb)

    def scaled(self, q: Complex) -> Complex:
        """Return j q/kappa."""
        return q * (1j * (1 / self.kappa))

    @cached_property
    def _log_gammas(self) -> Complex:
        """The rows ln Gamma of 1-a-b, 1-2a and 1-2b, which R and D share."""
        return loggamma([1 - self.scaled(q) for q in (self.qa + self.qb, 2 * self.qa, 2 * self.qb)])

    def log_transmission(self) -> Complex:
        """Return the logarithm of Db over Fresnel's 2 qb/(qb+qa), from (95). Mirroring does not change it."""
        s, d = 1 - self.scaled(self.qa + self.qb), self.scaled(self.jump)
        return hypergeometric.log_gamma_quotient(s, d, self._log_gammas)

    def log_transmission_error(self) -> Real:
        """Return the rounding error of `log_transmission`."""
        return hypergeometric.log_gamma_quotient_error(1 - self.scaled(self.qa + self.qb), self.scaled(self.jump))

    def log_reflection(self) -> Complex:
        """Return the logarithm of Rb over Fresnel's (qb-qa)/(qb+qa), from (93)."""
        twice, (total, _, falling) = self.scaled(2 * self.qb), self._log_gammas
        rising = loggamma(1 + twice) if twice.real.any() else falling.conj()
        return rising - falling + 2 * (total - loggamma(1 + self.scaled(self.jump)))


class _Piece(NamedTuple):
    """A term of the wave on part of a table: exp(by_row @ by_column) times each of the `factors` for W and W'."""

    rows: slice
    columns: slice
    by_row: Real
    by_column: Complex
    factors: list[Complex]
    error: Real


class UpwardWave:
    """A+ at rising heights `z`, for every wavenumber of a spectrum.

    It is divided by exp(j q origin), with q that of the origin's side, so that phases between heights near the
    origin are exact however far the layer is. `log_transmission` is that of the spectrum. A `precision` above rounding
    level buys speed.
    """

    def __init__(
        self, spectrum: Spectrum, log_transmission: Complex, z: Real, origin: float, slope: bool, precision: float = EPS
    ) -> None:
        self._z, self._origin, self._slope, self._precision = z, origin, slope, precision
        self._shape = len(z), len(spectrum.qa)
        self._pieces: list[_Piece] = []
        a, b, d = (spectrum.scaled(q) for q in (spectrum.qa, spectrum.qb, spectrum.jump))
        # The largest t, and the largest 1 - t, at which the series of each side can be summed.
        slack = math.log(precision / EPS)
        growth = np.abs(d) * (np.abs(d) + 1) / (_CANCELLATION + slack / 5)
        above, below = (np.abs(1 - 2 * x) / np.maximum(growth, 1e-100) for x in (a, b))
        # Towards its poles at whole numbers -2b, the series of B+ swells and needs ever more terms as t -> 1/2.
        swells = (np.abs(b.imag) < -5 * b.real) & (np.abs(d) > 1.2 + slack / 9)
        lingers = (np.abs(b.imag) < -0.8 * b.real) & (b.real < -8)
        clear = 0.25 / (1 + np.abs(d) / (1 + 2 * np.abs(b))) ** 2
        below = np.where(swells | lingers, np.minimum(below, np.minimum(clear, 1 / 8)), below)
        # A wave that is short against the layer has no echo, and its series then converges at all heights.
        direct = (above >= 1) & (2 * np.minimum(np.abs(a), np.abs(b)) > 32 + 3 * np.abs(d))
        method = np.where(direct, _DIRECT, np.where(np.minimum(above, below) >= 0.5, _CONNECTED, _MARCHED))
        for columns in runs(method):
            part = spectrum[columns]
            if method[columns.start] == _DIRECT:
                self._add_own_side(part, slice(0, len(z)), columns)
                continue
            top, bottom = (math.log(max(1 / limit[columns].min() - 1, 1)) / part.kappa for limit in (above, below))
            first, last = np.searchsorted(z, [-bottom, top]).tolist()
            if last < len(z):
                self._add_own_side(part, slice(last, len(z)), columns)
            if first < last:
                self._add_inside(part, slice(first, last), columns, top)
            if first > 0:
                self._add_far_side(part, slice(0, first), columns, log_transmission[columns])

    def _add_own_side(self, part: Spectrum, rows: slice, columns: slice) -> None:
        z = self._z[rows]
        factors, error = _envelope(part, part.qa, part.jump, z, self._slope, self._precision)
        self._pieces.append(_Piece(rows, columns, self._way(part, z), _rates(part, 0), factors, error))

    def _add_far_side(self, part: Spectrum, rows: slice, columns: slice, log_transmission: Complex) -> None:
        """Use the connection formula (26), Db A+ = B+ + Rb B-."""
        z = self._z[rows]
        way = self._way(part, z)
        back = way * [1, 0, -1, 1]
        back[:, 1] = -z - min(self._origin, 0)
        log_reflection = part.log_reflection()
        for sign, by_row, amplitude, level in (
            (1, way, part.qa + part.qb, -log_transmission),
            (-1, back, part.jump, log_reflection - log_transmission),
        ):
            factors, error = _envelope(part, -sign * part.qb, sign * part.jump, -z, self._slope, self._precision)
            for factor, direction in zip(factors, (1, -1), strict=False):
                factor *= direction * amplitude / (2 * part.qb)
            error = error + EPS * np.abs(level)
            self._pieces.append(_Piece(rows, columns, by_row, _rates(part, level), factors, error))

    def _add_inside(self, part: Spectrum, rows: slice, columns: slice, top: float) -> None:
        """Follow the differential equation down from `top`, the direction in which the wave grows."""
        factors, error = _envelope(part, part.qa, part.jump, np.array([top]), True, self._precision)
        at_top = (self._way(part, np.array([top])) @ _rates(part, 0))[0]
        mu = part.qa**2 + part.contrast / 2
        step = marching_step(np.abs(mu).max() + abs(part.contrast) / 2, part.kappa, top - self._z[rows.start])
        for stretch, level, table, drift in marching.march(
            mu,
            lambda z: part.contrast * (fraction_below(part.kappa, z) - 0.5),
            top,
            np.concatenate(factors),
            self._z[rows],
            step,
            self._slope,
        ):
            placed = slice(rows.start + stretch.start, rows.start + stretch.stop)
            by_row, by_column = np.ones((1, 1)), (at_top + level)[None]
            self._pieces.append(_Piece(placed, columns, by_row, by_column, list(table.swapaxes(0, 1)), error + drift))

    def _way(self, part: Spectrum, z: Real) -> Real:
        """Return the factors of `_rates` in the exponent of exp(j qa z) (1-t)^d."""
        above, below = np.maximum(z, 0) - max(self._origin, 0), np.minimum(z, 0) - min(self._origin, 0)
        return np.stack([above, below, np.log1p(-fraction_below(part.kappa, np.abs(z))), np.ones_like(z)], 1)

    def log_first(self) -> tuple[Complex, Real]:
        """Return the logarithm of the wave at the first height, and the wave's relative error there."""
        pieces = [piece for piece in self._pieces if piece.rows.start == 0]
        exponents = [piece.by_row[0] @ piece.by_column for piece in pieces]
        level = np.full(self._shape[1], -np.inf)
        for piece, exponent in zip(pieces, exponents, strict=True):
            exponent += logarithm(piece.factors[0][0])
            level[piece.columns] = np.maximum(level[piece.columns], exponent.real)
        value, error = np.zeros(len(level), complex), np.zeros(len(level))
        for piece, exponent in zip(pieces, exponents, strict=True):
            term = np.exp(exponent - level[piece.columns])
            value[piece.columns] += term
            error[piece.columns] += np.abs(term) * piece.error
        return level + logarithm(value), error / np.abs(value)

    def tables(self, shift: Complex, error: Real) -> tuple[list[Complex], Real]:
        """Return tables [height, wavenumber] of exp(shift) times W and perhaps W', and the error of the first.

        `error` is the relative error of exp(shift).
        """
        tables = [np.zeros(self._shape, complex) for _ in range(1 + self._slope)]
        errors = np.zeros(self._shape)
        for piece in self._pieces:
            by_column = piece.by_column.copy()
            by_column[-1] += shift[piece.columns]
            carrier = exponential(piece.by_row, by_column)
            terms = [carrier * factor for factor in piece.factors]
            for table, term in zip(tables, terms, strict=True):
                table[piece.rows, piece.columns] += term
            errors[piece.rows, piece.columns] += np.abs(terms[0]) * (piece.error + error[piece.columns])
        return tables, errors


def marching_step(largest_square: float, kappa: float, distance: float) -> float:
    """Return the step for vertical wavenumbers up to sqrt(`largest_square`), or refuse so long a `distance`."""
    step = marching.STEP_PHASE / max(math.sqrt(largest_square), marching.STEP_PHASE * kappa)
    if not distance < _MOST_STEPS * step:
        raise ValueError(
            f"kappa = {kappa:g} is beyond the limit of work for heights inside the layer, which needs "
            "k0 sqrt(|delta|)/kappa below about 1e6. Use `rays` for so thick a layer."
        )
    return step


def _rates(part: Spectrum, level: Complex | float) -> Complex:
    return np.stack([1j * part.qa, 1j * part.qb, part.scaled(part.jump), level + np.zeros_like(part.qa)])


def _envelope(
    part: Spectrum, q: Complex, jump: Complex, z: Real, slope: bool, precision: float
) -> tuple[list[Complex], Real]:
    """Return W and perhaps W' over exp(j q z) (1-t)^d, with d = j jump/kappa; and their error."""
    t = fraction_below(part.kappa, z)
    value, derivative, error = hypergeometric.series(part.scaled(jump), 1 - part.scaled(2 * q), t, slope, precision)
    if derivative is None:
        return [value], error
    t = t[:, None]
    return [value, 1j * q * value + 1j * jump * (t * value - (1 - t) * derivative)], error
