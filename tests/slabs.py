"""The layer as a staircase of uniform slabs, and the loop's field in it from empymod, a solver for layered media."""

import math

import empymod
import numpy as np
from scipy.constants import mu_0, speed_of_light

REACH = 12  # in units of 1/kappa; beyond it lies 6e-6 of the step


def staircase(layer, slabs):
    """Return the rising heights of the interfaces, and the permittivities from the lower half-space to the upper."""
    edges = np.linspace(-REACH, REACH, slabs + 1) / layer.kappa
    middles = np.r_[-np.inf, (edges[1:] + edges[:-1]) / 2, np.inf]
    return edges, 1 + layer.delta * (1 - np.tanh(layer.kappa * middles / 2)) / 2


def loop_field(layer, k0, r, z, z0, slabs, component, points=2001):
    """Return "e_phi", "h_r" or "h_z" of a unit loop at the ranges `r`, in the package's conventions.

    The transform is quadrature with extrapolation, with `points` Gauss points between the zeros of the Bessel
    function; it runs through the branch points, so its error falls only as 1/points^2. empymod's default, a digital
    filter, is made for diffusion and is wrong for waves.
    """
    edges, eps = staircase(layer, slabs)
    omega = k0 * speed_of_light
    # Our height serves as empymod's depth; the receivers lie along x, so phi is y.
    field = empymod.dipole(
        src=[0, 0, z0],
        rec=[r, np.zeros_like(r), z],
        depth=edges,
        res=np.full(len(eps), 1e20),
        freqtime=omega / (2 * math.pi),
        ab={"e_phi": 26, "h_r": 46, "h_z": 66}[component],
        epermH=eps,
        epermV=eps,
        ht="qwe",
        htarg={"nquad": points, "maxint": 60, "rtol": 1e-9, "atol": 1e-30, "pts_per_dec": 0},
        verb=0,
    )
    # Its source is a unit magnetic current, and its time factor is exp(+jwt).
    return np.conj(1j * omega * mu_0 * np.asarray(field))
