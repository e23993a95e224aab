"""The backend to fall back on. It uses only what Numba documents, and is slower in every way."""

from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from solver.search.jit import cache
from solver.search.jit.backend import Backend, Kernel

PUBLIC_OPTIONS: dict[str, object] = {"nogil": True, "error_model": "numpy"}

_compiled = numba.njit(**PUBLIC_OPTIONS)


def _entry_point(function: Kernel) -> Kernel:
    folder, usual = cache.folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")
    try:
        compiled = numba.njit(cache=folder is not None, **PUBLIC_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual
    return cache.rebuilt_if_damaged(compiled)


def _dot(left: NDArray[Any], right: NDArray[Any]) -> float:
    total = 0.0
    for index in range(len(left)):
        total += left[index] * right[index]
    return total


def _subtract(out: NDArray[Any], left: NDArray[Any], right: NDArray[Any]) -> None:
    for index in range(len(out)):
        out[index] = left[index] - right[index]


def _unite(out: NDArray[Any], left: NDArray[Any], right: NDArray[Any]) -> None:
    for index in range(len(out)):
        out[index] = left[index] | right[index]


def _add_multiple(out: NDArray[Any], row: NDArray[Any], factor: int) -> None:
    for index in range(len(out)):
        out[index] += factor * row[index]


BACKEND = Backend(
    kernel=_compiled,
    inlined=_compiled,
    expanded=_compiled,
    entry_point=_entry_point,
    handle=lambda fields: fields,
    dot=_compiled(_dot),
    subtract=_compiled(_subtract),
    unite=_compiled(_unite),
    add_multiple=_compiled(_add_multiple),
    signed=np.int64,
    unsigned=np.uint64,
    boolean=np.bool_,
)
