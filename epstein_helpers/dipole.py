"""The exact field of a vertical magnetic dipole, a small horizontal loop, near the layer."""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import AccuracyWarning, Complex, Real
from ._green import Green
from ._layer import EpsteinLayer, checked
from ._numerics.sommerfeld import Integrand, integrate
from ._results import Z0, DipoleFields

__all__ = ["fields", "potential"]

_WORK_LIMIT = 1e5


def potential(layer: EpsteinLayer, k0: float, r: ArrayLike, z: ArrayLike, z0: float, tol: float = 1e-9) -> Complex:
    """Return the potential Psi of a dipole at (0, z0), which tends to exp(jkR)/R at the source.

    Psi is the integral of J0(lambda r) g(lambda, z, z0) lambda over lambda, Eckart's (258) and (259).

    Parameters
    ----------
    layer : EpsteinLayer
        The medium.
    k0 : float
        Wavenumber above the layer, in rad/m.
    r, z : array_like
        Ranges (>= 0) and heights of the receivers, in m. They broadcast; grids are the cheapest per point.
    z0 : float
        Height of the source, in m.
    tol : float, optional
        The error is within ``tol * max(|Psi|, 1/R)`` at the distance R from the source, apart from the
        rounding of the phase, about 1e-15 k0 R.

    Returns
    -------
    ndarray or complex
        Psi in 1/m; nan at the source itself.

    Raises
    ------
    ValueError
        If a receiver has ``min(k0 R, k0 r |delta| + k0 h**2/r) > 1e5``, with h = |z| + |z0| + 4/kappa.

    Warns
    -----
    AccuracyWarning
        If the estimated error exceeds the promise.

    Examples
    --------
    >>> psi = potential(EpsteinLayer(0.5, 2.0), k0=6.0, r=3.0, z=1.0, z0=-1.0)
    >>> print(f"{psi:.6f}")
    0.139840-0.238632j
    """
    return _integrals(layer, k0, r, z, z0, tol, [Integrand(order=0, power=0, derivative=0)])[0]


def fields(
    layer: EpsteinLayer,
    k0: float,
    r: ArrayLike,
    z: ArrayLike,
    z0: float,
    moment: float = 1.0,
    tol: float = 1e-9,
) -> DipoleFields:
    """Return E_phi, H_r and H_z of a loop at (0, z0), from (198), (201) and (203) with the sign of E corrected.

    The derivatives of Psi are taken under the integral. Limits and warnings are those of `potential`.

    Parameters
    ----------
    layer : EpsteinLayer
        The medium.
    k0 : float
        Wavenumber in vacuum, which is the medium above the layer, in rad/m.
    r, z : array_like
        Ranges (>= 0) and heights of the receivers, in m. They broadcast.
    z0 : float
        Height of the source, in m.
    moment : float, optional
        The loop's current times its area, m, in A m^2.
    tol : float, optional
        H and E/Z0 are within ``10 * tol * max(|H|, |E|/Z0, m k0**2/(4 pi R))``, apart from the rounding of the
        phase.

    Returns
    -------
    DipoleFields
        ``e_phi`` in V/m, ``h_r`` and ``h_z`` in A/m; nan at the source itself.

    Examples
    --------
    >>> field = fields(EpsteinLayer(0.5, 2.0), k0=6.0, r=3.0, z=1.0, z0=-1.0)
    >>> print(f"{abs(field.e_phi):.3f} V/m")
    274.730 V/m
    """
    scale = _checks.number("moment", moment, "a finite real number, in A m^2") / (4 * math.pi)
    integrands = [Integrand(1, 1, 0), Integrand(1, 1, 1), Integrand(0, 2, 0)]
    radial, mixed, vertical = _integrals(layer, k0, r, z, z0, tol, integrands)
    return DipoleFields(1j * float(k0) * Z0 * scale * radial, -scale * mixed, scale * vertical)


def _integrals(
    layer: EpsteinLayer, k0: float, r: ArrayLike, z: ArrayLike, z0: float, tol: float, wanted: list[Integrand]
) -> Complex:
    """Check the arguments, integrate, and warn the caller's caller of any shortfall."""
    kernel = Green(checked(layer), _checks.wavenumber(k0), _checks.height("z0", z0))
    r, z = _checks.receivers(r, z)
    tol = _checks.tolerance(tol)
    with np.errstate(all="ignore"):
        _check_work(kernel, r, z)
        values, shortfall = integrate(kernel, wanted, r, z, tol)
    causes = {
        "the quadrature misses Sommerfeld's identity by {:.2g} times what is allowed": shortfall.quadrature,
        "rounding and cancellation in the waves may reach {:.2g} times what is allowed": shortfall.rounding,
    }
    reasons = [cause.format(excess) for cause, excess in causes.items() if excess > 1]
    if np.isnan(shortfall).any() or not (np.isfinite(values) | ((r == 0) & (z == kernel.source))).all():
        reasons = ["the lengths and wavenumbers take the calculation beyond the range of a double"]
    if reasons:
        warnings.warn(f"tol={tol:g} may not be met: {'; '.join(reasons)}", AccuracyWarning, stacklevel=3)
    return values


def _check_work(kernel: Green, r: Real, z: Real) -> None:
    layer, k0, z0 = kernel.layer, kernel.origin, kernel.source
    h = np.abs(z) + abs(z0) + layer.thickness
    work = k0 * np.fmin(np.sqrt(r * r + (z - z0) ** 2), r * abs(layer.delta) + h * h / r)
    if (work > _WORK_LIMIT * (1 + 1e-12)).any():
        worst = [np.broadcast_to(x, work.shape).flat[work.argmax()] for x in (r, z, work)]
        raise ValueError(
            "r = {:g} m, z = {:g} m is beyond the limit of work: min(k0 R, k0 r |delta| + k0 h^2/r) is {:.3g}, "
            "with h = |z| + |z0| + 4/kappa, and must be at most 1e5. Use `rays` so far out.".format(*worst)
        )
