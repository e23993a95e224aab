"""Pricing links.

Numba drops the branch on `link_state is None` only where `link_state` is an argument.
"""

import numpy as np
from numpy.typing import NDArray

from solver.search.auto.state import AnnealParams, AnnealState, Exams, LinkState, Workspace
from solver.search.encoding.links import (
    DAILY_LOAD,
    DISTANCE,
    MOMENT_BITS,
    PAIR_TABLE,
    LinkConstraints,
)
from solver.search.jit.compilation import expanded, inlined, kernel, signed, unsigned

END_MASK = 2**MOMENT_BITS - 1

Weights = tuple[float, float]  # of a hard breach, and of a unit of cost


@expanded
def links_of(links: LinkConstraints, exam: int) -> NDArray[np.uint32]:
    return links.link[links.link_start[exam] : links.link_start[exam + 1]]


@expanded
def members_of(links: LinkConstraints, link: int) -> Exams:
    return links.member[links.member_start[link] : links.member_start[link + 1]]


@inlined
def update_links(link_state: LinkState | None, now: AnnealState, exam: int) -> None:
    """The exam has a new period: bring its links and the tally up to date."""
    if link_state is not None:
        hard, soft = _update(link_state, now.period, signed(exam))
        tally = now.tally[0]
        tally["link_breaches"] += hard
        tally["soft"] += soft


@inlined
def link_cost_at(
    link_state: LinkState | None, now: AnnealState, params: AnnealParams, exam: int, period: int
) -> float:
    if link_state is None:
        return 0.0
    links, penalised_cost = link_state.links, 0.0
    for link in links_of(links, exam):
        each = params.link_weight * links.hardness[link] + links.price[link]
        penalised_cost += each * breaches_at(link_state, now.period, link, exam, period)
    return penalised_cost


@inlined
def max_link_gain(
    link_state: LinkState | None, work: Workspace, weights: Weights, length: int
) -> float:
    """The most that moving `work.chain` could save on links."""
    if link_state is None:
        return 0.0
    max_gain = 0.0
    for exam in work.chain[:length]:
        max_gain += (
            weights[0] * link_state.hard_by_exam[exam] + weights[1] * link_state.soft_by_exam[exam]
        )
    return max_gain


@inlined
def slack_after_links(
    link_state: LinkState | None,
    now: AnnealState,
    work: Workspace,
    weights: Weights,
    length: int,
    slack: float,
) -> float:
    """If `work.chain` goes to `work.target_period`. It is exact only if it is above 0."""
    if link_state is None:
        return slack
    max_gain = max_link_gain(link_state, work, weights, length)
    links, has_links = link_state.links, False
    for exam in work.chain[:length]:
        has_links |= links.link_start[exam] < links.link_start[exam + 1]
    if slack + max_gain <= 0 or not has_links:
        return slack
    return _slack_left(
        link_state, now.period, work.chain[:length], work.target_period, weights, slack, max_gain
    )


@inlined
def breaches_at(link_state: LinkState, periods: Exams, link: int, exam: int, period: int) -> int:
    """If the exam alone were in that period."""
    real, periods[exam] = periods[exam], period
    breaches = _breaches(link_state, periods, link)
    periods[exam] = real
    return breaches


@kernel
def _update(link_state: LinkState, periods: Exams, exam: int) -> tuple[float, float]:
    links, all_hard, all_soft = link_state.links, 0.0, 0.0
    for link in links_of(links, exam):
        change = _breaches(link_state, periods, link) - link_state.breaches[link]
        if change != 0:
            link_state.breaches[link] += change
            hard, soft = change * links.hardness[link], change * links.price[link]
            all_hard, all_soft = all_hard + hard, all_soft + soft
            for member in members_of(links, link):
                link_state.hard_by_exam[member] += hard
                link_state.soft_by_exam[member] += soft
    return all_hard, all_soft


@kernel
def _slack_left(
    link_state: LinkState,
    periods: Exams,
    exams: Exams,
    targets: Exams,
    weights: Weights,
    slack: float,
    max_gain: float,
) -> float:
    """`max_gain` is at least all that the exams' links cost now."""
    links = link_state.links
    link_state.moves_priced[0] += 1
    move = link_state.moves_priced[0]
    _exchange(periods, exams, targets)
    for exam in exams:
        for link in links_of(links, exam):
            if slack + max_gain <= 0:
                break
            if link_state.priced_at[link] != move:
                link_state.priced_at[link] = move
                each = weights[0] * links.hardness[link] + weights[1] * links.price[link]
                slack -= each * (_breaches(link_state, periods, link) - link_state.breaches[link])
                max_gain = max(0.0, max_gain - each * link_state.breaches[link])
    _exchange(periods, exams, targets)
    return slack


@inlined
def _exchange(periods: Exams, exams: Exams, targets: Exams) -> None:
    for index, exam in enumerate(exams):
        periods[exam], targets[index] = targets[index], periods[exam]


@inlined
def _breaches(link_state: LinkState, periods: Exams, link: int) -> int:
    """Among the exams that are admitted."""
    links, first = link_state.links, unsigned(link_state.links.member_start[link])
    if links.most[link] > DISTANCE:
        return _crowded_runs(link_state, periods, link)
    if links.most[link] == DAILY_LOAD:
        return _overloaded_days(link_state, periods, link)
    one, other = periods[links.member[first]], periods[links.member[first + unsigned(1)]]
    if links.most[link] == PAIR_TABLE:
        are_admitted = max(one, other) < links.moments.shape[1]
        return signed(are_admitted and links.pair_tables[links.row[first], one, other])
    is_inside = links.low[link] <= signed(other) - signed(one) <= links.high[link]
    return signed(
        (max(one, other) < links.moments.shape[1]) & (is_inside == links.is_forbidden[link])
    )


@inlined
def _crowded_runs(link_state: LinkState, periods: Exams, link: int) -> int:
    links, moments, count = link_state.links, link_state.moments, 0
    for place in range(unsigned(links.member_start[link]), unsigned(links.member_start[link + 1])):
        period = periods[links.member[place]]
        if period < links.moments.shape[1]:
            # An insertion sort with no branch to mispredict.
            moment = links.moments[links.row[place], period]
            for index in range(count):
                moments[index], moment = min(moments[index], moment), max(moments[index], moment)
            moments[unsigned(count)] = moment
            count += 1
    runs, most = np.int64(0), links.most[link]
    for index in range(count - most):
        end, begin = moments[unsigned(index + most)] & END_MASK, moments[index] >> MOMENT_BITS
        # The last to begin ends last, unless an exam of several periods overlaps others.
        for place in range(index, index + most):
            end = max(end, moments[unsigned(place)] & END_MASK)
        runs += end - begin <= links.high[link]
    return int(runs)


@kernel
def _overloaded_days(link_state: LinkState, periods: Exams, link: int) -> int:
    links, loads, count = link_state.links, link_state.moments, 0
    for place in range(unsigned(links.member_start[link]), unsigned(links.member_start[link + 1])):
        period = periods[links.member[place]]
        if period < links.moments.shape[1]:
            load, index = links.moments[links.row[place], period], 0
            while index < count and loads[index] >> MOMENT_BITS != load >> MOMENT_BITS:
                index += 1
            if index < count:
                loads[index] += load & END_MASK
            else:
                loads[index] = load
                count += 1
    days = np.int64(0)
    for index in range(count):
        days += loads[index] & END_MASK > links.high[link]
    return int(days)
