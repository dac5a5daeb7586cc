"""The slow reference, against closed forms and direct integration of the differential equation."""

import math

import mpmath
import numpy as np
import pytest
import truth

from epstein_helpers import AccuracyWarning, EpsteinLayer, reference

LAYER, STEP = EpsteinLayer(0.6, 1.5), EpsteinLayer(0.6, math.inf)


@pytest.mark.parametrize("incidence", ["below", "above"])
@pytest.mark.parametrize("z", [-1.3, 0.1])
def test_plane_waves_solve_the_differential_equation(incidence, z):
    angles = np.array([0.0, 0.6, 1.3])
    got = [
        (
            *reference.coefficients(LAYER, 1.0, theta, incidence),
            *reference.plane_wave_fields(LAYER, 1.0, theta, z, incidence),
        )
        for theta in angles
    ]
    want = truth.integrated_plane_wave(LAYER, 1.0, angles, z, incidence)
    np.testing.assert_allclose(np.transpose(got), want, rtol=1e-9)


def test_weak_reflection_keeps_its_relative_accuracy():
    delta = 1e-200
    got = reference.coefficients(EpsteinLayer(delta, 3.0), 1.0, 0.0).reflection
    born = delta / 4 * (2 * math.pi / 3) / math.sinh(2 * math.pi / 3)
    assert abs(got) / born == pytest.approx(1, abs=1e-14)


def test_potential_solves_the_differential_equation():
    got = reference.potential(LAYER, 1.0, 3.0, 4.0, -3.0, digits=10)
    assert type(got) is complex
    assert got == pytest.approx(truth.integrated_potential(LAYER, 1.0, 3.0, 4.0, -3.0), rel=1e-9)


@pytest.mark.parametrize("r", [2.0, 300.0], ids=["two tails", "grazing path"])
def test_potential_along_a_sharp_step(r):
    got = reference.potential(STEP, 1.0, r, 0.0, 0.0, digits=11)
    truth.assert_potential(got, truth.along_a_step(0.6, 1.0, r), 1.0, r, tol=1e-11)


@pytest.mark.parametrize(("r", "z"), [(0.0, 2.0), (1.0, -3.0), (1e6, 700.0)])
def test_fields_in_free_space(r, z):
    got = reference.dipole_fields(EpsteinLayer(0.0, math.inf), 2.0, r, z, 0.5, moment=-3.0, digits=10)
    want = truth.free_space(2.0, r, z - 0.5)[1]
    truth.assert_fields(np.divide(got, -3), want, 2.0, math.hypot(r, z - 0.5), tol=1e-11)


def test_frozen_values_are_those_of_the_reference():
    for row in truth.frozen("plane_wave")[::7]:
        got = reference.plane_wave_fields(row.layer, row.k0, row.theta, row.z, row.incidence)
        np.testing.assert_allclose(got, (row.e_x, row.h_y, row.h_z), rtol=1e-14)
    row = next(row for row in truth.frozen("dipole") if row.r == 0)
    got = reference.dipole_fields(row.layer, row.k0, row.r, row.z, row.z0, digits=10)
    truth.assert_fields(got, (row.e_phi, row.h_r, row.h_z), row.k0, abs(row.z - row.z0), tol=1e-11)


def test_an_unfinished_quadrature_warns(monkeypatch):
    monkeypatch.setattr(reference, "_MAX_BISECTIONS", 0)
    with pytest.warns(AccuracyWarning, match="quadrature"):
        reference.potential(STEP, 1.0, 0.0, 1e-3, 0.0, digits=25)


def test_global_precision_is_neither_used_nor_changed():
    usual = reference.coefficients(LAYER, 1.0, 0.4)
    with mpmath.workdps(3):
        assert reference.coefficients(LAYER, 1.0, 0.4) == usual
        assert mpmath.mp.dps == 3


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"r": [1.0, 2.0]}, TypeError),
        ({"r": -1.0}, ValueError),
        ({"r": 0.0}, ValueError),
        ({"z": math.nan}, ValueError),
        ({"k0": 0.0}, ValueError),
        ({"layer": 0.5}, TypeError),
        ({"digits": 0}, ValueError),
        ({"digits": 2.5}, TypeError),
    ],
    ids=str,
)
def test_bad_input_is_named(change, error):
    with pytest.raises(error, match=rf"^{next(iter(change))} "):
        reference.potential(**{"layer": LAYER, "k0": 1.0, "r": 1.0, "z": 2.0, "z0": 2.0} | change)


def test_a_hair_from_the_source_the_wavenumber_still_shows():
    r = 2.6e-9
    got = r * reference.potential(EpsteinLayer(-0.86, 0.24), 3.6, r, 57.8, 57.8, digits=13)
    assert got == pytest.approx(1 + 3.6j * r, abs=1e-13)


def test_a_distant_echo_is_not_stepped_over():
    depth, k = 1e6, 2.0  # on the axis, at normal incidence on a step from eps = 4 to 1, where R = 1/3
    got = reference.potential(EpsteinLayer(3, float("inf")), 1, 0, 1 - depth, -depth, digits=12)
    assert got == pytest.approx(np.exp(1j * k) + np.exp(1j * k * (2 * depth - 1)) / (3 * (2 * depth - 1)), abs=1e-11)
