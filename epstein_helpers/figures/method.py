"""Figures of chapter 1: the family of profiles, the step's widths, Gauss's series, and the four waves."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import family, plane_wave, waves
from .._checks import Complex
from .._layer import EpsteinLayer
from . import _controls as controls
from . import _style
from ._explorer import Explorer, stage
from ._table import Columns

__all__ = ["Connection", "Family", "FourWaves", "Profile", "Series"]

_HEIGHT = "height z (λ₀)"


class Family(Explorer):
    """A member of the family (44), and the power that it reflects and transmits, (93) and (95).

    Parameters
    ----------
    delta, m : float
        The step in permittivity, and the height of the ridge.
    thickness : float
        4/kappa, in wavelengths.
    angle : float
        Of the wave from below, in degrees from the vertical.

    Examples
    --------
    >>> Family(m=-1)
    Family(delta=0.0, m=-1.0, thickness=0.8, angle=80.0)
    """

    _controls = {
        "delta": controls.delta(0.0),
        "m": controls.Slider("ridge m", -2, 3, 1.4, step=0.01),
        "thickness": controls.thickness(0.8, 0.1, 4),
        "angle": controls.angle(80),
    }
    _presets = {
        "Step": {"delta": 1, "m": 0, "thickness": 0.2, "angle": 40},
        "Reflectionless": {"m": 6 / (0.8 * math.pi) ** 2},
        "Trough": {"m": -0.5, "angle": 45},
        "Plasma sheet": {"m": -1.3, "thickness": 0.3, "angle": 0},
        "Step and trough": {"delta": 1, "m": -1, "angle": 30},
    }
    _alt = (
        "Three panels: a permittivity profile made of a step and a ridge; the reflected and transmitted power "
        "against the angle; and the same against the height of the ridge. With no step, the reflection falls "
        "to zero at a series of ridge heights."
    )
    _z, _angles, _ridges = np.linspace(-3, 3, 601), np.linspace(0, 90, 721), np.linspace(-2, 3, 501)

    def _build(self, figure: Figure) -> None:
        side, by_angle, by_ridge = figure.subplots(1, 3, width_ratios=(1, 1.3, 1.5))
        side.set(xlabel="permittivity ε", ylabel=_HEIGHT, xlim=(-1.6, 6), ylim=(-3, 3), title="The profile")
        (self._step,) = side.plot([], [], color=_style.GREY, lw=1, ls="--", label="step")
        (self._profile,) = side.plot([], [], color=_style.INK, label="whole")
        side.legend()
        by_angle.set(xlabel="angle θ (°)", ylabel="share of the power", xlim=(0, 90), xticks=range(0, 91, 30))
        by_angle.set_title("This ridge, every angle")
        by_ridge.set(xlabel="ridge m", xlim=(-2, 3), title="This angle, every ridge")
        self._curves = []
        for axes in by_angle, by_ridge:
            axes.set_ylim(-0.03, 1.25)
            axes.set_yticks(np.linspace(0, 1, 6))
            (sent_on,) = axes.plot([], [], color=_style.BLUE, ls="--", label="transmitted")
            (sent_back,) = axes.plot([], [], color=_style.RED, label="reflected")
            self._curves.append((sent_back, sent_on, axes.plot([], [], "o", color=_style.INK)[0]))
        by_ridge.legend(ncols=2, loc="upper center", columnspacing=1)
        for axes in side, by_angle, by_ridge:
            axes.grid(True)

    def _update(self, delta: float, m: float, thickness: float, angle: float) -> Columns:
        layer = EpsteinLayer(delta, 4 / thickness)
        eps = family.permittivity(layer, m, self._z)
        self._step.set_data(layer.permittivity(self._z), self._z)
        self._profile.set_data(eps, self._z)
        by_angle = family.coefficients(layer, m, controls.K0, np.radians(np.r_[angle, self._angles])).reflection
        by_ridge = family.coefficients(layer, self._ridges, controls.K0, math.radians(angle)).reflection
        for (back, on, dot), x, here, reflection in zip(
            self._curves, (self._angles, self._ridges), (angle, m), (by_angle[1:], by_ridge), strict=True
        ):
            back.set_data(x, np.abs(reflection) ** 2)
            on.set_data(x, 1 - np.abs(reflection) ** 2)
            dot.set_data([here], [abs(by_angle[0]) ** 2])
        return {
            "z (λ₀)": self._z,
            "ε": eps,
            "θ (°)": self._angles,
            "R against θ": by_angle[1:],
            "m": self._ridges,
            "R against m": by_ridge,
        }


class Profile(Explorer):
    """The step (49) with its tangent, and its width by three conventions, of which one is given.

    Parameters
    ----------
    delta : float
        Step in permittivity.
    width : float
        In m.
    convention : {"thickness 4/κ", "tanh width", "10–90 % width"}
        What `width` measures.

    Examples
    --------
    >>> list(Profile(convention="tanh width").data)
    ['z (m)', 'ε']
    """

    _names = ("thickness 4/κ", "tanh width", "10–90 % width")
    _controls = {
        "delta": controls.delta(2.0),
        "width": controls.Slider("width (m)", 2, 80, 50, step=1),
        "convention": controls.Choice("width is the", _names, _names[0]),
    }
    _presets = {
        "50 m by tanh": {"convention": _names[1]},
        "50 m by 10–90 %": {"convention": _names[2]},
        "Nearly a jump": {"width": 2},
        "Denser above": {"delta": -0.6},
    }
    _alt = (
        "The permittivity against height, a smooth step, with its tangent at the centre. Bars beside it show the "
        "thickness, the tanh width, which is half of it, and the 10 to 90 per cent width, which is a tenth more."
    )
    _z = np.linspace(-120, 120, 961)

    def _build(self, figure: Figure) -> None:
        self._axes, bars = figure.subplots(1, 2, sharey=True, width_ratios=(1.3, 1))
        self._axes.set(xlabel="permittivity ε", ylabel="height z (m)", ylim=(-120, 120), xlim=(0, 4.2))
        (self._curve,) = self._axes.plot([], [], color=_style.INK, label="ε(z)")
        (self._tangent,) = self._axes.plot([], [], color=_style.BLUE, lw=1.2, ls="--", label="tangent at the centre")
        self._axes.legend()
        self._axes.grid(True)
        bars.set(xlim=(-0.5, 2.5), xlabel="convention")
        bars.set_xticks(range(3), self._names)
        bars.grid(True, axis="y")
        self._marks = [
            (
                self._axes.plot([], [], marker, color=colour)[0],
                bars.plot([], [], marker + "-", color=colour, lw=3)[0],
                bars.text(place, 104, "", ha="center"),
            )
            for place, (colour, marker) in enumerate(zip((_style.BLUE, _style.RED, _style.GREEN), "osD", strict=True))
        ]

    def _update(self, delta: float, width: float, convention: str) -> Columns:
        unit = EpsteinLayer(delta, 1)
        widths = np.array([unit.thickness, unit.tanh_width, unit.width_10_90])
        layer = EpsteinLayer(delta, widths[self._names.index(convention)] / width)
        eps, spans = layer.permittivity(self._z), np.outer(widths / layer.kappa, [-0.5, 0.5])
        self._curve.set_data(eps, self._z)
        self._tangent.set_data([1 + delta, 1 + delta, 1, 1], [-120, *spans[0], 120])
        corners = [[1 + delta, 1], *layer.permittivity(spans[1:])]
        for place, (dots, bar, text) in enumerate(self._marks):
            dots.set_data(corners[place], spans[place])
            bar.set_data([place, place], spans[place])
            text.set_text(f"{2 * spans[place, 1]:.1f} m")
        return {"z (m)": self._z, "ε": eps}


class Series(Explorer):
    """Partial sums of Gauss's series (17) for the wave that leaves upward, at vertical incidence.

    Parameters
    ----------
    terms : int
        How many terms are summed.
    delta : float
        Step in permittivity.
    thickness : float
        4/kappa, in wavelengths.

    Examples
    --------
    >>> Series(terms=1)
    Series(terms=1, delta=2.0, thickness=2.0)
    """

    _controls = {
        "terms": controls.IntSlider("terms", 1, 60, 4),
        "delta": controls.delta(2.0),
        "thickness": controls.thickness(2, 0.3, 6),
    }
    _presets = {"One term": {"terms": 1}, "Sixty terms": {"terms": 60}, "Thick layer": {"terms": 12, "thickness": 6}}
    _alt = (
        "The wave that leaves upward and a partial sum of its series, against height, beside the error of the sum. "
        "The two agree above the centre of the layer and part below it, however many terms are taken."
    )
    _z = np.linspace(-2, 4, 601)

    def _build(self, figure: Figure) -> None:
        axes, errors = figure.subplots(1, 2, sharey=True)
        axes.set(xlabel="real part of A₊", ylabel=_HEIGHT, xlim=(-2.5, 2.5), ylim=(-2, 4))
        errors.set(xlabel="log₁₀ of the sum's error", xlim=(-13, 2))
        (self._exact,) = axes.plot([], [], color=_style.SKY, lw=4, label="exact")
        (self._sum,) = axes.plot([], [], color=_style.RED, lw=1.3, label="sum")
        (self._error,) = errors.plot([], [], color=_style.RED)
        axes.legend()
        for panel in axes, errors:
            panel.axhspan(-2, 0, color="0.93", zorder=0)
            panel.grid(True)
        errors.text(-12.5, -1.1, "|v| < 1: the series in 1/v diverges")

    def _update(self, terms: int, delta: float, thickness: float) -> Columns:
        layer, z = EpsteinLayer(delta, 4 / thickness), self._z
        a, b = 1j * controls.K0 / layer.kappa * np.sqrt([1, 1 + delta])
        n = np.arange(terms - 1)
        factors = np.cumprod(np.r_[1, (n - a - b) * (n + b - a) / ((n + 1) * (n + 1 - 2 * a))])
        with np.errstate(all="ignore"):  # a divergent sum may overflow
            total = np.exp(1j * controls.K0 * z) * np.polyval(factors[::-1], -np.exp(-layer.kappa * z))
            total = np.ma.masked_where(~(np.abs(total) < 1e100), total)
        exact = waves.wave(layer, controls.K0, 0, z, "A+").value
        self._exact.set_data(exact.real, z)
        self._sum.set_data(np.ma.masked_where(abs(total) > 5, total.real), z)
        self._error.set_data(np.ma.log10(abs(total - exact) + 1e-20), z)
        return {"z (λ₀)": z, "A₊": exact, "partial sum": total}


class _Trace:
    """A panel with a wave at one instant, inside its envelope."""

    def __init__(self, axes: Axes, title: str, colour: str, limit: float) -> None:
        axes.set(title=title, xlabel="E (V/m)", xlim=(-limit, limit))
        self._envelope = [axes.plot([], [], color=_style.GREY, lw=0.9)[0] for _ in range(2)]
        (self._line,) = axes.plot([], [], color=colour, lw=1.5)
        self._marks = _style.LayerMarks(axes)
        self._limit, self._note = limit, axes.text(0, 0.8, "", ha="center", color=_style.GREY)

    def show(self, layer: EpsteinLayer, wave: Complex) -> None:
        # Agg is slow to draw lines that end far outside the figure.
        for line, x in zip((self._line, *self._envelope), (wave.real, np.abs(wave), -np.abs(wave)), strict=True):
            line.set_data(np.clip(x, -20, 20), _Z)
        self._marks.show(layer)
        self._note.set_text("off the scale" if np.abs(wave).min() > self._limit else "")


_Z = np.linspace(-3, 3, 481)
_WAVE_CONTROLS = {
    "delta": controls.delta(2.0),
    "thickness": controls.thickness(0.3, 0.02, 5),
    "angle": controls.angle(30),
    "phase": controls.Phase(),
}


def _traces(figure: Figure, titles: dict[str, str], limit: float) -> list[_Trace]:
    """Return a row of panels, one for each title and its colour."""
    panels = figure.subplots(1, len(titles), sharey=True)
    panels[0].set(ylabel=_HEIGHT, ylim=(_Z[0], _Z[-1]))
    return [_Trace(axes, title, colour, limit) for axes, (title, colour) in zip(panels, titles.items(), strict=True)]


def _wave(layer: EpsteinLayer, angle: float, kind: str) -> Complex:
    lam = controls.K0 * math.sqrt(1 + layer.delta) * math.sin(math.radians(angle))
    return waves.wave(layer, controls.K0, lam, _Z, kind).value


class FourWaves(Explorer):
    """The four waves of 3.4.1.1, each of unit amplitude far away on its own side.

    Parameters
    ----------
    delta : float
        Step in permittivity.
    thickness : float
        4/kappa, in wavelengths.
    angle, phase : float
        The angle from the vertical below the layer, and w t, in degrees.

    Examples
    --------
    >>> list(FourWaves().data)
    ['z (λ₀)', 'A+', 'A-', 'B+', 'B-']
    """

    _controls = _WAVE_CONTROLS
    _presets = {
        "No layer": {"delta": 0},
        "Sharp step": {"thickness": 0.02},
        "Thick layer": {"thickness": 3},
        "Total reflection": {"angle": 36},
    }
    _alt = (
        "Four panels, each with one wave and its envelope against height. A plus and A minus have a smooth envelope "
        "above the layer and a rippled one below it. For B plus and B minus it is the other way round."
    )

    def _build(self, figure: Figure) -> None:
        titles = {
            "A₊ leaves upward": _style.BLUE,
            "A₋ arrives from above": _style.RED,
            "B₊ arrives from below": _style.BLUE,
            "B₋ leaves downward": _style.RED,
        }
        self._traces = _traces(figure, titles, 3.2)

    @stage
    def _waves(self, layer: EpsteinLayer, angle: float) -> dict[str, Complex]:
        return {kind: _wave(layer, angle, kind) for kind in ("A+", "A-", "B+", "B-")}

    def _update(self, delta: float, thickness: float, angle: float, phase: float) -> Columns:
        layer = EpsteinLayer(delta, 4 / thickness)
        four = self._waves(layer, angle)
        for trace, wave in zip(self._traces, four.values(), strict=True):
            trace.show(layer, wave * np.exp(-1j * math.radians(phase)))
        return {"z (λ₀)": _Z, **four}


class Connection(Explorer):
    """The connection formula (26) as a sum of waves: incident plus reflected is transmitted, at every height.

    Parameters
    ----------
    delta : float
        Step in permittivity.
    thickness : float
        4/kappa, in wavelengths.
    angle, phase : float
        The angle from the vertical below the layer, and w t, in degrees.

    Examples
    --------
    >>> list(Connection().data)
    ['z (λ₀)', 'B+', 'R B-', 'D A+']
    """

    _controls = _WAVE_CONTROLS
    _presets = {
        "Vertical": {"angle": 0},
        "Nearly critical": {"angle": 34.5},
        "Total reflection": {"angle": 36},
        "Thick layer": {"thickness": 3},
    }
    _alt = (
        "Three panels against height: the incident wave, the reflected wave, and the transmitted wave. "
        "Dots for the sum of the first two lie on the third, above and below the layer."
    )

    def _build(self, figure: Figure) -> None:
        titles = {"B₊": _style.BLUE, "+  R B₋": _style.RED, "=  D A₊  (dots: the sum of the two)": _style.GREEN}
        self._traces = _traces(figure, titles, 3.2)
        (self._dots,) = figure.axes[-1].plot([], [], ".", color=_style.INK, ms=4)

    @stage
    def _terms(self, layer: EpsteinLayer, angle: float) -> dict[str, Complex]:
        reflection, transmission = plane_wave.coefficients(layer, controls.K0, math.radians(angle))
        return {
            "B+": _wave(layer, angle, "B+"),
            "R B-": reflection * _wave(layer, angle, "B-"),
            "D A+": transmission * _wave(layer, angle, "A+"),
        }

    def _update(self, delta: float, thickness: float, angle: float, phase: float) -> Columns:
        layer = EpsteinLayer(delta, 4 / thickness)
        terms = self._terms(layer, angle)
        now = [term * np.exp(-1j * math.radians(phase)) for term in terms.values()]
        for trace, wave in zip(self._traces, now, strict=True):
            trace.show(layer, wave)
        # Past total reflection the two terms grow until their sum is lost in rounding.
        total = np.ma.masked_where(np.abs(now[0]) > 1e8, (now[0] + now[1]).real)
        self._dots.set_data(total[::5], _Z[::5])
        return {"z (λ₀)": _Z, **terms}
