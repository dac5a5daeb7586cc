"""The geometry of the rays, against a numerical ray tracer, quadrature of Snell's law and plane geometry."""

import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp

from epstein_helpers import EpsteinLayer, rays


def trace(layer, theta, r, z0):
    """Follow rays to the range r. Return their heights, vertical slownesses and optical paths there."""
    index = math.sqrt(layer.permittivity(z0))
    horizontal = index * np.sin(theta)

    def rates(_, state):
        z, w, _ = state.reshape(3, -1)
        gradient = -layer.delta * layer.kappa * (1 - np.tanh(layer.kappa * z / 2) ** 2) / 4
        return (np.array([w, gradient / 2, layer.permittivity(z)]) / horizontal).ravel()

    start = np.concatenate([np.full_like(theta, z0), index * np.cos(theta), np.zeros_like(theta)])
    return solve_ivp(rates, (0, r), start, "DOP853", rtol=1e-12, atol=1e-13).y[:, -1].reshape(3, -1)


@given(st.floats(-0.8, 3), st.floats(1, 60), st.floats(-9, 9), st.floats(-7, 7))
def test_each_eigenray_is_a_ray_that_arrives(delta, r, z, z0):
    layer = EpsteinLayer(delta, 1)
    for ray in rays.eigenrays(layer, r, z, z0):
        height, w, path = trace(layer, ray.launch_angle + np.array([0, -1e-7, 1e-7]), r, z0)
        assert (height[0], path[0]) == pytest.approx((z, ray.optical_path), abs=1e-6)
        assert w[0] == pytest.approx(math.sqrt(layer.permittivity(z)) * math.cos(ray.arrival_angle), abs=1e-7)
        # The power launched between two cones passes through a band of the cylinder of radius r.
        assert abs(ray.amplitude) == pytest.approx((r * abs(height[2] - height[1]) / 2e-7) ** -0.5, rel=1e-3)


@pytest.mark.parametrize(("delta", "z0"), [(1, -4), (-0.5, 4), (0.2, -1)])
def test_as_many_rays_as_a_traced_fan_has(delta, z0):
    layer, r = EpsteinLayer(delta, 1), 70.0
    heights = trace(layer, np.linspace(0.4, math.pi - 0.4, 3000), r, z0)[0]
    levels = np.linspace(-25, 25, 26)
    counts = [np.count_nonzero(np.diff(heights > z)) for z in levels]
    assert [len(rays.eigenrays(layer, r, z, z0)) for z in levels] == counts
    assert set(counts) == {1, 3}


def quadrature(layer, turn, z, z0):
    """Return the range and the optical path of the ray that turns at a given height, in 30 digits."""
    delta, kappa, turn = map(mp.mpf, (layer.delta, layer.kappa, turn))
    c = 1 + delta / (1 + mp.exp(kappa * turn))

    def leg(end, power):
        def integrand(s):
            height = turn - s * s
            w2 = -delta * mp.expm1(-kappa * s * s) / (1 + mp.exp(kappa * height)) / (1 + mp.exp(-kappa * turn))
            return 2 * s * (c + w2) ** power / mp.sqrt(w2)

        top = mp.sqrt(turn - end)
        knots = [s / mp.sqrt(kappa) for s in (0, 1, 2, 3, 4, 5, 6, 8, 12)]
        return mp.quad(integrand, [*(s for s in knots if s < top), top], method="gauss-legendre")

    return mp.sqrt(c) * (leg(z, 0) + leg(z0, 0)), leg(z, 1) + leg(z0, 1)


