"""A half-space joined to the layer, against direct integration, Fresnel's formulas and conservation of power."""

import math

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from truth import Z0, _leaving, layers

from epstein_helpers import EpsteinLayer, plane_wave

SIDES = pytest.mark.parametrize("incidence", ["below", "above"])
ANGLES = np.array([0, 0.5, 1.0, 1.3, 1.55, math.pi / 2 - 1e-7, math.pi / 2])


def assert_matches_integration(layer, theta, junction, incidence, offsets=(-2.3, 0.0, 1.7)):
    """Compare everything at k0 = 1, at heights that lie `offsets` beyond the junction."""
    up = 1 if incidence == "below" else -1
    index = math.sqrt(1 + layer.delta / (1 + math.exp(layer.kappa * junction)))
    lam, q0 = index * np.sin(theta), index * np.cos(theta)
    far = np.sqrt((1 if up == 1 else 1 + layer.delta) - lam**2 + 0j)
    value, slope = _leaving(layer, 1.0, lam, far, up, junction)
    incident = (value + up * slope / (1j * q0)) / 2
    reflection = value / incident - 1
    for offset in offsets:
        z = junction + up * offset
        if offset > 0:
            e_x, de_dz = _leaving(layer, 1.0, lam, far, up, z) / incident
        else:
            there, back = np.exp(1j * q0 * offset), reflection * np.exp(-1j * q0 * offset)
            e_x, de_dz = there + back, 1j * up * q0 * (there - back)
        got = plane_wave.half_space(layer, 1.0, theta, junction, z, incidence)
        np.testing.assert_allclose(got.transmission, 1 / incident, rtol=2e-10)
        np.testing.assert_allclose(
            [got.reflection, got.e_x, got.h_y * Z0, got.h_z * Z0],
            [reflection, e_x, de_dz / 1j, -lam * e_x],
            rtol=0,
            atol=1e-10,
        )


@SIDES
@pytest.mark.parametrize("junction", [0.6, 0.0, -0.6])
@pytest.mark.parametrize("delta", [1.5, -0.7])
def test_six_cases(delta, junction, incidence):
    assert_matches_integration(EpsteinLayer(delta, 2.0), ANGLES, junction, incidence)


@SIDES
@pytest.mark.parametrize("junction", [25.0, -25.0])
def test_thick_layer(junction, incidence):
    assert_matches_integration(EpsteinLayer(0.6, 0.1), ANGLES, junction, incidence, offsets=[31.0])


@pytest.mark.parametrize(("delta", "incidence"), [(1.5, "below"), (-0.7, "below"), (1.5, "above")])
def test_junction_far_from_a_thin_layer(delta, incidence):
    junction = -3.0 if incidence == "below" else 3.0
    assert_matches_integration(EpsteinLayer(delta, 30.0), ANGLES, junction, incidence, offsets=[0.5, 2.9, 3.2])


def test_where_the_connection_formula_is_singular():
    layer, junction = EpsteinLayer(3.0, 0.5), 1.0
    lam_squared = 1 + (np.arange(4) * layer.kappa / 2) ** 2  # qa = 0, then the poles
    theta = np.arcsin(np.sqrt(lam_squared / layer.permittivity(junction)))
    assert_matches_integration(layer, theta, junction, "above")


def test_incidence_from_above_has_the_corrected_signs():
    # From above, the monograph's (149) to (152) would give abs(R) = 43.
    layer = EpsteinLayer(1.5, 2.0)
    got = plane_wave.half_space(layer, 1.0, math.asin(math.sqrt(0.3 / layer.permittivity(-0.6))), -0.6, None, "above")
    assert (abs(got.reflection), abs(got.transmission)) == pytest.approx((0.023257, 0.9577), rel=1e-4)


@SIDES
@pytest.mark.parametrize("delta", [3.0, -0.6])
def test_sharp_step(delta, incidence):
    layer, up = EpsteinLayer(delta, math.inf), 1 if incidence == "below" else -1
    back, far = (1 + delta, 1)[::up]
    for distance, near in (1.3, back), (0, 1 + delta / 2), (-1.3, far):
        q0, q = math.sqrt(near) * np.cos(ANGLES), np.sqrt(far - near + near * np.cos(ANGLES) ** 2 + 0j)
        got = plane_wave.half_space(layer, 1.0, ANGLES, -up * distance, up * 2.0, incidence)
        transmission = 2 * q0 / (q0 + q) * np.exp(1j * q0 * distance)
        np.testing.assert_allclose(got.reflection, (q0 - q) / (q0 + q) * np.exp(2j * q0 * distance), atol=1e-13)
        np.testing.assert_allclose([got.transmission, got.e_x], [transmission, transmission * np.exp(2j * q)], 1e-12)


