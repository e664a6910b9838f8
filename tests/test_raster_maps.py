"""Rasters on the map: rioxarray, files, places, pictures and the command line."""

import gzip
import json
import pickle
import re
import subprocess
import sys
import zipfile

import numpy as np
import pytest

import mosp_mvh as mosp
from support import DATA, needs_data

rasterio, pyproj = pytest.importorskip("rasterio"), pytest.importorskip("pyproj")

HEIGHTS = np.array([[5, 6, 20, 6, 5], [5, -1, 9, 6, 5], [5, 5, 5, 5, 5], [4, 4, 4, 4, 3]], np.int16)
UTM = {"transform": rasterio.Affine(30, 0, 400_000, 0, -20, 4_700_000), "crs": "EPSG:32631"}
ENDS = (0, 0), (0, 4)


@pytest.fixture
def tiff(tmp_path):
    def write(values=HEIGHTS, name="dem.tif", scale=1, **where):
        shape = {"height": len(values), "width": len(values.T), "count": 1, "dtype": values.dtype}
        with rasterio.open(
            tmp_path / name, "w", "GTiff", nodata=-1, **shape, **UTM | where
        ) as file:
            file.write(values, 1)
            file.scales = [scale]
        return tmp_path / name

    return write


def costs(graph, ends=ENDS):
    return mosp.solve(graph, *ends).costs.tolist()


@pytest.mark.parametrize("scale", [1, 0.5])
def test_every_way_in_gives_the_same_front(tiff, scale):
    open_raster, path = pytest.importorskip("rioxarray").open_rasterio, tiff(scale=scale)
    masked = np.ma.masked_equal(HEIGHTS, -1) * scale
    expected = costs(mosp.from_raster(elevation=masked, cell_size=(20, 30)))
    assert expected[0] == [120, 15 * scale]
    layers = [open_raster(path), open_raster(path, mask_and_scale=True)]
    for graph in [
        mosp.read_graph(path),
        mosp.from_raster(elevation=masked, **UTM),
        *(mosp.from_raster(elevation=layer) for layer in [*layers, layers[0].squeeze().T]),
    ]:
        assert costs(graph) == expected
        assert graph.nearest(400_130, 4_699_935) == (3, 4)
        assert graph.nearest(400_045, 4_699_972) == (0, 1)  # beside the void
    thinned = mosp.from_raster(elevation=layers[0][:, ::-1, ::2])
    assert costs(thinned, [(1, 0), (1, 2)]) == [[120, 0]]
    assert thinned.nearest(400_130, 4_699_935) == (0, 2)


def test_further_files_are_layers_on_the_same_grid(tiff):
    cover = np.full((4, 5), 2.5)
    graph = mosp.read_graph(tiff(), tiff(cover, "cover.tif"), objectives=["cover"])
    assert costs(graph) == [[300]]
    for other in [{"crs": 32632}, {"transform": rasterio.Affine(30, 0, 9, 0, -20, 9)}]:
        with pytest.raises(mosp.InputError, match="'cover' lies on another grid"):
            mosp.read_graph(tiff(), tiff(cover, "cover.tif", **other))


@pytest.mark.parametrize(("top", "step"), [(70, -0.01), (-40, 0.01)])
def test_degrees_become_metres_row_by_row(top, step):
    where = {"transform": (0.02, 0, 10, 0, step, top), "crs": 4326}
    tails, heads, lengths = mosp.from_raster(np.ones((300, 2)), **where).to_arrays()
    (y, x), (y2, x2) = ((np.array(list(it)) + 0.5).T for it in (tails, heads))
    true = pyproj.Geod(ellps="WGS84").inv(0.02 * x, top + step * y, 0.02 * x2, top + step * y2)[2]
    np.testing.assert_allclose(lengths, np.column_stack([true, true]), rtol=1e-6)


def test_doubtful_maps_are_pointed_out(tiff):
    with pytest.warns(mosp.InputWarning, match="1.28 times those on the ground"):
        mosp.read_graph(tiff(crs=3857))
    with pytest.warns(mosp.InputWarning, match="no CRS"):
        mosp.read_graph(tiff(crs=None, transform=rasterio.Affine(0.001, 0, 1, 0, -0.001, 43)))
    with pytest.raises(mosp.InputError, match="reaches latitude"):
        mosp.read_graph(tiff(crs=4326))
    graph = mosp.read_graph(tiff())
    with pytest.warns(mosp.InputWarning, match="outside the raster"):
        assert graph.nearest(399_950, 4_699_990) == (0, 0)
    with pytest.raises(mosp.InputError, match="swapped"):
        graph.nearest(4_699_990, 400_010)


def test_routes_export_in_the_crs(tiff, tmp_path):
    pytest.importorskip("geopandas")
    found = mosp.solve(mosp.read_graph(tiff()), *ENDS)
    for front in (found, pickle.loads(pickle.dumps(found))):
        routes = front.to_geodataframe()
        assert routes.crs.to_epsg() == 32631
        assert list(routes.geometry[0].coords) == [(400_015 + 30 * i, 4_699_990) for i in range(5)]
        front.to_geojson(tmp_path / "routes.geojson")
        line = json.loads((tmp_path / "routes.geojson").read_text())["features"][0]["geometry"]
        np.testing.assert_allclose(line["coordinates"], routes.to_crs(4326).geometry[0].coords)


