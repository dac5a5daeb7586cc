"""An outside check: empymod, on ever finer staircases, converges to the loop's fields."""

import math

import numpy as np
import pytest
from slabs import loop_field

from epstein_helpers import EpsteinLayer, dipole

K0 = 2 * math.pi
R = np.array([1.3])


def error(layer, z, z0, slabs, component):
    exact = getattr(dipole.fields(layer, K0, R, z, z0), component)
    return abs(loop_field(layer, K0, R, z, z0, slabs, component) / exact - 1).item()


@pytest.mark.parametrize(
    ("delta", "z", "z0", "component"),
    [(1.0, 0.8, -0.7, "e_phi"), (1.0, 0.8, -0.7, "h_r"), (1.0, -0.31, -0.9, "h_z"), (-0.5, 0.1, 0.7, "h_z")],
)
def test_four_hundred_slabs(delta, z, z0, component):
    assert error(EpsteinLayer(delta, 8), z, z0, 400, component) < 1e-4


def test_the_gap_is_of_second_order_in_the_slab():
    coarse, fine = (error(EpsteinLayer(1, 8), -0.31, -0.9, slabs, "h_z") for slabs in (40, 80))
    assert coarse / fine == pytest.approx(4, rel=0.05)
