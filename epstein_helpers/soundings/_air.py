"""The refractivity of moist air, after Recommendation ITU-R P.453."""

import numpy as np

from .._checks import Real


def saturation(pressure: Real, celsius: Real) -> Real:
    """Return the pressure of saturated vapour over water in hPa, in air of `pressure` hPa."""
    enhancement = 1 + 1e-4 * (7.2 + pressure * (0.0320 + 5.9e-6 * celsius**2))
    return 6.1121 * enhancement * np.exp((18.678 - celsius / 234.5) * celsius / (celsius + 257.14))


def refractivity(pressure: Real, celsius: Real, vapour: Real) -> Real:
    """Return N = 1e6 (n - 1), from the total and the vapour pressure in hPa."""
    kelvin = celsius + 273.15
    return (77.6 * (pressure - vapour) + 72 * vapour + 3.75e5 * vapour / kelvin) / kelvin
