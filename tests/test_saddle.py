"""Eckart's saddle-point formula against its table written out in mpmath, and against the exact field."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import trapezoid
from truth import layers, spread

from epstein_helpers import AccuracyWarning, EpsteinLayer, dipole, saddle
from epstein_helpers.figures import saddle_points

pytestmark = pytest.mark.filterwarnings("error")
TAU = 2 * math.pi


def table(layer, k0, r, z, z0):
    """Return the terms that apply, from the integrals of 4.4.1, with the waves and Gamma factors as first defined."""
    mp = mpmath.MPContext()
    mp.dps = 40
    k0, r, z, z0, delta = (mp.mpf(x) for x in (k0, r, z, z0, layer.delta))
    kappa = mp.mpf(min(layer.kappa, 1e20))
    above = z > 0 or (z == 0 and z0 >= 0)
    k = k0 if above else k0 * mp.sqrt(1 + delta)

    def term(h, share):
        distance = mp.hypot(r, h)
        q = k * h / distance + mp.mpf("1e-25")  # off the poles of Gamma at grazing incidence
        qa, qb = (q, mp.sqrt(q * q + k0**2 * delta)) if above else (mp.sqrt(q * q - k0**2 * delta), q)
        a, b = 1j * qa / kappa, 1j * qb / kappa
        n = mp.gamma(-a - b) * mp.gamma(1 - a - b)

        def wave(own, other, x):
            series = mp.hyp2f1(other - own, -own - other, 1 - 2 * own, -mp.exp(-kappa * x), maxterms=10**5)
            return mp.exp(own * kappa * x) * series

        def echo(own, other):
            return n * mp.gamma(2 * own) * mp.rgamma(-2 * own) * mp.rgamma(own - other) * mp.rgamma(1 + own - other)

        factors = {
            "A+": lambda x: wave(a, b, x),
            "A-": lambda x: wave(-a, b, x),
            "B-": lambda x: wave(b, a, -x),
            "B+": lambda x: wave(-b, a, -x),
            "Ra": lambda: echo(a, b),
            "Rb": lambda: echo(b, a),
            "Da": lambda: n * mp.rgamma(-2 * a) * mp.rgamma(1 - 2 * b),
            "Db": lambda: n * mp.rgamma(-2 * b) * mp.rgamma(1 - 2 * a),
        }
        *constant, at_z, at_z0 = share.split()
        phi = mp.fprod(factors[name]() for name in constant) * factors[at_z](z) * factors[at_z0](z0) / mp.expj(q * h)
        return complex(phi * mp.expj(k * distance) / distance)

    if above and z0 > 0:
        return [term(z + z0, "Ra A+ A+"), term(z - z0, "A+ A-") if z > z0 else term(z0 - z, "A- A+")]  # I to IV
    if above:
        return [term(z, "Da A+ B-")]  # VI, XI
    if z0 >= 0:
        return [term(-z, "Db B- A+")]  # V, XII
    return [term(-z - z0, "Rb B- B-"), term(z - z0, "B+ B-") if z > z0 else term(z0 - z, "B- B+")]  # VII to X


def assert_as_tabled(got, layer, k0, r, z, z0):
    terms, distance = table(layer, k0, r, z, z0), math.hypot(r, abs(z) + abs(z0))
    scale = max(*map(abs, terms), 1e-6 / distance)
    assert abs(got - sum(terms)) <= (1e-9 + 1e-15 * k0 * distance) * scale, (r, z, z0)


REGIMES = {
    "moderate": (EpsteinLayer(0.5, 2), TAU, 1, 1),
    "negative": (EpsteinLayer(-0.7, 3), TAU, 1, 1),
    "sharp": (EpsteinLayer(3, math.inf), TAU, 1, 1),
    "no layer": (EpsteinLayer(0, 1), TAU, 1, 1),
    "thick": (EpsteinLayer(3, 0.2), TAU, 5, 5),
    "thick and negative": (EpsteinLayer(-0.8, 0.3), TAU, 5, 5),
    "troposphere": (EpsteinLayer(4e-5, 0.08), 21, 1e4, 30),
    "thick troposphere": (EpsteinLayer(2e-4, 0.02), 100, 1e4, 100),
}


@pytest.mark.parametrize("z0", [-0.9, 0, 0.9])
@pytest.mark.parametrize("regime", REGIMES)
def test_all_twelve_terms_and_their_borders(regime, z0):
    layer, k0, wide, high = REGIMES[regime]
    r, z = np.array([0, 1.3, 9]) * wide, np.array([-3, -0.9, -0.3, 0, 0.3, 0.9, 3]) * high
    got = saddle.potential(layer, k0, r, z[:, None], z0 * high)
    for (row, column), value in np.ndenumerate(got):
        if r[column] == 0 and z[row] == z0 * high:
            assert np.isnan(value)
        else:
            assert_as_tabled(value, layer, k0, r[column], z[row], z0 * high)


@given(layers(0.03), spread(0.1, 1e4), spread(0.01, 100), spread(0.01, 100), st.sampled_from([-1, 1]), st.booleans())
def test_any_layer(layer, r, z, z0, sign, across):
    z, z0 = sign * z, -sign * z0 if across else sign * z0
    assert_as_tabled(saddle.potential(layer, 1, r, z, z0), layer, 1, r, z, z0)


def test_many_scattered_receivers_in_a_thick_layer():
    layer, rng = EpsteinLayer(3, 0.3), np.random.default_rng(5)
    r, z = rng.uniform(0, 30, 70_000), rng.uniform(0, 300, 70_000)
    got = saddle.potential(layer, TAU, r, z, -2)
    for i in [*np.argsort(z)[:3000:300], -1]:
        assert_as_tabled(got[i], layer, TAU, r[i], z[i], -2)


@pytest.mark.parametrize(
    ("delta", "z0", "degrees"),
    [(0.5, -1, 30), (0.5, -1, 160), (0.5, 1, 60), (0.5, 1, 150), (0.5, 0, 40), (-0.5, 0, 140)],
)
def test_the_relative_error_falls_as_one_over_distance(delta, z0, degrees):
    layer, distance = EpsteinLayer(delta, 8), np.array([300, 1200])
    where = layer, TAU, distance * math.sin(math.radians(degrees)), distance * math.cos(math.radians(degrees)), z0
    for approximate, exact in [
        (saddle.potential(*where), dipole.potential(*where)),
        (saddle.e_phi(*where, moment=-2.5), dipole.fields(*where, moment=-2.5).e_phi),
    ]:
        near, far = abs(approximate / exact - 1)
        assert far < 0.01
        assert near / far == pytest.approx(4, rel=0.15)


def test_at_the_critical_angle_it_falls_as_the_fourth_root():
    layer, distance = EpsteinLayer(1, math.inf), np.array([500, 8000])
    where = layer, TAU, distance / math.sqrt(2), 0.5 - distance / math.sqrt(2), -0.5
    near, far = distance * abs(saddle.potential(*where) - dipole.potential(*where))
    assert near / far == pytest.approx(2, rel=0.1)


def test_shapes():
    layer = EpsteinLayer(0.5, 2)
    for function in saddle.potential, saddle.e_phi:
        assert isinstance(function(layer, 1, 2, 3, 4), complex)
        assert function(layer, 1, [1, 2, 3], [[-1], [1]], 4).shape == (2, 3)
        assert function(layer, 1, [], 1, 4).shape == (0,)


@pytest.mark.parametrize(
    "change", [{"layer": 1}, {"k0": 0}, {"r": -1}, {"z": math.nan}, {"z0": [1, 2]}, {"moment": 1j}], ids=str
)
def test_bad_arguments_are_named(change):
    with pytest.raises((ValueError, TypeError), match=f"^{next(iter(change))} must"):
        saddle.e_phi(**{"layer": EpsteinLayer(0.5, 2), "k0": 1, "r": 2, "z": 3, "z0": 4} | change)


def test_overflow_warns_and_spares_the_other_receivers():
    with pytest.warns(AccuracyWarning, match="range of a double at 1 of"):
        inside, outside = saddle.potential(EpsteinLayer(1, 1), 400, 100, [-0.2, -1000], -0.1)
    assert np.isnan(inside)
    assert np.isfinite(outside)


def test_too_thick_a_layer_is_refused():
    with pytest.raises(ValueError, match=r"limit of work.*rays"):
        saddle.potential(EpsteinLayer(1, 1e-8), 1, 100, 1, 2)


@pytest.mark.parametrize("angle", [20, 70])
def test_the_landscape_draws_an_integrand_that_gives_sommerfelds_identity(angle):
    data = saddle_points.Landscape(distance=3, angle=angle).data
    assert trapezoid(data["integrand on the path"], data["s"]) == pytest.approx(math.sqrt(math.pi), rel=1e-4)
