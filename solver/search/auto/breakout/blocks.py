"""Rigid blocks: nodes that hard links hold at exact distances. Most nodes are a block alone."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.encoding.graph import Graph, Ints
from solver.search.encoding.links import LinkConstraints


class Blocks(NamedTuple):
    """A block's period is that of its earliest node."""

    of_node: Ints
    offset: Ints  # by node
    # Block b's nodes are node[node_start[b]:node_start[b + 1]].
    node_start: Ints
    node: Ints
    allowed: NDArray[np.bool_]  # by block and period


def build_blocks(graph: Graph, links: LinkConstraints) -> Blocks:
    """A link that would leave its block no period stays a link."""
    leader = list(range(len(graph.size)))
    offsets = {node: {node: 0} for node in leader}  # by leader, then by node
    for link in sorted(links.rigid.tolist(), key=lambda each: -links.hardness[each]):
        first, second = links.member[links.member_start[link] :][:2].tolist()
        if links.hardness[link] == 0 or leader[first] == leader[second]:
            continue
        ours, theirs = offsets[leader[first]], offsets[leader[second]]
        shift = ours[first] + int(links.low[link]) - theirs[second]
        joined = ours | {node: offset + shift for node, offset in theirs.items()}
        earliest = min(joined.values())
        joined = {node: offset - earliest for node, offset in joined.items()}
        if _allowed(graph, joined).any():
            offsets[leader[first]] = joined
            for node in offsets.pop(leader[second]):
                leader[node] = leader[first]
    members = list(offsets.values())
    nodes = np.array([node for each in members for node in each], np.int64)
    of_node, offset = np.zeros((2, len(nodes)), np.int64)
    of_node[nodes] = [block for block, each in enumerate(members) for _ in each]
    offset[nodes] = [offset for each in members for offset in each.values()]
    allowed = np.array([_allowed(graph, each) for each in members])
    return Blocks(of_node, offset, np.cumsum([0, *map(len, members)]), nodes, allowed)


def starts_by_block(owners: Ints, blocks: Blocks) -> Ints:
    """Where each block's rows begin, in a list that is in order of their owners."""
    return np.searchsorted(owners, np.arange(len(blocks.allowed) + 1))


def _allowed(graph: Graph, offsets: dict[int, int]) -> NDArray[np.bool_]:
    periods = len(graph.seats)
    allowed = np.arange(periods) + max(offsets.values()) < periods
    for node, offset in offsets.items():
        allowed[: max(0, periods - offset)] &= graph.allowed[node, offset:]
    return allowed
