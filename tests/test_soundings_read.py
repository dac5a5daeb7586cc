"""Reading soundings: the forms that people save, and the files that must be refused."""

import itertools
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epstein_helpers import soundings
from epstein_helpers.soundings._reading import SIZE_LIMIT, parse

LISTING = """\
00000 XXX Nowhere Observations at 12Z 01 Jan 2000
-----------------------------------------------------------------------------
   PRES   HGHT   TEMP   DWPT   RELH   MIXR   DRCT   SKNT   THTA   THTE   THTV
    hPa     m      C      C      %    g/kg    deg   knot     K      K      K
-----------------------------------------------------------------------------
 1010.0     20
 1000.0    110   20.0   10.0     53   7.76    180      5  293.1  315.3  294.5
  950.0    550   17.0                          10     12  294.4         294.4
  900.0   1000   10.0    0.0     50   4.26                291.8  304.3  292.5
{}Station information and sounding indices{}
                         Station identifier: XXX
                          Station elevation: 20.0
"""
# Worked with Bolton's vapour pressures (12.27 and 6.11 hPa) and Smith and Weintraub's two-term formula.
WORKED = [77.6 / t * (p + 4810 * e / t) for p, t, e in ((1000, 293.15, 12.27), (900, 283.15, 6.11))]


def read(text, encoding="utf-8"):
    profile = parse(text.encode(encoding), "mine.csv")
    return np.array([profile.height, profile.refractivity])


@pytest.mark.parametrize(
    "text",
    [
        LISTING.format("", ""),
        "<html><title>Height and refractivity</title><pre>" + LISTING.format("</pre><h3>", "</h3><PRE>") + "</PRE>",
    ],
    ids=["text", "html"],
)
def test_a_blank_dew_point_beside_a_wind_is_dropped_and_not_read_from_the_wind(text):
    with pytest.warns(UserWarning, match="dropped 2 levels.*line 6") as caught:
        height, refractivity = read(text)
    assert len(caught) == 1
    assert height.tolist() == [110, 1000]
    assert refractivity == pytest.approx(WORKED, abs=0.4)


@pytest.mark.parametrize(
    "text",
    [
        "time,pressure_hPa,geopotential height_m,temperature_C,dew point temperature_C,ice point temperature_C,"
        "relative humidity_%,humidity wrt ice_%\n2000-01-01 12:00,1000.0,  110, 20.0, 10.0, 9, 1, 2\n"
        "2000-01-01 12:00, 900.0, 1000, 10.0,  0.0, 9, 1, 2\n",
        "z [km];p [Pa];T [K];Td [K]\n0,11;100000;293,15;283,15\n1;90000;283,15;273,15",
        "Altitude (ft)\tPressure (kPa)\tTemp (°F)\tDew point (deg F)\n360.89\t100\t68\t50\n3280.84\t90\t50\t32",
        "height (m) pressure (mb) temperature (℃) relative humidity (%)\n110 1000 20 52.5\n1000 900 10 49.8",
        "h,p,t,rh\nm,hPa,°C,fraction\n110,1000,20,.525\n1000,900,10,.498",
        "# z/m p/hPa T/C Td/C\n1.1e+02 1e3 20 10\n# a remark\n1e3 900 10 0",
        "h,p,t,td,rh\n110,1000,20,,52.5\n1000,900,10,,49.8",
        'h,p,t,td,note\n110,"1,000.0",20,10,"two\nlines"\n"1,000",900,10,0,',
        "h;p;t;td\n110;1.000;20,0;10\n1\u00a0000;900;10;0",
    ],
)
def test_units_and_layouts_give_the_worked_values(text):
    height, refractivity = read(text)
    assert height == pytest.approx([110, 1000], abs=0.01)
    assert refractivity == pytest.approx(WORKED, abs=0.4)


@pytest.mark.parametrize("gap", ["", " ", "NaN", "NA", "#N/A", "-", "///", "M", "-99.9", "-999", "-9999.0", "9999"])
def test_a_missing_dew_point_is_never_dry_air(gap):
    with pytest.warns(UserWarning, match="dropped 1 level with.*line 3"):
        height, _ = read(f"h,p,t,td\n110,1000,20,10\n500,950,15,{gap}\n1000,900,10,0")
    assert height.tolist() == [110, 1000]


def test_nines_that_are_possible_are_values():
    assert read("h,p,t,rh\n-99,999.9,20,99\n999,900,10,50\n9999,300,-40,9")[0].tolist() == [-99, 999, 9999]


def test_levels_at_one_height_are_averaged():
    assert read("h,n\n200,300\n100,320\n100,322").tolist() == [[100, 200], [321, 300]]


