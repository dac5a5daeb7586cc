"""A measured profile of refractivity."""

from dataclasses import dataclass

import numpy as np

from .. import _checks
from .._checks import Real


@dataclass(frozen=True, eq=False)
class Profile:
    """Refractivity against height.

    Parameters
    ----------
    height : array_like
        Strictly rising heights, in m.
    refractivity : array_like
        N = 1e6 (n - 1) at each height.
    name : str, optional
        Where the numbers come from, such as a file's name.

    Examples
    --------
    >>> Profile([100, 200, 300], [320.5, 310, 290]).refractivity
    array([320.5, 310. , 290. ])
    """

    height: Real
    refractivity: Real
    name: str = ""

    def __post_init__(self) -> None:
        for field, allowed in (("height", "finite real heights, in m"), ("refractivity", "finite real N units")):
            values = _checks.reals(field, getattr(self, field), allowed)
            values.flags.writeable = False
            object.__setattr__(self, field, values)
        if self.height.ndim != 1 or self.height.shape != self.refractivity.shape or len(self.height) < 2:
            raise ValueError(
                "height and refractivity must be lists of the same length, at least 2; "
                f"got shapes {self.height.shape} and {self.refractivity.shape}"
            )
        if not (np.diff(self.height) > 0).all():
            raise ValueError("height must rise from each level to the next")
