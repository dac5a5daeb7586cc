"""The dipole: by regime against mpmath, then the differential equation, limits, laws and shapes."""

import math

import numpy as np
import pytest
import truth
from hypothesis import assume, given
from hypothesis import strategies as st
from truth import Z0, assert_fields, assert_potential

from epstein_helpers import EpsteinLayer, dipole

ROWS = truth.frozen("dipole")
ONE_OF_EACH = list({row.regime: row for row in reversed(ROWS)}.values())
LAYER = EpsteinLayer(0.6, 1.5)
MEDIA = {
    "moderate": LAYER,
    "negative": EpsteinLayer(-0.5, 0.8),
    "thick": EpsteinLayer(1.0, 0.04),
    "step": EpsteinLayer(2.0, math.inf),
}
each_medium = pytest.mark.parametrize("layer", MEDIA.values(), ids=MEDIA)
ranges = st.one_of(truth.spread(1e-3, 300), st.just(0.0))
heights = st.one_of(st.floats(-30, 30), st.floats(-1, 1), st.just(0.0))


def assert_row(row, r, z, pick, tol=1e-9):
    """Compute at receivers r and z, and compare the one at index `pick` with a frozen row."""
    job, distance = (row.layer, row.k0, r, z, row.z0), math.hypot(row.r, row.z - row.z0)
    assert_potential(dipole.potential(*job, tol=tol)[pick], row.psi, row.k0, distance, tol)
    got = [part[pick] for part in dipole.fields(*job, tol=tol)]
    assert_fields(got, (row.e_phi, row.h_r, row.h_z), row.k0, distance, tol)


@truth.by_regime(ROWS)
def test_frozen_values(row):
    assert_row(row, row.r, row.z, ())


@pytest.mark.parametrize("tol", [1e-3, 1e-6, 1e-12])
@truth.by_regime(ONE_OF_EACH)
def test_tolerance_is_honoured(row, tol):
    assert_row(row, row.r, row.z, (), tol)


@truth.by_regime(ONE_OF_EACH)
def test_frozen_values_inside_a_map(row):
    r = np.r_[row.r, np.linspace(0.1, 1.7, 6) * (row.r + 1 / row.k0)]
    z = np.r_[row.z, np.linspace(-2, 2, 7) * (abs(row.z) + abs(row.z0))]
    assert_row(row, r, z[:, None], (0, 0))


@pytest.mark.parametrize(
    ("delta", "kappa", "r", "z", "z0"),
    [(0.6, 1.5, 5.0, 4.0, -3.0), (-0.6, 3.0, 2.0, 0.5, 6.0), (2.0, 8.0, 6.0, -7.0, -0.2)],
    ids=["across", "above", "below"],
)
def test_against_the_differential_equation(delta, kappa, r, z, z0):
    job = EpsteinLayer(delta, kappa), 1.0, r, z, z0
    assert_potential(dipole.potential(*job), truth.integrated_potential(*job), 1.0, math.hypot(r, z - z0))


@pytest.mark.parametrize("kappa", [0.05, 2.0, math.inf])
@pytest.mark.parametrize("delta", [0.0, 1e-15, -1e-15])
def test_free_space(delta, kappa):
    r, z = np.array([0, 1e-6, 1e-2, 1, 30, 2e4]), np.c_[[-40, -1, 0, 0.499, 3]]
    job, distance = (EpsteinLayer(delta, kappa), 2.0, r, z, 0.5), np.hypot(r, z - 0.5)
    psi, fields = truth.free_space(2.0, r, z - 0.5)
    assert_potential(dipole.potential(*job), psi, 2.0, distance)
    assert_fields(dipole.fields(*job), fields, 2.0, distance)


@pytest.mark.parametrize("kappa", [1e7, math.inf])
@pytest.mark.parametrize("delta", [-0.8, 0.05, 3.0])
def test_along_a_sharp_step(delta, kappa):
    r = np.geomspace(0.1, 3e3, 9)
    got = dipole.potential(EpsteinLayer(delta, kappa), 1.0, r, 0.0, 0.0)
    assert_potential(got, truth.along_a_step(delta, 1.0, r), 1.0, r)


@each_medium
def test_beside_the_source_the_medium_is_uniform(layer):
    r, z = np.array([1e-6, 0, 1e-6]), 0.7 + np.array([0, 1e-6, -1e-6])
    distance = np.hypot(r, z - 0.7)
    np.testing.assert_allclose(dipole.potential(layer, 1.0, r, z, 0.7) * distance, 1, atol=3e-6)
    got, want = dipole.fields(layer, 1.0, r, z, 0.7), truth.free_space(1.0, r, z - 0.7)[1]
    assert_fields(got, want, 1.0, distance)


@given(truth.layers(0.02), ranges, heights, heights)
def test_reciprocity(layer, r, z, z0):
    distance = math.hypot(r, z - z0)
    assume(distance > 1e-6)
    there, back = dipole.potential(layer, 1.0, r, z, z0), dipole.potential(layer, 1.0, r, z0, z)
    assert_potential(there, back, 1.0, distance, tol=2e-9)


@given(truth.layers(0.02), ranges, heights, heights, st.integers(-24, 14))
def test_upside_down_and_in_other_units(layer, r, z, z0, power):
    distance, unit = math.hypot(r, z - z0), 2.0**power
    assume(distance > 1e-6)
    flipped = EpsteinLayer(-layer.delta / (1 + layer.delta), layer.kappa / unit)
    got = dipole.potential(flipped, math.sqrt(1 + layer.delta) / unit, r * unit, -z * unit, -z0 * unit)
    assert_potential(got * unit, dipole.potential(layer, 1.0, r, z, z0), 1.0, distance, tol=2e-9)


