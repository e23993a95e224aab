"""The folder of compiled kernels: finding it, mending it, and deleting those of other versions."""

import fcntl
import hashlib
import logging
import os
import re
import shutil
import time
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, wraps
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import numba

from solver.search.jit.backend import Kernel

SEARCH_PACKAGE = Path(__file__).parents[1]
FOLDER_NAME = re.compile("[0-9a-f]{16}")
FOLDERS_KEPT, DAYS_KEPT = 5, 14
# Numba stops reading at the end of its own data, so this and a checksum can follow that.
CHECKSUM_MARK, CHECKSUM_BYTES = b"examplan crc32", 4

log = logging.getLogger("examplan.solver")


@cache
def folder() -> Path | None:
    """In the first place that can be written, and named by a hash of the search's source.

    Numba notices a change only in an entry point's own file, and would run stale callees.
    """
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted(SEARCH_PACKAGE.rglob("*.py")):
        digest.update(source.read_bytes())
    preferred = numba.config.CACHE_DIR or os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    for parent in (Path(preferred), SEARCH_PACKAGE / "__pycache__"):
        with suppress(OSError, RuntimeError):  # a container's user may have no home
            found = parent.expanduser() / "examplan" / digest.hexdigest()[:16]
            found.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=found).close()
            prune_beside(found)
            _discard_altered_files(found)
            return found
    return None


def prune_beside(current: Path) -> None:
    """A few others stay, since another installation may be using them."""
    with suppress(OSError):  # another process may be pruning too
        os.utime(current)
        ours = (path for path in current.parent.iterdir() if FOLDER_NAME.fullmatch(path.name))
        last_used = {path: path.stat().st_mtime for path in ours if path != current}
        too_old = time.time() - DAYS_KEPT * 24 * 3600
        newest_first = sorted(last_used, key=last_used.__getitem__, reverse=True)
        for place, path in enumerate(newest_first, start=1):
            if place >= FOLDERS_KEPT or last_used[path] < too_old:
                shutil.rmtree(path, ignore_errors=True)


@contextmanager
def locked(purpose: str) -> Iterator[None]:
    """One process at a time, where the file system has locks."""
    with ExitStack() as stack:
        with suppress(OSError):
            if within := folder():
                file = stack.enter_context((within / f"{purpose}.lock").open("w"))
                fcntl.flock(file, fcntl.LOCK_EX)
        yield


def rebuilt_if_damaged(compiled: Kernel) -> Kernel:
    """Kernels raise nothing themselves, so an error comes from loading or compiling one."""

    @wraps(compiled, updated=())
    def call(*arguments: Any) -> Any:
        try:
            return compiled(*arguments)
        except Exception as error:  # reading a damaged pickle can raise anything
            if isinstance(error, numba.NumbaError):
                raise
            log.warning("The cached kernel %s is unusable, and is compiled again.", call.__name__)
        for path in _files(f"*.{call.__name__}-*.nb?"):
            with suppress(OSError):
                path.unlink()
        return compiled(*arguments)

    return call


def add_checksums() -> None:
    """Damage within the machine code would not stop it from being loaded and run."""
    for path in _files("*.nbc"):
        with suppress(OSError), path.open("r+b") as file:
            if _stated_checksum(data := file.read()) is None:
                file.write(CHECKSUM_MARK + _checksum(data))


def _discard_altered_files(within: Path) -> None:
    for path in within.rglob("*.nbc"):
        with suppress(OSError):
            data = path.read_bytes()
            body = data[: -len(CHECKSUM_MARK) - CHECKSUM_BYTES]
            if _stated_checksum(data) not in (None, _checksum(body)):
                log.warning("The cached kernel %s is damaged, and is compiled again.", path.name)
                path.unlink()


def _stated_checksum(data: bytes) -> bytes | None:
    has_one = data.endswith(CHECKSUM_MARK, 0, -CHECKSUM_BYTES)
    return data[-CHECKSUM_BYTES:] if has_one else None


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(CHECKSUM_BYTES)


def _files(pattern: str) -> list[Path]:
    within = folder()
    return list(within.rglob(pattern)) if within else []
