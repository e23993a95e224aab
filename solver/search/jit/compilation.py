"""How kernels are compiled and cached."""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.caching import InTreeCacheLocator
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the runtime, Numba does not count references to every array at every call.
OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

# Numba tests a signed index for wrap-around at every use, and makes a float of a sum of both kinds.
# It also compiles a callee anew for each literal argument, which a cast prevents.
if TYPE_CHECKING:
    signed = unsigned = int
    boolean = bool
else:
    signed, unsigned, boolean = np.int64, np.uint64, np.bool_


def kernel(function: Function) -> Function:
    """A function that only other kernels call."""
    return _inner(function, forceinline=False)  # unless told, it would do as its caller does


def inlined(function: Function) -> Function:
    """A kernel for inner loops."""
    return _inner(function, forceinline=True)


def _inner(function: Function, forceinline: bool) -> Function:
    options = {"no_cpython_wrapper": True, "pipeline_class": _InnerCompiler, **OPTIONS}
    return cast(Function, numba.njit(forceinline=forceinline, **options)(function))


class _InnerCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Function) -> Any:
        self.state.library = _InnerLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _InnerLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Only ever linked into entry points.

    Numba would optimise it with all its callees, and make machine code that nothing runs.
    """

    @property
    def codegen(self) -> Any:
        """Numba would write a pointer into that machine code."""
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def entry_point(function: Function) -> Function:
    """A kernel that Python calls. Its machine code, callees included, is cached on disk."""
    usual = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{SourceHashLocator.__name__}"
    try:
        return cast(Function, numba.njit(cache=bool(_cache_folder()), **OPTIONS)(function))
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual


class SourceHashLocator(InTreeCacheLocator):  # type: ignore[misc]
    """Numba notices a change only in an entry point's own file, and would run stale callees."""

    def get_cache_path(self) -> str:
        return str(_cache_folder())


@contextmanager
def announcing_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if the block has to compile, and not if the cache serves."""

    class Listener(event.Listener):  # type: ignore[misc]
        announced = False

        def on_start(self, _: object) -> None:
            if not self.announced:
                self.announced = True
                announce()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


@cache
def _cache_folder() -> Path | None:
    """Named by a hash of the search's source, in the first place that can be written."""
    package, digest = Path(__file__).parents[1], hashlib.sha256(numba.__version__.encode())
    for source in sorted(package.rglob("*.py")):
        digest.update(source.read_bytes())
    preferred = numba.config.CACHE_DIR or os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    for parent in (Path(preferred), package / "__pycache__"):
        with suppress(OSError, RuntimeError):  # a container's user may have no home
            folder = parent.expanduser() / "examplan" / digest.hexdigest()[:16]
            folder.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=folder).close()
            return folder
    return None
