"""A list of the cache's files from when it was complete, to know that without loading any."""

import hashlib
import sys
from contextlib import suppress
from pathlib import Path

import numba
from llvmlite import binding

from solver.search.jit import cache
from solver.search.jit.compilation import BACKEND


def can_be_kept() -> bool:
    return not numba.config.DISABLE_JIT and cache.folder() is not None


def is_complete() -> bool:
    with suppress(OSError, ValueError):
        if folder := cache.folder():
            names = _list_in(folder).read_text().splitlines()
            return bool(names) and all((folder / name).exists() for name in names)
    return False


def note_complete() -> None:
    with suppress(OSError):
        if folder := cache.folder():
            names = (str(path.relative_to(folder)) for path in folder.rglob("*.nb[ci]"))
            _list_in(folder).write_text("\n".join(names))


def _list_in(folder: Path) -> Path:
    """Hosts may share the folder, and each processor, Python and backend has its own code."""
    processor = binding.get_host_cpu_name(), numba.config.CPU_NAME, _processor_features()
    kind = repr((processor, sys.implementation.cache_tag, BACKEND.entry_point.__module__))
    return folder / f"complete-{hashlib.sha256(kind.encode()).hexdigest()[:16]}.txt"


def _processor_features() -> str:
    with suppress(RuntimeError):  # LLVM cannot tell them on every system
        return str(binding.get_host_cpu_features().flatten())
    return ""
