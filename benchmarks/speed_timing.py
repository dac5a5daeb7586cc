"""Clocks, and the rows of the speed table."""

import sys
import time
import tracemalloc
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Side:
    """What one side took, and the error that it reached, if it has one."""

    name: str
    seconds: float
    error: float | None = None

    def cells(self) -> list[str]:
        """Return the time and the error as text."""
        duration = f"{self.seconds:.3g} s" if self.seconds >= 0.9995 else f"{1e3 * self.seconds:.3g} ms"
        return [duration, "–" if self.error is None else f"{self.error:.1e}"]


@dataclass(frozen=True)
class Row:
    """A comparison. `met` is None where there is no target."""

    ours: Side
    other: Side
    ratio: str
    target: str
    met: bool | None


def cost(ours: Side, other: Side, most: float, tol: float) -> Row:
    """Return a row whose target is at most `most` times the other's time, with an error within `tol`."""
    ratio = ours.seconds / other.seconds
    accurate = ours.error is not None and ours.error <= tol
    return Row(ours, other, f"{ratio:.1f} × the time", f"≤ {most:g}", ratio <= most and accurate)


def gain(ours: Side, other: Side, least: float, tol: float | None = None) -> Row:
    """Return a row whose target is to be `least` times faster, with an error within `tol` if that is given."""
    ratio = other.seconds / ours.seconds
    accurate = tol is None or (ours.error is not None and ours.error <= tol)
    return Row(
        ours, other, f"{ratio:,.{1 if ratio < 100 else 0}f} × faster", f"≥ {least:,g}", ratio >= least and accurate
    )


def markdown(rows: Iterable[Row]) -> str:
    """Return the rows as a Markdown table."""
    lines = [["Work", "Time", "Error", "Beside", "Time", "Error", "Ratio", "Target", "Met"], ["---"] * 9]
    for row in rows:
        met = {True: "yes", False: "**no**", None: "–"}[row.met]
        lines.append([row.ours.name, *row.ours.cells(), row.other.name, *row.other.cells(), row.ratio, row.target, met])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def progress(text: str) -> None:
    """Say what is running, apart from the table on standard output."""
    print(f"{time.strftime('%H:%M:%S')} {text}", file=sys.stderr, flush=True)


def best_time(call: Callable[[float], object], k0: float, runs: int) -> float:
    """Return the least time of `call(k)` in seconds. Each k is new and just above `k0`, so that no cache answers."""
    times = []
    for k in k0 * (1 + 1e-4 * np.random.default_rng().random(runs)):
        start = time.perf_counter()
        call(float(k))
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes(call: Callable[[], object]) -> float:
    """Return the most memory that `call` holds at once, NumPy's arrays included."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def worst(got: ArrayLike, want: ArrayLike, scale: ArrayLike) -> float:
    """Return the largest error in units of `scale`."""
    return float(np.max(np.abs(np.subtract(got, want)) / scale))
