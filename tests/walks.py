"""An oracle for walks under turns, via points and bottlenecks, and random cases for it."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import pairwise

import numpy as np

import mosp_mvh as mosp
from support import below, pareto


@dataclass
class Rules:
    # Each is (tail, head, row, costs).
    arcs: list
    width: int
    # From (u, v, w) to its costs, or to None if it is forbidden.
    turn: object = lambda *_: ()
    zones: list = field(default_factory=list)
    via: list = field(default_factory=list)
    bottleneck: list = field(default_factory=list)

    def _passed(self, passed, node):
        while self.via[passed : passed + 1] == [node]:
            passed += 1
        return passed

    def _step(self, cost, before, arc):
        turn = () if before is None or arc[0] in self.zones else self.turn(before, *arc[:2])
        if turn is None:
            return None
        step = np.add(arc[3], turn or 0).tolist()
        pairs = enumerate(zip(cost, step, strict=True))
        return tuple(max(a, b) if i in self.bottleneck else a + b for i, (a, b) in pairs)

    def front(self, starts, goals):
        """Extends every walk that no other one in the same state dominates, until none is left."""
        left = [((None, node, self._passed(0, node), True), (0,) * self.width) for node in starts]
        found, leaving = defaultdict(list), defaultdict(list)
        for arc in self.arcs:
            leaving[arc[0]].append(arc)
        for state, cost in left:
            if any(below(other, cost) for other in found[state]):
                continue
            found[state].append(cost)
            before, node, passed, may_leave = state
            for arc in leaving[node] if may_leave else ():
                if (further := self._step(cost, before, arc)) is not None:
                    now = self._passed(passed, arc[1])
                    left.append(
                        ((node, arc[1], now, arc[1] not in self.zones or now > passed), further)
                    )
        arrived = (state for state in found if state[1] in goals and state[2] == len(self.via))
        return pareto(cost for state in arrived for cost in found[state])

    def cost_of(self, path, edges):
        """That of a walk, once it is seen to be real and to keep the rules."""
        cost, before, passed = (0,) * self.width, None, self._passed(0, path[0])
        by_name, may_leave = {arc[:3]: arc for arc in self.arcs}, True
        for (tail, head), edge in zip(pairwise(path), edges, strict=True):
            assert may_leave
            cost, before = self._step(cost, before, by_name[tail, head, edge]), tail
            may_leave = head not in self.zones or self._passed(passed, head) > passed
            passed = self._passed(passed, head)
        assert passed == len(self.via)
        return cost


def arcs_of(graph):
    """Those that are open."""
    rows = enumerate(zip(*(it.tolist() for it in graph.to_arrays()), strict=True))
    arcs = [(tail, head, row, cost) for row, (tail, head, cost) in rows if math.inf not in cost]
    return arcs if graph.directed else arcs + [(head, tail, *rest) for tail, head, *rest in arcs]


def random_case(random, *, turns=None):
    """A small graph, perhaps with zones, closed edges and turns, and its rules."""
    nodes, width = random.choice([1, 3, 5, 6, 7, 8]), random.choice([1, 2, 2, 3, 3])
    ends = random.integers(0, nodes, (random.integers(2 * nodes, 4 * nodes), 2))
    costs = random.integers(0, random.choice([2, 9, 9]), (len(ends), width))
    zones = random.integers(0, nodes, random.choice([0, 0, 0, 2])).tolist()
    graph = mosp.Graph(
        *ends.T, costs, nodes=range(nodes), directed=random.random() < 0.6, zones=zones
    )
    everything = arcs_of(graph)
    closed = np.flatnonzero(random.random(len(ends)) < 0.1).tolist()
    arcs = [arc for arc in everything if arc[2] not in closed]
    if not (random.random() < 0.6 if turns is None else turns):
        return graph.without(closed), Rules(arcs, width, zones=zones)
    names = [*graph.objectives, *["new"][: random.integers(2)]]
    share = random.choice([0.03, 0.3])
    listed = {
        (a[0], a[1], b[1]): None
        if random.random() < 0.3
        else {name: random.choice([0, 1, 5, 0.25]).item() for name in names}
        for a in everything
        for b in everything
        if a[1] == b[0] and random.random() < share
    }
    u_turns = bool(random.random() < 0.6)
    graph = graph.with_turns(listed, u_turns=u_turns).without(closed)
    more = [0] * (len(graph.objectives) - width)

    def turn(u, v, w):
        costs = None if u == w and not u_turns else listed.get((u, v, w), {})
        return None if costs is None else list(costs.values())

    return graph, Rules([(*arc[:3], arc[3] + more) for arc in arcs], width + len(more), turn, zones)


def random_bends(random, shape):
    """A raster with walls, and with costs by angle in some objectives, and its rules."""
    layers = {name: random.integers(0, random.choice([2, 4, 9]), shape) * 4.0 for name in "ab"}
    layers["a"][random.random(shape) < random.choice([0, 0.2])] = np.nan
    layers["a"][0, :2] = 4
    names = [["length", "climb"], ["a", "b"], ["b", "length", "climb"]][random.integers(3)]
    plain = mosp.from_raster(
        layers,
        elevation=random.integers(0, 4, shape),
        cell_size=(3, 4),
        decimals=0,
        objectives=names,
        neighbors=random.choice([4, 8, 8, 16]),
    )
    # By objective, what each quarter of the angles costs, from sharp right to sharp left.
    prices = random.integers(0, 3, (len(names), 4)) * random.choice([0, 1, 1, 9], (len(names), 1))
    sharpest = random.choice([50, 100, 179, 180, 180, 180])

    def bend(prices, angle):
        cost = prices[np.digitize(angle, [-70, 0, 70])] * (angle != 0)
        return np.where(np.abs(angle) > sharpest, np.inf, cost)

    @cache
    def between(before, after):
        angle = round(np.angle(after / before, deg=True), 6)
        costs = [float(bend(it, 180 if angle == -180 else angle)) for it in prices]
        return None if math.inf in costs else costs

    def turn(*cells):
        return between(*(complex(4 * (b[1] - a[1]), 3 * (a[0] - b[0])) for a, b in pairwise(cells)))

    by_angle = {name: partial(bend, it) for name, it in zip(names, prices, strict=True)}
    return plain.with_turns(by_angle=by_angle), Rules(arcs_of(plain), len(names), turn)
