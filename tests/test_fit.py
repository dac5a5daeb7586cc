"""Fits of steps whose truth is known."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit

from epstein_helpers.soundings import Profile, fit_layer, strongest_layers, synthetic_ascent

Z = np.linspace(1000, 1400, 41)


def step(z, above, drop, centre, thickness):
    return above + drop * (1 - np.tanh(2 * (z - centre) / thickness)) / 2


@given(st.floats(1, 80), st.sampled_from([-1, 1]), st.floats(1100, 1300), st.floats(20, 150))
def test_a_clean_step_is_recovered(size, sign, centre, thickness):
    n = step(Z, 280, sign * size, centre, thickness)
    fit = fit_layer(Profile(Z, n), 1000, 1400)
    assert [fit.drop, fit.centre, fit.layer.thickness] == pytest.approx([sign * size, centre, thickness], rel=1e-5)
    assert fit.rms < 1e-5 and fit.resolved
    # The layer and its wavenumber together give the air's own wavenumber at each height.
    k = fit.wavenumber(1e9) * np.sqrt(fit.layer.permittivity(Z - fit.centre))
    assert (k / (2e9 * np.pi / 299_792_458) - 1) * 1e6 == pytest.approx(n, abs=1e-3)


def test_fit_and_errors_agree_with_curve_fit():
    n = step(Z, 280, 25, 1180, 70) + np.random.default_rng(1).normal(0, 1, Z.size)
    best, covariance = curve_fit(step, Z, n, [280, 25, 1180, 70])
    errors, fit = np.sqrt(np.diag(covariance)), fit_layer(Profile(Z, n), 1000, 1400)
    others = fit.alternatives
    assert [fit.above, fit.drop, fit.centre, fit.layer.thickness] == pytest.approx(best, rel=1e-4)
    assert fit.rms == pytest.approx(np.std(n - step(Z, *best)))
    assert fit.drop - others["weaker"].drop == pytest.approx(errors[1], rel=1e-3)
    assert others["higher"].centre - fit.centre == pytest.approx(errors[2], rel=1e-3)
    assert np.log(fit.layer.kappa / others["thicker"].layer.kappa) == pytest.approx(errors[3] / best[3], rel=1e-3)
    for other in others.values():  # one standard error raises chi squared by 1
        assert (other.rms**2 / fit.rms**2 - 1) * (Z.size - 4) == pytest.approx(1, abs=0.15)


def test_the_errors_cover_the_truth_two_times_in_three():
    rng, hits = np.random.default_rng(2), []
    for _ in range(150):
        other = fit_layer(Profile(Z, step(Z, 280, -25, 1180, 70) + rng.normal(0, 1, Z.size)), 0, 2000).alternatives
        hits.append(
            [
                other["stronger"].drop < -25 < other["weaker"].drop,
                other["lower"].centre < 1180 < other["higher"].centre,
                other["thinner"].layer.thickness < 70 < other["thicker"].layer.thickness,
            ]
        )
    assert np.mean(hits, axis=0) == pytest.approx([0.68] * 3, abs=0.1)


@pytest.mark.parametrize("noise", [0, 0.3])
@pytest.mark.parametrize("centre", [1200, 1203, 1205])
def test_a_step_between_two_levels_is_not_resolved(centre, noise):
    n = step(Z, 280, 20, centre, 0.5) + np.random.default_rng(3).normal(0, noise, Z.size)
    with pytest.warns(UserWarning, match="thinner than the levels resolve"):
        fit = fit_layer(Profile(Z, n), 1000, 1400)
    assert not fit.resolved
    assert [fit.drop, fit.centre] == pytest.approx([20, centre], abs=5)
    assert fit.alternatives["thinner"].layer.thickness == 0
    assert 5 < fit.alternatives["thicker"].layer.thickness < 20


@pytest.mark.parametrize(
    "n", [0 * Z + 300, 340 - 0.04 * Z, 320 * np.exp(-Z / 7000), 320 * np.exp(-Z / 300), step(Z, 280, 30, 1400, 100)]
)
def test_a_gradient_or_half_a_step_is_refused(n):
    with pytest.raises(ValueError, match=r"from 1000 to 1400 m holds no (whole )?step"):
        fit_layer(Profile(Z, n), 1000, 1400)


@pytest.mark.parametrize("slope", [0, 0.01, 0.04])
def test_noise_seldom_passes_for_a_step(slope):
    rng, refused = np.random.default_rng(4), 0
    for _ in range(60):
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                fit_layer(Profile(Z, 340 - slope * Z + rng.normal(0, 1, Z.size)), 1000, 1400)
        except ValueError as error:
            refused += "holds no" in str(error)
    assert refused >= 57


@pytest.mark.parametrize(
    ("bottom", "top", "message"),
    [(1000, 1030, "too few levels: 4"), (0, 10, "too few levels: 0"), (1400, 1000, "bottom"), (0, np.nan, "top")],
)
def test_bad_windows(bottom, top, message):
    with pytest.raises(ValueError, match=message):
        fit_layer(Profile(Z, step(Z, 280, 25, 1180, 70)), bottom, top)


def test_bad_arguments():
    with pytest.raises(TypeError, match="profile must be a Profile"):
        fit_layer("ascent.csv", 0, 1)
    with pytest.raises(ValueError, match="count"):
        strongest_layers(synthetic_ascent(), 0)


@pytest.mark.parametrize("seed", range(5))
def test_the_planted_layers_are_found(seed):
    profile = synthetic_ascent(seed)
    found = strongest_layers(profile)
    assert found[0].centre == pytest.approx(900, abs=10)
    assert sorted(fit.centre for fit in found) == pytest.approx([900, 1700, 2400], abs=15)
    assert [fit.layer.delta < 0 for fit in found] == [fit.centre > 2000 for fit in found]
    assert fit_layer(profile, found[0].bottom, found[0].top) == found[0]


def test_smooth_air_has_no_layers():
    z = np.linspace(0, 10_000, 300)
    assert strongest_layers(Profile(z, 315 * np.exp(-z / 7350))) == []


@given(st.lists(st.tuples(st.floats(0.01, 500), st.floats(0, 450)), min_size=2, max_size=20))
def test_any_profile_gives_finite_layers_or_none(levels):
    gaps, n = np.transpose(levels)
    for fit in strongest_layers(Profile(np.cumsum(gaps), n)):
        assert fit.bottom < fit.centre < fit.top
        assert np.isfinite([[other.rms, other.centre] for other in fit.alternatives.values()]).all()
