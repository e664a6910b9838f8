"""Knight's moves, corners and step functions, against edges that are worked out one by one."""

import itertools
import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mosp_mvh as mosp
from support import rows


def crossed(tail, head):
    """The cell under each eighth of the line."""
    shares = (np.arange(8) + 0.5) / 8
    return [tuple(np.rint(np.add(tail, it * np.subtract(head, tail))).astype(int)) for it in shares]


@given(st.integers(0, 2**32))
def test_every_edge_and_its_costs(seed):
    random = np.random.default_rng(seed)
    shape, neighbors, cuts = (
        random.integers(1, 6, 2),
        random.choice([4, 8, 16]),
        bool(random.integers(2)),
    )
    heights = random.integers(0, 9, shape).astype(random.choice(["u1", "f8"]))
    mud = np.where(random.random(shape) < 0.15, np.nan, random.integers(0, 9, shape))
    mud[0, 0] = 1
    steps = {"time": lambda length, rise: np.where(rise > 5, np.nan, length + np.abs(rise + 1))}
    graph = mosp.from_raster(
        {"mud": mud},
        elevation=heights,
        cell_size=(2, 3),
        neighbors=neighbors,
        cut_corners=cuts,
        steps=steps,
    )
    expected = {}
    for tail, head in itertools.permutations(np.ndindex(*shape), 2):
        down, across = np.subtract(head, tail)
        if down**2 + across**2 not in {4: [1], 8: [1, 2], 16: [1, 2, 5]}[neighbors]:
            continue
        beside = (
            [(tail[0], head[1]), (head[0], tail[1])] if abs(down * across) == 1 and not cuts else []
        )
        cells, length = [mud[it] for it in crossed(tail, head)], math.hypot(2 * down, 3 * across)
        rise = float(heights[head]) - float(heights[tail])
        if rise <= 5 and not np.isnan([*cells, *(mud[it] for it in beside)]).any():
            expected[tail, head] = [
                length,
                max(rise, 0),
                length * np.mean(cells),
                length + abs(rise + 1),
            ]
    tails, heads, costs = pickle.loads(pickle.dumps(graph)).to_arrays()
    found = dict(zip(zip(tails, heads, strict=True), costs.tolist(), strict=True))
    assert found == {edge: pytest.approx(cost, rel=1e-9) for edge, cost in expected.items()}
    # A search goes backward too, over the same edges.
    listed = mosp.Graph(tails, heads, costs, nodes=[(0, 0)])
    for goal in listed.nodes[-2:]:
        for i, name in enumerate(graph.objectives):
            least = [
                mosp.solve(it, (0, 0), goal, minimize=it.objectives[i]).costs[:, i]
                for it in (graph, listed)
            ]
            assert least[0] == pytest.approx(least[1]), name


def test_sixteen_neighbours_come_nearer_to_a_straight_line():
    def excess(neighbors, **place):
        graph = mosp.from_raster(
            np.ones((41, 41)), neighbors=neighbors, objectives=["length"], **place
        )
        fronts = mosp.solve_from(graph, (0, 0))
        sizes = [fronts[cell].costs[0, 0] / 40 for cell in [(40, 0), (0, 40)]]
        return (
            max(
                fronts[40, it].costs[0, 0] / math.hypot(40 * sizes[0], it * sizes[1])
                for it in range(41)
            )
            - 1
        )

    assert 0.08 < excess(8) < 0.083
    assert 0.025 < excess(16) < 0.028
    assert 0.025 < excess(16, transform=(0.002, 0, 10, 0, -0.001, 60), crs="EPSG:4326") < 0.029


def test_a_diagonal_wall_leaks_only_if_corners_may_be_cut():
    wall = np.where(np.eye(5), np.nan, 1)
    for neighbors in (8, 16):
        graphs = [
            mosp.from_raster(wall, neighbors=neighbors, cut_corners=it) for it in (True, False)
        ]
        assert [len(mosp.solve(it, (4, 0), (0, 4))) for it in graphs] == [1, 0]
        assert graphs[0].fingerprint != graphs[1].fingerprint


def test_walking_time_and_the_steepest_step():
    steps = {"minutes": mosp.steps.walking_minutes, "grade": mosp.steps.grade}
    heights = np.array([[0, 30, 0], [0, 5, 0]])
    graph = mosp.from_raster(
        elevation=heights, cell_size=100, neighbors=4, steps=steps, objectives=["length", "grade"]
    )
    assert rows(mosp.solve(graph, (0, 0), (0, 2), bottleneck=["grade"])) == [
        (200, 0.3),
        (400, 0.05),
    ]
    assert rows(
        mosp.solve(graph, (0, 0), (0, 2), bottleneck=["grade"], max_costs={"grade": 0.1})
    ) == [(400, 0.05)]
    walk = mosp.from_raster(
        elevation=heights[1:], cell_size=100, steps=steps, objectives=["minutes"]
    )
    assert mosp.solve(walk, (0, 1), (0, 2)).costs[0, 0] == pytest.approx(1)  # at 6 km/h


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"steps": {"up": lambda _, rise: rise}},
            r"'up' gives the negative cost -4 to the step from \(0, 1\) to \(0, 0\)",
        ),
        ({"steps": {"up": lambda length, _: length[:1]}}, "a number for each"),
        ({"steps": {"up": lambda rise: rise}}, "'up' raised TypeError"),
        ({"steps": {"climb": np.hypot}}, "already an objective 'climb'"),
        ({"steps": np.hypot}, "must be a dict"),
        (
            {"steps": {"up": np.hypot}, "elevation": None, "costs": np.ones((2, 2))},
            "needs elevation",
        ),
        ({"cut_corners": "no"}, "True or False"),
    ],
)
def test_bad_steps_are_refused(options, message):
    with pytest.raises(mosp.InputError, match=message):
        mosp.from_raster(**{"elevation": np.array([[1, 5], [1, 1]]), **options})


def test_rounding_a_slope_away_is_said_aloud():
    with pytest.warns(mosp.InputWarning, match="decimals=0 rounds away much of 'grade'"):
        mosp.from_raster(
            elevation=[[0, 9]], cell_size=30, steps={"grade": mosp.steps.grade}, decimals=0
        )


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_rise_has_none_of_the_noise_of_its_heights(dtype):
    steps = {"gentle": lambda length, rise: np.where(rise <= 0.1 * length, rise.clip(0), np.inf)}
    graph = mosp.from_raster(elevation=np.array([[1000.1, 1000.2, 1000.3]], dtype), steps=steps)
    assert rows(mosp.solve(graph, (0, 0), (0, 2))) == [(2, 0.2, 0.2)]


def test_one_cliff_does_not_blur_the_walking_times():
    heights = np.random.default_rng(0).normal(size=(300, 300)).cumsum(axis=0)
    heights[9, 9] += 180
    steps = {
        "minutes": lambda length, rise: length / 100 * np.exp(3.5 * np.abs(rise / length + 0.05))
    }
    assert mosp.from_raster(elevation=heights, cell_size=30, steps=steps).resolution[2] <= 1e-8
