"""Which exams an iteration examines: the violation lists and the biased sample (4.2)."""

from solver.search.encoding.graph import Floats, Graph, Ints
from solver.search.jit.compilation import kernel
from solver.search.random_numbers import Generator, random_fraction
from solver.search.tabu.colouring import Colouring
from solver.search.tabu.kernels.moves import amounts_now, hard_and_soft, running_cost
from solver.search.tabu.state import Scratch


@kernel
def list_violators(graph: Graph, now: Colouring, hard_only: bool, scratch: Scratch) -> int:
    """Write VL, or HVL, to `scratch.exams` and return its length.

    `scratch.influence` gets the running total of those exams' shares in the cost.
    """
    all_hard, all_soft = running_cost(graph, now)
    # Hard and soft violations get equal chances in all, or one clash would take every draw.
    per_hard, per_soft = 1.0 / max(1, all_hard), 0.0 if hard_only else 1.0 / max(1, all_soft)
    length, total = 0, 0.0
    for exam in range(len(graph.size)):
        hard, soft = hard_and_soft(graph, amounts_now(graph, now, exam))
        share = (hard * per_hard + soft * per_soft) * graph.movable[exam]
        total += share
        scratch.exams[length], scratch.influence[length] = exam, total
        length += share > 0
    return length


@kernel
def draw_sample(generator: Generator, violators: Ints, scratch: Scratch) -> None:
    """Fill `scratch.sample` from the latest list, each exam in proportion to its influence."""
    totals = scratch.influence[: len(violators)]
    for draw in range(len(scratch.sample)):
        point = random_fraction(generator) * totals[len(totals) - 1]
        scratch.sample[draw] = violators[_first_above(totals, point)]


@kernel
def _first_above(ascending: Floats, point: float) -> int:
    first, length = 0, len(ascending)
    while length > 1:
        half = length // 2
        first += half * (ascending[first + half - 1] <= point)
        length -= half
    return first
