"""Compiling the usual variants of the kernels before the tests, each once and on all cores."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

from solver import Search, Settings
from solver.search import warm_up
from solver.search.warm_up import PLAIN

VARIANTS = (*warm_up.VARIANTS.values(), PLAIN)  # the slowest first


def compile_variants():
    # The variants share the tabu search's kernels, which this compiles for all of them.
    Search(PLAIN, Settings("tabu"), on_compile=lambda: print("Compiling the search kernels"))
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("fork")) as pool:
        list(pool.map(_compile, VARIANTS))
    # This notes that the cache is complete, so that no test's server starts a compiler.
    warm_up.compile_variants(print)


def _compile(problem):
    warm_up.load_variant(problem, lambda: None)
