"""What a command's SOURCE stands for: one module for each kind, behind one interface.

Imports `compiler`, `lookup` and the layers below them, each only when it is needed, so that a
look-up starts quickly.
"""

from ahauto.sources.opening import (
    Definitions,
    Opener,
    SourceLike,
    open_file,
    prime_in,
    prime_text,
    primes_in,
)
from ahauto.sources.source import Source

__all__ = [
    "Definitions",
    "Opener",
    "Source",
    "SourceLike",
    "open_file",
    "prime_in",
    "prime_text",
    "primes_in",
]
