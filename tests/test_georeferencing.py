"""Where rasters, places and lines lie, from whatever says so."""

import gzip
import itertools
import math

import dask.array
import geopandas
import numpy as np
import pyproj
import pytest
import rasterio
import shapely
import xarray
from rasterio.env import get_gdal_config

import mosp_mvh as mosp
from support import rows

HEIGHTS = np.array([[0, 5, 1], [2, 9, 4]])
METRES = (30, 0, 500_000, 0, -30, 4_000_000)


def layer(values=HEIGHTS, x=(10, 40, 70), y=(120, 100), names="yx"):
    return xarray.DataArray(values, dict(zip(names, [list(y), list(x)], strict=True)), list(names))


def length(graph, start, goal):
    return mosp.solve(graph, start, goal).costs[0, 0]


def test_an_xarrays_coordinates_give_size_order_and_place():
    graph = mosp.from_raster({"c": layer()}, elevation=layer())
    assert (length(graph, (0, 0), (0, 2)), length(graph, (0, 0), (1, 0))) == (60, 20)
    assert graph.nearest(69, 101) == (1, 2)
    for other in (layer()[::-1], layer()[:, ::-1], layer().T, layer().chunk(1)):
        assert mosp.from_raster({"c": other}, elevation=layer()).fingerprint == graph.fingerprint
    with pytest.raises(mosp.InputError, match="another grid"):
        mosp.from_raster({"c": layer(x=(9010, 9040, 9070))}, elevation=layer())
    with pytest.raises(mosp.InputError, match="not evenly spaced in 'x'"):
        mosp.from_raster(elevation=layer(x=(10, 40, 90)))


@pytest.mark.parametrize("names", [("lat", "lon"), ("Latitude", "Longitude")])
@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_longitude_and_latitude_become_metres(names, kind):
    heights = layer(x=kind([170.1, 170.2, 170.3]), y=kind([60, 60.1]), names=names)
    expected = pyproj.Geod(ellps="WGS84").inv(170.1, 60, 170.3, 60)[2]
    assert length(mosp.from_raster(elevation=heights), (0, 0), (0, 2)) == pytest.approx(
        expected, 1e-4
    )


def test_a_dask_array_keeps_its_mask():
    masked = dask.array.ma.masked_equal(dask.array.from_array(HEIGHTS, 2), 5)
    for heights in (masked, layer(masked)):
        with pytest.raises(mosp.InputError, match="cannot be entered"):
            mosp.solve(mosp.from_raster(elevation=heights), (0, 0), (0, 1))


def test_the_sides_of_the_world_are_said_not_to_join():
    with pytest.warns(mosp.InputWarning, match="sides are not joined"):
        mosp.from_raster(np.ones((18, 36)), transform=(10, 0, -180, 0, -10, 90), crs=4326)


@pytest.mark.parametrize(
    ("crs", "degrees"),
    [("ESRI:104903", 1), ("ESRI:104905", 1), ("EPSG:4807", 0.9), ("EPSG:4230", 1)],
)
def test_a_crs_has_its_own_ellipsoid_and_unit(crs, degrees):
    graph = mosp.from_raster(elevation=HEIGHTS, transform=(0.01, 0, 0, 0, -0.01, 50.005), crs=crs)
    for goal, (x, y) in [((0, 1), (0.01, 50)), ((1, 0), (0, 49.99))]:
        expected = pyproj.CRS(crs).get_geod().inv(*np.array([0, 50, x, y]) * degrees)[2]
        assert length(graph, (0, 0), goal) == pytest.approx(expected, 1e-7)


@pytest.mark.parametrize("void", [32767, 65535, -999, -9999, -32768, 2**31 - 1])
def test_a_height_that_may_stand_for_none_is_pointed_out(void):
    with pytest.warns(mosp.InputWarning, match=rf"elevation is {void} at \(1, 1\)"):
        mosp.from_raster(elevation=np.where(HEIGHTS == 9, void, HEIGHTS))


