"""Section 4 and the appendices in docs/errata.md: the printed form fails, and the corrected one holds.

Numbers quoted on that page are asserted here.
"""

import math

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, optimize, special


def test_198_has_the_wrong_sign():
    # Faraday's law in a homogeneous medium with w = mu = k = 1: -dE_phi/dz = j H_r.
    def mixed(dr, dz):
        return complex(mp.diff(lambda r, z: mp.expj(mp.hypot(r, z)) / mp.hypot(r, z), (1.3, 0.4), (dr, dz)))

    h_r = -mixed(1, 1)  # (201)
    printed, corrected = -1j * mixed(1, 1), 1j * mixed(1, 1)  # dE_phi/dz
    assert -printed / (1j * h_r) == pytest.approx(-1)
    assert -corrected / (1j * h_r) == pytest.approx(1)


def test_275_lacks_a_half():
    def integrand(x):
        return special.hankel1(0, 1.3 * (x + 0.5j)) * (x + 0.5j) * np.exp(-((x + 0.5j) ** 2))

    printed = integrate.quad(integrand, -8, 8, complex_func=True, epsabs=1e-12)[0]
    true = integrate.quad(lambda x: special.j0(1.3 * x) * x * np.exp(-x * x), 0, 8)[0]
    assert (printed, true) == pytest.approx((0.6554, 0.3277), abs=1e-4)
    assert printed / 2 == pytest.approx(true, abs=1e-10)


def test_single_terms_have_poles_on_the_real_axis():
    k0, kappa, delta, z, z0 = 2 * math.pi, 2, 0.5, 1, 0.4

    def terms(distance):
        lam = mp.hypot(k0, kappa / 2) + distance
        a, b = (1j * mp.sqrt(k0**2 * eps - lam**2) / kappa for eps in (1, 1 + delta))

        def wave(a, z):
            return mp.exp(a * kappa * z) * mp.hyp2f1(-a - b, b - a, 1 - 2 * a, -mp.exp(-kappa * z))

        reflection = mp.gammaprod([-a - b, 1 - a - b, 2 * a], [-2 * a, a - b, 1 + a - b])
        return np.array([complex(-wave(a, z) * w / (kappa * a)) for w in (reflection * wave(a, z0), wave(-a, z0))])

    with mp.workdps(30):
        near, nearer = terms(mp.mpf("1e-6")), terms(mp.mpf("1e-9"))
    assert np.abs(nearer) == pytest.approx([4.0e7, 4.0e7], rel=0.02)
    assert nearer / near == pytest.approx([1000, 1000], rel=1e-3)
    assert nearer.sum() == pytest.approx(near.sum(), rel=1e-4)
    assert abs(nearer.sum()) == pytest.approx(0.95, abs=0.01)


def test_310_needs_the_fourth_power_of_k0():
    k0, kappa, delta = 2, 3, 1.5

    def left_side_of_295(power):
        square = k0**2 * (1 + delta / 2) + kappa**2 / 4 + k0**power * delta**2 / (4 * kappa**2)
        return np.emath.sqrt(square - k0**2 * (1 + delta)) + np.emath.sqrt(square - k0**2)

    assert left_side_of_295(2) / kappa == pytest.approx(0.782 + 0.236j, abs=1e-3)
    assert left_side_of_295(4) / kappa == pytest.approx(1)


def test_320_needs_the_cube_of_r():
    true = float(mp.diff(lambda r: r / mp.hypot(r, 4), 3))
    assert true == pytest.approx(0.128)
    assert true != pytest.approx(1 / 5 - 9 / 5**2, abs=0.2)
    assert true == pytest.approx(1 / 5 - 9 / 5**3)


DELTA = 0.1  # with kappa = 1 and the source at z = 0
ROOT = math.sqrt(DELTA)
LOG = math.log((math.sqrt(2) + 1) / (math.sqrt(2) - 1))


def leg(z, top):
    """Return the range that a ray covers from height z up to its turning height, by quadrature of Snell's law."""
    c = 1 + DELTA * special.expit(-top)

    def slope(s):  # at the height top - s^2
        excess = -DELTA * special.expit(s * s - top) * special.expit(top) * math.expm1(-s * s)
        return 2 * s * math.sqrt(c / excess)

    return integrate.quad(slope, 0, math.sqrt(top - z), epsabs=0, epsrel=1e-10, limit=200)[0]


