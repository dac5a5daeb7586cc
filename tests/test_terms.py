"""The twelve integrals, against their literal integrands in mpmath."""

import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special
from truth import free_space

from epstein_helpers import AccuracyWarning, EpsteinLayer, dipole

LAYER, K0 = EpsteinLayer(1.5, 2), 3
PLACES = {
    "I": (2.1, 0.3), "II": (2.1, 0.3), "III": (0.2, 2.2), "IV": (0.2, 2.2), "V": (-1.2, 1), "VI": (1.2, -1),
    "VII": (-0.2, -2.2), "VIII": (-0.2, -2.2), "IX": (-2.1, -0.3), "X": (-2.1, -0.3), "XI": (2, 0), "XII": (-2, 0),
}  # fmt: skip


def literal(numeral, layer, k0, lam, z, z0):
    """Return the term's share of g, from the table of 4.4.1."""
    qa, qb = (mp.sqrt(k0**2 * eps - mp.mpc(lam) ** 2) for eps in (1, 1 + layer.delta))
    a, b = 1j * qa / layer.kappa, 1j * qb / layer.kappa

    def wave(own, other, height):
        x = layer.kappa * height
        return mp.exp(own * x) * mp.hyp2f1(-own - other, other - own, 1 - 2 * own, -mp.exp(-x))

    if numeral in ("VI", "VII", "VIII", "IX", "X", "XI"):  # the mirror images of the others
        a, b, z, z0 = b, a, -z, -z0
    if numeral in ("I", "III", "VIII", "X"):
        reflection = mp.gammaprod([-a - b, 1 - a - b, 2 * a], [-2 * a, a - b, 1 + a - b])
        return -reflection * wave(a, b, z) * wave(a, b, z0) / (a * layer.kappa)
    if numeral in ("II", "IV", "VII", "IX"):
        return -wave(a, b, max(z, z0)) * wave(-a, b, min(z, z0)) / (a * layer.kappa)
    transmission = mp.gammaprod([-a - b, 1 - a - b], [-2 * b, 1 - 2 * a])
    return -transmission * wave(a, b, z0) * wave(b, a, -z) / (b * layer.kappa)


def below_the_poles(numeral, layer, k0, r, z, z0, end):
    edges = np.r_[0, np.arange(0.7, end, 1.4) - 0.7j]
    nodes, weights = special.roots_legendre(14)
    half = np.diff(edges)[:, None] / 2
    lam, dlam = (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()
    kernel = np.array([complex(literal(numeral, layer, k0, each, z, z0)) for each in lam])
    return np.sum(special.jv(0, lam * r) * kernel * lam * dlam)


@pytest.mark.parametrize("numeral", PLACES)
def test_each_term_is_its_literal_integral(numeral):
    z, z0 = PLACES[numeral]
    assert numeral in dipole.terms_at(z, z0)
    want = below_the_poles(numeral, LAYER, K0, 2.5, z, z0, end=15)
    assert dipole.term(numeral, LAYER, K0, 2.5, z, z0) == pytest.approx(want, abs=3e-10)


@pytest.mark.parametrize(
    ("layer", "numeral", "z", "z0"), [(EpsteinLayer(-0.6, 1), "X", -0.5, -0.3), (EpsteinLayer(2, 0.2), "III", 0, 1)]
)
def test_echo_where_many_poles_count(layer, numeral, z, z0):
    want = below_the_poles(numeral, layer, K0, 2, z, z0, end=28)
    assert dipole.term(numeral, layer, K0, 2, z, z0) == pytest.approx(want, abs=5e-10)


def test_without_contrast_the_direct_term_is_free_space_and_there_is_no_echo():
    layer, r, z = EpsteinLayer(0, 2), np.array([[0], [3], [500]]), np.array([0, -0.5])
    assert np.all(dipole.term("VIII", layer, K0, r, z, -1) == 0)
    assert dipole.term("VII", layer, K0, r, z, -1) == pytest.approx(free_space(K0, r, z + 1)[0], rel=1e-9)


def test_at_a_sharp_step_the_direct_term_is_free_space():
    want = free_space(K0 * math.sqrt(2.5), 40, 0.5)[0]
    assert dipole.term("VII", EpsteinLayer(1.5, math.inf), K0, 40, -0.5, -1) == pytest.approx(want, rel=1e-9)


def test_far_below_a_radio_layer_the_direct_term_is_free_space():
    want = free_space(21 * math.sqrt(1 + 4e-5), 1e5, 100)[0]
    assert dipole.term("IX", EpsteinLayer(4e-5, 0.08), 21, 1e5, -600, -500) == pytest.approx(want, rel=1e-8)


@given(st.sampled_from([1, -1]), st.floats(0.05, 3), st.floats(0.05, 3), st.floats(0, 60), st.floats(1, 20))
def test_echo_is_reciprocal_and_the_same_in_a_grid(side, one, other, r, kappa):
    layer, (near, far) = EpsteinLayer(0.8, kappa), side * np.sort([one, other])
    outer, inner = ("I", "III") if side > 0 else ("X", "VIII")
    grid = dipole.term(inner, layer, K0, [[r], [r + 7]], [0, near, far], far)
    allowed = 2e-9 * max(abs(grid[0, 1]), 1 / math.hypot(r, near + far))
    assert dipole.term(outer, layer, K0, r, far, near) == pytest.approx(grid[0, 1], abs=allowed)


def test_an_echo_lost_in_rounding_inside_a_thick_layer_warns():
    with pytest.warns(AccuracyWarning, match="rounding"):
        dipole.term("VIII", EpsteinLayer(0.8, 0.15), K0, 20, 0, -0.5)


@pytest.mark.parametrize(
    ("numeral", "r", "z", "z0", "words"),
    [
        ("XIII", 1, 2, 1, "numeral must be"),
        (1, 1, 2, 1, "numeral must be"),
        ("I", 1, [2, 0.5], 1, "z >= z0 > 0"),
        ("XI", 1, 2, 1, "z0 = 0"),
        ("III", 100, 0, 1e-6, "limit of work"),
    ],
)
def test_bad_requests_name_their_cause(numeral, r, z, z0, words):
    with pytest.raises(ValueError, match=words):
        dipole.term(numeral, LAYER, K0, r, z, z0)
