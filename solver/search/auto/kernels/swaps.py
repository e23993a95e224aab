"""Pricing and making a swap: the exams of `work.chain` cross between a pair of periods.

`work.change` has each one's cost of crossing, but for the two periods' own exams.
"""

from solver.search.auto.kernels.day_loads import day_cost_between, has_day_price
from solver.search.auto.kernels.moves import overflow_change, transfer
from solver.search.auto.state import AnnealParams, AnnealState, Pair, Workspace
from solver.search.auto.tables import ProblemTables
from solver.search.jit.compilation import inlined


@inlined
def price_swap(
    tables: ProblemTables,
    now: AnnealState,
    work: Workspace,
    params: AnnealParams,
    pair: Pair,
    length: int,
) -> tuple[float, int, float]:
    """The changes in cost and in overflow, and the penalised cost, all without links and rooms."""
    change, overflow = 0.0, 0
    for index in range(length):
        change += work.change[work.chain[index]]
    if tables.has_seats:
        students = 0
        for index in range(length):
            exam = work.chain[index]
            students += tables.size[exam] * (1 - 2 * (now.period[exam] == pair[1]))
        overflow = overflow_change(now.free_seats, pair[0], pair[1], students)
    penalised_cost = change + params.seat_weight * overflow
    if has_day_price(now):
        students = 0
        for index in range(length):
            exam = work.chain[index]
            students += now.days.students[exam] * (1 - 2 * (now.period[exam] == pair[1]))
        penalised_cost += day_cost_between(now, pair[0], pair[1], students)
    return change, overflow, penalised_cost


@inlined
def make_swap(
    tables: ProblemTables,
    now: AnnealState,
    work: Workspace,
    pair: Pair,
    length: int,
    change: float,
    overflow: int,
) -> None:
    tally = now.tally[0]
    tally["soft"] += change
    tally["overflow"] += overflow
    for index in range(length):
        exam = work.chain[index]
        transfer(tables, now, exam, pair[0] + pair[1] - now.period[exam])
        work.change[exam] = -work.change[exam]
