"""Figures of chapter 3: weak, thin and thick layers, and where each approximation holds."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from .. import limits, plane_wave
from .._checks import Complex, Real
from .._incidence import incident_spectrum
from .._layer import EpsteinLayer
from .._results import Coefficients
from .._waves import Spectrum
from . import _controls as controls
from . import _style
from ._explorer import Explorer, stage
from ._table import Columns

__all__ = ["RadioEcho", "ThickLayer", "ThinSeries", "Validity", "WeakLayer"]

_COLOURS = {
    "Fresnel": _style.BLUE,
    "Born": _style.RED,
    "series": _style.SKY,
    "WKB": _style.PURPLE,
    "thick layer": _style.GREEN,
}
_DASHES = {"Fresnel": (5, 2), "Born": (3, 1.5), "series": (), "WKB": (), "thick layer": (1, 1)}


def _curves(axes: Axes, *names: str) -> dict[str, Line2D]:
    """Add the exact curve, wide and pale so that the others show on it, and one for each approximation."""
    lines = {"exact": axes.plot([], [], color="0.72", lw=5, label="exact")[0]}
    for name in names:
        (lines[name],) = axes.plot([], [], color=_COLOURS[name], dashes=_DASHES[name], label=name)
    axes.grid(True)
    return lines


def _sweep(delta: float, theta: ArrayLike, incidence: str, k0_over_kappa: Any) -> Spectrum:
    """Return the waves for many thicknesses at once, which broadcast with `theta`."""
    waves = incident_spectrum(EpsteinLayer(delta, 1), 1, np.atleast_1d(theta), incidence == "below")
    return replace(waves, kappa=1 / k0_over_kappa)


def _reflection(waves: Spectrum) -> Complex:
    return np.exp(waves.log_reflection()) * waves.jump / (waves.qa + waves.qb)


def _exact(waves: Spectrum) -> Coefficients:
    fresnel = 2 * waves.qb / (waves.qa + waves.qb)
    return Coefficients(_reflection(waves), np.exp(waves.log_transmission()) * fresnel)


def _error(approximate: Complex | Real, exact: Complex | Real) -> Real:
    """Return the relative error, masked where it has no finite value."""
    return np.ma.masked_invalid(np.abs(approximate / exact - 1))


def _angle_curves(
    lines: dict[str, Line2D], x: Real, layer: EpsteinLayer, k0: float, theta: Real, incidence: str
) -> Columns:
    """Show the modulus of R in dB at `x`, for the angles `theta`."""
    formulas = {
        "exact": plane_wave.coefficients,
        "Fresnel": limits.fresnel,
        "Born": limits.born,
        "thick layer": limits.thick_layer,
    }
    columns = {}
    for name, line in lines.items():
        columns[f"R, {name}"] = reflection = formulas[name](layer, k0, theta, incidence).reflection
        line.set_data(x, _style.decibels(reflection))
    return columns


class WeakLayer(Explorer):
    """The wave and its reflection as delta goes to 0, (156) to (159), beside Born's and Fresnel's values.

    Parameters
    ----------
    delta : float
        Step in permittivity.
    thickness : float
        4/kappa in wavelengths.
    angle : float
        Angle of incidence from below, in degrees, for the wave on the left.

    Examples
    --------
    >>> list(WeakLayer(delta=0.01).data)[-3:]
    ['R, exact', 'R, Fresnel', 'R, Born']
    """

    _controls = {
        "delta": controls.LogSlider("step δ", 1e-4, 3, 0.2),
        "thickness": controls.thickness(0.5, high=2),
        "angle": controls.angle(50),
    }
    _presets = {
        "Very weak": {"delta": 0.001},
        "Weak, but grazing": {"delta": 0.01, "angle": 85},
        "Strong": {"delta": 2, "angle": 20},
        "Nearly a step": {"thickness": 0.02},
    }
    _alt = (
        "Left: the wave against height, beside the plane wave that it would be without the layer. Right: reflection "
        "in decibels against angle. Born's curve follows the exact one until the critical angle is near."
    )
    _z = np.linspace(-4, 4, 400)
    _angles = np.linspace(0, 89.9, 900)

    def _build(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2, width_ratios=(1, 1.7))
        left.set(xlabel="Re Eₓ (V/m)", ylabel="height z (λ₀)", xlim=(-3, 3), ylim=(-4, 4))
        self._wave = _curves(left)["exact"]
        (self._plain,) = left.plot([], [], color=_style.INK, lw=1, label="incident wave")
        self._marks = _style.LayerMarks(left)
        _style.legend_above(left, 1)
        right.set(xlabel="angle θ (°)", ylabel="reflection |R| (dB)", xlim=(0, 90), ylim=(-120, 20))
        self._lines = _curves(right, "Fresnel", "Born")
        self._critical = right.axvline(0, color=_style.GREY, lw=1, label="critical angle")
        (self._dot,) = right.plot([], [], "o", color=_style.INK, label="wave on the left")
        _style.legend_above(right, 3)

    def _update(self, delta: float, thickness: float, angle: float) -> Columns:
        layer, theta = EpsteinLayer(delta, 4 / thickness), math.radians(angle)
        wave = plane_wave.fields(layer, controls.K0, theta, self._z).e_x
        self._wave.set_data(wave.real, self._z)
        self._plain.set_data(np.cos(controls.K0 * math.sqrt(1 + delta) * math.cos(theta) * self._z), self._z)
        self._marks.show(layer)
        self._critical.set_xdata([90 - math.degrees(math.atan(math.sqrt(delta)))] * 2)
        self._dot.set_data([angle], [_style.decibels(plane_wave.coefficients(layer, controls.K0, theta).reflection)])
        curves = _angle_curves(self._lines, self._angles, layer, controls.K0, np.radians(self._angles), "below")
        return {"z (λ₀)": self._z, "Eₓ (V/m)": wave, "θ (°)": self._angles, **curves}


class ThinSeries(Explorer):
    """The series of R in 1/kappa that replaces (163): its sum against thickness, and its error against order.

    Parameters
    ----------
    delta : float
        Step in permittivity.
    thickness : float
        4/kappa in wavelengths, for the errors on the right.
    angle : float
        Angle of incidence in degrees.
    order : int
        The highest power of 1/kappa, for the sum on the left.
    incidence : {"below", "above"}
        The side that the wave comes from.

    Examples
    --------
    >>> errors = ThinSeries().data["relative error of R"]
    >>> bool(errors[0] == errors[1] > errors[2])
    True
    """

    _controls = {
        "delta": controls.delta(low=0.05),
        "thickness": controls.thickness(0.1, 0.01, 1),
        "angle": controls.angle(0),
        "order": controls.IntSlider("order", 0, 30, 4),
        "incidence": controls.incidence(),
    }
    _presets = {
        "Very thin": {"thickness": 0.02, "order": 2},
        "Near the radius": {"thickness": 0.2, "order": 30},
        "Beyond the radius": {"thickness": 0.28, "order": 30},
        "Oblique, from above": {"thickness": 0.28, "order": 30, "angle": 70, "incidence": "above"},
    }
    _alt = (
        "Left: the exact reflection and its series against thickness; they part at the radius of convergence. "
        "Right: the error against the order. It falls steadily inside the radius, and is the same for orders 0 and 1."
    )
    _thicknesses = np.geomspace(0.01, 1, 300)
    _orders = np.arange(31)

    def _build(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2)
        left.set(xscale="log", xlim=(0.01, 1), ylim=(0, 1.3), xlabel="thickness 4/κ (λ₀)")
        left.set_ylabel("|R| relative to Fresnel's")
        self._lines = _curves(left, "series")
        self._radius = left.axvline(1, color=_style.RED, lw=1.2, label="radius of convergence")
        self._here = left.axvline(1, color=_style.INK, lw=1, dashes=(2, 2), label="chosen thickness")
        left.xaxis.set_major_formatter("{x:g}")
        _style.legend_above(left, 2)
        right.set(yscale="log", xlim=(-1, 31), ylim=(1e-16, 1e4), xlabel="order", ylabel="relative error of R")
        (self._errors,) = right.plot([], [], "o", color=_style.SKY, ms=4, label="series")
        (self._rate,) = right.plot([], [], color=_style.GREY, lw=1, label="(1/κ ÷ radius)ⁿ⁺¹")
        (self._chosen,) = right.plot([], [], "o", mfc="none", mec=_style.INK, ms=9, label="chosen order")
        (self._printed,) = right.plot([], [], "x", color=_style.RED, mew=2, label="Eckart's (163)")
        _style.legend_above(right, 2)
        right.grid(True)

    def _update(self, delta: float, thickness: float, angle: float, order: int, incidence: str) -> Columns:
        theta = math.radians(angle)
        waves = _sweep(delta, theta, incidence, controls.K0 * self._thicknesses / 4)
        one = _sweep(delta, theta, incidence, controls.K0 * thickness / 4)
        sums, truth = limits._thin_terms(one, self._orders[-1]).reflection.cumsum(), _reflection(one)
        curves = {"exact": _reflection(waves), "series": limits._thin_layer(waves, order).reflection}
        for name, line in self._lines.items():
            line.set_data(self._thicknesses, np.minimum(np.abs(curves[name] / sums[0]), 10))
        widest = 4 * float(limits.thin_layer_radius(EpsteinLayer(delta, 1), controls.K0, theta, incidence))
        self._radius.set_xdata([widest] * 2)
        self._here.set_xdata([thickness] * 2)
        errors = _error(sums, truth)
        shown = np.maximum(errors, np.finfo(float).eps)
        self._errors.set_data(self._orders, shown)
        self._rate.set_data(self._orders, (thickness / widest) ** (self._orders + 1))
        self._chosen.set_data([order], [shown[order]])
        self._printed.set_data([1], _error(sums[0] * (1 - 2 * np.euler_gamma * one.scaled(one.qb)), truth))
        self._printed.set_visible(incidence == "below")  # (163) is for this side alone
        return {
            "thickness (λ₀)": self._thicknesses,
            **{f"R, {name}": values for name, values in curves.items()},
            "order": self._orders,
            "relative error of R": errors,
        }


class ThickLayer(Explorer):
    """The fall of the reflection (93) with thickness, and the errors of the thick-layer and WKB formulas.

    Parameters
    ----------
    delta : float
        Step in permittivity.
    angle : float
        Angle of incidence in degrees.
    incidence : {"below", "above"}
        The side that the wave comes from.

    Examples
    --------
    >>> bool(abs(ThickLayer().data["R, exact"][-1]) < 1e-10)
    True
    """

    _controls = {"delta": controls.delta(low=0.05), "angle": controls.angle(30), "incidence": controls.incidence()}
    _presets = {
        "Straight up": {"angle": 0},
        "Nearly critical": {"angle": 44.5},
        "Total reflection": {"angle": 60},
        "Grazing, from above": {"angle": 80, "incidence": "above"},
    }
    _alt = (
        "Left: reflection in decibels against thickness. It starts at Fresnel's value and then falls along a straight "
        "line. Right: the errors of the thick-layer reflection and the WKB transmission fall as one over the thickness."
    )
    _thicknesses = np.geomspace(0.01, 20, 400)

    def _build(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2)
        left.set(xlim=(0, 2), ylim=(-140, 10), xlabel="thickness 4/κ (λ₀)", ylabel="reflection |R| (dB)")
        self._lines = _curves(left, "Fresnel", "thick layer")
        _style.legend_above(left, 3)
        right.set(xscale="log", yscale="log", xlim=(0.01, 20), ylim=(1e-6, 10))
        right.set(xlabel="thickness 4/κ (λ₀)", ylabel="relative error, phase included")
        (self._of_r,) = right.plot([], [], color=_style.GREEN, dashes=(1, 1), label="R, thick layer")
        (self._of_d,) = right.plot([], [], color=_style.PURPLE, label="D, WKB")
        right.xaxis.set_major_formatter("{x:g}")
        _style.legend_above(right, 2)
        right.grid(True)

    def _update(self, delta: float, angle: float, incidence: str) -> Columns:
        theta = math.radians(angle)
        waves = _sweep(delta, theta, incidence, controls.K0 * self._thicknesses / 4)
        with np.errstate(all="ignore"):
            exact, thick = _exact(waves), limits._thick_layer(waves)
            of_r, of_d = map(_error, thick, exact)
        sharp = limits.fresnel(EpsteinLayer(delta, 1), controls.K0, theta, incidence).reflection
        curves = {"exact": exact.reflection, "Fresnel": np.full(of_r.shape, sharp), "thick layer": thick.reflection}
        for name, line in self._lines.items():
            line.set_data(self._thicknesses, _style.decibels(curves[name]))
        self._of_r.set_data(self._thicknesses, of_r)
        self._of_d.set_data(self._thicknesses, of_d)
        return {
            "thickness (λ₀)": self._thicknesses,
            **{f"R, {name}": values for name, values in curves.items()},
            "relative error of R, thick layer": of_r,
            "relative error of D, WKB": of_d,
        }


class Validity(Explorer):
    """Which approximation gives the R of (93) or (96), over grazing angle and k0/kappa; and its modulus.

    Parameters
    ----------
    delta : float
        Step in permittivity. Layers of the troposphere are marked while it is at most 0.001.
    error : float
        The relative error allowed, in per cent.
    show : {"first that holds", "Fresnel", "Born", "series", "WKB", "thick layer"}
        All approximations, the earlier painted over the later, or the whole domain of one. The series has order 3.
    incidence : {"below", "above"}
        The side that the wave comes from.
    with_phase : bool
        Whether the error is that of the complex R, or of its modulus alone.

    Examples
    --------
    >>> list(Validity().data)[:4]
    ['grazing angle (mrad)', 'k₀/κ', '|R| (dB)', 'relative error, Fresnel']
    """

    _controls = {
        "delta": controls.LogSlider("step δ", 1e-6, 3, 4e-5, steps_per_decade=10),
        "error": controls.LogSlider("error allowed (%)", 0.01, 30, 3, steps_per_decade=10),
        "show": controls.Choice("show", ("first that holds", *_COLOURS), "first that holds"),
        "incidence": controls.incidence(),
        "with_phase": controls.Toggle("phase counts", True),
    }
    _presets = {
        "Modulus only": {"with_phase": False},
        "Precise, 0.1%": {"error": 0.1},
        "Strong inversion": {"delta": 2e-4},
        "From above": {"incidence": "above"},
        "Glass": {"delta": 1.25},
    }
    _alt = (
        "Two maps over grazing angle and k₀/κ. Left: Fresnel's formula holds for thin layers and flat angles, Born's "
        "for steeper angles, WKB for total reflection by thick layers, and none in a patch around the critical angle, "
        "which layers of the troposphere cross. Right: reflection is total below that angle and falls fast above it."
    )
    _height = 4.6
    _x = _style.centres(-1, math.log10(500 * math.pi), 220)  # log10 of the grazing angle in mrad
    _y = _style.centres(-2, 4.5, 200)[:, None]  # log10 of k0/kappa
    _FLOOR = -200  # dB
    _LAYERS = {"100 MHz, 10 m": (1e8, 10), "1 GHz, 50 m": (1e9, 50), "10 GHz, 100 m": (1e10, 100)}

    def _build(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2, sharey=True)
        fills = _COLOURS | {"none": "white", f"|R| < −{-self._FLOOR} dB": "0.8"}
        colours = [0.3 + 0.7 * np.array(to_rgba(colour)) for colour in fills.values()]
        self._regions = left.imshow(
            np.zeros((1, 1)),
            cmap=ListedColormap(colours),
            clim=(-0.5, len(fills) - 0.5),
            extent=(-1, math.log10(500 * math.pi), -2, 4.5),
            origin="lower",
            aspect="auto",
            interpolation="nearest",
        )
        keys = [Patch(fc=colour, ec=_style.GREY, label=name) for name, colour in zip(fills, colours, strict=True)]
        figure.legend(handles=keys, loc="outside upper center", ncols=len(keys), frameon=False, columnspacing=1.4)
        self._level = _style.FieldMap(right, "exact reflection |R| (dB)", (-120, 0), _style.MAGNITUDE, "min")
        left.set_ylabel("k₀/κ")
        left.set_yticks(range(-2, 5), ["0.01", "0.1", "1", "10", "100", "1,000", "10,000"])
        self._critical, self._air = [], list[Any]()
        for axes in left, right:
            axes.set_xlabel("grazing angle ψ (mrad)")
            axes.set_xticks(range(-1, 4), ["0.1", "1", "10", "100", "1,000"])
            self._critical.append(axes.axvline(0, color=_style.INK, lw=0.8, dashes=(6, 5), path_effects=_style.HALO))
            for name, (hertz, metres) in self._LAYERS.items():
                y = math.log10(controls.wavenumber(hertz / 1e6) * metres / 4)
                self._air += axes.plot([0, math.log10(50)], [y, y], "|-", color=_style.INK, path_effects=_style.HALO)
                box = {"fc": "white", "ec": "none", "alpha": 0.75, "pad": 1}
                self._air.append(axes.text(1.8, y, name, fontsize=9, va="center", bbox=box))

    @stage
    def _values(self, delta: float, incidence: str) -> tuple[Complex, Real, dict[str, Complex]]:
        waves = _sweep(delta, math.pi / 2 - 10**self._x / 1e3, incidence, 10**self._y)
        with np.errstate(all="ignore"):
            exact = _reflection(waves)
            # Each term is a power of k0/kappa times its value at k0 = kappa.
            terms = limits._thin_terms(replace(waves, kappa=1), 3).reflection
            values = {
                "Fresnel": terms[0],
                "Born": limits._born(waves).reflection,
                "series": 10 ** (self._y * np.arange(4)) @ terms,
                "WKB": limits._wkb(waves).reflection,
                "thick layer": limits._thick_layer(waves).reflection,
            }
        level = _style.decibels(exact)
        self._level.show(self._x, self._y, level)
        return exact, level, values

    def _update(self, delta: float, error: float, show: str, incidence: str, with_phase: bool) -> Columns:
        exact, level, values = self._values(delta, incidence)
        holds, errors = [], {}
        for name, value in values.items():
            with np.errstate(all="ignore"):
                miss = _error(value, exact) if with_phase else _error(np.abs(value), np.abs(exact))
            errors[name] = np.ma.masked_where(level < self._FLOOR, miss)
            good = np.ma.filled(errors[name] <= error / 100, False) & (show in (name, "first that holds"))
            # As the layer thickens the true phase turns, and meets these three again by mere chance.
            holds.append(np.logical_and.accumulate(good) if name in ("Fresnel", "Born", "series") else good)
        self._regions.set_data(np.select([*holds, level >= self._FLOOR], range(len(holds) + 1), len(holds) + 1))
        for line in self._critical:
            line.set(xdata=[math.log10(1e3 * math.atan(math.sqrt(delta)))] * 2, visible=incidence == "below")
        for mark in self._air:
            mark.set_visible(delta <= 1e-3)
        return {
            "grazing angle (mrad)": 10**self._x,
            "k₀/κ": 10**self._y,
            "|R| (dB)": np.ma.masked_less(level, self._FLOOR),
            **{f"relative error, {name}": values for name, values in errors.items()},
        }


class RadioEcho(Explorer):
    """The reflection (93) of a radio wave from a layer in the air, against the grazing angle.

    Parameters
    ----------
    frequency : float
        In MHz.
    drop : float
        Fall of the refractivity through the layer, in N units; delta is 2e-6 times this.
    thickness : float
        4/kappa in m.
    incidence : {"below", "above"}
        The side that the wave comes from.

    Examples
    --------
    >>> list(RadioEcho(frequency=100).data)[:2]
    ['grazing angle (mrad)', 'R, exact']
    """

    _controls = {
        "frequency": controls.frequency(),
        "drop": controls.LogSlider("drop ΔN (N units)", 0.1, 100, 20),
        "thickness": controls.thickness(50, 0.5, 200, unit="m"),
        "incidence": controls.incidence(),
    }
    _presets = {
        "100 MHz, 10 m": {"frequency": 100, "thickness": 10},
        "10 GHz, 100 m": {"frequency": 10_000, "thickness": 100},
        "Faint thin sheet": {"drop": 1, "thickness": 1},
        "From above": {"incidence": "above"},
    }
    _alt = (
        "Reflection in decibels against the grazing angle. It is total up to the critical angle and then plunges, "
        "far below Fresnel's curve for a sharp boundary. The Born and thick-layer curves are drawn on it."
    )
    _grazing = np.geomspace(0.3, 1500, 1500)  # mrad

    def _build(self, figure: Figure) -> None:
        axes = figure.subplots()
        axes.set(xscale="log", xlim=(0.3, 1500), ylim=(-160, 15))
        axes.set(xlabel="grazing angle ψ (mrad)", ylabel="reflection |R| (dB)")
        axes.xaxis.set_major_formatter("{x:,g}")
        self._lines = _curves(axes, "Fresnel", "Born", "thick layer")
        axes.legend()

    def _update(self, frequency: float, drop: float, thickness: float, incidence: str) -> Columns:
        layer, k0 = EpsteinLayer(2e-6 * drop, 4 / thickness), controls.wavenumber(frequency)
        curves = _angle_curves(self._lines, self._grazing, layer, k0, math.pi / 2 - self._grazing / 1e3, incidence)
        return {"grazing angle (mrad)": self._grazing, **curves}
