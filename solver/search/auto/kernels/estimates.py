"""Keeping the table of estimates up to date."""

from solver.search.auto.kernels.links import links_of, members_of
from solver.search.auto.state import AnnealState, LinkState
from solver.search.auto.tables import ProblemTables
from solver.search.jit.compilation import add_multiple, inlined, kernel, subtract, unsigned


@kernel
def estimate_admitted(tables: ProblemTables, now: AnnealState, exam: int) -> None:
    cost, pair_rows, period = now.estimates.cost, now.estimates.pair_rows, now.period[exam]
    for edge in range(tables.edge_start[exam], now.live_end[exam]):
        other, shared = now.live_neighbour[edge], now.live_shared[edge]
        add_multiple(cost[other], pair_rows[period], int(shared))
        add_multiple(cost[exam], pair_rows[now.period[other]], int(shared))
        cost[other, period] += now.estimates.blocking
        cost[exam, now.period[other]] += now.estimates.blocking
    _count_triples(now.link_state, now, exam, unsigned(len(now.member_count)))


@kernel
def estimate_moved(tables: ProblemTables, now: AnnealState, exam: int, source: int) -> None:
    cost, change, target = now.estimates.cost, now.estimates.change, now.period[exam]
    subtract(change, now.estimates.pair_rows[target], now.estimates.pair_rows[source])
    for edge in range(tables.edge_start[exam], now.live_end[exam]):
        other = now.live_neighbour[edge]
        add_multiple(cost[other], change, int(now.live_shared[edge]))
        cost[other, source] -= now.estimates.blocking
        cost[other, target] += now.estimates.blocking
    _count_triples(now.link_state, now, exam, source)


@inlined
def _count_triples(link_state: LinkState | None, now: AnnealState, exam: int, source: int) -> None:
    """The exam has come from `source`. Exams that are not admitted have their rows kept too."""
    if link_state is None:
        return
    links, cost, triples = link_state.links, now.estimates.cost, now.estimates.triples
    target = now.period[exam]
    for link in links_of(links, exam):
        price, window = triples.price[link], triples.window[link]
        if price == 0:
            continue
        first, end = unsigned(links.member_start[link]), unsigned(links.member_start[link + 1])
        for place in range(first, end):
            second = links.member[place]
            before = triples.row[window, source, now.period[second]]
            after = triples.row[window, target, now.period[second]]
            if before != after and second != exam:
                for third in members_of(links, link):
                    each = price * ((third != exam) & (third != second))
                    add_multiple(cost[third], triples.rows[before], -each)
                    add_multiple(cost[third], triples.rows[after], each)
