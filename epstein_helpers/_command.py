"""The `epstein-notebooks` command: copy the book to a folder, and open it in JupyterLab."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

_PARTS = ("notebooks/[0-9][0-9]_*.ipynb", "docs/*.md")
_FIRST_CHAPTER = Path("notebooks", "00_start_here.ipynb")


def _book() -> Path:
    """Return where the book lies: in the package if that came from a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / "_book" if (package / "_book").is_dir() else package.parent


def _copy(source: Path, target: Path) -> str:
    """Copy one file unless something has its name. Return "copied", "same" or "kept"."""
    content = source.read_bytes()
    try:
        stream = target.open("xb")
    except FileExistsError:
        return "same" if target.is_file() and target.read_bytes() == content else "kept"
    try:
        with stream:
            stream.write(content)
    except BaseException:
        target.unlink()  # half a file would pass for the reader's own work next time
        raise
    return "copied"


def _say(text: str) -> None:
    """Print, even if the terminal's encoding lacks a letter of the folder's name."""
    encoding = sys.stdout.encoding or "ascii"
    print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(
        prog="epstein-notebooks",
        description="Copy the book 'Waves in the Epstein layer' to a folder, and open its first chapter in JupyterLab. "
        "No file that is already there is overwritten.",
        epilog="Options after -- go to JupyterLab, as in: epstein-notebooks -- --no-browser",
    )
    parser.add_argument("folder", nargs="?", default="epstein-book", metavar="FOLDER", help="default: %(default)s")
    parser.add_argument("--copy-only", action="store_true", help="stop after the copy")
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('epstein-helpers')}")
    words = list(sys.argv[1:] if arguments is None else arguments)
    own = words.index("--") if "--" in words else len(words)
    options = parser.parse_args(words[:own])

    book, folder = _book(), Path(options.folder).expanduser().absolute()
    if not (book / _FIRST_CHAPTER).is_file():
        sys.exit(f"{parser.prog}: the notebooks are missing from {book}; install the package again")
    outcomes = {}
    try:
        for source in sorted(path for part in _PARTS for path in book.glob(part)):
            name = source.relative_to(book)
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            outcomes[name] = _copy(source, folder / name)
    except OSError as error:
        cause = "a file is in the way" if isinstance(error, FileExistsError | NotADirectoryError) else error.strerror
        sys.exit(f"{parser.prog}: cannot write the book to {folder}: {cause} ({error.filename}). Name another folder.")

    _say(f"The book is in {folder}: copied {list(outcomes.values()).count('copied')} of its {len(outcomes)} files.")
    if kept := [name for name, outcome in outcomes.items() if outcome == "kept"]:
        _say("Kept your versions of these. For a fresh copy, rename or delete one and run this again.")
        _say("\n".join(f"  {name}" for name in kept))
    if not options.copy_only:
        from jupyterlab.labapp import LabApp

        # The root must hold docs/ too, or the chapters' links to it would lead nowhere.
        LabApp.launch_instance([f"--notebook-dir={folder}", str(folder / _FIRST_CHAPTER), *words[own + 1 :]])
