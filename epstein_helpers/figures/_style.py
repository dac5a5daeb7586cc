"""The book's one look, and the parts that many of its figures share."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import numpy as np
from matplotlib import RcParams, cycler, patheffects, rcParams  # type: ignore[attr-defined]
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .._checks import Complex, Real
from .._layer import EpsteinLayer
from ._raster import Raster

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
INK, GREY = "#222222", "#777777"

#: Colour maps for quantities with a sign, for magnitudes and errors, and for phases.
SIGNED, MAGNITUDE, CYCLIC = "RdBu_r", "viridis", "twilight"

#: Inches, at 100 pixels each: what a notebook has room for in a window 1,280 pixels wide.
WIDTH = 8.4

RC: dict[Any, Any] = {
    "figure.dpi": 100,
    "figure.facecolor": "white",
    "figure.constrained_layout.w_pad": 0.08,
    "figure.constrained_layout.h_pad": 0.06,
    "savefig.bbox": "standard",
    "font.size": 10,
    "axes.facecolor": "white",
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE, SKY]),
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # placing a title automatically measures every tick label, in every frame
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "lines.linewidth": 1.8,
    "legend.loc": "upper right",
    "legend.fontsize": 9,
    "legend.framealpha": 0.9,
    "image.cmap": MAGNITUDE,
}
_VALID = dict(RcParams(RC))

#: Path effects that keep a dark line or text legible on any map.
HALO: list[Any] = [patheffects.withStroke(linewidth=2.4, foreground="white", alpha=0.7)]


@contextmanager
def applied() -> Iterator[None]:
    """Use `RC` meanwhile. ``rc_context`` copies every setting, which takes a tenth of a quick frame."""
    old = {key: rcParams._get(key) for key in _VALID}  # Matplotlib documents _get and _set as stable
    try:
        for key, value in _VALID.items():
            rcParams._set(key, value)
        yield
    finally:
        for key, value in old.items():
            rcParams._set(key, value)


def centres(low: float, high: float, count: int) -> Real:
    """Return the centres of `count` pixels that fill `low` to `high`. From r = 0, they miss the source."""
    return low + (np.arange(count) + 0.5) * (high - low) / count


def decibels(ratio: ArrayLike) -> Real:
    """Return 20 log10 of the modulus of a ratio of amplitudes. Zero gives a finite number, below -6000."""
    return 20 * np.log10(np.maximum(np.abs(ratio), np.finfo(float).tiny))


def instant(amplitude: Complex, phase: float) -> Real:
    """Return the field at the moment when w t is `phase` degrees."""
    return (amplitude * np.exp(-1j * np.radians(phase))).real


def retitle(axes: Axes, text: str) -> None:
    """Set the title if it differs. Setting it again would have it drawn again."""
    if axes.get_title("left") != text:
        axes.set_title(text, loc="left")


def legend_above(axes: Axes, columns: int, **spacing: Any) -> None:
    """Put the legend above the axes, where no curve can run under it."""
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, frameon=False, borderaxespad=0, **spacing)


class FieldMap:
    """A map with its colour bar. Values are indexed (height, range), on even grids."""

    def __init__(
        self, axes: Axes, label: str, limits: tuple[float, float], cmap: str = SIGNED, extend: str = "both"
    ) -> None:
        self.axes = axes
        self.image = Raster(axes, cmap, limits)
        self.bar = axes.figure.colorbar(self.image, ax=axes, label=label, extend=extend, pad=0.015, aspect=25)

    def show(self, x: ArrayLike, y: ArrayLike, values: ArrayLike) -> None:
        """Show `values` at the pixel centres `x` and `y`, and fit the axes to them."""
        edges: list[float] = []
        for grid in np.ravel(x), np.ravel(y):
            half = (grid[-1] - grid[0]) / (grid.size - 1) / 2
            edges += [grid[0] - half, grid[-1] + half]
        left, right, bottom, top = edges
        self.image.set_data(np.asanyarray(values, dtype=np.float32))
        if list(self.image.get_extent()) != edges:
            self.image.set_extent((left, right, bottom, top))
            self.axes.set(xlim=(left, right), ylim=(bottom, top))


def decibel_map(
    axes: Axes, label: str = "field relative to free space (dB)", limits: tuple[float, float] = (-15, 15)
) -> FieldMap:
    """Return a map for values from `decibels`. With symmetric limits, gain is red and loss is blue."""
    return FieldMap(axes, label, limits, SIGNED if limits[0] == -limits[1] else MAGNITUDE)


class LayerMarks:
    """Dashed lines at the heights -2/kappa and 2/kappa, between which the layer lies."""

    def __init__(self, axes: Axes) -> None:
        self._lines = [axes.axhline(0, color=INK, lw=0.8, dashes=(6, 5), path_effects=HALO) for _ in range(2)]

    def show(self, layer: EpsteinLayer, centre: float = 0.0) -> None:
        """Move the lines to `layer`."""
        for line, side in zip(self._lines, (-0.5, 0.5), strict=True):
            line.set_ydata([centre + side * layer.thickness] * 2)
            line.set_visible(layer.delta != 0)


class SourceMark:
    """A star at the source's height, on the left edge of the axes."""

    def __init__(self, axes: Axes) -> None:
        place = axes.get_yaxis_transform()
        (self._star,) = axes.plot([0], [0], "*", ms=14, mfc="#F0E442", mec=INK, transform=place, zorder=5)
        self._star.set(clip_on=False, in_layout=False)

    def show(self, z0: float) -> None:
        """Move the star to the height `z0`."""
        self._star.set_ydata([z0])


