"""Measured layers: read a radiosonde ascent, and fit an Epstein step to it."""

from ._profile import Profile
from ._reading import read

__all__ = ["Profile", "read"]
