"""A homogeneous half-space joined to the layer (3.4.4), in the frame where the wave comes from below."""

import math
from typing import Any, NamedTuple

import numpy as np

from ._checks import Complex, Real
from ._incidence import blocks, warn_of_rounding
from ._layer import EpsteinLayer, fraction_below
from ._numerics import marching
from ._numerics.tables import runs
from ._waves import Spectrum, UpwardWave

_UNIFORM = 45.0  # below kappa z = -45 the layer is homogeneous to rounding
_MOST_STEPS = 1e7


class HalfSpace(NamedTuple):
    """R and D, and complex E_x in V/m and H_y and H_z in A/m, for an incident wave of 1 V/m at the junction."""

    reflection: Any
    transmission: Any
    e_x: Any
    h_y: Any
    h_z: Any


def joined_wave(layer: EpsteinLayer, k0: float, theta: Real, junction: float, z: Real, below: bool) -> list[Complex]:
    """Return R and D in the shape of `theta`, then E_x and dE_x/dz at the broadcast `theta` and `z`."""
    up = 1 if below else -1
    grid, z = np.broadcast_arrays(theta, up * z)
    # Each angle gets a point at the junction, which is then the first row of every table.
    every_angle, every_height = np.append(theta, grid), np.append(np.full(theta.size, up * junction), z)
    result, worst = np.empty((4, every_angle.size), complex), 0.0
    with np.errstate(all="ignore"):
        for points, angles, heights, (row, column) in blocks(every_angle, np.maximum(every_height, up * junction)):
            q0, spectrum = _wavenumbers(layer, k0, angles, up * junction, up)
            table, level, error = _leaving(spectrum, heights)
            value, slope = table[:, 0]
            share = 2j * q0 / (1j * q0 * value + slope)
            reflection = (1j * q0 * value - slope) / (1j * q0 * value + slope)  # (125) to (127)
            state = table[:, row, column] * share[column]
            worst = np.maximum(worst, ((error * np.abs(share))[row, column] / np.maximum(1, np.abs(state[0]))).max())
            result[:2, points] = reflection[column], np.exp(np.log(share) - level)[column]
            result[2:, points] = _carried(state, q0[column], np.minimum(every_height[points] - up * junction, 0))
    warn_of_rounding(worst)
    result[3] *= up
    return [*result[:2, : theta.size].reshape(2, *theta.shape), *result[2:, theta.size :].reshape(2, *grid.shape)]


def _wavenumbers(layer: EpsteinLayer, k0: float, theta: Real, junction: float, up: int) -> tuple[Real, Spectrum]:
    """Return the vertical wavenumber in the half-space, and those at the two ends of the uncut layer."""
    (back, far), step = (1 + layer.delta, 1.0)[::up], up * layer.delta
    ahead, behind = fraction_below(layer.kappa, np.array([junction, -junction]))
    near, cosine, sine = back * ahead + far * behind, np.cos(theta), np.sin(theta)
    qa, qb = (
        k0 * np.sqrt(np.where(theta < math.pi / 4, end - near * sine**2, near * cosine**2 + excess).astype(complex))
        for end, excess in ((far, -step * ahead), (back, step * behind))
    )
    return k0 * math.sqrt(near) * cosine, Spectrum(qa, qb, k0 * k0 * step, layer.kappa)


def _carried(state: Complex, q: Complex | Real, distance: Real) -> Complex:
    """Carry W and W' through a homogeneous medium, in a form that holds at q = 0 too."""
    phase = q * distance
    cosine, sine = np.cos(phase), np.sin(phase)
    reach = np.where(phase == 0, distance, sine / q)
    return np.stack([state[0] * cosine + state[1] * reach, state[1] * cosine - state[0] * q * sine])


def _leaving(spectrum: Spectrum, z: Real) -> tuple[Complex, Complex, Real]:
    """Return A+ over exp(level) as a table [W or W', rising height, angle]; `level`; and the error of W."""
    # The connection formula cancels as qb -> 0, and has poles at imaginary qb. Neither is a feature of the wave.
    unsafe = (z[0] < 0) & (spectrum.qb.real < 0.01 * np.abs(spectrum.qa))
    parts = [(_followed if unsafe[columns.start] else _summed)(spectrum[columns], z) for columns in runs(unsafe)]
    table, level, error = (np.concatenate(pieces, axis=-1) for pieces in zip(*parts, strict=True))
    return table, level, error


def _summed(spectrum: Spectrum, z: Real) -> tuple[Complex, Complex, Real]:
    """Do the work of `_leaving` by the series and the connection formula."""
    wave = UpwardWave(spectrum, spectrum.log_transmission(), z, origin=z[0], slope=True)
    level = wave.log_first()[0]
    tables, error = wave.tables(-level, np.zeros(len(level)))
    return np.stack(tables), level + 1j * z[0] * (spectrum.qa if z[0] > 0 else spectrum.qb), error


def _followed(spectrum: Spectrum, z: Real) -> tuple[Complex, Complex, Real]:
    """Do the work of `_leaving` by following the differential equation down from z = 0."""
    kappa, contrast, floor = spectrum.kappa, spectrum.contrast, -_UNIFORM / spectrum.kappa
    # Rows: heights under the floor share the floor's; those inside; 0; those above.
    heights, row = np.unique(np.append(np.maximum(z, floor), 0), return_inverse=True)
    centre, row = row[-1], row[:-1]
    upper, level, upper_error = _summed(spectrum, heights[centre:])
    table, scale = np.empty((2, len(heights), len(level)), complex), np.zeros((len(heights), len(level)))
    error = np.empty_like(scale)
    table[:, centre:], error[centre:] = upper, upper_error
    if centre:
        step = min(marching.STEP_PHASE / math.sqrt(np.abs(spectrum.qb).max() ** 2 + abs(contrast)), 1 / kappa)
        if not -heights[0] < _MOST_STEPS * step:
            raise ValueError(
                f"kappa = {kappa:g} is beyond the limit of work for this junction and angle, which needs "
                "k0 sqrt(|delta|)/kappa below about 1e6. Use `rays` for so thick a layer."
            )
        for rows, growth, part, drift in marching.march(
            spectrum.qb**2,
            lambda z: -contrast * fraction_below(kappa, -z),
            0.0,
            upper[:, 0],
            heights[:centre],
            step,
            slope=True,
        ):
            table[:, rows], scale[rows] = part.swapaxes(0, 1), growth
            error[rows] = np.abs(part[:, 0]) * (upper_error[0] + drift)
    weight = np.exp(scale - scale[0])
    table = _carried((table * weight)[:, row], spectrum.qb, np.minimum(z - floor, 0)[:, None])
    return table, level + scale[0], (error * weight)[row]
