"""Sections 2 and 3 of docs/errata.md: the printed form fails, and the corrected one holds.

The judge is direct integration of the wave equation. Numbers quoted on that page are asserted here.
"""

import math

import mpmath as mp
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import gamma as G
from truth import Z0, integrated_plane_wave

from epstein_helpers import EpsteinLayer, plane_wave

LAYER = EpsteinLayer(delta=1.5, kappa=2)  # with k0 = 1
C = 0.3  # (lambda/k0)^2
QA, QB = math.sqrt(1 - C), math.sqrt(2.5 - C)
THETA = math.asin(math.sqrt(C / 2.5))
ALPHA, BETA, GAMMA = 1 + 0.5j * (QB - QA), 1 + 0.5j * (QB + QA), 1 + 1j * QB  # (71)


def integrated(layer=LAYER, theta=THETA, z=0.0):
    return [value[0] for value in integrated_plane_wave(layer, 1, np.array([theta]), z, "below")]


def leaving(side, h):
    """Return W and W' at h, for the wave that leaves upward (side = 1) or downward (-1) with unit amplitude."""
    q = QA if side > 0 else QB
    start = np.exp(20j * q) * np.array([1, 1j * side * q])

    def equation(z, y):
        return [y[1], (C - LAYER.permittivity(z)) * y[0]]

    return solve_ivp(equation, (20 * side, h), start, method="DOP853", rtol=1e-12, atol=1e-14).y[:, -1]


def joined(side, h):
    """Return R and D, referred to the junction, from the continuity of E and its slope there."""
    (value, slope), q = leaving(side, h), side * math.sqrt(LAYER.permittivity(h) - C)
    return np.linalg.solve([[-1, value], [1j * q, slope]], [1, 1j * q])


def test_41_lacks_a_minus_sign():
    printed = G(GAMMA) * G(1 - BETA) * G(ALPHA + 1 - GAMMA) / (G(2 - GAMMA) * G(GAMMA - BETA) * G(ALPHA))
    true = integrated()[0]
    assert printed == pytest.approx(-0.0532 - 0.0333j, abs=1e-4)
    assert abs(printed - true) > 0.1
    assert -printed == pytest.approx(true, abs=1e-10)


def test_powers_of_zeta_are_not_unit_waves():
    z = -0.6

    def downward(base):  # the braces of (146)
        zeta = -math.exp(2 * z)
        series = mp.hyp2f1(ALPHA + 1 - GAMMA, BETA + 1 - GAMMA, 2 - GAMMA, zeta)
        return complex(base ** ((1 - GAMMA) / 2) * (1 - zeta) * series)

    true = leaving(-1, z)[0]
    assert downward(complex(-math.exp(2 * z))) / true == pytest.approx(10.277, abs=1e-3)
    assert downward(math.exp(2 * z)) == pytest.approx(true, abs=1e-9)


def test_h_y_does_not_vanish_at_the_turning_level():
    theta, level, step = math.asin(math.sqrt(1.6 / 2.5)), math.log(1.5 / 0.6 - 1) / 2, 1e-3
    low, at, high = (integrated(theta=theta, z=level + dz)[3] * Z0 for dz in (-step, 0, step))
    assert abs(at) == pytest.approx(0.819, abs=1e-3)
    assert abs(high - low) / (2 * step) < 1e-6  # its slope, the curvature of E, is what vanishes


def test_125_refers_its_phase_to_the_centre():
    h = 0.6
    (value, slope), q = leaving(1, h), math.sqrt(LAYER.permittivity(h) - C)
    # (126) and (127), times w mu.
    determinant = np.exp(-1j * q * h) * (slope / 1j + q * value)
    printed = np.exp(1j * q * h) * (-slope / 1j + q * value) / determinant
    true = joined(1, h)[0]
    assert printed == pytest.approx(-0.0405 + 0.0548j, abs=1e-4)
    assert true == pytest.approx(0.0380 + 0.0565j, abs=1e-4)
    assert printed * np.exp(-2j * q * h) == pytest.approx(true, abs=1e-12)


def test_154_gives_the_reciprocal_of_r():
    h = -0.6
    (value, slope), q = leaving(-1, h), math.sqrt(LAYER.permittivity(h) - C)

    def solved(sign):  # (151) to (154) without their phase factors; the print has sign = -1
        determinant = -slope / 1j + sign * q * value
        return (slope / 1j + sign * q * value) / determinant, 2 * q / determinant

    assert np.abs(solved(-1)) == pytest.approx([43.0, 41.2], abs=0.05)
    assert np.abs(solved(1)) == pytest.approx([0.0233, 0.958], rel=2e-3)
    assert solved(1) == pytest.approx(joined(-1, h), abs=1e-12)
    assert solved(-1)[0] * solved(1)[0] == pytest.approx(1)


def test_163_has_a_term_in_one_over_kappa_that_is_not_there():
    fresnel = (QB - QA) / (QB + QA)
    kappa = np.array([40.0, 80.0])
    true = np.array([integrated(EpsteinLayer(1.5, value))[0] for value in kappa])
    printed = fresnel * (1 - 2j * np.euler_gamma * QB / kappa)
    corrected = fresnel * (1 - 2 * np.pi**2 / 3 * QA * QB / kappa**2)
    errors = np.abs(np.array([printed, [fresnel] * 2, corrected]) - true)
    assert errors[:, 0] == pytest.approx([1.2e-2, 1.4e-3, 4.6e-5], rel=0.02)
    assert errors[:, 0] / errors[:, 1] == pytest.approx([2, 4, 8], rel=0.02)
    assert plane_wave.coefficients(EpsteinLayer(1.5, 40), 1, THETA).reflection == pytest.approx(true[0], abs=1e-10)