class SideProfile:
    """The permittivity against height, or with `n_units` the refractivity above its value on top."""

    def __init__(self, axes: Axes, n_units: bool = False) -> None:
        self.axes, self._n_units = axes, n_units
        (self._line,) = axes.plot([], [], color=BLUE)
        axes.set_xlabel("ΔN (N units)" if n_units else "permittivity ε")
        self._delta: float | None = None
        axes.grid(True)

    def show(self, layer: EpsteinLayer, centre: float = 0.0) -> None:
        """Draw `layer` over the heights that the axes span now."""
        z = np.linspace(*self.axes.get_ylim(), 400)
        values, ends = layer.permittivity(z - centre), np.array([1, 1 + layer.delta])
        if self._n_units:
            values, ends = (values - 1) * 5e5, (ends - 1) * 5e5
        self._line.set_data(values, z)
        if layer.delta == self._delta:
            return
        self._delta = layer.delta
        # There is room for two labels, so they name the two sides.
        far = f"{ends[1]:.3g}" if self._n_units else str(1 + Decimal(f"{layer.delta:.3g}"))
        labels = {ends[1]: far if len(far) <= 6 or self._n_units else "1 + δ", ends[0]: f"{ends[0]:g}"}
        self.axes.set_xticks([*labels], [label.replace("-", "−") for label in labels.values()])
        margin = 0.2 * (np.ptp(ends) or 1)
        self.axes.set_xlim(ends.min() - margin, ends.max() + margin)


class Scene:
    """The usual picture of a field: the profile, and beside it a map with the layer and source marked."""

    def __init__(self, figure: Figure, xlabel: str, ylabel: str, n_units: bool = False) -> None:
        side, self.axes = figure.subplots(1, 2, sharey=True, width_ratios=(1, 6.5))
        side.set_ylabel(ylabel)
        self.axes.set_xlabel(xlabel)
        self._profile = SideProfile(side, n_units)
        self._layer, self._source = LayerMarks(self.axes), SourceMark(self.axes)

    def show(self, layer: EpsteinLayer, z0: float) -> None:
        """Draw the medium and the source. Call it after the map has set the heights."""
        self._profile.show(layer)
        self._layer.show(layer)
        self._source.show(z0)
