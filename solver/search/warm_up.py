"""Loading and compiling the kernels ahead of need."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache as once
from functools import partial

from solver.model.calendar import Period
from solver.model.problem import Exam, Problem, Student
from solver.model.rooms import Room
from solver.model.rules import Rule
from solver.search.auto.annealer import Annealer
from solver.search.encoding.encoded import encode
from solver.search.jit import cache, stock
from solver.search.jit.compilation import loading_kernels
from solver.search.search import Search
from solver.search.settings import ENGINE_PARAMETERS, Settings

PLAIN = Problem((Exam("a"), Exam("b")), (Student("s", (0, 1)),), (Period(),) * 3)
# Each has kernels of its own. Those for rooms serve with and without rules, so they come first.
VARIANTS = {
    "rooms": replace(PLAIN, rooms=(Room("r", 1),)),
    "rules": replace(PLAIN, rules=(Rule("order", exams=(0, 1)),)),
}


def load_kernels(on_compile: Callable[[], None]) -> None:
    """Load every engine's kernels from the cache, compiling them first if need be."""
    for engine in ENGINE_PARAMETERS:
        Search(PLAIN, Settings(engine), on_compile=on_compile)


def load_variant(problem: Problem, on_compile: Callable[[], None]) -> None:
    """With the focused moves, which the search of so small a problem would leave out."""
    Search(problem, on_compile=on_compile)
    if (encoded := encode(problem)).links:
        with loading_kernels(on_compile):
            annealer = Annealer(encoded, seed=0)
            annealer.move_focused(0, 0.0, annealer.core)


def lacks_variants() -> bool:
    """Whether `compile_variants` has anything to do. It loads no kernel."""
    return stock.can_be_kept() and not stock.is_complete()


def compile_variants(on_compile: Callable[[str], None]) -> bool:
    """Put the variants in the cache. False if they are there, or another process put them there."""
    with cache.locked("variants"):
        if not lacks_variants():
            return False
        for name, problem in VARIANTS.items():
            load_variant(problem, once(partial(on_compile, name)))
        stock.note_complete()
    return True
