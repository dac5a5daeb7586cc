"""From the bytes of a file to its lines of text."""

import codecs
import html
import re

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTAINERS = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF document",
}
END_OF_BLOCK = "\0"
_ENTITY = re.compile(r"&#?\w{1,10};")
_TAG = re.compile(r"<(/?)([a-zA-Z!][^<>\s]{0,20})[^<>]{0,2000}>")


class Unreadable(ValueError):
    """A cause for refusing a file, and the line where it lies, if any."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


def excerpt(text: str) -> str:
    """Quote a reader's text for a message, briefly and without control characters."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def lines_of(content: bytes) -> list[str]:
    """Decode a file. Of a web page keep the preformatted text, on the lines where it stands."""
    for start, kind in _CONTAINERS.items():
        if content.startswith(start):
            raise Unreadable(f"this is {kind}; save the table as CSV or plain text")
    text = _decoded(content).replace("\ufeff", "").rstrip("\x1a\0").replace("\r\r\n", "\n")
    if "\0" in text:
        raise Unreadable("this is not a text file: it has NUL characters")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if re.search(r"<pre[\s>]", text, re.IGNORECASE):
        text = _preformatted(text)
    return text.split("\n")


def _decoded(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    if encoding is None and abs(even - odd) > len(content[:400]) / 8:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise Unreadable(f"it begins as {encoding.upper()} but is damaged at byte {error.start}") from None
    # Names and numbers are ASCII, which all code pages share, so which one it is does not matter.
    return content.decode("cp1252", errors="replace")


def _preformatted(page: str) -> str:
    # html.parser takes quadratic time on unclosed tags in some of the Pythons that we support.
    parts, inside, end = [], False, 0
    for tag in _TAG.finditer(page + "</pre>"):
        between = page[end : tag.start()]
        parts.append(_ENTITY.sub(lambda m: html.unescape(m[0]), between) if inside else "\n" * between.count("\n"))
        parts.append("\n" * tag[0].count("\n"))
        inside, end = not tag[1] if tag[2].lower() == "pre" else inside, tag.end()
        if tag[1] and tag[2].lower() == "pre":
            parts.append(END_OF_BLOCK)  # a table cannot run on past the end of its block
    return "".join(parts)