@pytest.mark.parametrize("flip", [1, -1])
def test_routes_plot_over_the_raster(flip):
    pytest.importorskip("matplotlib")
    heights, transform = np.ma.masked_equal(HEIGHTS, -1), (2, 0, 0, 0, -flip, 2 + 2 * flip)
    front = mosp.solve(mosp.from_raster(elevation=heights[::flip], transform=transform), *ENDS)
    (image,) = front.plot_routes().images
    assert list(image.get_extent()) == [0, 10, 0, 4]
    assert image.get_array().tolist() == heights.tolist()


def test_tiles_packed_or_damaged(write, tmp_path):
    heights = np.arange(9, dtype=">i2").reshape(3, 3)
    heights[1, 1] = -32768
    with zipfile.ZipFile(tmp_path / "tile.hgt.zip", "w") as archive:
        archive.writestr("srtm/S10W070.hgt", heights.tobytes())
    plain = write(heights.tobytes(), "s10w070.HGT")
    packed = write(gzip.compress(heights.tobytes()), "S10W070.hgt.gz")
    for path in (plain, packed, tmp_path / "tile.hgt.zip"):
        graph = mosp.read_graph(path, objectives=["climb"])
        assert (graph.nearest(-70, -10), graph.nearest(-69, -9)) == ((2, 0), (0, 2))
        assert (graph.num_edges, costs(graph, [(0, 0), (2, 2)])) == (24, [[8]])
    for content, name, message in [
        (bytes(17), "N00E000.hgt", "cut short"),
        (bytes(18), "heights.hgt", "only a tile's name"),
        (bytes(18), "N00E000.hgt.zip", "cannot be unpacked"),
        (b"II*\0" + bytes(9), "dem.tif", "dem.tif"),
    ]:
        with pytest.raises(mosp.FormatError, match=message):
            mosp.read_graph(write(content, name))


def test_the_command_takes_cells_and_places(cli, tiff, tmp_path):
    solve = "solve", tiff(), "--start", "0,0", "--format", "json"
    for goal in ("0,4", "(0, 4)", "400140,4699995"):
        status, output, _ = cli(*solve, "--goal", goal, "--neighbors", 4, "--cell-size", 2)
        assert (status, json.loads(output)["solutions"][0]["path"][-1]) == (0, [0, 4])
    assert "cannot be entered" in cli(*solve, "--goal", "1,1")[2]
    assert re.search(r"outside the raster.*to \(3, 4\)", cli(*solve, "--goal", "9,9")[2])
    about = json.loads(cli("info", tiff(), "--format", "json", "--decimals", 1)[1])
    assert [(it["min"], it["max"]) for it in about["costs"]] == [(20, 36.1), (0, 14)]
    assert "20 ((0, 0), (0, 1), (0, 2), ..., (3, 4))" in cli("info", tiff())[1]


@pytest.mark.parametrize(
    "text",
    [
        "0,0 0,4\n3,4 2,1\n",
        "start_row,start_col,goal_row,goal_col\n0,0,0,4\n3,4,2,1\n",
        'goal,start\n"(0, 4)","(0, 0)"\n"(2, 1)","(3, 4)"\n',
    ],
)
def test_batches_of_cells_resume(cli, tiff, write, tmp_path, text):
    batch = "batch", tiff(), "--queries", write(text), "-o", tmp_path / "fronts.jsonl"
    assert cli(*batch, "--workers", 1)[0] == 0
    lines = map(json.loads, (tmp_path / "fronts.jsonl").read_text().splitlines())
    assert sorted(it["start"] + it["goal"] for it in lines) == [[0, 0, 0, 4], [3, 4, 2, 1]]
    assert "2 of them from before" in cli(*batch, "--resume")[2]


@needs_data
def test_a_real_tile():
    graph = mosp.read_graph(DATA / "as-found" / "N42E001.hgt.zip", decimals=0)
    assert (graph.shape, (~graph._open).sum()) == ((1201, 1201), 7652)
    assert costs(graph, [graph.nearest(1.5, 42.5), (600, 610)])[0][0] == 10 * 68


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_whole_tile_takes_under_a_gigabyte(write):
    row = (np.arange(3601) % 50).astype(">i2")
    program = (
        "import sys, mosp_mvh as mosp; graph = mosp.read_graph(sys.argv[1]);"
        "print(mosp.solve(graph, (1800, 1800), (1820, 1830)).costs[0, 1]);"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    command = [sys.executable, "-c", program, write(row.tobytes() * 3601, "N42E001.hgt")]
    climb, kilobytes = map(float, subprocess.check_output(command, timeout=120).split())
    assert climb == 30
    assert kilobytes < 1e6


def test_another_crs_never_moves_a_raster_in_silence(tiff, cli):
    with pytest.warns(mosp.InputWarning, match="replaces the raster's own CRS"):
        mosp.read_graph(tiff(), crs=32632)
    metres = [(400_015.0, 4_699_990.0), (400_075.0, 4_699_950.0)]
    degrees = [rasterio.warp.transform(UTM["crs"], "EPSG:4326", [x], [y]) for x, y in metres]

    def routes(places, *flags):
        start, goal = (",".join(map(str, np.ravel(place))) for place in places)
        return cli("solve", tiff(), "--start", start, "--goal", goal, "--format", "geojson", *flags)

    assert routes(degrees, "--crs", "EPSG:4326")[:2] == (0, routes(metres)[1])