def test_so_is_such_a_cost():
    with pytest.warns(mosp.InputWarning, match="'cost' is 65535"):
        mosp.from_raster(np.uint16([[1, 65535]]))


@pytest.fixture
def tiff(tmp_path):
    def tiff(name, crs="EPSG:32631"):
        about = {"count": 1, "dtype": "int16", "crs": crs, "transform": rasterio.Affine(*METRES)}
        with rasterio.open(tmp_path / name, "w", "GTiff", 3, 2, **about) as file:
            file.write(HEIGHTS, 1)
        return tmp_path / name

    return tiff


def test_a_vertical_datum_makes_no_other_grid(tiff):
    graph = mosp.read_graph(tiff("dem.tif", "EPSG:32631+5773"), tiff("mud.tif"))
    assert graph.objectives == ("length", "climb", "mud")


def test_one_file_is_read_as_costs_by_its_name(tiff):
    graph = mosp.read_graph(path := tiff("mud.tif"), objectives=["mud", "length"])
    assert rows(mosp.solve(graph, (0, 0), (1, 0))) == [(30, 30)]
    with pytest.raises(mosp.InputError, match=r"as costs .* name 'mud'"):
        mosp.read_graph(path, objectives=["cost"])


ASC = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 30\nNODATA_value -9999\n0 5 1\n2 9 4\n"


def test_ascii_grids_and_gzip_are_read(tiff, write):
    expected = rows(mosp.solve(mosp.read_graph(plain := tiff("dem.tif")), (0, 0), (1, 2)))
    for content in (ASC.encode(), ASC.upper().replace("\n", "\r\n").encode(), plain.read_bytes()):
        for data, name in [(content, "a.asc"), (gzip.compress(content), "b.gz")]:
            assert rows(mosp.solve(mosp.read_graph(write(data, name)), (0, 0), (1, 2))) == expected
    graph = mosp.read_graph(write(ASC.replace("5 1", "1234.56789 -9999"), "c.asc"))
    assert (rows(mosp.solve(graph, (0, 0), (0, 1))), graph.num_edges) == ([(30, 1234.56789)], 16)


def test_a_geotiff_is_read_whatever_its_name(tiff, write):
    misnamed = write((plain := tiff("dem.tif")).read_bytes(), "N42E001.hgt")
    assert mosp.read_graph(misnamed).fingerprint == mosp.read_graph(plain).fingerprint


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("NA", "line 8: 'NA' is not"),
        ("1.2.3", "1.2.3"),
        ("9 9", "7 values"),
        ("", "short|5 values"),
    ],
)
def test_a_damaged_ascii_grid_is_refused(write, cell, cause):
    with pytest.raises(mosp.FormatError, match=cause):
        mosp.read_graph(write(ASC.replace("2 9", f"2 {cell}"), "a.asc"))


def test_a_transform_in_gdals_order_gets_a_hint():
    with pytest.raises(mosp.InputError, match="from_gdal"):
        mosp.from_raster(HEIGHTS, transform=rasterio.Affine(*METRES).to_gdal())


def test_gdals_cache_is_left_alone(tiff):
    before = get_gdal_config("GDAL_CACHEMAX")
    with rasterio.open(path := tiff("dem.tif")):
        mosp.read_graph(path)
        assert get_gdal_config("GDAL_CACHEMAX") == before


def streets(lines, crs=27700, km=1.0):
    """Line i joins the nodes i and i + 1."""
    ends = {"u": range(len(lines)), "v": range(1, len(lines) + 1), "km": km}
    return mosp.from_pandas(geopandas.GeoDataFrame(ends, geometry=lines, crs=crs))


def straight(points):
    return list(map(shapely.LineString, itertools.pairwise(points)))