def passes(*heights):
    return "h,n\n" + "".join(f"{h},{300 + i}\n" for i, h in enumerate(itertools.chain(*heights)))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", ": it holds no text"),
        ("Unable to retrieve the data.", "no header names.*Unable to retrieve"),
        ("h,p,t\n1,1000,20\n2,999,20", "no header names"),
        ("PK\x03\x04", "workbook"),
        ("h,n\n1,3\0\n2,4", "not a text file"),
        ("h,n\n100,320", "line 1: a profile needs two heights"),
        ("h,n\n100,320\n200,3l0", "line 3: the refractivity '3l0' is not a number"),
        ("h,n\n100,320\n200,inf", "line 3.*not a number"),
        ("h,n\n100,320,5\n200,310,5", "line 2: 3 values stand under 2 headings.*decimal commas"),
        ("h;n\n950;320\n1.050;310", "line 3.*decimals or thousands"),
        ("h;n\n100;320,5\n200;310.5", "line 3.*are mixed"),
        ("h (furlong),n\n1,320\n2,310", "line 1: the unit 'furlong' of the height"),
        ("h (км),n\n1,320\n2,310", "line 1: the unit"),
        ("h,n\nyd,N\n1,320\n2,310", "line 2: the unit 'yd'"),
        ("h (m),n\nkm,N\n1,320\n2,310", "line 2.*two units"),
        ("height,altitude,n\n1,2,320\n2,3,310", "line 1: both 'height' and 'altitude'"),
        ("h,n\n1,1.00032\n2,1.00031", "refractive indices"),
        ("h,p,t,td\n1,1000,293,283\n2,999,293,283", "line 2: the temperature '293' is impossible.*another unit"),
        ("h,p,t,td\n1,101.3,20,10\n9,101.2,20,10", "too low for hPa"),
        ("h,p,t,td\n1,1000,20,10\n9,999,10,20", "line 3: the dew point is above"),
        ("h,p,t,rh\n1,1000,20,0.5\n9,999,20,0.6", "fraction or in percent"),
        ("h p t td wind\n1 1000 20 10 5\n500 950 17 5", "does not stand under"),
        ('h,n,note\n1,320,"a\n2,310,b\n3,300,c', "line 2: a quotation mark is not closed"),
        ("h,n\n1,320\n2,310\nh,n\n1,321\n2,311", "line 4: a second table"),
        ("id,h,n\na,1,320\na,2,310\nid,h,n\nb,1,321\nb,2,311", "line 4: a second table"),
        (passes(range(0, 100, 10), range(5, 100, 10)), "line 12: a second pass"),
        (passes(range(0, 100, 10), range(85, 0, -10)), "a second pass"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_line_and_cause(text, words):
    with pytest.raises(ValueError, match=f"^mine.csv.*{words}"):
        read(text)


def test_files_are_read_by_path_and_a_large_one_is_refused(tmp_path):
    file = tmp_path / "Süd.csv"
    file.write_bytes(b"h,n\n1,320\n2,310\n")
    assert soundings.read(str(file)).name == "Süd.csv"
    file.write_bytes(b"h,n\n1,320\n2,310" + b"\n" * SIZE_LIMIT)
    with pytest.raises(ValueError, match=r"Süd\.csv: it is larger than the limit of 10 MB"):
        soundings.read(file)
    with pytest.raises(FileNotFoundError):
        soundings.read(tmp_path / "absent.csv")
    with pytest.raises(TypeError, match="path must be"):
        soundings.read(0)


@pytest.mark.parametrize(("height", "n"), [([1, 2], [3]), ([1], [3]), ([2, 1], [3, 4]), ([1, 2], [3, np.nan])])
def test_a_profile_checks_its_levels(height, n):
    with pytest.raises(ValueError, match=r"height|refractivity"):
        soundings.Profile(height, n)


@settings(max_examples=200)
@given(
    levels=st.dictionaries(st.integers(-4000, 300_000), st.integers(200, 45_000), min_size=2, max_size=12),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"]),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    case=st.sampled_from([str.lower, str.upper, str.title]),
    order=st.permutations(range(3)),
    title=st.sampled_from([[], ["Messung Süd", ""], ["Height and refractivity", "22 May 2023"], ["sep=;"]]),
    falling=st.booleans(),
    repeated=st.booleans(),
    empty_rows=st.booleans(),
)
def test_every_form_reads_back_the_same(
    levels, encoding, marks, newline, case, order, title, falling, repeated, empty_rows
):
    delimiter, decimal = marks
    want = np.array(sorted(levels.items())) / [10, 100]
    rows = [[f"{h:.1f}".replace(".", decimal), f"{n:.2f}".replace(".", decimal), "Köln"] for h, n in want]
    rows = (rows + rows[-1:] * repeated)[:: -1 if falling else 1]
    lines = [
        delimiter.join(row[i] for i in order) for row in [[case("height (m)"), case("refractivity"), "site"], *rows]
    ]
    text = newline.join(title + [line + (newline + delimiter) * empty_rows for line in lines])
    assert read(text, encoding) == pytest.approx(want.T, rel=1e-14)


SAMPLES = [
    LISTING.format("</pre>", "").encode(),
    b'h;n\n"1.000";320,5\n2;310\n',
    b"<pre>h,p,t,rh\n1,999,3,50\n2,998,3,9",
]
NOISE = st.one_of(st.binary(max_size=4), st.sampled_from([bytes([c]) for c in b'",;.\t \n\r<>&#(-e9\0']))


@st.composite
def damaged(draw):
    content = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 5))):
        at = draw(st.integers(0, len(content)))
        content = content[:at] + draw(NOISE) + content[at + draw(st.integers(0, 3)) :]
    return content


@settings(max_examples=500)
@given(st.one_of(st.binary(), damaged()))
def test_any_bytes_give_a_profile_or_an_error_that_names_the_file(content):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "mine.csv: dropped", UserWarning)
        try:
            profile = parse(content, "mine.csv")
        except ValueError as error:
            assert type(error) is ValueError and str(error).startswith("mine.csv")
        else:
            assert np.all(np.diff(profile.height) > 0) and np.isfinite(profile.refractivity).all()
