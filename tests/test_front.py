import csv
import io
import json
import pickle

import matplotlib.pyplot as plt
import networkx as nx
import pytest

import mosp_mvh as mosp
from mosp_mvh import generators
from support import rows, true_eps

NASTY = ["=1+1", "<script>$\\bad{$\x1b"]


@pytest.fixture
def front():
    costs = [[1, 90], [4, 30], [9, 10], [0, 0]]
    graph = mosp.Graph([NASTY[0]] * 3 + ["m"], ["m"] * 3 + [NASTY[1]], costs, objectives=NASTY)
    yield mosp.solve(graph, *NASTY)
    plt.close("all")


def test_best(front):
    assert front.best([1, 1]).cost == (9, 10)
    assert front.best([1, 1], normalize=True).edges == [1, 3]
    assert front.best({NASTY[0]: 1}).index == 0
    with pytest.raises(mosp.InputError, match="weights"):
        front.best([0, 0])


def test_names_stay_text(front, tmp_path):
    assert "<script>" not in front._repr_html_()
    assert "\x1b" not in str(front) + repr(front)
    header, *lines = csv.reader(io.StringIO(front.to_csv()))
    assert header == ["'=1+1", NASTY[1], "path", "edges"]
    assert json.loads(lines[0][2]) == front.paths[0]
    front.plot().figure.savefig(tmp_path / "front.png")
    places = {NASTY[0]: (0, 0), "m": (1, 2), NASTY[1]: (2, 0)}
    axes = front.plot_routes(places, [front.best([1, 1])])
    axes.figure.savefig(tmp_path / "routes.png")
    assert axes.lines[0].get_xydata().tolist() == [[0, 0], [1, 2], [2, 0]]


def test_json_pandas_and_pickle(front):
    data = json.loads(front.to_json())
    assert list(data) == ["objectives", "complete", "eps", "stats", "solutions"]
    assert data["solutions"][1] == {"cost": [4, 30], "path": front.paths[1], "edges": [1, 3]}
    assert front.to_pandas().loc[2].tolist() == [9, 10, front.paths[2], [2, 3]]
    copy = pickle.loads(pickle.dumps(front))
    assert (rows(copy), copy.paths, copy.edges) == (rows(front), front.paths, front.edges)


def test_parallel_edges_tell_solutions_apart_in_every_form():
    G = nx.MultiGraph()
    G.add_edge((0, 0), "b", "road", edges=1, path=2)
    G.add_edge((0, 0), "b", 'the "ferry"', edges=2, path=1)
    front = mosp.solve(mosp.from_networkx(G, ["edges", "path"]), "b", (0, 0))
    taken = [[["b", [0, 0], key]] for key in ("road", 'the "ferry"')]
    assert [each["edges"] for each in json.loads(front.to_json())["solutions"]] == taken
    table = csv.DictReader(io.StringIO(front.to_csv()))
    assert [json.loads(row["edges_"]) for row in table] == taken
    assert front.to_pandas()["edges_"].tolist() == front.edges


def test_a_front_of_several_batches_is_written_whole():
    front = mosp.solve(generators.diamonds(16), 0, 48)
    frame, lines = front.to_pandas(), front.to_csv().splitlines()
    assert len(frame) == len(lines) - 1 == 2**16
    for index in range(0, 2**16, 771):
        cost, path, edges = list(front[index].cost), front.paths[index], front.edges[index]
        assert frame.loc[index].tolist() == [*cost, path, edges]
        assert list(map(json.loads, next(csv.reader([lines[index + 1]])))) == [*cost, path, edges]


def test_a_long_front_is_summarised_for_people_and_whole_for_programs():
    front = mosp.solve(generators.diamonds(10), 0, 30)
    assert len(repr(front)) < 100
    assert len(str(front).splitlines()) < 25
    assert len(front.to_csv().splitlines()) == 1 + 1024


@pytest.mark.parametrize("objectives", [1, 2, 3, 6])
def test_plots_show_every_solution(objectives):
    front = mosp.solve(generators.grid(5, objectives=objectives), 0, 24)
    drawn = front.plot(highlight=[0]).collections
    if objectives in (2, 3):
        assert drawn[0].get_offsets().tolist() == front.costs[:, :2].tolist()
    else:
        assert len(drawn[1].get_segments()) == len(front)
    plt.close("all")


def test_spaces_and_joiners_in_names_are_shown_as_they_are():
    names = ["St.\u00a0Gallen", "خانه\u200cها", "a\u202eb\x1b"]
    front = mosp.solve(mosp.Graph(names[:2], names[1:], {"in\u202fkm": [1, 2]}), *names[::2])
    for shown in (str(front), front._repr_html_()):
        assert all(name in shown for name in [*names[:2], "in\u202fkm", r"a\u202eb\x1b"])
    assert "\\xa0" not in str(front) + repr(front)


def test_a_part_of_a_front_is_a_front():
    front = mosp.solve(generators.grid(8, objectives=2), 0, 63)
    last = len(front) - 1
    for index, expected in [
        (slice(1, 3), [1, 2]),
        ([-1, front[0]], [last, 0]),
        (front.costs[:, 0] > front.costs[-2, 0], [last]),
        (slice(None), range(last + 1)),
    ]:
        part = pickle.loads(pickle.dumps(front[index]))
        assert [tuple(it) for it in part] == [tuple(front[it]) for it in expected]
        assert part.eps == pytest.approx(true_eps(rows(part), rows(front)))
    assert (len(front[5:0]), len(front[[]]), front[[]].eps) == (0, 0, float("inf"))
    for index, error in [
        ([99], IndexError),
        ([True], IndexError),
        (1.5, TypeError),
        ("c1", TypeError),
    ]:
        with pytest.raises(error):
            front[index]
