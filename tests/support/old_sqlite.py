"""Real old releases of SQLite from conda-forge, for Python to load in place of its own."""

import os
import shutil
import subprocess
import sys

import pytest

NO_MICROMAMBA = "old releases of SQLite are fetched with micromamba, which is not installed"

# A Python built for a newer SQLite will not import sqlite3 without these. examplan calls neither.
STUBS = """
#include <stdlib.h>
void sqlite3_serialize(void) { abort(); }
void sqlite3_deserialize(void) { abort(); }
"""


def preload_for(version, folder):
    """The value of LD_PRELOAD with which a new Python process has this version."""
    if not shutil.which("micromamba"):
        pytest.skip(NO_MICROMAMBA)
    if sys.platform != "linux" or not shutil.which("gcc"):
        pytest.skip(f"SQLite {version} needs Linux and gcc")
    prefix, stubs = folder / "sqlite", folder / "stubs.so"
    fetch = ["micromamba", "create", "--yes", "--no-deps", "--override-channels", "-p", prefix]
    fetched = subprocess.run(
        [*fetch, "-c", "conda-forge", f"sqlite={version}"], capture_output=True
    )
    if fetched.returncode:
        pytest.skip(f"micromamba cannot get SQLite {version}: {fetched.stderr[-300:]}")
    build = ["gcc", "-shared", "-fPIC", "-x", "c", "-o", stubs, "-"]
    subprocess.run(build, input=STUBS, text=True, check=True)
    preload = f"{prefix}/lib/libsqlite3.so.0:{stubs}"
    ask = [sys.executable, "-c", "import sqlite3; print(sqlite3.sqlite_version, end='')"]
    loaded = subprocess.check_output(ask, env=os.environ | {"LD_PRELOAD": preload}, text=True)
    if loaded != version:
        pytest.skip(f"This Python has SQLite {loaded} built in, and cannot load another")
    return preload
