"""The four waves, against direct integration and against their definitions in mpmath."""

import math

import mpmath
import numpy as np
import pytest
import truth
from hypothesis import given
from hypothesis import strategies as st

from epstein_helpers import AccuracyWarning, EpsteinLayer, waves

KINDS = ["A+", "A-", "B+", "B-"]


def defined(layer, lam, z, kind):
    """Return W and W' for k0 = 1 from the hypergeometric function itself."""
    side, sign = (1 if kind[0] == "A" else -1), (1 if kind in ("A+", "B-") else -1)
    with mpmath.workdps(40):
        roots = [
            1j * mpmath.sqrt(mpmath.mpf(1) + step - mpmath.mpf(lam) ** 2) / layer.kappa for step in (0, layer.delta)
        ]
        a, b = sign * roots[::side][0], roots[::side][1]
        x = side * layer.kappa * mpmath.mpf(z)
        v, p, q, c = -mpmath.exp(-x), -a - b, b - a, 1 - 2 * a
        value, rate = mpmath.hyp2f1(p, q, c, v), -v * p * q / c * mpmath.hyp2f1(p + 1, q + 1, c + 1, v)
        return [complex(mpmath.exp(a * x) * w) for w in (value, side * layer.kappa * (a * value + rate))]


def assert_wave(got, want, tol=1e-10):
    assert (np.abs(np.array(got) - want) <= tol * np.abs(want).max(axis=0)).all()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("delta", "kappa", "lam"), [(1.5, 2, 0.5), (-0.5, 1, 0.2), (3, 0.15, 0.9)])
def test_travelling_waves_agree_with_direct_integration(delta, kappa, lam, kind):
    layer, side = EpsteinLayer(delta, kappa), 1 if kind[0] == "A" else -1
    q = math.sqrt(1 + (delta if side < 0 else 0) - lam**2) * (1 if kind in ("A+", "B-") else -1)
    z = -side * 1.5 / kappa
    want = truth._leaving(layer, 1, np.array([lam]), np.array([q]), side, z)[:, 0]
    assert_wave(waves.wave(layer, 1, lam, z, kind), want)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("delta", "kappa", "lam"),
    [
        pytest.param(1.5, 2, 1.3, id="total reflection"),
        pytest.param(-0.6, 0.7, 0.8, id="negative step"),
        pytest.param(1.5, 0.9, 2.4, id="evanescent"),
        pytest.param(3, 0.03, 1.4, id="thick total reflection"),
        pytest.param(3, 0.03, 2.1, id="thick evanescent"),
        pytest.param(3, 0.8, 1, id="grazing above"),
        pytest.param(3, 0.07, 2, id="thick grazing below"),
        pytest.param(3, 0.8, 1 + 1e-13, id="nearly grazing"),
        pytest.param(1e-9, 0.7, 1.2, id="weak"),
        pytest.param(2, 1e6, 1.2, id="thin"),
    ],
)
def test_waves_agree_with_their_definitions(delta, kappa, lam, kind):
    layer = EpsteinLayer(delta, kappa)
    z = np.array([-45, -3, -0.4, 0, 0.3, 2, 45] if kappa > 0.5 else [-4, -0.4, 0, 0.3, 4]) / kappa
    assert_wave(waves.wave(layer, 1, lam, z, kind), np.transpose([defined(layer, lam, x, kind) for x in z]))


@pytest.mark.parametrize("kappa", [1.5, 0.5, 0.125, 0.5 + 1e-9])
def test_a_leaving_wave_is_unharmed_by_the_poles_of_the_other_side(kappa):
    layer, z = EpsteinLayer(3, kappa), np.array([-1, 0.5, 3, 50]) / kappa  # |qa| = 3/4
    assert_wave(waves.wave(layer, 1, 1.25, z, "B-"), np.transpose([defined(layer, 1.25, x, "B-") for x in z]))


def test_an_arriving_wave_does_not_exist_at_a_pole_and_warns_beside_it():
    with pytest.raises(ValueError, match="A- does not exist"):
        waves.wave(EpsteinLayer(3, 0.5), 1, 1.25, 0, "A-")
    with pytest.warns(AccuracyWarning, match="near a pole"):
        waves.wave(EpsteinLayer(3, 0.5 + 1e-11), 1, 1.25, 0, "A-")


def test_overflow_is_reported_and_spares_the_other_heights():
    layer = EpsteinLayer(1, 2)
    with pytest.warns(AccuracyWarning, match="range of a double at 1 "):
        value, slope = waves.wave(layer, 1, 3, [-1e4, 0.5, 1e4], "A+")
    assert np.isnan(value[0])
    assert value[2] == 0
    assert_wave([value[1], slope[1]], defined(layer, 3, 0.5, "A+"))


def test_a_sharp_step_at_grazing_gives_a_straight_line():
    z = np.array([0.0, 1, 1e6])
    got = waves.wave(EpsteinLayer(4, math.inf), 1, 1, z, "B-")
    assert_wave(got, np.array([1 - 2j * z, -2j + 0 * z]), 1e-14)


@pytest.mark.parametrize(("lam", "rate"), [(0.6, -0.8j), (1, 0), (1.25, 0.75)])
def test_without_a_layer_the_waves_are_exponentials(lam, rate):
    assert_wave(waves.wave(EpsteinLayer(0, 0.5), 1, lam, 2, "A-"), np.exp(2 * rate) * np.array([1, rate]), 1e-15)


@given(truth.layers(1e-3), st.floats(0, 0.99), st.floats(-30, 30))
def test_a_travelling_wave_carries_the_same_power_at_every_height(layer, share, z):
    lam = share * math.sqrt(min(1, 1 + layer.delta))
    value, slope = waves.wave(layer, 1, lam, z, "B+")
    assert (value.conjugate() * slope).imag == pytest.approx(math.sqrt(1 + layer.delta - lam**2), rel=1e-10)


@pytest.mark.parametrize("shape", [(), (0,), (2, 3)])
def test_results_have_the_shape_of_the_heights(shape):
    assert [np.shape(part) for part in waves.wave(EpsteinLayer(1, 1), 1, 0, np.ones(shape), "B+")] == [shape] * 2


@pytest.mark.parametrize(("name", "value"), [("lam", 1j), ("lam", [1, 2]), ("lam", math.nan), ("kind", "up")])
def test_bad_arguments_are_named(name, value):
    with pytest.raises((TypeError, ValueError), match=f"^{name} must"):
        waves.wave(EpsteinLayer(1, 1), **{"k0": 1, "lam": 0, "z": 0, "kind": "A+", name: value})
