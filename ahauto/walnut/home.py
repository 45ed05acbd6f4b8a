"""A Walnut home: the folders, W and its companions, and a script of theorems."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import TypeAlias

from ahauto.automata.ring.residues import is_field
from ahauto.automata.words import Order
from ahauto.common.arguments import power_label, printable, warn
from ahauto.common.choices import SEQUENCES
from ahauto.errors import FileError
from ahauto.formats.files import PathLike, as_path, make_folder, reporting, write_whole
from ahauto.formats.walnut import writing as walnut_writer
from ahauto.limits import DEFAULT_LIMITS, Limits
from ahauto.sequences.theorems import Theorem
from ahauto.sources import Definitions, Opener, SourceLike, prime_in
from ahauto.walnut.theorems import definitions_of, feasible_theorems

WORDS = "Word Automata Library"
DEFINITIONS = "Automata Library"
COMMANDS = "Command Files"
SCRIPT = "ahauto_theorems.txt"
STATEMENTS = "ahauto_theorems.md"

_Content: TypeAlias = Callable[[], Iterable[bytes]]
_FOLDERS = (
    WORDS,
    COMMANDS,
    DEFINITIONS,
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
    p: SourceLike,
    directory: PathLike,
    *,
    order: Order | None = None,
    define: Definitions | None = None,
    modulus: int | None = None,
    force: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> list[Path]:
    """Make a home for Walnut 6.2, 7.1 or 8, or add to one. Returns the files that it now has.

    `p` may be any source. If any file would change, nothing is written unless `force` is set.
    """
    home, prime = as_path(directory), prime_in(p)
    if home.resolve().name.endswith("bin"):
        raise FileError("Walnut takes a folder whose name ends in 'bin' for its parent; rename it")
    bundled = feasible_theorems(prime) if prime and prime % 2 else []
    names = Opener(limits, modulus, define).names(p)
    for name, meaning in definitions_of(bundled).items():
        names.define(name, meaning)
    order = names.source.usable().resolved(order)
    contents: dict[Path, _Content] = {
        home / WORDS / f"{name}.txt": partial(walnut_writer.write, source.table(order))
        for name, source in names.sources.items()
        if name != "delta" or not prime or is_field(prime)
    }
    if prime:
        prefix = f"?{order}_{names.source.base}"
        contents[home / COMMANDS / SCRIPT] = partial(_script, bundled, prefix)
        contents[home / COMMANDS / STATEMENTS] = partial(_statements, bundled, prefix, prime)

    with reporting("read", home):
        _check_case(home / WORDS, contents)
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


def _check_case(library: Path, contents: Mapping[Path, _Content]) -> None:
    """Where a disk ignores letter case, Walnut would read W.txt for w. So that is refused."""
    ours = {path.name: content for path, content in contents.items() if path.parent == library}
    spellings: dict[str, str] = {}
    for name in [*ours, *(path.name for path in library.glob("*"))]:
        twin = spellings.setdefault(name.lower(), name)
        if twin == name or twin not in ours:
            continue
        if name in ours:
            is_same = b"".join(ours[name]()) == b"".join(ours[twin]())
        else:
            is_same = _holds(library / name, ours[twin]())
        if not is_same:
            clash = f"the automata {twin} and {printable(name)} would be one file on a "
            clash += f"disk that ignores letter case; rename {Path(printable(name)).stem}"
            if _ignores_case(library):
                raise FileError(f"{clash}, since this is such a disk; nothing was written")
            warn(f"{clash} before you copy this folder to macOS or Windows")


def _ignores_case(folder: Path) -> bool:
    nearest = next(each for each in (folder, *folder.parents) if each.is_dir())
    with tempfile.NamedTemporaryFile(prefix=".ahauto-", dir=nearest) as probe:
        return Path(nearest, Path(probe.name).name.upper()).exists()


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
    automata = [f"`{name}`" for name in SEQUENCES if name != "delta" or is_field(p)]
    yield (
        f"# Theorems about W for {power_label(p)}\n\n"
        f"In the folder above this one, run `java -jar walnut.jar {SCRIPT}`.\n"
        f"Begin every formula of your own with `{prefix}`: with any other prefix Walnut answers\n"
        "wrongly and gives no warning. The automata are "
        f"{', '.join(automata)}.\n"
        "Corollaries are those of Ben Clare, *The Artin-Hasse p-section: weighted convolutions\n"
        "and p-adic recovery* (2026).\n\n"
        "| name | statement | expected verdict |\n|---|---|---|\n"
    ).encode()
    if not bundled:
        yield b"| | none of the bundled theorems is feasible for so large a prime | |\n"
    for theorem in bundled:
        verdict = str(theorem.expected).upper()
        yield f"| ahauto_{theorem.name} | {theorem.statement} | {verdict} |\n".encode()
    for name, meaning in definitions_of(bundled).items():
        yield f"\n`{name}` is `{meaning}`, as derived by ahauto.\n".encode()
