"""The book's explorers, one module for each chapter: ``from epstein_helpers.figures import start``.

An explorer shows its sliders when it is the last value of a notebook cell. Anywhere else it is a figure
and its numbers, with ``set``, ``settings``, ``figure``, ``data`` and ``save``.
"""

import pkgutil as _pkgutil

__all__ = [module.name for module in _pkgutil.iter_modules(__path__) if not module.name.startswith("_")]
