"""The ray field, against the exact one."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epstein_helpers import AccuracyWarning, EpsteinLayer, dipole, rays

AIR = EpsteinLayer(4e-5, 0.08)


def error(layer, k0, r, z, z0, uniform=False):
    difference = rays.potential(layer, k0, r, z, z0, uniform) - dipole.potential(layer, k0, r, z, z0, tol=1e-7)
    return np.max(abs(difference) * np.hypot(r, z - z0))


@pytest.mark.parametrize(("r", "z"), [(0, 3), (8, 3), (12, -6), (np.linspace(33, 35, 30), -6), (40, 0)])
@pytest.mark.parametrize("up", [1, -1])
def test_the_error_falls_as_one_over_k0(r, z, up):
    layer = EpsteinLayer(1 if up > 0 else -0.5, 1)
    coarse, fine = (error(layer, k0, r, up * z, up * -4) for k0 in (120, 480))
    assert fine < 0.05
    assert coarse / fine == pytest.approx(4, rel=0.2)


@pytest.mark.parametrize(
    ("layer", "k0", "z", "z0"),
    [(AIR, 600, -100, -45), (EpsteinLayer(1, 1), 50, -6, -4), (EpsteinLayer(-0.5, 1), 70, 4, 4)],
)
def test_the_uniform_form_holds_across_both_branches(layer, k0, z, z0):
    near, far = rays.caustic(layer, z, z0)
    hairs = 1 + np.outer([-1, 1], [0, 1e-15, 1e-12, 1e-9, 0.99e-7, 1.01e-7, 1e-5]).ravel()
    r = np.r_[np.linspace(0.1 * near, 3 * far, 300), near * hairs, far * hairs]
    assert error(layer, k0, r, z, z0, uniform=True) < 0.05
    for edge in near, far:
        assert error(layer, k0, edge * (1 + np.array([-1e-5, 1e-5])), z, z0) > 3
        envelope = rays.potential(layer, k0, edge * hairs, z, z0, uniform=True) / dipole.potential(
            layer, k0, edge * hairs, z, z0
        )
        assert abs(envelope - envelope[0]).max() < 1e-4


def test_only_the_uniform_form_warns_at_the_cusp():
    tip = rays.cusp(AIR, -45)
    for z in tip.z - 1, tip.z, tip.z + 1:
        with pytest.warns(AccuracyWarning, match="cusp"):
            rays.potential(AIR, 200, tip.r, z, -45, uniform=True)
        rays.potential(AIR, 200, tip.r * 1.001, z, -45)


@given(st.floats(-0.9, 3), st.floats(0.1, 200), st.floats(-20, 20), st.floats(-20, 20))
def test_the_field_is_reciprocal_and_the_sum_of_the_eigenrays(delta, r, z, z0):
    layer = EpsteinLayer(delta, 1)
    total = sum(ray.amplitude * np.exp(7j * ray.optical_path) for ray in rays.eigenrays(layer, r, z, z0))
    assert rays.potential(layer, 7, r, z0, z) == pytest.approx(total, rel=1e-9)


@pytest.mark.parametrize("uniform", [False, True])
def test_arrays_scalars_and_the_source(uniform):
    r, z = np.linspace(0, 2e4, 200), np.linspace(-300, 0, 201)[:, None]  # more than one block
    psi = rays.potential(AIR, 200, r, z, -150, uniform)
    assert np.argwhere(~np.isfinite(psi)).tolist() == [[100, 0]]
    one = rays.potential(AIR, 200, r[-1], z[-1, 0], -150, uniform)
    assert isinstance(one, complex)
    assert one == pytest.approx(psi[-1, -1], rel=1e-9)
    assert rays.potential(AIR, 200, [], 0, 0, uniform).shape == (0,)


@pytest.mark.parametrize("uniform", [False, True])
@pytest.mark.parametrize("delta", [0, 1e-12])
def test_without_a_layer_the_wave_is_spherical(delta, uniform):
    r, z = np.array([0, 1, 30]), np.array([[-2], [0.5], [40]])
    distance = np.hypot(r, z + 1)
    psi = rays.potential(EpsteinLayer(delta, 1), 3, r, z, -1, uniform)
    assert psi == pytest.approx(np.exp(3j * distance) / distance, rel=1e-9)


def test_rays_interfere_rightly_where_k0_r_is_beyond_the_digits_of_a_double():
    # In the grazing limit, stretching the range by s and dividing delta by s^2 leaves the pattern alone.
    r, s = np.linspace(9e4, 1.3e5, 40), 1e4
    pattern = abs(rays.potential(EpsteinLayer(4e-5 / s**2, 0.08), 2e3 * s, r * s, -150, -150)) * r * s
    assert pattern == pytest.approx(abs(dipole.potential(AIR, 2e3, r, -150, -150)) * r, abs=0.05)
    assert math.isfinite(abs(rays.potential(EpsteinLayer(0.5, 2), 6, 1e13, 1e13, -1)))