@pytest.mark.parametrize(
    ("delta", "kappa", "turn", "z", "z0"),
    [
        pytest.param(4e-5, 0.08, 20, -300, -150, id="troposphere"),
        pytest.param(4e-5, 0.08, 250, -300, -150, id="next to the limiting ray"),
        pytest.param(1e-12, 1, -1, -5, -5, id="tiny step"),
        pytest.param(0.5, 1, -3, -3e4, -2e4, id="far below"),
        pytest.param(0.5, 1, 25.001, 25, 25, id="level, far above"),
        pytest.param(0.5, 1, -20 + 1e-6, -20, -20, id="level, far below"),
        pytest.param(0.5, 1, 1 + 1e-9, 1, -2, id="just turned"),
    ],
)
def test_turned_rays_by_quadrature(delta, kappa, turn, z, z0):
    layer = EpsteinLayer(delta, kappa)
    with mp.workdps(30):
        r, path = map(float, quadrature(layer, turn, z, z0))
    ray = min(
        (ray for ray in rays.eigenrays(layer, r, z, z0) if ray.turning_height is not None),
        key=lambda ray: abs(ray.turning_height - turn),
    )
    assert ray.optical_path == pytest.approx(path, rel=1e-14)
    assert ray.turning_height == pytest.approx(turn, rel=1e-9)


@pytest.mark.parametrize("c", [0, 0.5, 1 - 1e-4, 1 - 1e-13, 1, 1 + 1e-13, 1.01])
@pytest.mark.parametrize(("z", "z0"), [(2, -3), (-3, 2), (1, 1 + 1e-9)])
def test_direct_rays_on_both_sides_of_the_limiting_one(c, z, z0):
    layer = EpsteinLayer(0.5, 1)
    run, path = (
        abs(quad(lambda h, n=n: layer.permittivity(h) ** n / math.sqrt(layer.permittivity(h) - c), z0, z)[0])
        for n in (0, 1)
    )
    (ray,) = rays.eigenrays(layer, math.sqrt(c) * run, z, z0)
    assert ray.optical_path == pytest.approx(path, rel=1e-12, abs=0)
    assert ray.turning_height is None


@pytest.mark.parametrize(("delta", "z", "z0"), [(1, -6, -4), (4e-5, -24, -12), (-0.3, 9, 9), (0.1, -1000, 0)])
def test_rays_appear_in_pairs_a_hair_from_each_branch(delta, z, z0):
    layer = EpsteinLayer(delta, 1)
    for edge, inward in zip(rays.caustic(layer, z, z0), (1, -1), strict=True):
        assert len(rays.eigenrays(layer, edge * (1 - inward * 1e-12), z, z0)) == 1
        # Only at a true extremum does the amplitude go as the -1/4 power of the distance.
        close, closer = (rays.eigenrays(layer, edge * (1 + inward * d), z, z0) for d in (1e-7, 1e-11))
        assert len(close) == len(closer) == 3
        growth = max(abs(ray.amplitude) for ray in closer) / max(abs(ray.amplitude) for ray in close)
        assert growth == pytest.approx(10, rel=5e-3)


def test_the_caustic_is_the_envelope_of_traced_rays():
    layer = EpsteinLayer(1, 1)
    heights = trace(layer, np.linspace(0.82, 1.7, 2000), 30.0, -4)[0]
    lowest, highest = heights[1:-1][np.diff(np.diff(heights) > 0)]
    assert rays.caustic(layer, lowest, -4).near == pytest.approx(30, abs=1e-4)
    assert rays.caustic(layer, highest, -4).far == pytest.approx(30, abs=1e-4)


@pytest.mark.parametrize(("delta", "z0"), [(1, -4), (1e-4, 0), (-0.5, 7), (1e4, -2)])
def test_the_branches_meet_at_the_cusp(delta, z0):
    layer = EpsteinLayer(delta, 1)
    tip = rays.cusp(layer, z0)
    near, far = rays.caustic(layer, tip.z + np.sign(delta) * np.array([-1e-4, -4e-4, 1e-4]), z0)
    assert near[0] == pytest.approx(tip.r, rel=1e-3)
    assert (far - near)[1] / (far - near)[0] == pytest.approx(8, rel=1e-2)
    assert np.isnan([near[2], far[2]]).all()


