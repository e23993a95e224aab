"""Pricing the students beyond each day's share."""

from solver.search.auto.state import AnnealState, Workspace
from solver.search.jit.compilation import inlined, kernel, signed


@inlined
def has_day_price(now: AnnealState) -> bool:
    return bool(now.days.price[0] > 0)


@inlined
def day_cost_of(now: AnnealState, period: int, students: int) -> float:
    """If so many more sat on the period's day, or fewer."""
    left = now.days.left[now.days.of_period[period]]
    return float(now.days.price[0] * (min(0, left) - min(0, left - students)))


@inlined
def day_cost_between(now: AnnealState, source: int, target: int, students: int) -> float:
    if now.days.of_period[source] == now.days.of_period[target]:
        return 0.0
    return day_cost_of(now, source, -students) + day_cost_of(now, target, students)


@inlined
def count_on_day(now: AnnealState, period: int, students: int) -> float:
    """Returns the change in cost."""
    cost = day_cost_of(now, period, students)
    now.days.left[now.days.of_period[period]] -= students
    return cost


@kernel
def day_cost_of_moves(now: AnnealState, work: Workspace, length: int) -> float:
    """Of `work.chain` to `work.target_period`. They are made, and then taken back."""
    cost = 0.0
    for sign in (1, -1):
        for index in range(length):
            exam = work.chain[index]
            students = signed(sign * now.days.students[exam])
            change = count_on_day(now, now.period[exam], -students)
            change += count_on_day(now, work.target_period[index], students)
            cost += change * (sign > 0)
    return cost