def test_355_lacks_a_constant():
    printed = (math.pi * math.exp(5) + LOG) / ROOT
    true = leg(0, 10)
    assert (printed, true) == pytest.approx((1480.0, 1471.1), abs=0.05)
    remainder = math.pi * (1 + DELTA) * math.exp(-5) / 2  # the term that (355) leaves as O(exp(-kappa zu/2))
    assert printed + (remainder - 2 * math.sqrt(2)) / ROOT == pytest.approx(true, abs=0.01)


def test_356_has_two_wrong_terms():
    small = (1 + DELTA) * math.exp(-10) / 2
    common = (30 * (1 + small) + math.pi * math.exp(5) * (1 + small)) / ROOT
    printed = common + (math.log(4 / ROOT) - 2 / ROOT * math.exp(-5)) * (1 + small)
    corrected = common + (math.log(4) - 2) / ROOT * (1 + small)
    true = leg(-30, 10)
    assert (printed, true) == pytest.approx((1571.8, 1567.4), abs=0.05)
    assert corrected == pytest.approx(true, abs=0.01)


def test_357_has_the_wrong_constant():
    common = (2 * math.pi * math.exp(5) + 30 * (1 + (1 + DELTA) * math.exp(-10) / 2)) / ROOT
    constant = math.log(4) - 2 + LOG - 2 * math.sqrt(2)
    true = leg(0, 10) + leg(-30, 10)
    assert (common + math.log(4) / ROOT, true, constant) == pytest.approx((3048.1, 3038.5, -1.68), abs=0.05)
    assert common + constant / ROOT == pytest.approx(true, abs=0.1)


def test_358_is_not_the_caustic():
    depth = 1000
    ratio = math.sqrt(depth * (1 + DELTA) / (4 * math.pi))
    printed = (2 * math.pi / ratio - math.log(4) - depth * (1 + (1 + DELTA) * ratio / 2)) / ROOT
    v = (depth * (1 + DELTA) / (2 * math.pi)) ** (1 / 3)
    constant = math.log(4) - 2 + LOG - 2 * math.sqrt(2)
    corrected = (depth + 3 * math.pi * v + constant + 3 * math.pi * (1 + DELTA) / (4 * v)) / ROOT
    true = optimize.minimize_scalar(lambda top: leg(0, top) + leg(-depth, top), bounds=(1, 8)).fun
    assert printed == pytest.approx(-19437, abs=1)
    assert (corrected, true) == pytest.approx((3325.2, 3324.9), abs=0.05)


U1, U2 = math.sqrt(4 - 1), math.sqrt(4 - 2.5)  # sqrt(lambda^2 - k^2) above and below, for lambda = 2


def test_a3_i2_is_discontinuous_at_the_step():
    decay = math.exp(-0.5 * U1)  # z0 = 0.5, z = 0
    below = 2 * decay / (U1 + U2)  # I 3)
    printed = decay * (1 + (U2 - U1) / (U1 + U1)) / U1
    assert (printed, below) == pytest.approx((0.2073, 0.2845), abs=1e-4)
    assert decay * (1 - (U2 - U1) / (U2 + U1)) / U1 == pytest.approx(below)


def test_a3_ii1_is_discontinuous_at_the_step():
    below = math.exp(-0.5 * U2) * (1 + (U2 - U1) / (U2 + U1)) / U2  # II 2) with z0 = -0.5, z = 0
    printed = 2 * math.exp(-0.5) * U2 / (U1 + U2) / U1
    assert (printed, below) == pytest.approx((0.2901, 0.3667), abs=1e-4)
    assert 2 * math.exp(-0.5 * U2) * U1 / (U1 + U2) / U1 == pytest.approx(below)


def test_a4_has_the_wrong_sign_of_the_second_derivative():
    true = complex(mp.diff(lambda lam: 3j * lam + 4j * mp.sqrt(1 - lam**2), 0.6, 2))  # k = 1, r = 3, z = 4
    printed = 1j * 5**3 / 4**2
    assert true == pytest.approx(-7.8125j)
    assert -printed == pytest.approx(true)
