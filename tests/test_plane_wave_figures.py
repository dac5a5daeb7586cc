"""The curves that chapter 2's figures derive for themselves."""

import numpy as np
import pytest

from epstein_helpers.figures import plane_waves


@pytest.mark.parametrize("name", ["E_x (V/m)", "j Z₀ H_y (V/m)"])
def test_the_field_approaches_airys_function_at_the_rate_that_the_cubic_term_sets(name):
    errors = []
    for thickness in 100, 200:
        data = plane_waves.TurningLevel(delta=3, thickness=thickness).data
        errors.append(np.abs(data[name] - data[f"Airy {name}"]).max() / np.abs(data[name]).max())
    assert errors[0] / errors[1] == pytest.approx(2 ** (4 / 3), rel=0.03)


@pytest.mark.parametrize(("delta", "incidence"), [(1, "above"), (-0.6, "above"), (-0.6, "below"), (0, "below")])
def test_the_powers_add_up(delta, incidence):
    data = plane_waves.Coefficients(delta=delta, incidence=incidence).data
    np.testing.assert_allclose(data["reflected power"] + data["transmitted power"], 1, rtol=1e-6)
