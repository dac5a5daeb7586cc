"""Figures of chapter 2: plane waves that are reflected, pass, or turn back. Lengths are in wavelengths."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy.special import airy

from .. import plane_wave
from .._checks import Complex, Real
from .._layer import EpsteinLayer, fraction_below
from .._results import Z0
from . import _controls as controls
from . import _style
from ._controls import K0
from ._explorer import Explorer, stage
from ._table import Columns

__all__ = ["Coefficients", "HalfSpace", "TravellingWave", "TurningLevel"]

_DASHED = {"color": _style.INK, "lw": 1.1, "ls": "--"}
_DEGREES = np.linspace(0, 90, 361)


def _line(axes: Axes, label: str = "", **look: object) -> Line2D:
    line = axes.plot([], [], label=label)[0]
    line.set(**look)
    return line


def _key(axes: Axes) -> None:
    """Add a grid, and a legend that fits above a narrow panel."""
    _style.legend_above(axes, 3, handlelength=1.5, columnspacing=0.9, handletextpad=0.4, borderpad=0.2)
    axes.grid(True)


def _ends(delta: float, incidence: str) -> tuple[float, float]:
    """Return the permittivity that the wave comes from, and the one that it goes to."""
    return (1 + delta, 1) if incidence == "below" else (1, 1 + delta)


def _gradient(layer: EpsteinLayer, z: float) -> float:
    """Return the modulus of d eps/dz."""
    return abs(layer.delta) * layer.kappa * float(fraction_below(layer.kappa, np.array([z, -z])).prod())


def _phase_curve(degrees: Real, values: Complex) -> tuple[Real, Real]:
    """Return the points of a curve of phase in degrees, broken where it wraps or has no value."""
    # The nudge keeps a negative real number on one side of the wrap.
    phase = np.where(values == 0, np.nan, np.angle(values * np.exp(1e-9j), deg=True))
    wraps = np.flatnonzero(np.abs(np.diff(phase)) > 180) + 1
    return np.insert(degrees, wraps, np.nan), np.insert(phase, wraps, np.nan)


class Coefficients(Explorer):
    """R and D, (93) and (95) to (97), and the balance of power, against angle; and R against thickness.

    Parameters
    ----------
    delta : float
        Step in permittivity.
    thickness : float
        4/kappa, in wavelengths.
    angle : float
        Angle of incidence in degrees, for the curve against thickness.
    incidence : {"below", "above"}
        The side that the wave comes from.

    Examples
    --------
    >>> data = Coefficients().data
    >>> np.allclose(data["reflected power"] + data["transmitted power"], 1)
    True
    """

    _controls = {
        "delta": controls.delta(),
        "thickness": controls.thickness(0.25, 0.01, 5),
        "angle": controls.angle(),
        "incidence": controls.incidence(),
    }
    _presets = {
        "Nearly a step": {"thickness": 0.01},
        "Thick layer": {"thickness": 2},
        "Almost critical": {"thickness": 2, "angle": 44.5},
        "Total reflection": {"angle": 60},
        "From above": {"incidence": "above"},
    }
    _alt = (
        "Four graphs: the moduli of R and D, their phases, and the reflected and transmitted power against the "
        "angle of incidence, and the modulus of R against thickness. From below, reflection rises to 1 at the "
        "critical angle and stays there. At steeper incidence it falls quickly as the layer thickens."
    )
    _height = 4.8
    _thicknesses = np.geomspace(0.01, 5, 64)

    def _build(self, figure: Figure) -> None:
        (modulus, phase), (power, thick) = figure.subplots(2, 2)
        modulus.set(ylabel="modulus", ylim=(-0.1, 3))
        phase.set(ylabel="phase at z = 0 (°)", ylim=(-190, 190), yticks=range(-180, 181, 90))
        power.set(ylabel="share of incident power", ylim=(-0.04, 1.08))
        thick.set(xlabel="thickness 4/κ (λ₀)", ylabel="|R| (dB)", xscale="log", xlim=(0.01, 5), ylim=(-100, 5))
        thick.set_xticks([0.01, 0.1, 1, 5], ["0.01", "0.1", "1", "5"])
        thick.minorticks_off()
        self._moduli = [_line(modulus, "|R|"), _line(modulus, "|D|"), _line(modulus, "|R| of a sharp step", **_DASHED)]
        self._phases = [_line(phase, "R"), _line(phase, "D")]
        self._powers = [_line(power, "reflected"), _line(power, "transmitted"), _line(power, "sum", **_DASHED)]
        self._fading, self._sharp = _line(thick, "at the chosen angle"), _line(thick, "sharp step", **_DASHED)
        self._cursors = [axes.axvline(0, color=_style.GREY, lw=0.8) for axes in (modulus, phase, power, thick)]
        for axes in modulus, phase, power:
            axes.set(xlabel="angle of incidence θ (°)", xlim=(0, 90), xticks=range(0, 91, 15))
        for axes in figure.axes:
            _key(axes)

    @stage
    def _against_thickness(self, delta: float, theta: float, incidence: str) -> Real:
        layers = [EpsteinLayer(delta, kappa) for kappa in (*(4 / self._thicknesses), math.inf)]
        return np.abs([plane_wave.coefficients(layer, K0, theta, incidence).reflection for layer in layers])

    def _update(self, delta: float, thickness: float, angle: float, incidence: str) -> Columns:
        near, far = _ends(delta, incidence)
        # The curves have a corner at the critical angle, so the grid closes in on it.
        corner = math.degrees(math.asin(min(math.sqrt(far / near), 1))) - np.append(0, np.geomspace(1e-4, 0.2, 8))
        degrees = np.union1d(_DEGREES, corner)
        theta = np.radians(degrees)
        r, d = plane_wave.coefficients(EpsteinLayer(delta, 4 / thickness), K0, theta, incidence)
        fresnel = plane_wave.coefficients(EpsteinLayer(delta, math.inf), K0, theta, incidence).reflection
        slant = np.sqrt(np.maximum(far / near - 1 + np.cos(theta) ** 2, 0)) / np.cos(theta)
        reflected, transmitted = np.abs(r) ** 2, slant * np.abs(d) ** 2
        curves = np.abs(r), np.abs(d), np.abs(fresnel), reflected, transmitted, reflected + transmitted
        for line, curve in zip(self._moduli + self._powers, curves, strict=True):
            line.set_data(degrees, np.minimum(curve, 10))
        for line, values in zip(self._phases, (r, d), strict=True):
            line.set_data(*_phase_curve(degrees, values))
        fading = self._against_thickness(delta, math.radians(angle), incidence)
        self._fading.set_data(self._thicknesses, _style.decibels(fading[:-1]))
        self._sharp.set_data(self._thicknesses[[0, -1]], _style.decibels(fading[[-1, -1]]))
        for cursor, place in zip(self._cursors, (angle, angle, angle, thickness), strict=True):
            cursor.set_xdata([place, place])
        return {
            "θ (°)": degrees,
            "R": r,
            "D": d,
            "R of a sharp step": fresnel,
            "reflected power": reflected,
            "transmitted power": transmitted,
            "thickness (λ₀)": self._thicknesses,
            "|R| at the chosen angle": fading[:-1],
        }


class TravellingWave(Explorer):
    """E_x of a plane wave, (76) to (92), in the (y, z) plane, with its amplitude beside it.

    Parameters
    ----------
    delta : float
        Step in permittivity.
    thickness : float
        4/kappa, in wavelengths.
    angle : float
        Angle of incidence in degrees.
    incidence : {"below", "above"}
        The side that the wave comes from.
    phase : float
        w t in degrees.

    Examples
    --------
    >>> TravellingWave(angle=20).settings["angle"]
    20.0
    """

    _controls = {
        "delta": controls.delta(),
        "thickness": controls.thickness(2, 0.02, 8),
        "angle": controls.angle(52),
        "incidence": controls.incidence(),
        "phase": controls.Phase(),
    }
    _presets = {
        "Refraction": {"angle": 38},
        "Partial reflection": {"angle": 38, "thickness": 0.05},
        "Long tail": {"angle": 45.5, "thickness": 0.05},
        "Near grazing": {"angle": 80},
        "From above": {"angle": 70, "incidence": "above"},
    }
    _alt = (
        "Map of the electric field of a plane wave against distance and height, between the permittivity profile "
        "and the field's amplitude. In total reflection the wave forms a chequered pattern below the turning "
        "level and dies away above it."
    )
    _y = _style.centres(0, 8, 300)
    _z = _style.centres(-4, 3, 336)

    def _build(self, figure: Figure) -> None:
        side, axes, amplitude = figure.subplots(1, 3, sharey=True, width_ratios=(1, 3.7, 1.2))
        side.set_ylabel("height z (λ₀)")
        axes.set_xlabel("distance y (λ₀)")
        amplitude.set(xlabel="|Eₓ| (V/m)", xlim=(0, 5), xticks=range(6))
        amplitude.grid(True)
        self._profile, self._marks = _style.SideProfile(side), _style.LayerMarks(axes)
        self._map = _style.FieldMap(axes, "Re(Eₓ exp(−jωt)) (V/m)", (-2.5, 2.5))
        self._amplitude = _line(amplitude)
        self._levels = [
            part.axhline(0, color=_style.GREEN, lw=1.4, path_effects=_style.HALO) for part in figure.axes[:3]
        ]
        self._title = axes.set_title(" ")

    @stage
    def _field(self, layer: EpsteinLayer, theta: float, incidence: str) -> Complex:
        near, far = _ends(layer.delta, incidence)
        e_x = plane_wave.fields(layer, K0, theta, self._z, incidence).e_x
        self._amplitude.set_data(np.abs(e_x), self._z)
        turning = near * math.sin(theta) ** 2
        level, title = math.nan, "The wave passes"
        if turning > far:
            level = math.log((1 + layer.delta - turning) / (turning - 1)) / layer.kappa
            where = "green line" if self._z[0] < level < self._z[-1] else "off the map"
            title = f"The wave turns at z = {level:.2f} λ₀ ({where})".replace("-", "−")
        for line in self._levels:
            line.set_ydata([level, level])
        self._title.set_text(title)
        return np.outer(e_x, np.exp(1j * K0 * math.sqrt(turning) * self._y))

    def _update(self, delta: float, thickness: float, angle: float, incidence: str, phase: float) -> Columns:
        layer = EpsteinLayer(delta, 4 / thickness)
        plane = self._field(layer, math.radians(angle), incidence)
        self._map.show(self._y, self._z, _style.instant(plane, phase))
        self._profile.show(layer)
        self._marks.show(layer)
        return {"y (λ₀)": self._y, "z (λ₀)": self._z[:, None], "E_x (V/m)": plane}


class TurningLevel(Explorer):
    """E_x, H_y, H_z and the flow of power where a wave from below turns (3.4.3.1.4), beside Airy's function.

    Time is counted from a crest of E_x at the turning level. Nothing in the Airy curves is fitted.

    Parameters
    ----------
    delta : float
        Step in permittivity.
    thickness : float
        4/kappa, in wavelengths.
    level : float
        kappa times the height of the turning level. It sets the angle of incidence.

    Examples
    --------
    >>> data = TurningLevel(thickness=200).data
    >>> bool(abs(data["E_x (V/m)"] - data["Airy E_x (V/m)"]).max() < 0.2)
    True
    """

    _controls = {
        "delta": controls.delta(low=0.05),
        "thickness": controls.thickness(10, 0.2, 200),
        "level": controls.Slider("turning level κzᵤ", -4, 4, 0, step=0.1),
    }
    _presets = {
        "Thin layer": {"thickness": 0.5},
        "Very thick layer": {"thickness": 200},
        "Turning high": {"level": 3},
        "Turning low": {"level": -3},
    }
    _alt = (
        "The electric field, the magnetic field and the flow of power against height near the turning level. "
        "The fields oscillate below it and die away above it, close to the dashed Airy curves. Power flows "
        "horizontally in bands, and not at all vertically."
    )
    _height = 4.1
    _s = np.linspace(-8, 4, 361)

    def _build(self, figure: Figure) -> None:
        electric, magnetic, power = self._axes = figure.subplots(1, 3, sharey=True)
        electric.set(xlabel="electric field (V/m)", ylabel="height (z − zᵤ)/ℓ, in Airy lengths", ylim=(-8, 4))
        magnetic.set_xlabel("Z₀ × magnetic field (V/m)")
        power.set_xlabel("power flow / incident flow")
        self._lines = {
            "E_x (V/m)": _line(electric, "Eₓ"),
            "Airy E_x (V/m)": _line(electric, "Airy", **_DASHED),
            "j Z₀ H_y (V/m)": _line(magnetic, "j$H_y$", color=_style.RED),
            "Z₀ H_z (V/m)": _line(magnetic, "$H_z$", color=_style.SKY),
            "Airy j Z₀ H_y (V/m)": _line(magnetic, "Airy", **_DASHED),
            "S_y / incident flow": _line(power, "along y", color=_style.ORANGE),
            "S_z / incident flow": _line(power, "along z", color=_style.PURPLE),
        }
        for axes in self._axes:
            axes.axhline(0, color=_style.GREEN, lw=1.4)
            axes.locator_params(axis="x", nbins=4)
            _key(axes)
        self._note = electric.text(0.03, 0.97, "", transform=electric.transAxes, va="top", size=9)

    def _update(self, delta: float, thickness: float, level: float) -> Columns:
        layer = EpsteinLayer(delta, 4 / thickness)
        height, index = level / layer.kappa, math.sqrt(1 + delta)
        theta = math.asin(math.sqrt(layer.permittivity(height)) / index)
        length = (K0**2 * _gradient(layer, height)) ** (-1 / 3)
        z = height + length * self._s
        wave = np.array(plane_wave.fields(layer, K0, theta, z)) * [[1], [Z0], [Z0]]
        e_x, h_y, h_z = wave * np.exp(-1j * np.angle(wave[0, np.abs(self._s).argmin()]))
        # The amplitude that joins Airy's function to the incident wave, if no power is lost on the way up.
        value, slope = 2 * math.sqrt(math.pi * K0 * index * math.cos(theta) * length) * np.array(airy(self._s)[:2])
        along, upward = -(e_x * h_z.conj()).real / index, (e_x * h_y.conj()).real / index
        curves = e_x.real, value, -h_y.imag, h_z.real, slope / (K0 * length), along, upward
        for line, curve in zip(self._lines.values(), curves, strict=True):
            line.set_data(curve, self._s)
        for axes, left in zip(self._axes, (-1, -1, -0.05), strict=True):
            # Limits move in coarse steps, so that most frames keep their axes.
            reach = 1.5 ** math.ceil(math.log(1.03 * max(np.abs(line.get_xdata()).max() for line in axes.lines), 1.5))
            if axes.get_xlim() != (left * reach, reach):
                axes.set_xlim(left * reach, reach)
        self._note.set_text(f"θ = {math.degrees(theta):.1f}°\nℓ = {length:.2f} λ₀")
        return {"z (λ₀)": z, "(z − zᵤ)/ℓ": self._s} | dict(zip(self._lines, curves, strict=True))


class HalfSpace(Explorer):
    """A homogeneous half-space joined to the layer, (111) to (155): the profile, E_x, and R against angle.

    Parameters
    ----------
    delta : float
        Step in permittivity.
    thickness, junction : float
        4/kappa, and the height at which the half-space ends, in wavelengths.
    angle : float
        Angle of incidence in the half-space, in degrees.
    incidence : {"below", "above"}
        The side that the half-space lies on.
    phase : float
        w t in degrees.

    Examples
    --------
    >>> HalfSpace(junction=0).settings["junction"]
    0.0
    """

    _controls = {
        "delta": controls.delta(),
        "thickness": controls.thickness(2, 0.05, 8),
        "junction": controls.Slider("junction h (λ₀)", -3, 3, -0.5, step=0.05),
        "angle": controls.angle(45),
        "incidence": controls.incidence(),
        "phase": controls.Phase(),
    }
    _presets = {
        f"{side.capitalize()}, h {sign} 0": {"incidence": side, "junction": junction}
        for side in ("below", "above")
        for sign, junction in ((">", 0.5), ("=", 0), ("<", -0.5))
    }
    _alt = (
        "The permittivity profile, cut off at a junction and constant beyond it; the electric field against height; "
        "and the reflection in decibels against angle. At steep incidence the joined profile reflects far more "
        "than the whole smooth layer, and about as much as its kink alone."
    )
    _z = np.linspace(-4, 4, 481)

    def _build(self, figure: Figure) -> None:
        side, field, echo = figure.subplots(1, 3, width_ratios=(1, 1.5, 2.6))
        side.set(ylabel="height z (λ₀)", ylim=(-4, 4))
        field.sharey(side)
        field.tick_params(labelleft=False)
        field.set(xlabel="electric field Eₓ (V/m)", xlim=(-4, 4))
        echo.set(xlabel="angle in the half-space θ (°)", ylabel="|R| (dB)", xlim=(0, 90), ylim=(-100, 5))
        echo.set_xticks(range(0, 91, 15))
        self._uncut, self._profile = _style.SideProfile(side), _line(side, color=_style.BLUE, zorder=3)
        side.lines[0].set(color=_style.ORANGE, lw=1.2)
        self._wave, self._envelope = _line(field, "now"), _line(field, "±|Eₓ|", color=_style.GREY, lw=1)
        self._echoes = {
            "|R|": _line(echo, "joined"),
            "|R| of the whole layer": _line(echo, "whole layer", color=_style.ORANGE, lw=1.2),
            "|R| of the kink alone": _line(echo, "kink alone", **_DASHED),
        }
        self._junctions = [axes.axhline(0, color=_style.INK, lw=1, ls=":") for axes in (side, field)]
        self._cursor = echo.axvline(0, color=_style.GREY, lw=0.8)
        _key(field)
        _key(echo)

    @stage
    def _against_angle(self, layer: EpsteinLayer, junction: float, incidence: str) -> Columns:
        index, outer = math.sqrt(layer.permittivity(junction)), math.sqrt(_ends(layer.delta, incidence)[0])
        last = math.degrees(math.asin(min(outer / index, 1)))
        degrees = np.union1d(_DEGREES[:-1], min(last, _DEGREES[-2]))
        theta = np.radians(degrees)
        joined = plane_wave.half_space(layer, K0, theta, junction, incidence=incidence).reflection
        # The whole layer is lit by the wave with the same horizontal wavenumber. There is none beyond `last`.
        sine = index * np.sin(theta) / outer
        whole = plane_wave.coefficients(layer, K0, np.arcsin(np.minimum(sine, 1)), incidence).reflection
        kink = _gradient(layer, junction) / (8 * K0 * (index * np.cos(theta)) ** 3)
        curves = np.abs(joined), np.ma.masked_where(degrees > last, np.abs(whole)), kink
        for line, curve in zip(self._echoes.values(), curves, strict=True):
            line.set_data(degrees, _style.decibels(np.ma.filled(curve, np.nan)))
        return {"θ (°)": degrees} | dict(zip(self._echoes, curves, strict=True))

    @stage
    def _field(self, layer: EpsteinLayer, theta: float, junction: float, incidence: str) -> Complex:
        return plane_wave.half_space(layer, K0, theta, junction, self._z, incidence).e_x

    def _update(
        self, delta: float, thickness: float, junction: float, angle: float, incidence: str, phase: float
    ) -> Columns:
        layer, z = EpsteinLayer(delta, 4 / thickness), self._z
        eps = layer.permittivity(np.maximum(z, junction) if incidence == "below" else np.minimum(z, junction))
        e_x = self._field(layer, math.radians(angle), junction, incidence)
        self._uncut.show(layer)
        self._profile.set_data(eps, z)
        self._wave.set_data(_style.instant(e_x, phase), z)
        self._envelope.set_data(np.r_[np.abs(e_x), np.nan, -np.abs(e_x)], np.r_[z, np.nan, z])
        for line in self._junctions:
            line.set_ydata([junction, junction])
        self._cursor.set_xdata([angle, angle])
        return {"z (λ₀)": z, "ε": eps, "E_x (V/m)": e_x, **self._against_angle(layer, junction, incidence)}