@SIDES
def test_a_distant_junction_gives_the_whole_layer(incidence):
    layer, theta, distance = EpsteinLayer(4e-5, 0.08), math.pi / 2 - np.geomspace(1e-5, 0.05, 300), 900.0
    up = 1 if incidence == "below" else -1
    z = np.linspace(-1000, 1000, 21)[:, None]
    got = plane_wave.half_space(layer, 20.0, theta, -up * distance, z, incidence)
    delay = np.exp(20j * math.sqrt(layer.permittivity(-up * distance)) * np.cos(theta) * distance)
    whole = plane_wave.coefficients(layer, 20.0, theta, incidence)
    np.testing.assert_allclose(got.reflection, whole.reflection * delay**2, atol=1e-11)
    np.testing.assert_allclose(got.transmission, whole.transmission * delay, rtol=1e-10)
    np.testing.assert_allclose(got.e_x, plane_wave.fields(layer, 20.0, theta, z, incidence).e_x * delay, atol=1e-10)


@SIDES
@pytest.mark.parametrize("kappa_h", [-2.0, 0.0, 2.0])
def test_a_very_thick_layer_reflects_from_its_kink_alone(kappa_h, incidence):
    layer = EpsteinLayer(1.0, 1e-3)
    gradient = layer.kappa / (4 * math.cosh(kappa_h / 2) ** 2)
    got = plane_wave.half_space(layer, 1.0, 0.0, kappa_h / layer.kappa, incidence=incidence)
    assert abs(got.reflection) == pytest.approx(gradient / (8 * (1 + 1 / (1 + math.exp(kappa_h))) ** 1.5), rel=1e-5)


@SIDES
@example(layer=EpsteinLayer(-0.5, 7.4), place=-2.2e-308, theta=0.0)
@example(layer=EpsteinLayer(0.0, math.inf), place=-1e-305, theta=0.0)
@given(layer=layers(0.01), place=st.floats(-60, 60), theta=st.floats(0, math.pi / 2))
def test_the_power_that_is_not_reflected_passes_every_height(layer, place, theta, incidence):
    scale, theta = max(1 / layer.kappa, 0.1), np.append(ANGLES, theta)
    z = scale * np.linspace(-70, 70, 15)[:, None]
    got = plane_wave.half_space(layer, 1.0, theta, place * scale, z, incidence)
    flow = (got.e_x * got.h_y.conj()).real * Z0 * (1 if incidence == "below" else -1)
    passed = math.sqrt(layer.permittivity(place * scale)) * np.cos(theta) * (1 - abs(got.reflection) ** 2)
    np.testing.assert_allclose(flow - passed, 0, atol=1e-10)
    assert np.all(abs(got.reflection) < 1 + 1e-10)


def test_shapes():
    layer = EpsteinLayer(1.0, 2.0)
    assert all(isinstance(part, complex) for part in plane_wave.half_space(layer, 1.0, 0.3, 0.5))
    for theta, z, shape in ([0.1, 0.2], np.zeros((3, 1)), (3, 2)), ([], 0.0, (0,)), (0.3, [], (0,)):
        got = plane_wave.half_space(layer, 1.0, theta, 0.5, z)
        assert [np.shape(part) for part in got] == [np.shape(theta)] * 2 + [shape] * 3


@pytest.mark.parametrize(
    "bad",
    [
        {"junction": math.inf},
        {"junction": [0.0, 1.0]},
        {"theta": 30},
        {"z": math.nan},
        {"z": [1.0, 2.0, 3.0]},
        {"k0": 0},
        {"layer": 1.0},
        {"incidence": "left"},
    ],
)
def test_bad_input_is_named(bad):
    good = {"layer": EpsteinLayer(1.0, 2.0), "k0": 1.0, "theta": [0.1, 0.2], "junction": 0.5}
    with pytest.raises((TypeError, ValueError), match=next(iter(bad))):
        plane_wave.half_space(**good | bad)


def test_too_much_work_is_refused():
    with pytest.raises(ValueError, match="limit of work"):
        plane_wave.half_space(EpsteinLayer(1.0, 1e-8), 1.0, 1.5, junction=1e8, incidence="above")
