"""All three ways to run the kernels give the same timetables."""

import os
import subprocess
import sys

import numpy as np
import pytest

from solver.search.jit import compilation, private_numba
from solver.search.jit.plain_python import BACKEND as PLAIN_PYTHON
from tests.jit.searches import SEARCHES, as_json
from tests.support.problems import ROOT

SEARCH = "import runpy; runpy.run_module('tests.jit.searches', run_name='__main__')"


def search_apart(names, first="", **environment):
    command = [sys.executable, "-c", f"{first}\n{SEARCH}", *names]
    done = subprocess.run(
        command, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True, timeout=900
    )
    assert done.returncode == 0, done.stderr
    return done


def test_the_pinned_numba_has_every_hook():
    assert compilation.BACKEND is private_numba.BACKEND


@pytest.mark.parametrize(
    "names",
    [["tabu", "tandem", "rooms"], pytest.param(list(SEARCHES), marks=pytest.mark.slow)],
    ids=["each engine", "every search"],
)
def test_plain_python_finds_the_same_timetables_and_no_index_out_of_range(names):
    done = search_apart(names, NUMBA_DISABLE_JIT="1")
    assert done.stdout.splitlines() == list(map(as_json, names))
    assert done.stderr == ""


@pytest.mark.parametrize("place", [3, -1, slice(1, 4), slice(-2, None)])
def test_plain_python_refuses_an_index_out_of_range(place):
    look_up = PLAIN_PYTHON.entry_point(lambda array, where: array[where])
    assert look_up(np.arange(3), 2) == 2
    with pytest.raises(IndexError):
        look_up(np.arange(3), place)


@pytest.mark.slow
def test_without_a_hook_public_numba_finds_the_same_timetables_and_says_so():
    names = ["tandem", "rooms"]
    done = search_apart(names, "import numba.core.caching as c; del c.InTreeCacheLocator")
    assert done.stdout.splitlines() == list(map(as_json, names))
    assert "lacks a hook" in done.stderr
    assert "only Numba's public interface" in done.stderr
