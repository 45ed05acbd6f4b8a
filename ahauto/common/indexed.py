"""Square brackets for whatever holds an infinite sequence."""

from collections.abc import Iterable
from typing import Any, NoReturn, overload

import numpy as np
from numpy.typing import NDArray

from ahauto.common.arguments import check_index, check_integer
from ahauto.errors import InputError


class Indexed:
    """A subclass gives one term by `_term`, and many by `values`."""

    def _term(self, k: int) -> int:
        raise NotImplementedError

    def values(self, indices: Iterable[int] | NDArray[Any]) -> NDArray[Any]:
        raise NotImplementedError

    def __iter__(self) -> NoReturn:
        raise TypeError("the sequence is infinite; take a slice such as [0:100]")

    __reversed__ = __iter__

    @overload
    def __getitem__(self, key: int | np.integer[Any]) -> int: ...
    @overload
    def __getitem__(self, key: slice | range | list[int] | NDArray[Any]) -> NDArray[Any]: ...
    def __getitem__(self, key: Any) -> int | NDArray[Any]:
        """One term, or an array of the terms in a slice or at an array of indices."""
        if isinstance(key, slice):
            if key.stop is None:
                raise InputError("the sequence is infinite, so a slice needs a stop")
            start = check_index(0 if key.start is None else key.start)
            step = check_integer("the step", 1 if key.step is None else key.step, least=None)
            if not step:
                raise InputError("the step must not be zero")
            key = range(start, check_index(key.stop), step)
        if isinstance(key, range | list | np.ndarray):
            return self.values(key)
        return self._term(check_index(key))
