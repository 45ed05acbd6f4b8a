"""A Walnut home: the folders, W and its companions, and a script of theorems."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from ahauto.automata.words import Order, check_order
from ahauto.common.arguments import check_odd_prime, printable
from ahauto.common.choices import SEQUENCES
from ahauto.errors import FileError
from ahauto.formats import walnut_writer
from ahauto.formats.files import PathLike, as_path, make_folder, reporting, write_whole
from ahauto.limits import DEFAULT_LIMITS, Limits
from ahauto.sources import open_prime
from ahauto.walnut.theorems import Theorem, theorems

WORDS = "Word Automata Library"
COMMANDS = "Command Files"
SCRIPT = "ahauto_theorems.txt"
STATEMENTS = "ahauto_theorems.md"

_FOLDERS = (
    WORDS,
    COMMANDS,
    "Automata Library",
    "Custom Bases",
    "Macro Library",
    "Morphism Library",
    "Result",
    "Transducer Library",
)


def make_folders(home: Path) -> None:
    for name in _FOLDERS:
        make_folder(home / name)


def workspace(
    p: int,
    directory: PathLike,
    *,
    order: Order = "msd",
    force: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> list[Path]:
    """Make a home for Walnut 6.2, 7.1 or 8, or add to one. Returns the files that it now has.

    If any file would change, nothing is written unless `force` is set.
    """
    p, order, home = check_odd_prime(p), check_order(order), as_path(directory)
    if home.resolve().name.endswith("bin"):
        raise FileError("Walnut takes a folder whose name ends in 'bin' for its parent; rename it")
    contents: dict[Path, Callable[[], Iterable[bytes]]] = {}
    family = open_prime(p, None, limits).family()
    for name in SEQUENCES:
        contents[home / WORDS / f"{name}.txt"] = partial(
            walnut_writer.write, family[name].table(order)
        )
    bundled, prefix = theorems(p), f"?{order}_{p}"
    contents[home / COMMANDS / SCRIPT] = partial(_script, bundled, prefix)
    contents[home / COMMANDS / STATEMENTS] = partial(_statements, bundled, prefix, p)

    with reporting("read", home):
        stale = [path for path, content in contents.items() if not _holds(path, content())]
        differing = [str(path.relative_to(home)) for path in stale if path.exists()]
    if differing and not force:
        raise FileError(
            f"{printable(str(home))} already has a different {', '.join(differing)}; "
            "nothing was written (--force overwrites)"
        )
    make_folders(home)
    for path in stale:
        write_whole(path, contents[path]())
    return list(contents)


def _holds(path: Path, chunks: Iterable[bytes]) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return all(stream.read(len(chunk)) == chunk for chunk in chunks) and not stream.read(1)


def _script(bundled: list[Theorem], prefix: str) -> Iterator[bytes]:
    """No comments: in Walnut 6.2 a comment destroys the command after it."""
    for theorem in bundled:
        yield f'eval ahauto_{theorem.name} "{prefix} {theorem.formula}";\n'.encode()
    yield b"exit;\n"


def _statements(bundled: list[Theorem], prefix: str, p: int) -> Iterator[bytes]:
    yield (
        f"# Theorems about W for p = {p}\n\n"
        f"In the folder above this one, run `java -jar walnut.jar {SCRIPT}`.\n"
        f"Begin every formula of your own with `{prefix}`: with any other prefix Walnut answers\n"
        "wrongly and gives no warning. The automata are "
        f"{', '.join(f'`{name}`' for name in SEQUENCES)}.\n"
        "Corollaries are those of Ben Clare, *The Artin-Hasse p-section: weighted convolutions\n"
        "and p-adic recovery* (2026).\n\n"
        "| name | statement | expected verdict |\n|---|---|---|\n"
    ).encode()
    if not bundled:
        yield b"| | none of the bundled theorems is feasible for so large a prime | |\n"
    for theorem in bundled:
        verdict = str(theorem.expected).upper()
        yield f"| ahauto_{theorem.name} | {theorem.statement} | {verdict} |\n".encode()
