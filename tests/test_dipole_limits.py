"""The limits of 4.5.1 and 4.5.2, against the spherical wave and the eight integrals of A3."""

import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import j0
from truth import assert_potential

from epstein_helpers import EpsteinLayer, dipole

K0 = 2 * math.pi
exp = np.exp

# The heights (z, z0) of each case and its kernel, in Sommerfeld's roots: u1 above the step, u2 below.
A3 = {
    "I 1": (1.5, 1.0, lambda u1, u2, z, z0: exp(-(z - z0) * u1) * (1 - exp(-2 * z0 * u1) * (u2 - u1) / (u2 + u1)) / u1),
    "I 2": (0.5, 1.0, lambda u1, u2, z, z0: (exp((z - z0) * u1) - exp(-(z + z0) * u1) * (u2 - u1) / (u2 + u1)) / u1),
    "I 3": (-0.5, 1.0, lambda u1, u2, z, z0: 2 * exp(z * u2 - z0 * u1) / (u2 + u1)),
    "II 1": (0.5, -1.0, lambda u1, u2, z, z0: 2 * exp(z0 * u2 - z * u1) / (u2 + u1)),
    "II 2": (-0.5, -1.0, lambda u1, u2, z, z0: (exp((z0 - z) * u2) + exp((z + z0) * u2) * (u2 - u1) / (u2 + u1)) / u2),
    "II 3": (
        -1.5,
        -1.0,
        lambda u1, u2, z, z0: exp((z - z0) * u2) * (1 + exp(2 * z0 * u2) * (u2 - u1) / (u2 + u1)) / u2,
    ),
    "III 1": (0.5, 0.0, lambda u1, u2, z, z0: 2 * exp(-z * u1) / (u2 + u1)),
    "III 2": (-0.5, 0.0, lambda u1, u2, z, z0: 2 * exp(z * u2) / (u2 + u1)),
}
each_case = pytest.mark.parametrize("case", A3)


def on_the_real_axis(case, delta, r):
    """Integrate a case of A3 by QUADPACK, with a change of variable that smooths the branch points."""
    z, z0, kernel = A3[case]
    k1, k2 = K0, K0 * math.sqrt(1 + delta)

    def integrand(angle, low, high):
        lam = low + (high - low) * math.sin(angle) ** 2
        u1, u2 = (-1j * np.sqrt((k - lam) * (k + lam) + 0j) for k in (k1, k2))
        return j0(lam * r) * lam * kernel(u1, u2, z, z0) * (high - low) * math.sin(2 * angle)

    options = {"complex_func": True, "epsabs": 1e-11, "epsrel": 0, "limit": 300}
    return sum(quad(integrand, 0, math.pi / 2, ends, **options)[0] for ends in pairwise(sorted([0, k1, k2, 70])))


@each_case
@given(delta=st.floats(0.05, 3) | st.floats(-0.9, -0.05), r=st.floats(0, 4))
def test_a_sharp_step_gives_the_integrals_of_a3(case, delta, r):
    z, z0, _ = A3[case]
    psi = dipole.potential(EpsteinLayer(delta, math.inf), K0, r, z, z0)
    assert_potential(psi, on_the_real_axis(case, delta, r), K0, math.hypot(r, z - z0))


@each_case
@pytest.mark.parametrize("delta", [1.0, -0.5])
def test_a_thin_layer_tends_to_a3_in_second_order(case, delta):
    z, z0, _ = A3[case]
    sharp = on_the_real_axis(case, delta, 3)
    coarse, fine = (dipole.potential(EpsteinLayer(delta, kappa), K0, 3, z, z0, 1e-11) - sharp for kappa in (2e3, 4e3))
    assert coarse / fine == pytest.approx(4, rel=0.02)


@each_case
def test_a_weak_layer_tends_to_the_spherical_wave_in_first_order(case):
    z, z0, _ = A3[case]
    distance = math.hypot(3, z - z0)
    free = exp(1j * K0 * distance) / distance
    coarse, fine = (dipole.potential(EpsteinLayer(delta, 4), K0, 3, z, z0, 1e-11) - free for delta in (2e-4, 1e-4))
    assert coarse / fine == pytest.approx(2, rel=0.002)
