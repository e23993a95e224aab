"""The usual backend. It reaches into Numba, to compile in seconds and to call without overhead."""

from functools import partial
from types import SimpleNamespace
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache, InTreeCacheLocator
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.cpu import CPUTargetOptions

from solver.search.jit import cache, handles, vectors
from solver.search.jit.backend import Backend, Kernel
from solver.search.jit.public_numba import PUBLIC_OPTIONS

# Without the runtime, Numba does not count references to every array at every call.
OPTIONS = {**PUBLIC_OPTIONS, "_nrt": False, "no_cfunc_wrapper": True}
# What is set or overridden here. An override of a method that is gone would do nothing, silently.
HOOKS = (
    (CPUTargetOptions, ("_nrt", "no_cfunc_wrapper", "no_cpython_wrapper")),
    (Compiler, ("compile_extra",)),
    (JITCodeLibrary, ("codegen", "_optimize_final_module", "_finalize_final_module")),
    (InTreeCacheLocator, ("get_cache_path",)),
    (FunctionCache, ("save_overload",)),
    (numba.njit(lambda: None), ("_cache",)),
    (numba.config, ("CACHE_LOCATOR_CLASSES",)),
)


def check_hooks() -> None:
    """Raises `AttributeError` for one that this Numba lacks."""
    for owner, names in HOOKS:
        for name in names:
            getattr(owner, name)


def _inner(function: Kernel, **inlining: object) -> Any:
    options = {"no_cpython_wrapper": True, "pipeline_class": _InnerCompiler, **OPTIONS}
    return numba.njit(**inlining, **options)(function)


class _InnerCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Kernel) -> Any:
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


class FolderLocator(InTreeCacheLocator):  # type: ignore[misc]
    """Lets all installations of the same source share one cache."""

    def get_cache_path(self) -> str:
        return str(cache.folder())


def _entry_point(function: Kernel) -> Kernel:
    usual = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{FolderLocator.__name__}"
    try:
        compiled = numba.njit(cache=cache.folder() is not None, **OPTIONS)(function)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual
    # Two processes that save different variants at once could give both the same file.
    compiled._cache.save_overload = cache.locked("saving")(compiled._cache.save_overload)
    return cache.rebuilt_if_damaged(compiled)


BACKEND = Backend(
    kernel=partial(_inner, forceinline=False),  # unless told, it would do as its caller does
    inlined=partial(_inner, forceinline=True),
    expanded=partial(_inner, inline="always"),
    entry_point=_entry_point,
    handle=handles.Handle,
    dot=vectors.dot,
    subtract=vectors.subtract,
    unite=vectors.unite,
    add_multiple=vectors.add_multiple,
    signed=np.int64,
    unsigned=np.uint64,
    boolean=np.bool_,
)