@pytest.mark.parametrize("kappa", [1e15, 1e300, math.inf])
def test_a_sharp_step_gives_the_direct_the_mirrored_and_the_lateral_ray(kappa):
    lateral, straight, mirrored = rays.eigenrays(EpsteinLayer(1, kappa), 10, -1, -2)
    paths = [ray.optical_path for ray in (lateral, straight, mirrored)]
    assert paths == pytest.approx([13, math.sqrt(2 * 101), math.sqrt(2 * 109)], rel=1e-12)
    amplitudes = [ray.amplitude for ray in (lateral, straight, mirrored)]
    assert amplitudes == pytest.approx([0, 101**-0.5, -1j * 109**-0.5], abs=1e-12)


def test_a_sharp_step_refracts_by_snells_law():
    (ray,) = rays.eigenrays(EpsteinLayer(7 / 9, math.inf), 3 + 4, 3, -4)  # sines of 3/5 and 4/5
    assert (ray.optical_path, math.sin(ray.arrival_angle)) == pytest.approx((5 * 4 / 3 + 5, 0.8), rel=1e-13)


@pytest.mark.parametrize(("delta", "z0"), [(0, 0), (1e-300, 0), (1, 30), (1, 800), (1, 1e5), (-0.5, -1e5)])
@pytest.mark.parametrize(("r", "rise"), [(3, 0), (0, 4), (3, 4), (3, 1e-9)])
def test_a_uniform_medium_has_one_straight_ray(delta, z0, r, rise):
    (ray,) = rays.eigenrays(EpsteinLayer(delta, 1), r, z0 + rise, z0)
    distance = math.hypot(r, rise)
    assert ray.optical_path == pytest.approx(distance * math.sqrt(1 + min(delta, 0)), rel=1e-12)
    assert ray.amplitude == pytest.approx(1 / distance, rel=1e-10)


@pytest.mark.parametrize(("delta", "z0"), [(1, -4), (-0.5, 4), (1, 2)])
def test_crossings_and_turning_heights_lie_on_traced_rays(delta, z0):
    layer, theta = EpsteinLayer(delta, 1), np.linspace(0.3, 2.9, 40)
    z, w, _ = trace(layer, theta, 25.0, z0)
    has_turned, found = w * np.cos(theta) < 0, rays.crossings(layer, theta, z, z0)
    assert has_turned.any()
    assert np.where(has_turned, found.turned, found.direct) == pytest.approx(25, abs=1e-7)
    turn, c = rays.turning_height(layer, theta, z0), layer.permittivity(z0) * np.sin(theta) ** 2
    turns = (c > min(1, 1 + delta)) & (delta * np.cos(theta) > 0)
    assert (np.isfinite(turn) == turns).all()
    assert np.isnan(found.turned[~turns]).all()
    assert layer.permittivity(turn[turns]) == pytest.approx(c[turns], rel=1e-13)


@pytest.mark.parametrize("z", [-30, -1, -1 + 1e-12, 0, 4])
@pytest.mark.parametrize("delta", [1e-6, -1e-6])
def test_the_first_order_path_errs_in_second_order(delta, z):
    layer = EpsteinLayer(delta, 1)
    (ray,) = rays.eigenrays(layer, 5, z, -1)
    assert abs(rays.first_order_path(layer, 5, z, -1) - ray.optical_path) < 10 * delta**2


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda layer: rays.eigenrays(layer, 0, 1, 1), ValueError, "at the source"),
        (lambda layer: rays.eigenrays(layer, -1, 1, 0), ValueError, "r must"),
        (lambda layer: rays.eigenrays(layer, [1, 2], 1, 0), TypeError, "r must be a single"),
        (lambda layer: rays.crossings(layer, 45, 1, 0), ValueError, "not degrees"),
        (lambda layer: rays.caustic(layer, math.nan, 0), ValueError, "z must"),
        (lambda layer: rays.cusp(layer.delta, 0), TypeError, "layer must"),
        (lambda layer: rays.potential(layer, 0, 1, 1, 0), ValueError, "k0 must"),
        (lambda layer: rays.potential(layer, 1, 1, 1, 0, uniform="no"), TypeError, "uniform must"),
    ],
)
def test_bad_input(call, error, words):
    with pytest.raises(error, match=words):
        call(EpsteinLayer(1, 1))
