"""Compiling the usual variants of the kernels before the tests, each once and on all cores."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

from solver import Search, Settings
from solver.model.rooms import Room
from solver.model.rules import Rule
from tests.support.problems import problem_of

PLAIN = problem_of([0, 1], periods=3)
# The slowest first.
VARIANTS = (
    replace(PLAIN, rooms=(Room("Hall", 1),)),
    replace(PLAIN, rules=(Rule("order", exams=(0, 1)),)),
    PLAIN,
)


def compile_variants():
    # The variants share the tabu search's kernels, which this compiles for all of them.
    Search(PLAIN, Settings("tabu"), on_compile=lambda: print("Compiling the search kernels"))
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("fork")) as pool:
        list(pool.map(_compile, VARIANTS))


def _compile(problem):
    Search(problem)
