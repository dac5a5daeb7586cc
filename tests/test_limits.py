"""The approximations, against the differential equation, quadrature and mpmath."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from truth import integrated_plane_wave, layers, spread

from epstein_helpers import AccuracyWarning, EpsteinLayer, limits, reference
from epstein_helpers.figures.limits import Validity

FORMULAS = [limits.born, limits.fresnel, limits.thin_layer, limits.wkb, limits.thick_layer]
SIDES = ["below", "above"]
both_sides = pytest.mark.parametrize("incidence", SIDES)


def errors(formula, layer, theta, incidence="below", **more):
    """Return the relative errors of R and D at k0 = 1."""
    exact = reference.coefficients(layer, 1, theta, incidence)
    return np.abs(np.divide(formula(layer, 1, theta, incidence, **more), exact) - 1)


@both_sides
def test_born_is_the_slope_of_the_integrated_wave_at_no_layer(incidence):
    theta, step = np.array([0.0, 0.6, 1.2]), 1e-4
    pair = EpsteinLayer(step, 3), EpsteinLayer(-step, 3)
    true = np.subtract(*(integrated_plane_wave(layer, 1, theta, 0, incidence)[:2] for layer in pair))
    np.testing.assert_allclose(np.subtract(*(limits.born(layer, 1, theta, incidence) for layer in pair)), true, 1e-5)


@both_sides
@pytest.mark.parametrize("delta", [1.5, -0.6])
def test_fresnel_keeps_the_field_and_its_slope_continuous(delta, incidence):
    theta = np.linspace(0, 1.5, 16)
    near, far = (1 + delta, 1) if incidence == "below" else (1, 1 + delta)
    r, d = limits.fresnel(EpsteinLayer(delta, 0.1), 2, theta, incidence)
    np.testing.assert_allclose(1 + r, d, 1e-13)
    slope = np.sqrt(far - near * np.sin(theta) ** 2 + 0j) * d
    np.testing.assert_allclose(math.sqrt(near) * np.cos(theta) * (1 - r), slope, 1e-12)


@both_sides
@pytest.mark.parametrize("theta", [0.3, 1.1])
@pytest.mark.parametrize(("order", "power"), [(0, 2), (1, 2), (2, 3), (3, 4), (4, 5)])
def test_the_error_of_the_series_is_its_next_term(order, power, theta, incidence):
    coarse, fine = (errors(limits.thin_layer, EpsteinLayer(1.5, k), theta, incidence, order=order) for k in (100, 200))
    np.testing.assert_allclose(np.log2(coarse / fine), power, atol=0.1)


@given(layers(1), st.floats(0, 1.57), st.sampled_from(SIDES), st.floats(0.01, 0.75))
def test_the_series_converges_inside_its_radius(layer, theta, incidence, share):
    layer = EpsteinLayer(layer.delta, 1 / (share * limits.thin_layer_radius(layer, 1, theta, incidence)))
    exact = reference.coefficients(layer, 1, theta, incidence)
    np.testing.assert_allclose(limits.thin_layer(layer, 1, theta, incidence, order=140), exact, 1e-11)


@pytest.mark.parametrize(("theta", "incidence"), [(0.2, "below"), (0.8, "below"), (1.4, "below"), (1.4, "above")])
def test_the_radius_is_sharp(theta, incidence):
    radius = limits.thin_layer_radius(EpsteinLayer(1.5, 1), 1, theta, incidence)
    inside, outside = (EpsteinLayer(1.5, 1 / (share * radius)) for share in (0.9, 1.1))
    assert errors(limits.thin_layer, inside, theta, incidence, order=300).max() < 1e-10
    with pytest.warns(AccuracyWarning, match="diverges at 1 of 1 angles") as caught:
        assert errors(limits.thin_layer, outside, theta, incidence, order=300)[0] > 1e8
    assert [warning.filename for warning in caught] == [__file__]


def test_the_series_leaves_the_precision_of_mpmath_alone():
    before = mpmath.mp.prec
    limits.thin_layer(EpsteinLayer(1, 100), 1, 0, order=17)
    assert mpmath.mp.prec == before


def test_wkb_is_the_phase_integral():
    layer, depth = EpsteinLayer(1.5, 0.7), 60

    def q(z, theta):
        return math.sqrt(max(layer.permittivity(z) - 2.5 * math.sin(theta) ** 2, 0))

    below, above = q(-depth, 0.4), q(depth, 0.4)
    across = quad(q, -depth, depth, (0.4,), epsabs=1e-11)[0] - (below + above) * depth
    assert limits.wkb(layer, 1, 0.4) == (0, pytest.approx(math.sqrt(below / above) * np.exp(1j * across), 1e-8))
    turning = math.log(1.5 / (2.5 * math.sin(1.0) ** 2 - 1) - 1) / layer.kappa
    up = quad(q, -depth, turning, (1.0,), epsabs=1e-11)[0] - q(-depth, 1.0) * depth
    assert limits.wkb(layer, 1, 1.0).reflection == pytest.approx(-1j * np.exp(2j * up), 1e-7)


@both_sides
@pytest.mark.parametrize("delta", [1.5, -0.6, 0.01])
@pytest.mark.parametrize("theta", [0.2, 1.3])
def test_the_errors_for_a_thick_layer_fall_with_kappa(delta, theta, incidence):
    coarse, fine = (errors(limits.thick_layer, EpsteinLayer(delta, k), theta, incidence) for k in (0.04, 0.02))
    np.testing.assert_allclose(coarse / fine, 2, 0.02)
    assert fine.max() < 0.02


@given(spread(1e-6, 1e-3), spread(300, 1e4), st.floats(2, 20))
def test_a_thick_layer_in_the_air_has_the_right_modulus(delta, ratio, beyond):
    layer, theta = EpsteinLayer(delta, 1 / ratio), math.pi / 2 - math.hypot(math.sqrt(delta), beyond / ratio)
    exact = reference.coefficients(layer, 1, theta).reflection
    assert abs(limits.thick_layer(layer, 1, theta).reflection / exact) == pytest.approx(1, 1e-9)


@both_sides
@pytest.mark.parametrize("formula", FORMULAS)
def test_no_layer_does_nothing(formula, incidence):
    r, d = formula(EpsteinLayer(0, 5), 1, [0, 1, math.pi / 2], incidence)
    np.testing.assert_array_equal(r, 0)
    np.testing.assert_allclose(d, 1, 1e-14)


@given(layers(1e-4), st.sampled_from(SIDES))
def test_every_angle_gives_a_number(layer, incidence):
    critical = math.asin(min(1 + layer.delta, 1 / (1 + layer.delta)) ** 0.5)
    for formula in limits.born, limits.fresnel, limits.wkb, limits.thick_layer:
        r, d = formula(layer, 1, [0, 0.7, critical, math.pi / 2], incidence)
        assert np.isfinite(r).all()
        assert not np.isnan(np.abs(d)).any()


@pytest.mark.parametrize("formula", [*FORMULAS, limits.thin_layer_radius])
def test_shapes_and_bad_arguments(formula):
    layer = EpsteinLayer(1, 50)
    for shape in (), (0,), (2, 3):
        result = formula(layer, 1, np.full(shape, 0.3))
        for part in result if isinstance(result, tuple) else [result]:
            assert part.shape == shape
            assert np.isscalar(part) == (shape == ())
    for name, arguments in {
        "layer": (1, 1, 0),
        "k0": (layer, -1, 0),
        "theta": (layer, 1, 30),
        "incidence": (layer, 1, 0, "left"),
    }.items():
        with pytest.raises((TypeError, ValueError), match=f"^{name} must"):
            formula(*arguments)


@pytest.mark.parametrize(("order", "error"), [(-1, ValueError), (501, ValueError), (2.0, TypeError), (True, TypeError)])
def test_a_bad_order(order, error):
    with pytest.raises(error, match="order must be a whole number"):
        limits.thin_layer(EpsteinLayer(1, 50), 1, 0, order=order)


@pytest.mark.filterwarnings("ignore::epstein_helpers.AccuracyWarning")
@both_sides
def test_the_map_shows_the_errors_of_the_public_formulas(incidence):
    data = Validity(delta=4e-5, incidence=incidence).data
    for row, column in (60, 150), (110, 100), (130, 60):
        layer = EpsteinLayer(4e-5, 1 / data["k₀/κ"][row, 0])
        theta = math.pi / 2 - data["grazing angle (mrad)"][column] / 1e3
        for name, formula in zip(["Born", "Fresnel", "series", "WKB", "thick layer"], FORMULAS, strict=True):
            true = errors(formula, layer, theta, incidence)[0]
            assert data[f"relative error, {name}"][row, column] == pytest.approx(true, 1e-6)
