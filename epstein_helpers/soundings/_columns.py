"""The quantities that a table may hold: their names, units and possible values."""

import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True, eq=False)
class Quantity:
    """`units` maps spellings to (factor, offset) into the standard `unit`, in which `low` and `high` are given."""

    title: str
    names: str
    unit: str
    units: dict[str, tuple[float, float]]
    low: float
    high: float


def _spelled(*groups: tuple[str, float], offset: float = 0) -> dict[str, tuple[float, float]]:
    return {word: (factor, offset) for words, factor in groups for word in words.split()}


_DEGREES = (
    _spelled(("c celsius", 1))
    | _spelled(("k kelvin", 1), offset=-273.15)
    | _spelled(("f fahrenheit", 5 / 9), offset=-160 / 9)
)

HEIGHT = Quantity(
    "height",
    "height hght hgt h z altitude alt geopotentialheight geometricheight gph",
    "m",
    _spelled(("m gpm meter meters metre metres", 1), ("km kilometers kilometres", 1e3), ("ft feet foot", 0.3048)),
    -500,
    90e3,
)
REFRACTIVITY = Quantity(
    "refractivity", "refractivity radiorefractivity n", "N units", _spelled(("n nunit nunits units ppm", 1)), 0, 900
)
PRESSURE = Quantity(
    "pressure",
    "pressure airpressure press pres p",
    "hPa",
    _spelled(
        ("hpa mb mbar millibar millibars", 1),
        ("pa", 0.01),
        ("kpa", 10),
        ("bar", 1e3),
        ("mmhg torr", 1.333224),
        ("inhg", 33.86389),
    ),
    1e-3,
    1200,
)
TEMPERATURE = Quantity("temperature", "temperature airtemperature temp t", "°C", _DEGREES, -150, 70)
DEW_POINT = Quantity("dew point", "dewpoint dewpointtemperature dewpointtemp dewpt dwpt td", "°C", _DEGREES, -150, 50)
HUMIDITY = Quantity(
    "relative humidity",
    "relativehumidity relhumidity humidity relh rh",
    "%",
    _spelled(("% percent pct", 1), ("1 fraction", 100)),
    0,
    110,
)

#: The sets of columns that give a profile, best first.
RECIPES = (
    (HEIGHT, REFRACTIVITY),
    (HEIGHT, PRESSURE, TEMPERATURE, DEW_POINT),
    (HEIGHT, PRESSURE, TEMPERATURE, HUMIDITY),
)

_BY_NAME = {name: each for recipe in RECIPES for each in recipe for name in each.names.split()}
_FILLERS = {"in", "deg", "degree", "degrees", "msl", "amsl", "asl", "agl"}


class Heading(NamedTuple):
    """What a column's heading says. `unit` is a key of the quantity's units, empty, or something unknown."""

    quantity: Quantity
    unit: str


def _words(text: str) -> list[str]:
    # The degree sign goes with the punctuation, and so does whatever a code page has made of it.
    plain = unicodedata.normalize("NFKC", text.replace("º", "°").replace("µ", "u")).lower()
    return re.findall(r"[a-z0-9]+|%", plain.replace("a.s.l", "asl").replace("a.g.l", "agl"))


def unit_of(text: str) -> str:
    """Return a unit's spelling without brackets, case, degree signs and words such as "in" or "AGL"."""
    words = _words(text)
    if words[:2] == ["in", "hg"]:
        return "inhg"
    unit = "".join(word for word in words if word not in _FILLERS).removeprefix("deg")
    # A unit in another script, or a lone "in", is unknown and not absent.
    return unit or ("?" if re.search(r"[^\W_º]", text) and set(words) <= {"in"} else "")


def heading(text: str) -> Heading | None:
    """Recognise a heading such as "Height (m)", "pressure_hPa" or "T/K". Others, as "height error", give None."""
    if len(text) > 80:
        return None
    name, *bracketed = re.split(r"[(\[{]", text, maxsplit=1)
    words = _words(name)
    if bracketed and words[-1:] == ["n"] and "".join(words[:-1]) == "refractivity":
        words.pop()
    for count in range(min(len(words), 3), 0, -1):
        if quantity := _BY_NAME.get("".join(words[:count])):
            rest = unit_of(" ".join(words[count:]))
            if bracketed and not rest:
                return Heading(quantity, unit_of(bracketed[0]))
            if not bracketed and (not rest or rest in quantity.units):
                return Heading(quantity, rest)
    return None
