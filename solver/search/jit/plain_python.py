"""The backend for debugging, under NUMBA_DISABLE_JIT=1. It checks every index.

Kernels see their arrays through wrappers that hand out Python's own numbers. NumPy's would keep
their narrow types in arithmetic, where Numba widens them, and so would give other results.
"""

from collections.abc import Iterator
from functools import wraps
from operator import index as as_index
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.search.jit.backend import Backend, Kernel


class CheckedArray:
    """It refuses negative indices too, which NumPy would count from the end."""

    def __init__(self, array: NDArray[Any]) -> None:
        self.array, self.shape, self.fill = array, array.shape, array.fill

    def __repr__(self) -> str:
        return repr(self.array)

    def __len__(self) -> int:
        return len(self.array)

    def __iter__(self) -> Iterator[Any]:
        return (self[place] for place in range(len(self)))

    def __getitem__(self, where: Any) -> Any:
        return _checked(self.array[self._place(where)])

    def __setitem__(self, where: Any, value: Any) -> None:
        self.array[self._place(where)] = value.record if type(value) is CheckedRecord else value

    def _place(self, where: Any) -> Any:
        if type(where) is slice:
            start, stop = where.start or 0, len(self) if where.stop is None else where.stop
            if not 0 <= start <= stop <= len(self):
                raise IndexError(f"{start}:{stop} is outside an array of shape {self.shape}")
            return where
        places = tuple(map(as_index, where)) if type(where) is tuple else (as_index(where),)
        if min(places) < 0:
            raise IndexError(f"{where} is outside an array of shape {self.shape}")
        return places


class CheckedRecord:
    """Its fields are attributes or keys, as in Numba."""

    record: np.void

    def __init__(self, record: np.void) -> None:
        vars(self)["record"] = record

    def __repr__(self) -> str:
        return repr({name: self[name] for name in self.record.dtype.names or ()})

    def __getitem__(self, name: str) -> Any:
        return self.record[name].item()

    def __setitem__(self, name: str, value: Any) -> None:
        self.record[name] = value

    def __getattr__(self, name: str) -> Any:
        if name not in (self.record.dtype.names or ()):
            raise AttributeError(name)
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


def _checked(value: Any) -> Any:
    if isinstance(value, np.generic):
        return CheckedRecord(value) if isinstance(value, np.void) else value.item()
    if isinstance(value, np.ndarray):
        return CheckedArray(value)
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return type(value)(*map(_checked, value))
    return value


def _entry_point(function: Kernel) -> Kernel:
    @wraps(function)
    def call(*arguments: Any) -> Any:
        with np.errstate(over="ignore"):  # random numbers wrap around on purpose
            return function(*map(_checked, arguments))

    return call


def _unsigned(value: Any) -> int:
    if value < 0:
        raise OverflowError(f"{value} is negative, and would wrap around")
    return int(value)


def _unchanged(value: Any) -> Any:
    return value


BACKEND = Backend(
    kernel=_unchanged,
    inlined=_unchanged,
    expanded=_unchanged,
    entry_point=_entry_point,
    handle=_unchanged,
    dot=lambda left, right: float(left.array @ right.array),
    subtract=lambda out, left, right: np.subtract(left.array, right.array, out=out.array),
    unite=lambda out, left, right: np.bitwise_or(left.array, right.array, out=out.array),
    add_multiple=lambda out, row, factor: np.add(out.array, factor * row.array, out=out.array),
    signed=int,
    unsigned=_unsigned,
    boolean=bool,
)
