"""From a map to routes on the map."""

import base64
import gzip
import io
import json
import math
import pickle
import re
import subprocess
import sys
from xml.etree import ElementTree

import geopandas
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import osmnx
import pytest
from shapely import LineString

import mosp_mvh as mosp
from mosp_mvh.geo import Image, Places, places_of_frame
from support import DATA, needs_data

A, B, C = (-3.0, 60.0), (-2.9, 60.0), (-2.8, 60.0)
NORTH, SOUTH = (-2.95, 60.02), (-2.95, 59.99)
ROUTES = [[A, NORTH, B, C], [A, SOUTH, B, C]]


def streets(kind=nx.MultiDiGraph):
    """Two bent ways from a to b, one of them drawn backwards, then a straight one to c."""
    G = kind(crs="epsg:4326")
    G.add_nodes_from(
        (name, {"x": x, "y": y}) for name, (x, y) in zip("cba", (C, B, A), strict=True)
    )
    G.add_edge("b", "c", km=1, toll=0)
    G.add_edge("a", "b", km=1, toll=5, geometry=LineString([A, NORTH, B]))
    G.add_edge("a", "b", km=2, toll=1, geometry=LineString([B, SOUTH, A]))
    return G


def solve(G, start="a", goal="c", **options):
    return mosp.solve(mosp.from_networkx(G, ["km", "toll"]), start, goal, **options)


def lines(front, **options):
    return [list(line.coords) for line in front.to_geodataframe(**options).geometry]


def test_routes_follow_the_very_edges_taken():
    frame = solve(streets()).to_geodataframe()
    assert (frame.crs, frame[["km", "toll"]].values.tolist()) == ("EPSG:4326", [[2, 5], [3, 1]])
    assert lines(solve(streets())) == ROUTES
    assert lines(solve(streets(nx.MultiGraph), "c", "a")) == [route[::-1] for route in ROUTES]
    assert solve(streets()).to_geodataframe(-1).index.tolist() == [1]


def test_fronts_with_no_edge():
    empty, still = solve(streets(), "c", "a"), solve(streets(), "a", "a")
    assert (lines(empty), lines(still)) == ([], [[A, A]])
    assert json.loads(empty.to_geojson())["features"] == []
    for front in (empty, still):
        assert len(front.plot_routes().lines) == 2 * len(front)
    plt.close("all")


def test_graphml_text_is_as_good_as_numbers_and_shapes(tmp_path):
    G = streets()
    for *_, data in [*G.nodes(data=True), *G.edges(data=True)]:
        data.update({name: str(value) for name, value in data.items()})
    nx.write_graphml(G, tmp_path / "g.graphml")
    assert lines(solve(nx.read_graphml(tmp_path / "g.graphml"))) == ROUTES


def test_geojson_is_wgs84(tmp_path):
    G = osmnx.project_graph(streets(), to_crs="EPSG:3035")  # whose own order is north, east
    text = solve(G).to_geojson(tmp_path / "routes.geojson")
    features = json.loads(text)["features"]
    assert [each["properties"] for each in features] == [{"km": 2, "toll": 5}, {"km": 3, "toll": 1}]
    found = [each["geometry"]["coordinates"] for each in features]
    np.testing.assert_allclose(found, ROUTES, atol=1e-7, rtol=0)
    assert len(geopandas.read_file(tmp_path / "routes.geojson")) == 2


def test_an_unknown_crs_is_never_guessed_in_silence():
    G = streets()
    del G.graph["crs"]
    with pytest.warns(mosp.InputWarning, match="no CRS"):
        solve(G).to_geojson()
    metres = {"a": (500_000, 0), "b": (500_000, 10), "c": (500_000, 20)}
    with pytest.raises(mosp.InputError, match="crs="):
        solve(G).to_geojson(coordinates=metres)
    (feature,) = json.loads(solve(G).to_geojson(None, 0, coordinates=metres, crs=32632))["features"]
    assert feature["geometry"]["coordinates"][0] == pytest.approx([9, 0])


def test_absent_coordinates_are_named():
    G = streets()
    del G.nodes["b"]["x"]
    with pytest.raises(mosp.InputError, match="node 'b' lies on a route"):
        solve(G).to_geojson()
    with pytest.raises(mosp.InputError, match="no coordinates"):
        mosp.solve(mosp.Graph([0], [1], [1]), 0, 1).plot_routes()


def test_nearest_measures_on_the_ground():
    G = nx.Graph(crs="EPSG:4326")
    for name, (x, y) in {"east": (10.3, 70), "north": (10, 70.2), "over": (-179.9, 0)}.items():
        G.add_node(name, x=x, y=y)
    G.add_edge("east", "nowhere", km=1)
    graph = mosp.from_networkx(G, "km")
    assert (graph.nearest(10, 70), graph.nearest(179.9, 0)) == ("east", "over")
    del G.graph["crs"]
    assert mosp.from_networkx(G, "km").nearest(10, 70) == "north"
    with pytest.raises(mosp.InputError, match="longitude"):
        graph.nearest(500_000, 5_000_000)
    with pytest.warns(mosp.InputWarning, match="swapped"):
        mosp.from_networkx(streets(), "km").nearest(60, -3)


