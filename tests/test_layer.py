"""The medium."""

import dataclasses
import math

import numpy as np
import pytest
import truth
from hypothesis import given
from hypothesis import strategies as st

from epstein_helpers import EpsteinLayer


def test_profile_is_a_hyperbolic_tangent():
    z = np.linspace(-5, 5, 21).reshape(3, 7)
    np.testing.assert_allclose(EpsteinLayer(0.8, 3.0).permittivity(z), 1.4 - 0.4 * np.tanh(1.5 * z), rtol=1e-15)


def test_tangent_at_the_centre_makes_the_step_in_one_thickness():
    layer = EpsteinLayer(0.8, 3.0)
    below, above = layer.permittivity([-1e-5, 1e-5])
    assert (below - above) / 2e-5 * layer.thickness == pytest.approx(0.8, rel=1e-8)


@pytest.mark.parametrize("kappa", [1e7, 1e300, math.inf])
def test_steep_layers_do_not_overflow(kappa):
    assert EpsteinLayer(3, kappa).permittivity([-1e300, -1, 0, 1, 1e300]).tolist() == [4, 4, 2.5, 1, 1]


def test_a_sharp_step_has_no_thickness():
    assert EpsteinLayer(3, math.inf).thickness == 0


def test_a_scalar_gives_a_scalar():
    assert isinstance(EpsteinLayer(1, 1).permittivity(0), float)


def test_a_layer_is_an_immutable_value():
    assert len({EpsteinLayer(1, 2), EpsteinLayer(np.float32(1), 2.0)}) == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        EpsteinLayer(1, 2).delta = -5


@given(truth.layers(1e-3), st.floats(-1e3, 1e3))
def test_profile_is_odd_about_its_centre(layer, z):
    assert layer.permittivity(z) + layer.permittivity(-z) == pytest.approx(2 + layer.delta, rel=1e-15)


@given(truth.spread(1e-3, 1e3))
def test_other_widths_describe_the_same_profile(kappa):
    layer = EpsteinLayer(1, kappa)
    assert layer.permittivity(0.7 * layer.tanh_width) == pytest.approx(1.5 - math.tanh(0.7) / 2, rel=1e-14)
    np.testing.assert_allclose(layer.permittivity(np.array([-0.5, 0.5]) * layer.width_10_90), [1.9, 1.1], rtol=1e-14)
