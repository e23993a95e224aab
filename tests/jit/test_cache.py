"""The cache of compiled kernels mends itself, and does not pile up."""

import os
import subprocess
import sys
import time

import pytest

from solver.search.jit.cache import DAYS_KEPT, FOLDERS_KEPT, prune_beside

# A real entry point, but one that compiles in a moment.
PROGRAM = """
from solver.search.jit.compilation import entry_point, loading_kernels

@entry_point
def double(number):
    return 2 * number

with loading_kernels(lambda: print("compiling")):
    print(double(21))
"""


def zeroed_in_the_middle(data):
    return data[:1000] + bytes(500) + data[1500:]


DAMAGE = [
    ("*.nbc", lambda data: data[: len(data) // 2]),
    ("*.nbi", lambda data: data[: len(data) // 2]),
    ("*.nb?", lambda _: b""),
    ("*.nbc", zeroed_in_the_middle),
]


@pytest.mark.slow
@pytest.mark.parametrize("public", ["", "1"])
def test_a_damaged_file_is_compiled_again_and_then_serves(tmp_path, public):
    (program := tmp_path / "program.py").write_text(PROGRAM)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "EXAMPLAN_PUBLIC_NUMBA": public}

    def run():
        command = [sys.executable, program]
        return subprocess.run(command, env=environment, capture_output=True, text=True).stdout

    assert run() == "compiling\n42\n"
    for pattern, damaged in DAMAGE:
        for path in tmp_path.rglob(pattern):
            path.write_bytes(damaged(path.read_bytes()))
        assert run() == "compiling\n42\n", pattern
    assert run() == "42\n"


def left_after_pruning(parent, days_since_use):
    for name, days in days_since_use.items():
        (parent / name).mkdir()
        (parent / name / "kernel.nbc").touch()
        os.utime(parent / name, (time.time() - days * 86400,) * 2)
    prune_beside(parent / next(iter(days_since_use)))
    return {path.name for path in parent.iterdir()}


def test_old_folders_go_but_not_the_current_one_or_someone_elses(tmp_path):
    ages = {"a" * 16: 99, "b" * 16: DAYS_KEPT - 1, "c" * 16: DAYS_KEPT + 1, "notes": 99}
    assert left_after_pruning(tmp_path, ages) == ages.keys() - {"c" * 16}


def test_only_the_most_recently_used_folders_stay(tmp_path):
    ages = {str(n) * 16: n for n in range(FOLDERS_KEPT + 2)}
    assert left_after_pruning(tmp_path, ages) == set(list(ages)[:FOLDERS_KEPT])
