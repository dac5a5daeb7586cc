"""Figures of chapter 3: weak, thin and thick layers, and where each approximation holds."""

from ._approach import ThickLayer, ThinSeries, WeakLayer
from ._grazing import RadioEcho, Validity

__all__ = ["RadioEcho", "ThickLayer", "ThinSeries", "Validity", "WeakLayer"]