def test_plot_routes_needs_no_arguments():
    axes = solve(streets()).plot_routes()
    assert [list(map(tuple, line.get_xydata())) for line in axes.lines[:2]] == ROUTES
    assert axes.get_aspect() == pytest.approx(1 / math.cos(math.radians(60)), rel=1e-3)
    assert len(axes.collections[0].get_segments()) == 3
    plt.close("all")


def test_a_pickled_front_keeps_its_routes_but_not_the_map():
    G = streets()
    G.add_nodes_from((node, {"x": node / 1e4, "y": 0}) for node in range(5000))
    G.add_edges_from((0, node, {"km": 1, "toll": 1}) for node in range(5000))
    graph = pickle.loads(pickle.dumps(mosp.from_networkx(G, ["km", "toll"])))
    front = mosp.solve(graph, graph.nearest(*A), "c")
    copy = pickle.loads(pickle.dumps(pickle.loads(data := pickle.dumps(front))))
    assert (len(data) < 3000, b"shapely" in data) == (True, False)
    assert (lines(copy), copy.edges) == (ROUTES, front.edges)


def test_a_geodataframe_of_edges_keeps_its_map():
    edges = osmnx.graph_to_gdfs(streets(), nodes=False)
    graph = mosp.from_pandas(edges, "u", "v", ["km", "toll"])
    front = mosp.solve(graph, graph.nearest(*A), graph.nearest(*C))
    assert lines(front) == lines(pickle.loads(pickle.dumps(front))) == ROUTES
    assert front.to_geodataframe().crs == edges.crs


def test_the_nodes_of_a_frame_are_found_though_lines_run_either_way():
    shapes = [[B, NORTH, A], [B, C], [SOUTH, C], [C, B]]
    frame = geopandas.GeoDataFrame(geometry=list(map(LineString, shapes)), crs=4326)
    places = places_of_frame(frame, 4, np.array([0, 1, 2, 1]), np.array([1, 2, 3, 2]))
    assert list(map(tuple, places.points(np.arange(4)))) == [A, B, C, SOUTH]


