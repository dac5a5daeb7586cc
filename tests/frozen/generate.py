"""Write the tables beside this file from `epstein_helpers.reference`: `python tests/frozen/generate.py`.

The cases are drawn from a fixed seed and rounded to four digits. Fields are for a moment of 1 A m^2.
"""

import csv
import math
import random
import warnings
from pathlib import Path

from epstein_helpers import EpsteinLayer, reference

DIGITS = 14


def rounded(value):
    return float(f"{value:.4g}")


def spread(rng, low, high):
    """Draw a number uniformly in its logarithm."""
    return low * (high / low) ** rng.random()


def medium(rng, regime):
    """Draw delta, kappa and k0."""
    k0, delta, thickness = spread(rng, 2, 12), spread(rng, 0.02, 3), spread(rng, 0.5, 4)  # k0/kappa
    match regime:
        case "sharp":
            thickness = spread(rng, 1e-6, 1e-2)
        case "step":
            thickness = 0
        case "thick":
            thickness = spread(rng, 15, 200)
        case "weak":
            delta = spread(rng, 1e-12, 1e-5)
        case "negative":
            delta = -spread(rng, 0.05, 0.95)
        case "troposphere":
            k0, delta = spread(rng, 1.05, 210), spread(rng, 4e-6, 2e-4)
            thickness = k0 * spread(rng, 10, 200) / 4
        case "ocean":
            k0, delta = spread(rng, 0.02, 1), spread(rng, 0.005, 0.05)
        case "optical":
            k0 = spread(rng, 4e6, 1.6e7)
    return rounded(delta), rounded(k0 / thickness) if thickness else math.inf, rounded(k0)


def plane_wave_cases():
    rng = random.Random(1960)
    for regime in (
        "moderate",
        "sharp",
        "step",
        "thick",
        "weak",
        "negative",
        "troposphere",
        "ocean",
        "optical",
    ):
        for incidence in ("below", "above"):
            for kind in ("normal", "any", "any", "grazing", "critical", "far"):
                delta, kappa, k0 = medium(rng, regime)
                glance = math.atan(math.sqrt(abs(delta) / min(1, 1 + delta)))  # critical, from the horizontal
                theta = {
                    "normal": 0.0,
                    "grazing": math.pi / 2 - rounded(glance * spread(rng, 0.01, 0.5)),
                    "critical": math.pi / 2 - rounded(glance * rng.choice((0.9, 1.1))),
                }.get(kind, rounded(rng.uniform(0, 1.5)))
                z = rng.uniform(-1, 1) * (5 / kappa + 2 / k0) * (3e3 if kind == "far" else 1)
                yield regime, delta, kappa, k0, theta, incidence, rounded(z)


def dipole_cases():
    """Draw the medium at random, and put receiver and source at (r, z, z0) given in units of 1/k0."""
    rng = random.Random(1961)
    places = {
        "moderate": [
            (40, 9, 5),
            (25, 6, -8),
            (60, -3, -12),
            (12, -7, 2),
            (9, 0, 0),
            (0, 4, -3),
            (0.01, 1, 1),
        ],
        "sharp": [(20, -4, -4), (8, 5, 0), (15, 0, 0), (0, -6, 2)],
        "step": [(30, 4, -6), (14, 0, 0), (10, -2, -2), (0.002, 0.001, -0.001)],
        "weak": [(20, 3, -5), (2e4, 30, -40), (5, 3e4, 3e4)],
        "negative": [(35, 7, 3), (18, -5, 0), (0, -2, -9)],
        "ocean": [(4e3, -15, -30), (50, 12, -10)],
        "optical": [(45, -8, 3), (3, 2, 2)],
        "thick": [(0, 40, -30), (3, -20, -20), (40, 25, -10), (0.05, 0.02, 0)],
    }
    for regime, triples in places.items():
        for triple in triples:
            delta, kappa, k0 = medium(rng, regime)
            stretch = rng.uniform(0.8, 1.25) / k0
            yield regime, delta, kappa, k0, *(rounded(length * stretch) for length in triple)
    yield "troposphere", 4e-5, 0.08, 20.96, 1.2e5, -230.0, -150.0
    yield "troposphere", 2e-4, 0.3, 1.048, 1e4, 60.0, -40.0
    yield "troposphere", -3e-5, 0.05, 6.3, 6e4, 90.0, 90.0
    yield "troposphere", 4e-6, 0.1, 209.6, 3e5, -20.0, -100.0
    yield "troposphere", 2.5e-5, 0.07, 2.1, 400.0, 120.0, -70.0
    yield "moderate", 0.03, 2.5, 6.0, 2500.0, 1.5, -4.0
    yield "thick", 0.3, 0.03, 6.0, 12.0, 5.0, -8.0
    yield "thick", 0.5, 0.05, 3.0, 260.0, -45.0, -70.0
    yield "thick", -0.4, 0.025, 5.0, 150.0, 60.0, 60.0


def plane_wave_values(delta, kappa, k0, theta, incidence, z):
    wave = EpsteinLayer(delta, kappa), k0, theta
    return *reference.coefficients(*wave, incidence), *reference.plane_wave_fields(*wave, z, incidence)


def dipole_values(delta, kappa, *rest):
    point = EpsteinLayer(delta, kappa), *rest
    return reference.potential(*point, digits=DIGITS), *reference.dipole_fields(*point, digits=DIGITS)


def write(name, columns, cases, values):
    with Path(__file__).with_name(name).open("w", encoding="ascii", newline="", buffering=1) as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["regime", "delta", "kappa", "k0", *columns.split()])
        for case in cases:
            table.writerow([*case, *(f"{value.real!r}{value.imag:+}j" for value in values(*case[1:]))])


if __name__ == "__main__":
    warnings.simplefilter("error")
    columns = "theta incidence z reflection transmission e_x h_y h_z"
    write("plane_wave.csv", columns, plane_wave_cases(), plane_wave_values)
    write("dipole.csv", "r z z0 psi e_phi h_r h_z", dipole_cases(), dipole_values)
