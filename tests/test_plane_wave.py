"""Plane waves: by regime against mpmath, then the differential equation, limits, laws and shapes."""

import math

import numpy as np
import pytest
import truth
from hypothesis import given
from hypothesis import strategies as st
from truth import Z0

from epstein_helpers import EpsteinLayer, plane_wave, reference

ROWS = truth.frozen("plane_wave")
LAYER = EpsteinLayer(0.6, 1.5)
SIDES = ("below", "above")
both_sides = pytest.mark.parametrize("incidence", SIDES)
angles = st.floats(0, math.pi / 2)


def wavenumbers(layer, k0, theta, incidence):
    """Return the vertical wavenumbers on the side that the wave comes from, and on the other."""
    eps, change = (1 + layer.delta, -layer.delta) if incidence == "below" else (1, layer.delta)
    near = k0 * math.sqrt(eps) * np.cos(theta)
    return near, np.sqrt(near**2 + k0**2 * change + 0j)


def assert_coefficients(layer, k0, theta, incidence, want):
    """Assert the promise, which excuses what the rounding of theta does."""
    got, want = np.array(plane_wave.coefficients(layer, k0, theta, incidence)), np.array(want)
    moved = reference.coefficients(layer, k0, max(theta - 2 * math.ulp(theta), 0), incidence)
    huge = np.isinf(want)
    assert np.isinf(got[huge]).all()
    got, want, moved = got[~huge], want[~huge], np.array(moved)[~huge]
    allowed = 1e-14 * max(1, k0 / layer.kappa) * np.abs(want) + np.abs(moved - want) + 1e-307
    np.testing.assert_array_less(np.abs(got - want) / allowed, 1, err_msg="error, in units of the promise")


@truth.by_regime(ROWS)
def test_frozen_values(row):
    assert_coefficients(row.layer, row.k0, row.theta, row.incidence, (row.reflection, row.transmission))
    got = plane_wave.fields(row.layer, row.k0, row.theta, row.z, row.incidence)
    got, want = np.multiply([got, (row.e_x, row.h_y, row.h_z)], [1, Z0, Z0])
    phase = 1 + row.k0 / row.kappa + row.k0 * abs(row.z) / 10
    np.testing.assert_allclose(got, want, rtol=0, atol=1e-13 * phase * np.abs(want).max() + 1e-300)


@given(truth.layers(1 / 200), angles, st.sampled_from(SIDES))
def test_coefficients_agree_with_mpmath(layer, theta, incidence):
    assert_coefficients(layer, 1.0, theta, incidence, reference.coefficients(layer, 1.0, theta, incidence))


@both_sides
@pytest.mark.parametrize(
    ("delta", "kappa", "z"),
    [(0.6, 1.5, -0.4), (3.0, 20.0, 0.03), (-0.7, 1.0, 2.0), (0.2, 0.25, -3.0)],
    ids=["moderate", "thin", "negative", "thick"],
)
def test_against_the_differential_equation(delta, kappa, z, incidence):
    wave = EpsteinLayer(delta, kappa), 1.0, np.array([0.0, 0.5, 1.0, 1.45])
    got = *plane_wave.coefficients(*wave, incidence), *plane_wave.fields(*wave, z, incidence)
    np.testing.assert_allclose(got, truth.integrated_plane_wave(*wave, z, incidence), rtol=1e-9, atol=1e-11)


@both_sides
@pytest.mark.parametrize("kappa", [1e7, math.inf])
def test_a_sharp_step_gives_fresnels_formulas(kappa, incidence):
    layer, theta = EpsteinLayer(1.25, kappa), np.linspace(0, math.pi / 2, 12)
    near, far = wavenumbers(layer, 1.0, theta, incidence)
    want = (near - far) / (near + far), 2 * near / (near + far)
    np.testing.assert_allclose(plane_wave.coefficients(layer, 1.0, theta, incidence), want, rtol=1e-12)


@both_sides
@pytest.mark.parametrize("kappa", [0.01, 2.0, math.inf])
def test_free_space_lets_the_wave_pass(kappa, incidence):
    wave, up = (
        (EpsteinLayer(0.0, kappa), 2.0, np.linspace(0, math.pi / 2, 5)),
        1 if incidence == "below" else -1,
    )
    z, theta = np.array([[-30.0], [0.0], [4.0]]), wave[2]
    reflection, transmission = plane_wave.coefficients(*wave, incidence)
    assert not reflection.any()
    np.testing.assert_allclose(transmission, 1, rtol=2e-12)
    e_x = np.exp(2j * up * np.cos(theta) * z)
    want = e_x, up * np.cos(theta) * e_x / Z0, -np.sin(theta) * e_x / Z0
    np.testing.assert_allclose(plane_wave.fields(*wave, z, incidence), want, rtol=1e-11, atol=1e-16)