@pytest.mark.parametrize("width", [500, 60_000, 900_000])
def test_a_far_place_is_pointed_out_on_a_map_of_any_size(width):
    graph = streets(straight([(530_000, y) for y in np.linspace(180_000, 180_000 + width, 50)]))
    assert graph.nearest(530_300, 180_000) == 0
    with pytest.warns(mosp.InputWarning, match="far from the map.* 559.7 km"):
        graph.nearest(-0.1, 51.5)


@pytest.mark.parametrize("size", [60, 600])
def test_so_is_one_out_at_sea(size):
    land = np.where(np.arange(size) < 5, np.ones((3, 1)), np.nan)
    assert mosp.from_raster(land).nearest(8, 1) == (1, 4)
    with pytest.warns(mosp.InputWarning, match="45 cells away"):
        mosp.from_raster(land).nearest(49, 1)


def test_the_nearest_node_has_an_open_edge():
    graph = streets(straight([(0, 0), (100, 0), (200, 0), (300, 0)]), km=[math.inf, math.inf, 1])
    assert graph.nearest(1, 1) == mosp.prepare(graph).nearest(1, 1) == 2


def route(graph):
    line = mosp.solve(graph, 0, graph.num_nodes - 1).to_geodataframe().geometry[0]
    return shapely.get_coordinates(line)[:, 0].tolist()


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_the_parts_of_a_line_with_gaps_run_in_order(order):
    parts = [[(10, 0), (13, 1)], [(16, 0), (14, 1)], [(17, 0), (20, 0)]]
    first, _, last = straight([(0, 0), (10, 0), (20, 0), (30, 0)])
    graph = streets([first, shapely.MultiLineString([parts[i] for i in order]), last])
    assert route(graph) == [0, 10, 13, 14, 16, 17, 20, 30]


@pytest.mark.parametrize("turned", list(itertools.product([1, -1], repeat=3)))
def test_reversed_lines_that_miss_their_ends_run_in_order(turned):
    lines = [[(10 * i + 0.01, 0), (10 * i + 5, 3), (10 * i + 10, 0)] for i in range(3)]
    graph = streets([shapely.LineString(it[::way]) for it, way in zip(lines, turned, strict=True)])
    assert route(graph) == [x for line in lines for x, _ in line]


def test_the_parts_of_a_hairpin_keep_their_order():
    hairpin = shapely.MultiLineString([[(0, 0), (0, 5)], [(1, 5), (0.5, 0)]])
    assert route(streets([hairpin, *straight([(0.5, 0), (4, 0)])])) == [0, 0, 1, 0.5, 4]


@pytest.mark.parametrize(
    ("layers", "doubt"),
    [
        ({"a": layer().T, "b": HEIGHTS}, "is transposed"),
        ({"a": layer(x=(0.1, 0.2, 0.3), y=(0.1, 0.2), names=("rlat", "rlon"))}, "not known as x"),
        ({"a": layer(y=(45, 46)).assign_attrs(grid_mapping="spatial_ref")}, "lost its CRS"),
    ],
)
def test_what_an_xarray_leaves_in_doubt_is_said(layers, doubt):
    with pytest.warns(mosp.InputWarning, match=doubt):
        mosp.from_raster(layers)


def test_coordinates_may_be_rounded_cross_the_date_line_or_only_count():
    for x in [(7, 7.00028, 7.00056 - 1e-5), (179, -180, -179)]:
        heights = layer(x=x, y=(0, 1), names=("lat", "lon"))
        graph = mosp.from_raster(layer(x=range(3), y=range(2)), elevation=heights)
        assert graph.nearest(x[2], 1) == (1, 2)


def test_a_compressed_grid_has_the_crs_beside_it(write):
    write(pyproj.CRS(4326).to_wkt("WKT1_ESRI"), "a.prj")
    graph = mosp.read_graph(write(gzip.compress(ASC.replace("30", "1").encode()), "a.asc.gz"))
    assert length(graph, (1, 0), (1, 1)) == pytest.approx(111_315, abs=1)
