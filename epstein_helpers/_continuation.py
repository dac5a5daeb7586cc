"""A+ below the layer's centre without the connection formula, for real horizontal wavenumbers.

That formula cancels as qb -> 0 and has poles at imaginary qb. Neither is a feature of the wave.
"""

import numpy as np

from ._checks import Complex, Real
from ._layer import fraction_below
from ._numerics import marching
from ._waves import Spectrum, UpwardWave, marching_step

_UNIFORM = 45.0  # below kappa z = -45 the medium is homogeneous to rounding


def continued(spectrum: Spectrum, z: Real) -> tuple[Complex, Complex, Real]:
    """Follow the differential equation from z = 0 down through the rising heights `z` < 0.

    Returns A+ over exp(level) as a table [W or W', height, wavenumber]; `level`; and the relative error.
    """
    centre = UpwardWave(spectrum, spectrum.log_transmission(), np.zeros(1), origin=0, slope=True)
    start, start_error = centre.log_first()
    state = np.concatenate(centre.tables(-start, start_error)[0])
    table = np.repeat(state[:, None], len(z), axis=1)
    level, error = np.tile(start, (len(z), 1)), np.tile(start_error, (len(z), 1))
    mu, contrast, kappa = spectrum.qb**2, spectrum.contrast, spectrum.kappa
    inside = np.maximum(z, -_UNIFORM / kappa)
    if inside[0] < 0:
        step = marching_step(np.abs(mu).max() + abs(contrast), kappa, -inside[0])
        stretches = marching.march(mu, lambda x: -contrast * fraction_below(kappa, -x), 0, state, inside, step, True)
        for rows, scale, part, drift in stretches:
            table[:, rows] = part.swapaxes(0, 1)
            level[rows] += scale
            error[rows] += drift
    table, growth = carried(table, spectrum.qb, (inside - z)[:, None])
    return table, level + growth, error


def carried(state: Complex, q: Complex | Real, depth: Real) -> tuple[Complex, Complex]:
    """Carry W and W' down by `depth` in a homogeneous medium. Return them over exp(growth), and `growth`."""
    turn = 2j * q * depth.astype(complex)
    cosine, sine = (1 + np.exp(turn)) / 2, depth * np.where(np.abs(turn) < 1e-20, 1, np.expm1(turn) / turn)
    return np.stack([cosine * state[0] - sine * state[1], cosine * state[1] + q * q * sine * state[0]]), -turn / 2