@each_medium
def test_maxwells_equations(layer):
    r, z, step = np.array([2.0, 9.0, 5.0]), np.array([-3.0, 0.4, 1.0]), 0.01
    shifts, stencil = step * np.c_[[-2, -1, 0, 1, 2]], np.array([1, -8, 0, 8, -1]) / (12 * step)

    def sample(r, z):
        e_phi, h_r, h_z = dipole.fields(layer, 1.0, r, z, 1.0, moment=4 * math.pi, tol=1e-11)
        return np.array([dipole.potential(layer, 1.0, r, z, 1.0, tol=1e-11), e_phi / Z0, h_r, h_z])

    along_r = sample(r + shifts, z)
    _, e, h_r, h_z = along_r[:, 2]
    dpsi_dr, de_dr, _, dhz_dr = stencil @ along_r
    _, de_dz, dhr_dz, _ = stencil @ sample(r, z + shifts)
    np.testing.assert_allclose(
        [-dpsi_dr, -de_dz, de_dr + e / r, dhr_dz - dhz_dr],
        [e / 1j, 1j * h_r, 1j * h_z, -1j * layer.permittivity(z) * e],
        rtol=1e-7,
        atol=1e-8,
    )


@pytest.mark.parametrize("name", ["moderate", "negative", "thick"])
def test_the_power_that_the_loop_gives_crosses_every_sphere(name):
    layer, z0 = MEDIA[name], -0.5
    cos, weights = np.polynomial.legendre.leggauss(40)
    sin, radius = np.sqrt(1 - cos**2), np.c_[[1.0, 6.0]]
    e_phi, h_r, h_z = dipole.fields(layer, 1.0, radius * sin, z0 + radius * cos, z0)
    near, far = np.pi * radius**2 * (e_phi * np.conj(h_z * sin - h_r * cos)).real @ weights
    assert far == pytest.approx(near, rel=1e-7)
    # The work done on the loop is w mu0 m Im(H_z)/2, and Im(H_z) is finite at the source.
    work = Z0 / 2 * dipole.fields(layer, 1.0, 0.02, z0, z0, tol=1e-11).h_z.imag
    assert work == pytest.approx(near, rel=3e-4)


@each_medium
def test_grid_scattered_and_single_points_agree(layer):
    r, z = np.array([30.0, 0.0, 1e-3, 900.0, 2.0, 30.0]), np.c_[[4.0, -25.0, 0.0, -1.9]]
    grid = dipole.potential(layer, 1.0, r, z, -2.0)
    mesh = np.broadcast_arrays(r, z)
    distance = np.hypot(r, z + 2)
    assert_potential(dipole.potential(layer, 1.0, *mesh, -2.0), grid, 1.0, distance, tol=2e-9)
    assert_potential(dipole.potential(layer, 1.0, r[:, None], z.T, -2.0).T, grid, 1.0, distance, tol=2e-9)
    some = [3, 0, 2, 1, 3], [1, 4, 0, 3, 2]
    points = mesh[0][some], mesh[1][some]
    singles = [dipole.potential(layer, 1.0, *point, -2.0) for point in zip(*points, strict=True)]
    for got in (np.array(singles), dipole.potential(layer, 1.0, *points, -2.0)):
        assert_potential(got, grid[some], 1.0, distance[some], tol=2e-9)


@each_medium
def test_only_the_pixel_at_the_source_is_not_finite(layer):
    r, z = np.array([0.0, 2.0]), np.c_[[1.0, -3.0]]
    psi, fields = dipole.potential(layer, 1.0, r, z, 1.0), dipole.fields(layer, 1.0, r, z, 1.0)
    for part in (psi, fields.h_z):
        assert np.isfinite(part).tolist() == [[False, True], [True, True]]
    assert_potential(psi[0, 1], dipole.potential(layer, 1.0, 2.0, 1.0, 1.0), 1.0, 2.0, tol=2e-9)
    assert not np.isfinite(dipole.potential(layer, 1.0, 0.0, 1.0, 1.0))


def test_fields_are_proportional_to_the_moment():
    unit, other = (np.array(dipole.fields(LAYER, 1.0, 3.0, 1.0, -1.0, moment=m)) for m in (1.0, -2.5))
    np.testing.assert_allclose(other, -2.5 * unit, rtol=1e-14)


def test_scalars_give_scalars():
    for part in (dipole.potential(LAYER, 1, 2, 3, 0), *dipole.fields(LAYER, 1, 2, 3, 0)):
        assert isinstance(part, complex)


@pytest.mark.parametrize(
    ("r_shape", "z_shape"), [((), (3,)), ((1,), ()), ((2, 1, 3), (4, 1)), ((0,), ()), ((3, 1), (0,))]
)
def test_arguments_broadcast_and_are_left_unchanged(r_shape, z_shape):
    r, z = np.full(r_shape, 2.0), np.full(z_shape, -1.0)
    r.flags.writeable = z.flags.writeable = False
    for part in (dipole.potential(LAYER, 1.0, r, z, 0.5), *dipole.fields(LAYER, 1.0, r, z, 0.5)):
        assert (part.shape, part.dtype) == (np.broadcast_shapes(r_shape, z_shape), complex)
