"""Loading the kernels ahead of need."""

from collections.abc import Callable

from solver.model.calendar import Period
from solver.model.problem import Exam, Problem, Student
from solver.search.search import Search
from solver.search.settings import ENGINE_PARAMETERS, Settings


def load_kernels(on_compile: Callable[[], None]) -> None:
    """Load every engine's kernels from the cache, compiling them first if need be."""
    problem = Problem((Exam("a"), Exam("b")), (Student("s", (0, 1)),), (Period(),) * 3)
    for engine in ENGINE_PARAMETERS:
        Search(problem, Settings(engine), on_compile=on_compile)
