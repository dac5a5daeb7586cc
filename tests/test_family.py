"""The whole family (44), against direct integration, conservation of energy and textbook cases."""

import math

import numpy as np
import pytest
import truth
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from epstein_helpers import EpsteinLayer, family, plane_wave

ANGLES = np.array([0, 0.4, 0.9, 1.3, 1.55])
SIDES = st.sampled_from(["below", "above"])


def profile(delta, kappa, m, z):
    return 1 + delta * (1 - np.tanh(kappa * z / 2)) / 2 + m / np.cosh(kappa * z / 2) ** 2


def integrated(delta, kappa, m, up):
    """Return R and D for k0 = 1, with x measured along the incident wave's vertical direction."""
    near, far = (1 + delta, 1)[::up]
    square = near * np.sin(ANGLES) ** 2
    q_near, q_far, end = np.sqrt(near - square), np.sqrt(far - square + 0j), 36 / kappa

    def equation(x, state):
        return np.r_[state[5:], (square - profile(delta, kappa, m, up * x)) * state[:5]]

    state = solve_ivp(equation, (end, -end), np.r_[np.ones(5), 1j * q_far], "DOP853", rtol=1e-12, atol=1e-30).y[:, -1]
    value, slope = state.reshape(2, 5) * np.exp(1j * q_far * end)
    incident = (value + slope / (1j * q_near)) / 2 * np.exp(1j * q_near * end)
    return (value - slope / (1j * q_near)) / 2 * np.exp(-1j * q_near * end) / incident, 1 / incident


def test_permittivity_is_a_step_plus_a_squared_secant():
    z = np.linspace(-9, 9, 12).reshape(3, 4)
    np.testing.assert_allclose(family.permittivity(EpsteinLayer(0.7, 2), -0.4, z), profile(0.7, 2, -0.4, z), 1e-14)


@pytest.mark.parametrize("incidence", ["below", "above"])
@pytest.mark.parametrize(
    ("delta", "kappa", "m"),
    [(0, 2, 0.8), (0, 2, -0.25), (0, 1.5, -2), (1.5, 2, 2), (-0.6, 3, -0.1), (0.5, 0.7, -0.5), (1, 50, 3)],
    ids=["ridge", "double root", "plasma", "step and ridge", "shallow", "thick", "thin"],
)
def test_coefficients_agree_with_direct_integration(delta, kappa, m, incidence):
    got = family.coefficients(EpsteinLayer(delta, kappa), m, 1, ANGLES, incidence)
    np.testing.assert_allclose(got, integrated(delta, kappa, m, 1 if incidence == "below" else -1), 1e-9, 1e-10)


@pytest.mark.parametrize("n", [0, 1, 2, 7, 100])
def test_reflectionless_members_only_delay_the_wave(n):
    theta = np.r_[ANGLES, math.pi / 2]
    reflection, transmission = family.coefficients(EpsteinLayer(0, 2), n * (n + 1), 1, theta)
    assert not reflection.any()
    q, order = np.cos(theta), np.arange(1, n + 1)[:, None]
    np.testing.assert_allclose(transmission, np.prod((q + 1j * order) / (q - 1j * order), axis=0), 1e-12)


@pytest.mark.parametrize("m", [-3, -0.1, 0.5])
@pytest.mark.parametrize("delta", [0, 1, -0.5])
def test_a_grazing_wave_is_sent_back(delta, m):
    np.testing.assert_allclose(family.coefficients(EpsteinLayer(delta, 2), m, 1, math.pi / 2), [-1, 0], atol=1e-13)


@given(truth.layers(0.02), st.floats(0, math.pi / 2), SIDES)
def test_without_a_ridge_it_is_the_layer(layer, theta, incidence):
    want = plane_wave.coefficients(layer, 1, theta, incidence)
    np.testing.assert_allclose(family.coefficients(layer, 0, 1, theta, incidence), want, 1e-11, 1e-300)


@given(truth.layers(1e-3), st.floats(-3, 3), st.floats(0, 1.5), SIDES)
def test_energy_is_conserved(layer, m, theta, incidence):
    near, far = (1 + layer.delta, 1)[:: 1 if incidence == "below" else -1]
    reflection, transmission = family.coefficients(layer, m, 1, theta, incidence)
    ratio = (far / near - math.sin(theta) ** 2) / math.cos(theta) ** 2
    passed = math.sqrt(ratio) * abs(transmission) ** 2 if ratio > 0 else 0
    assert abs(reflection) ** 2 + passed == pytest.approx(1, abs=1e-13 * max(10, 1 / layer.kappa))


def test_ridges_broadcast_with_angles_and_scalars_give_scalars():
    layer = EpsteinLayer(1, 2)
    table = family.coefficients(layer, [[-1], [2]], 1, ANGLES).reflection
    one = family.coefficients(layer, 2, 1, ANGLES[3]).reflection
    assert table.shape == (2, 5)
    assert isinstance(one, complex)
    assert table[1, 3] == pytest.approx(one, rel=1e-14)


def test_a_ridge_of_no_thickness_does_nothing():
    np.testing.assert_allclose(family.coefficients(EpsteinLayer(3, math.inf), 5, 1, 0), [1 / 3, 4 / 3], 1e-15)


@pytest.mark.parametrize("m", [math.nan, math.inf, 1j, "1", 1e308])
def test_a_bad_ridge_is_named(m):
    with pytest.raises((TypeError, ValueError), match=r"^m "):
        family.coefficients(EpsteinLayer(1, 1), m, 1, 0)