class Cells(Places):
    """Two by two, as a raster has them."""

    def points(self, nodes):
        return np.column_stack([nodes % 2 + 0.5, 1.5 - nodes // 2])

    def background(self, box, most):
        return Image(np.array([[0, 1], [np.nan, 3]]), (0, 0, 2, 2))


def test_places_that_are_computed_and_drawn_over_an_image():
    graph = mosp.Graph([0, 1], [1, 3], [1, 1], nodes=range(4))
    graph._places = Cells("EPSG:32632")
    front = mosp.solve(graph, 0, 3)
    assert lines(pickle.loads(pickle.dumps(front))) == [[(0.5, 1.5), (1.5, 1.5), (1.5, 0.5)]]
    axes = front.plot_routes()
    axes.figure.canvas.draw()
    assert tuple(axes.images[0].get_extent()) == (0, 2, 0, 2)
    source = re.search(r"data:image/png;base64,([^\"]*)", front.to_html())[1]
    pixels = plt.imread(io.BytesIO(base64.b64decode(source)))[..., :3].sum(axis=2).ravel()
    assert pixels.argsort().tolist() == [2, 3, 1, 0]  # closed is darkest
    plt.close("all")


def test_importing_needs_no_geographic_library():
    code = "import sys, mosp_mvh; print({'shapely', 'pyproj', 'plotly', 'pandas'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.fixture
def query(write):
    return ["solve", write("from,to,km\n1,2,1\n2,x,1\n", "g.csv"), "--format", "geojson"]


def test_the_command_takes_places(cli, write, query):
    file = write("node,x,y\n1,-3.0,60\n2,-2.9,60\nx,-2.8,60\n")
    status, output, said = cli(
        *query, "--coordinates", file, "--start", "-3.1,60", "--goal=-2.7, 60"
    )
    assert (status, "longitude and latitude" in said, "node 'x'" in said) == (0, True, True)
    (feature,) = json.loads(output)["features"]
    assert list(map(tuple, feature["geometry"]["coordinates"])) == [A, B, C]


def test_the_command_takes_a_crs_and_asks_for_what_it_lacks(cli, write, query):
    file = write("node,x,y\n1,500000,0\n2,500000,10\nx,500000,20\n")
    query += ["--goal", "x", "--start", "500001,1"]
    for more, message in [
        ([], "--coordinates"),
        (["--format", "csv"], "if it is a place"),
        (["--coordinates", file], "--crs"),
        (["--coordinates", file, "--crs", "UTM"], "not a known CRS"),
    ]:
        status, output, said = cli(*query, *more)
        assert (status, output, message in said) == (2, "", True), said
    (feature,) = json.loads(cli(*query, "--coordinates", file, "--crs", "EPSG:32632")[1])[
        "features"
    ]
    assert feature["geometry"]["coordinates"][0] == pytest.approx([9, 0])


@needs_data
def test_real_streets_through_osmnx(tmp_path):
    packed = (DATA / "as-found" / "north-bayreuth.osm.gz").read_bytes()
    (tmp_path / "map.osm").write_bytes(gzip.decompress(packed))
    G = osmnx.truncate.largest_component(osmnx.graph_from_xml(tmp_path / "map.osm"), strongly=True)
    objectives = {"metres": "length", "edges": lambda edge: 1}
    for each in (G, osmnx.convert.to_undirected(G)):
        graph = mosp.from_networkx(each, objectives)
        front = mosp.solve(graph, graph.nearest(11.50, 49.99), graph.nearest(11.59, 50.04))
        routes = front.to_geodataframe()
        assert len(routes) > 3
        for metres, line in zip(routes["metres"], routes.geometry, strict=True):
            lon, lat = np.array(line.coords).T
            along = osmnx.distance.great_circle(lat[:-1], lon[:-1], lat[1:], lon[1:]).sum()
            assert along == pytest.approx(metres, rel=1e-6)


def test_gpx_has_a_track_for_each_route(tmp_path):
    graph = mosp.from_networkx(streets(), {"<km> & é": "km", "toll": "toll"})
    front = mosp.solve(graph, "a", "c")
    front.to_gpx(tmp_path / "r.gpx", units={"toll": "€"})
    tracks = ElementTree.parse(tmp_path / "r.gpx").findall("{http://www.topografix.com/GPX/1/1}trk")
    assert [it.findtext("{*}name") for it in tracks] == ["Route A", "Route B"]
    assert tracks[0].findtext("{*}desc") == "<km> & é 2, toll 5 €"
    points = [
        [(float(it.get("lon")), float(it.get("lat"))) for it in track.findall(".//{*}trkpt")]
        for track in tracks
    ]
    assert points == ROUTES
    assert len(ElementTree.fromstring(front[:0].to_gpx())) == 0
    with pytest.raises(mosp.InputError, match="units: unknown objective 'km'"):
        front.to_gpx(units={"km": "km"})


def test_nearest_takes_arrays_and_keeps_to_what_can_be_reached():
    G = streets()
    G.add_edge("b", "a", km=1, toll=0)
    graph, (x, y) = mosp.from_networkx(G, "km"), np.transpose([C, A, B])
    assert graph.nearest(x, y) == graph.nearest(list(x), tuple(y)) == ["c", "a", "b"]
    assert graph.nearest(x, y, connected=True) == ["b", "a", "b"]
    assert (graph.without(nodes=["c"]).nearest(*C), graph.nearest([], [])) == ("b", [])
    with pytest.warns(mosp.InputWarning, match=r"\(60, -2.8\) is far.*like it: 3"):
        graph.nearest(y, x)
    with pytest.raises(mosp.InputError, match="of one length"):
        graph.nearest(x, y[:2])
    islands = mosp.from_raster([[1, np.nan, 1, 1, np.nan, 1, 1, 1]])
    assert [islands.nearest(0, 0, connected=it) for it in (False, True)] == [(0, 2), (0, 5)]


@pytest.mark.parametrize("seed", range(20))
def test_connected_nodes_are_those_of_the_largest_strong_component(seed):
    G = nx.gnm_random_graph(30, 55, seed, directed=True)
    nx.set_node_attributes(G, {node: {"x": node, "y": 0} for node in G})
    found = mosp.from_networkx(G, {"c": lambda _: 1}).nearest(range(30), [0] * 30, connected=True)
    assert set(found) == max(nx.strongly_connected_components(G), key=len)


def test_a_raster_is_drawn_with_a_colour_bar_and_keeps_its_thin_walls():
    land = np.tile(np.arange(2000.0), (1200, 1))
    land[:900, 1001] = np.nan
    front = mosp.solve(
        mosp.from_raster({"mud": land}, objectives=["length"]), (0, 0), (0, 1999), alternatives=2
    )
    figure = front.plot_routes(units={"length": "m"}).figure
    image = figure.axes[0].images[0]
    assert image.get_array().shape < land.shape
    assert image.get_array().mask[0].sum() == 1
    assert image.cmap.get_bad()[:3].sum() < image.cmap(1.0)[0] + 0.2
    assert figure.axes[1].get_ylabel() == "mud (dark cells are closed)"
    assert figure.axes[0].get_legend().texts[0].get_text() == "Route A: length 2,745 m"
