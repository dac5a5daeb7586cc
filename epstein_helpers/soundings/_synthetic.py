"""An invented ascent, for work without a file."""

import numpy as np

from .._layer import fraction_below
from ._profile import Profile

#: Drop in N units, centre and thickness in m.
_STEPS = (30, 900, 50), (14, 1700, 6), (-18, 2400, 50)


def synthetic_ascent(seed: int = 1960) -> Profile:
    """Return an invented profile from 0 to 3 km, with a level about every 15 m. It is no measurement.

    On the background 290 exp(-height/8 km) lie three steps (49): a drop of 30 N units over 50 m at 900 m,
    a drop of 14 over 6 m at 1700 m, and a rise of 18 over 50 m at 2400 m. The noise is 0.7 N units rms.

    Parameters
    ----------
    seed : int, optional
        Chooses the noise and the heights of the levels.

    Returns
    -------
    Profile
        Its name is "synthetic ascent".

    Examples
    --------
    >>> synthetic_ascent().height.size
    201
    """
    rng = np.random.default_rng(seed)
    height = np.linspace(0, 3000, 201) + np.pad(rng.uniform(-3, 3, 199), 1).round()
    steps = sum(drop * fraction_below(4 / thickness, height - centre) for drop, centre, thickness in _STEPS)
    return Profile(height, 290 * np.exp(-height / 8000) + steps + rng.normal(0, 0.7, height.size), "synthetic ascent")
