"""An outside check: the transfer-matrix package tmm, on ever finer staircases, converges to R and D."""

import math

import numpy as np
import pytest
import tmm

from epstein_helpers import EpsteinLayer, plane_wave

K0 = 2 * math.pi
REACH = 2.0  # at kappa z = 32 the profile is flat to 1e-14


def staircase(delta, theta, start, up, steps):
    """Return tmm's r at `start` and t referred to z = 0, for kappa = 16. Its time factor is ours."""
    edges = np.linspace(start, up * REACH, steps + 1)
    z = np.r_[start, (edges[1:] + edges[:-1]) / 2, up * REACH]
    index = np.sqrt(1 + delta / (1 + np.exp(16 * z)))
    result = tmm.coh_tmm("s", index, np.r_[np.inf, np.abs(np.diff(edges)), np.inf], theta, 1.0)
    return np.array([result["r"], result["t"] * np.exp(-1j * result["kz_list"][-1] * REACH)]), result["kz_list"][0]


def assert_second_order(results, exact):
    coarse, fine = results
    np.testing.assert_allclose(np.abs(coarse - exact) / np.abs(fine - exact), 4, rtol=0.01)
    # With the second-order term removed, what is left shows that the limit is ours.
    np.testing.assert_allclose((4 * fine - coarse) / 3, exact, rtol=0, atol=1e-6)


@pytest.mark.parametrize(
    ("delta", "degrees", "incidence"),
    [(1.0, 30, "below"), (1.0, 60, "below"), (1.0, 70, "above"), (-0.6, 50, "above")],
)
def test_whole_layer(delta, degrees, incidence):
    up, theta, results = 1 if incidence == "below" else -1, math.radians(degrees), []
    for steps in 400, 800:
        both, q = staircase(delta, theta, -up * REACH, up, steps)
        results.append(both * np.exp(-1j * q * REACH * np.array([2, 1])))
    assert_second_order(results, np.array(plane_wave.coefficients(EpsteinLayer(delta, 16), K0, theta, incidence)))


@pytest.mark.parametrize("incidence", ["below", "above"])
@pytest.mark.parametrize("junction", [-0.1, 0.0, 0.1])
def test_half_space(junction, incidence):
    results = [staircase(1.0, 0.5, junction, 1 if incidence == "below" else -1, steps)[0] for steps in (300, 600)]
    exact = plane_wave.half_space(EpsteinLayer(1.0, 16), K0, 0.5, junction, incidence=incidence)
    assert_second_order(results, np.array(exact[:2]))
