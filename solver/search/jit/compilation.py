"""The decorators and primitives that kernels are written with. docs/kernels.md explains them."""

import logging
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event  # documented, unlike the rest of `numba.core`
from numpy.typing import NDArray

from solver.search.jit import cache, plain_python, public_numba
from solver.search.jit.backend import Backend

Function = TypeVar("Function", bound=Callable[..., Any])
Fields = TypeVar("Fields", bound=tuple[Any, ...])
Row = NDArray[Any]

log = logging.getLogger("examplan.solver")


def _choose_backend() -> Backend:
    if numba.config.DISABLE_JIT:
        return plain_python.BACKEND
    reason = "EXAMPLAN_PUBLIC_NUMBA is set"
    if not os.environ.get("EXAMPLAN_PUBLIC_NUMBA"):
        try:
            from solver.search.jit import private_numba

            private_numba.check_hooks()
            return private_numba.BACKEND
        except Exception as error:  # a changed Numba may fail in any way
            reason = f"Numba {numba.__version__} lacks a hook that examplan uses ({error!r})"
    log.warning(
        "%s, so only Numba's public interface is used. The timetables are the same, but compiling "
        "and searching are much slower. See docs/kernels.md.",
        reason,
    )
    return public_numba.BACKEND


BACKEND = _choose_backend()

# Numba tests a signed index for wrap-around at every use, and makes a float of a sum of both kinds.
# It also compiles a callee anew for each literal argument, which a cast prevents.
signed: Callable[[Any], int] = BACKEND.signed
unsigned: Callable[[Any], int] = BACKEND.unsigned
boolean: Callable[[Any], bool] = BACKEND.boolean

# For rows made by `vector_rows`. All but `dot` write to their first argument.
dot: Callable[[Row, Row], float] = BACKEND.dot
subtract: Callable[[Row, Row, Row], None] = BACKEND.subtract
unite: Callable[[Row, Row, Row], None] = BACKEND.unite
add_multiple: Callable[[Row, Row, int], None] = BACKEND.add_multiple  # of whole numbers


def kernel(function: Function) -> Function:
    """A function that only other kernels call."""
    return cast(Function, BACKEND.kernel(function))


def inlined(function: Function) -> Function:
    """A kernel for inner loops."""
    return cast(Function, BACKEND.inlined(function))


def expanded(function: Function) -> Function:
    """A kernel that is pasted into its callers' source. Only such a one can return a slice."""
    return cast(Function, BACKEND.expanded(function))


def entry_point(function: Function) -> Function:
    """A kernel that Python calls. Its machine code, callees included, is cached on disk."""
    return cast(Function, BACKEND.entry_point(function))


def handle(fields: Fields) -> Fields:
    """A named tuple of arrays and numbers, in the form that entry points take quickest."""
    return cast(Fields, BACKEND.handle(fields))


@contextmanager
def loading_kernels(on_compile: Callable[[], None]) -> Iterator[None]:
    """Call `on_compile` once if the block has to compile, and not if the cache serves."""
    listener = _FirstCompilation(on_compile)
    with event.install_listener("numba:compile", listener):
        yield
    if listener.has_happened:
        cache.add_checksums()


class _FirstCompilation(event.Listener):  # type: ignore[misc]
    def __init__(self, announce: Callable[[], None]) -> None:
        self._announce, self.has_happened = announce, False

    def on_start(self, _: object) -> None:
        if not self.has_happened:
            self.has_happened = True
            self._announce()

    def on_end(self, _: object) -> None:
        pass