@given(truth.layers(1 / 200), angles, st.sampled_from(SIDES))
def test_energy_flux_is_the_same_at_every_height(layer, theta, incidence):
    near, _ = wavenumbers(layer, 1.0, theta, incidence)
    reflection, _ = plane_wave.coefficients(layer, 1.0, theta, incidence)
    z = np.array([-1e4, -8, -1, -0.01, 0, 0.3, 2, 40, 1e4]) * (layer.thickness + 0.1)
    e_x, h_y, h_z = plane_wave.fields(layer, 1.0, theta, z, incidence)
    assert np.isfinite([e_x, h_y, h_z]).all()
    flux = Z0 * (e_x * h_y.conj()).real * (1 if incidence == "below" else -1)
    np.testing.assert_allclose(flux, near * (1 - abs(reflection) ** 2), rtol=0, atol=1e-10 * near)


@given(truth.spread(1e-3, 3), truth.spread(0.02, 1e3), st.floats(0, 1.4))
def test_transmission_is_reciprocal_and_conserves_energy(delta, kappa, theta):
    layer = EpsteinLayer(delta, kappa)
    qa, qb = wavenumbers(layer, 1.0, theta, "above")
    down = plane_wave.coefficients(layer, 1.0, theta, "above")
    up = plane_wave.coefficients(layer, 1.0, math.atan2(math.sin(theta), qb.real), "below")
    assert down.transmission / qa == pytest.approx(up.transmission / qb, rel=1e-10)
    assert abs(down.reflection) ** 2 + qb.real / qa * abs(down.transmission) ** 2 == pytest.approx(1, abs=1e-11)


@pytest.mark.parametrize(("theta", "size"), [(0.7, math.inf), (1.5, 0)])
def test_fields_stay_finite_where_the_coefficient_leaves_the_range_of_a_double(theta, size):
    wave = EpsteinLayer(3.0, 1e-3), 1.0, theta
    reflection, transmission = plane_wave.coefficients(*wave)
    assert abs(reflection) == pytest.approx(1, abs=1e-10)
    assert abs(transmission) == abs(reference.coefficients(*wave).transmission) == size
    e_x = plane_wave.fields(*wave, np.linspace(-2e4, 2e4, 41)).e_x
    assert 1 < np.abs(e_x).max() < 10
    assert abs(e_x[-1]) == 0


@both_sides
def test_maxwells_equations(incidence):
    k0, theta, step = 2.0, 1.0, 1e-5
    z = np.linspace(-3, 3, 13)
    before, (e_x, h_y, h_z), after = (
        np.array(plane_wave.fields(LAYER, k0, theta, z + shift, incidence)) for shift in (-step, 0, step)
    )
    de_dz, dh_dz, _ = (after - before) / (2 * step)
    d_dy = 1j * k0 * math.sin(theta) * math.sqrt(1.6 if incidence == "below" else 1)
    np.testing.assert_allclose([de_dz, -d_dy * e_x], 1j * k0 * Z0 * np.array([h_y, h_z]), rtol=0, atol=1e-8)
    np.testing.assert_allclose(Z0 * (d_dy * h_z - dh_dz), -1j * k0 * LAYER.permittivity(z) * e_x, atol=1e-8)


def test_scalars_give_scalars():
    for part in (*plane_wave.coefficients(LAYER, 1, 0), *plane_wave.fields(LAYER, 1, 0, 2)):
        assert isinstance(part, complex)


@pytest.mark.parametrize("kappa", [0.02, 1.5, math.inf])
def test_a_grid_is_its_points(kappa):
    layer, theta, z = EpsteinLayer(0.6, kappa), [1.2, 0.0, 0.5, 1.2], [40.0, -0.5, 0.0, -90.0, -0.5]
    grid = plane_wave.fields(layer, 1.0, np.c_[theta], z)
    points = np.array([[plane_wave.fields(layer, 1.0, angle, height) for height in z] for angle in theta])
    np.testing.assert_allclose(np.stack(grid, axis=-1), points, rtol=1e-10, atol=1e-100)


def test_empty_arrays_keep_their_shape():
    assert [part.shape for part in plane_wave.coefficients(LAYER, 1.0, [])] == [(0,)] * 2
    assert [part.shape for part in plane_wave.fields(LAYER, 1.0, np.zeros((3, 1)), [])] == [(3, 0)] * 3
