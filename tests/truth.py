"""Truth for the tests that owes nothing to the package's numerics, and the accuracy promise as assertions."""

import csv
import math
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import strategies as st
from scipy import special
from scipy.integrate import solve_ivp

from epstein_helpers import EpsteinLayer

Z0 = 376.730313412


def frozen(name):
    """Read a table of tests/frozen. Each row has the table's columns as attributes, and a `layer`."""

    def parse(text):
        if text.isalpha() and text != "inf":
            return text
        return complex(text) if text.endswith("j") else float(text)

    with (Path(__file__).parent / "frozen" / f"{name}.csv").open(encoding="ascii", newline="") as file:
        rows = [{key: parse(text) for key, text in row.items()} for row in csv.DictReader(file)]
    return [SimpleNamespace(layer=EpsteinLayer(row["delta"], row["kappa"]), **row) for row in rows]


def by_regime(rows):
    """Run a test once for each `row`, named so that `pytest -k thick` picks a regime."""
    return pytest.mark.parametrize("row", rows, ids=[f"{row.regime}-{i}" for i, row in enumerate(rows)])


def spread(low, high):
    """Draw numbers evenly in their logarithm."""
    return st.floats(math.log(low), math.log(high)).map(math.exp)


def layers(least_kappa):
    """Draw layers of every kind, for use with k0 = 1."""
    deltas = st.one_of(spread(0.02, 3), st.floats(-0.95, -0.02), spread(1e-12, 0.02), st.just(0.0))
    return st.builds(EpsteinLayer, deltas, st.one_of(spread(least_kappa, 5), spread(5, 1e7), st.just(math.inf)))


def _leaving(layer, k0, lam, q, side, z):
    """Integrate (230) from far on one side (+1 or -1), where the wave is exp(j q side z), to the height z."""
    start = side * max(36 / layer.kappa, side * z + 1 / k0)
    count = len(lam)

    def equation(height, state):
        eps = 1 + layer.delta * (1 - math.tanh(layer.kappa * height / 2)) / 2
        return np.concatenate([state[count:], (lam**2 - k0**2 * eps) * state[:count]])

    initial = np.concatenate([np.ones(count), 1j * side * q])
    end = solve_ivp(equation, (start, z), initial, method="DOP853", rtol=1e-13, atol=1e-30).y[:, -1]
    return end.reshape(2, count) * np.exp(1j * side * q * start)


def integrated_plane_wave(layer, k0, theta, z, incidence):
    """Return R, D, E_x, H_y and H_z for an array of angles, by integrating the differential equation."""
    up = 1 if incidence == "below" else -1
    k_near, k_far = (k0 * math.sqrt(1 + layer.delta), k0)[::up]
    lam, near = k_near * np.sin(theta), k_near * np.cos(theta)
    far = np.sqrt(k_far**2 - lam**2 + 0j)
    depth = 36 / layer.kappa
    value, slope = _leaving(layer, k0, lam, far, up, -up * depth)
    incident = (value + up * slope / (1j * near)) / 2 * np.exp(1j * near * depth)
    reflected = (value - up * slope / (1j * near)) / 2 * np.exp(-1j * near * depth)
    e_x, de_dz = _leaving(layer, k0, lam, far, up, z) / incident
    return reflected / incident, 1 / incident, e_x, de_dz / (1j * k0 * Z0), -lam * e_x / (k0 * Z0)


def integrated_potential(layer, k0, r, z, z0):
    """Return Psi with no hypergeometric function. Needs abs(z - z0) above r/2 and a few 1/k0."""
    ka, kb = k0, k0 * math.sqrt(1 + layer.delta)
    dip, end = min(k0 / 3, 2 / r), math.hypot(max(ka, kb), 30 / abs(z - z0))
    edges = np.r_[0, np.arange(dip, end + dip, dip) - 1j * dip]
    nodes, weights = np.polynomial.legendre.leggauss(14)
    half = np.diff(edges)[:, None] / 2
    lam, dlam = (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()
    qa, qb = np.sqrt(ka**2 - lam**2), np.sqrt(kb**2 - lam**2)
    high, low = max(z, z0), min(z, z0)
    upper, upper_slope = _leaving(layer, k0, lam, qa, 1, low)
    lower, lower_slope = _leaving(layer, k0, lam, qb, -1, low)
    g = 2 * _leaving(layer, k0, lam, qa, 1, high)[0] / (upper * lower_slope / lower - upper_slope)
    return np.sum(special.jv(0, lam * r) * g * lam * dlam)


def free_space(k, r, rise):
    """Return Psi, and (E_phi, H_r, H_z) of a unit loop, from the textbook's spherical components."""
    distance = np.hypot(r, rise)
    sin, cos, psi = r / distance, rise / distance, np.exp(1j * k * distance) / distance
    near = (1 / distance - 1j * k) / distance
    radial, polar = 2 * cos * near * psi / (4 * np.pi), sin * (near - k**2) * psi / (4 * np.pi)
    e_phi = Z0 * k * sin * (k + 1j / distance) * psi / (4 * np.pi)
    return psi, (e_phi, radial * sin + polar * cos, radial * cos - polar * sin)


def along_a_step(delta, k0, r):
    """Return van der Pol's closed form for Psi, with source and receiver both on a sharp step."""
    above, below = ((1 - 1j * k * r) * np.exp(1j * k * r) for k in (k0, k0 * math.sqrt(1 + delta)))
    return 2 * (below - above) / (k0**2 * delta * r**3)


def assert_potential(got, want, k0, distance, tol=1e-9):
    """Assert the promise of `dipole.potential`."""
    allowed = (tol + 1e-15 * k0 * distance) * np.maximum(np.abs(want), 1 / distance)
    np.testing.assert_array_less(np.abs(got - want) / allowed, 1, err_msg="error, in units of the promise")


def assert_fields(got, want, k0, distance, tol=1e-9):
    """Assert the promise of `dipole.fields`, for a unit moment."""
    got, want = (np.array([e_phi / Z0, h_r, h_z]) for e_phi, h_r, h_z in (got, want))
    size = np.maximum(np.abs(want[0]), np.hypot(np.abs(want[1]), np.abs(want[2])))
    allowed = 10 * (tol + 1e-15 * k0 * distance) * np.maximum(size, k0**2 / (4 * np.pi * distance))
    np.testing.assert_array_less(np.abs(got - want) / allowed, 1, err_msg="error, in units of the promise")
