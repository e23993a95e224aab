"""Pricing ties. Numba drops the branch on `knots is None` only where `knots` is an argument."""

import numpy as np

from solver.search.auto.state import Arrangement, Climate, Exams, Knots, Workspace
from solver.search.encoding.links import MOMENT_BITS
from solver.search.jit.compilation import inlined, kernel, signed, unsigned

END_MASK = 2**MOMENT_BITS - 1

Weights = tuple[float, float]  # of a hard breach, and of a unit of cost


@inlined
def retie(knots: Knots | None, now: Arrangement, exam: int) -> None:
    """The exam has a new period: bring its ties and the tally up to date."""
    if knots is not None:
        hard, soft = _update(knots, now.period, signed(exam))
        tally = now.tally[0]
        tally["tied"] += hard
        tally["soft"] += soft


@inlined
def ties_felt_at(
    knots: Knots | None, now: Arrangement, climate: Climate, exam: int, period: int
) -> float:
    if knots is None:
        return 0.0
    ties, felt = knots.ties, 0.0
    for tie in ties.tie[ties.tie_start[exam] : ties.tie_start[exam + 1]]:
        each = climate.tie_weight * ties.hardness[tie] + ties.price[tie]
        felt += each * breaches_at(knots, now.period, tie, exam, period)
    return felt


@inlined
def tie_hope(knots: Knots | None, work: Workspace, weights: Weights, length: int) -> float:
    """The most that moving `work.chain` could save on ties."""
    if knots is None:
        return 0.0
    hope = 0.0
    for exam in work.chain[:length]:
        hope += weights[0] * knots.hard_blame[exam] + weights[1] * knots.soft_blame[exam]
    return hope


@inlined
def slack_after_ties(
    knots: Knots | None,
    now: Arrangement,
    work: Workspace,
    weights: Weights,
    length: int,
    slack: float,
) -> float:
    """If `work.chain` goes to `work.refuge`. It is exact only if it is above 0."""
    if knots is None:
        return slack
    hope, ties, is_tied = tie_hope(knots, work, weights, length), knots.ties, False
    for exam in work.chain[:length]:
        is_tied |= ties.tie_start[exam] < ties.tie_start[exam + 1]
    if slack + hope <= 0 or not is_tied:
        return slack
    return _slack_left(knots, now.period, work.chain[:length], work.refuge, weights, slack, hope)


@inlined
def breaches_at(knots: Knots, periods: Exams, tie: int, exam: int, period: int) -> int:
    """If the exam alone were in that period."""
    real, periods[exam] = periods[exam], period
    breaches = _breaches(knots, periods, tie)
    periods[exam] = real
    return breaches


@kernel
def _update(knots: Knots, periods: Exams, exam: int) -> tuple[float, float]:
    ties, all_hard, all_soft = knots.ties, 0.0, 0.0
    for tie in ties.tie[ties.tie_start[exam] : ties.tie_start[exam + 1]]:
        change = _breaches(knots, periods, tie) - knots.breaches[tie]
        if change != 0:
            knots.breaches[tie] += change
            hard, soft = change * ties.hardness[tie], change * ties.price[tie]
            all_hard, all_soft = all_hard + hard, all_soft + soft
            for member in ties.member[ties.member_start[tie] : ties.member_start[tie + 1]]:
                knots.hard_blame[member] += hard
                knots.soft_blame[member] += soft
    return all_hard, all_soft


@kernel
def _slack_left(
    knots: Knots,
    periods: Exams,
    exams: Exams,
    targets: Exams,
    weights: Weights,
    slack: float,
    hope: float,
) -> float:
    """`hope` is at least all that the exams' ties cost now."""
    ties = knots.ties
    knots.priced_at[-1] += 1
    _exchange(periods, exams, targets)
    for exam in exams:
        for tie in ties.tie[ties.tie_start[exam] : ties.tie_start[exam + 1]]:
            if slack + hope <= 0:
                break
            if knots.priced_at[tie] != knots.priced_at[-1]:
                knots.priced_at[tie] = knots.priced_at[-1]
                each = weights[0] * ties.hardness[tie] + weights[1] * ties.price[tie]
                slack -= each * (_breaches(knots, periods, tie) - knots.breaches[tie])
                hope = max(0.0, hope - each * knots.breaches[tie])
    _exchange(periods, exams, targets)
    return slack


@inlined
def _exchange(periods: Exams, exams: Exams, targets: Exams) -> None:
    for index, exam in enumerate(exams):
        periods[exam], targets[index] = targets[index], periods[exam]


@inlined
def _breaches(knots: Knots, periods: Exams, tie: int) -> int:
    """Among the exams that are admitted."""
    ties, first = knots.ties, unsigned(knots.ties.member_start[tie])
    if ties.most[tie]:
        return _crowded_runs(knots, periods, tie)
    one, other = periods[ties.member[first]], periods[ties.member[first + unsigned(1)]]
    is_inside = ties.low[tie] <= signed(other) - signed(one) <= ties.high[tie]
    return signed((max(one, other) < ties.moments.shape[1]) & (is_inside == ties.repels[tie]))


@inlined
def _crowded_runs(knots: Knots, periods: Exams, tie: int) -> int:
    ties, moments, count = knots.ties, knots.moments, 0
    for place in range(unsigned(ties.member_start[tie]), unsigned(ties.member_start[tie + 1])):
        period = periods[ties.member[place]]
        if period < ties.moments.shape[1]:
            # An insertion sort with no branch to mispredict.
            moment = ties.moments[ties.clock[place], period]
            for index in range(count):
                moments[index], moment = min(moments[index], moment), max(moments[index], moment)
            moments[unsigned(count)] = moment
            count += 1
    runs, most = np.int64(0), ties.most[tie]
    for index in range(count - most):
        end, begin = moments[unsigned(index + most)] & END_MASK, moments[index] >> MOMENT_BITS
        runs += end - begin <= ties.high[tie]
    return int(runs)
