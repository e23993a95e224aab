"""A large set of exams of which every two must sit apart.

Branch and bound with a greedy colouring as the bound, after Tomita and Seki. Sets of exams are
integers, a bit for each.
"""

from collections.abc import Sequence

import numpy as np

# Only the most contested exams are searched, for so many colouring steps: about 0.1 s.
MOST_EXAMS, MOST_STEPS = 2_500, 400_000


def large_clique(rivals: Sequence[set[int]], known: Sequence[int] = ()) -> list[int]:
    """At least as large as the `known` one, and the largest unless the steps run out."""
    exams = sorted(range(len(rivals)), key=lambda exam: -len(rivals[exam]))[:MOST_EXAMS]
    rows = _bit_rows(rivals, exams)
    best, steps = list(known), 0
    # The cliques among the first exams, then those that each further one ends.
    for last, row in enumerate(rows):
        clique, stack = [last], [_coloured(rows, row & ((1 << last) - 1))]
        steps += len(stack[0][1])
        while stack and (steps < MOST_STEPS or len(clique) > len(best)):
            if len(clique) > len(best):
                best = [exams[place] for place in clique]
            candidates, queue = stack.pop()
            if not queue or len(clique) + queue[-1][1] <= len(best):
                clique.pop()
                continue
            place, _ = queue.pop()
            clique.append(place)
            stack += [(candidates ^ (1 << place), queue), _coloured(rows, candidates & rows[place])]
            steps += len(stack[-1][1])
        if steps >= MOST_STEPS:
            break
    return sorted(best)


def _bit_rows(rivals: Sequence[set[int]], exams: list[int]) -> list[int]:
    rows, chosen = [], np.array(exams, int)
    for exam in exams:
        is_rival = np.zeros(len(rivals), bool)
        is_rival[list(rivals[exam])] = True
        rows.append(int.from_bytes(np.packbits(is_rival[chosen], bitorder="little"), "little"))
    return rows


def _coloured(rows: list[int], candidates: int) -> tuple[int, list[tuple[int, int]]]:
    """The candidates, and each with a rising colour. No clique up to one exceeds its colour."""
    queue, uncoloured, colour = [], candidates, 0
    while uncoloured:
        free, colour = uncoloured, colour + 1
        while free:
            lowest = free & -free
            place = lowest.bit_length() - 1
            queue.append((place, colour))
            uncoloured ^= lowest
            free = (free ^ lowest) & ~rows[place]
    return candidates, queue
