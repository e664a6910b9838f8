"""GeoTIFF, ESRI's ASCII grids, and the .hgt tiles of SRTM."""

import gzip
import io
import math
import re
import warnings
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from contextlib import closing
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from .._base.extras import require
from ..convert._raster import from_raster
from ..errors import FormatError, InputError, InputWarning, listing
from ..geo._bands import Band, as_band, check_size, frame_of, unpacked
from ..geo._crs import WGS84
from ..geo._grid import Frame
from ..graph import Decimals, Graph, as_names
from ..graph._moves import StepFunction
from .text import COMPRESSIONS, decompressed, read_chunks

_File = str | PathLike[str]

_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_ASCII_GRID = re.compile(
    rb"(\xef\xbb\xbf)?\s*(ncols|nrows)[ \t]+\d+\s+[a-z_]+[ \t]+[-\d]", re.IGNORECASE
)
_HEADER = re.compile(r"\s*(n[cro]|[xy]ll|cell|d[xy])", re.IGNORECASE)
_CORNER = re.compile(r"([NS])(\d\d)_?([EW])(\d{3})", re.IGNORECASE)
_VOID = -32768
# The bytes of the finest tile that is read, at half a second of arc.
_LARGEST = 2 * 7201**2


def _is_tile(path: _File) -> bool:
    """A tile has no header, so only its name tells."""
    return bool(re.search(r"\.hgt(\.zip|\.gz)?$", Path(path).name.lower()))


def _driver(path: _File) -> str | None:
    """GDAL's name for the format. Left to choose, it would also follow a file to other files."""
    with closing(decompressed(path)) as chunks:
        head = next(chunks, b"")
    return "GTiff" if head.startswith(_TIFF) else "AAIGrid" if _ASCII_GRID.match(head) else None


def is_raster(path: _File) -> bool:
    return Path(path).is_file() and (_is_tile(path) or _driver(path) is not None)


def _tile_bytes(path: _File) -> tuple[str, bytes]:
    """The name of the tile, which may be in an archive, and its content."""
    name = Path(path).name
    try:
        if name.lower().endswith(".zip"):
            with zipfile.ZipFile(path) as archive:
                tiles = [
                    it for it in archive.namelist() if re.search(r"(?i)(^|/)[^./][^/]*\.hgt$", it)
                ]
                if len(tiles) != 1:
                    raise FormatError.at(path, None, f"it holds {len(tiles)} .hgt files, not one")
                with archive.open(tiles[0]) as member:
                    return f"{Path(tiles[0]).name} {name}", member.read(_LARGEST + 1)
        with gzip.open(path) if name.lower().endswith(".gz") else Path(path).open("rb") as file:
            return name, file.read(_LARGEST + 1)
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError) as error:
        raise FormatError.at(path, None, f"it cannot be unpacked: {error}") from None


def _read_tile(path: _File) -> Band:
    name, content = _tile_bytes(path)
    side = math.isqrt(len(content) // 2)
    if side < 2 or 2 * side**2 != len(content):
        problem = (
            "a tile is a square of 2-byte heights, at most 7201 wide, and this may be cut short"
        )
        raise FormatError.at(path, None, problem)
    if (corner := _CORNER.search(name)) is None:
        problem = "only a tile's name says where it lies, so it must be like N42E001.hgt"
        raise FormatError.at(path, None, problem)
    south = int(corner[2]) * (1 if corner[1] in "Nn" else -1)
    west = int(corner[4]) * (1 if corner[3] in "Ee" else -1)
    heights = np.frombuffer(content, ">i2").reshape(side, side).astype(np.int16)
    # The outermost cells are centred on whole degrees.
    frame = Frame(west, south + 1, 1 / (side - 1), -1 / (side - 1), WGS84)
    return Band(heights, heights == _VOID, frame)


def _check_ascii_grid(path: _File, cells: int) -> None:
    """GDAL reads a word as 0, and does not notice values that are left over."""
    count = 0
    for first, chunk in read_chunks(path, None):
        for line, text in enumerate(chunk.decode("latin-1").split("\n"), first):
            words = [] if _HEADER.match(text) else text.replace(",", ".").split()
            try:
                count += len(list(map(float, words)))
            except ValueError as error:
                word = str(error).partition(": ")[2][:40]
                raise FormatError.at(path, line, f"{word} is not a number") from None
    if count != cells:
        raise FormatError.at(path, None, f"it has {count:,} values for its {cells:,} cells")


def _read_band(path: _File) -> Band:
    with Path(path).open("rb") as raw:
        start = raw.read(8)
    if _is_tile(path) and not start.startswith(_TIFF):
        return _read_tile(path)
    if (driver := _driver(path)) is None:
        problem = "a layer beside a raster must be a GeoTIFF or an ASCII grid"
        raise FormatError.at(path, None, problem)
    rasterio, name = require("rasterio", "raster"), Path(path).resolve()
    packed = start.startswith(tuple(magic for magic, _ in COMPRESSIONS.values()))
    # GDAL's own gzip has no limit on size, and remembers a file that has changed since.
    source = io.BytesIO(b"".join(decompressed(path))) if packed else name
    beside = name.with_name(_layer_name(path) + ".prj") if packed else Path()
    # By default, decimals would be cut to those of a float32.
    options = {"DATATYPE": "Float64"} if driver == "AAIGrid" else {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with rasterio.open(source, driver=driver, **options) as file:
                check_size(file.shape, "it")
                values = unpacked(file.read(1, masked=True), file.scales[0], file.offsets[0])
                crs = file.crs or (beside.is_file() and beside.read_text("latin-1"))
                frame = None if file.transform.is_identity else frame_of(file.transform, crs)
                bands = file.count
        band = as_band(values, "it")
    except (rasterio.errors.RasterioError, InputError) as error:
        raise FormatError.at(path, None, str(error.__cause__ or error)) from None
    if driver == "AAIGrid":
        _check_ascii_grid(path, band.values.size)
    if bands > 1:
        message = f"{path}: only the first of its {bands} bands is read. from_raster takes others"
        warnings.warn(message, InputWarning, stacklevel=4)
    if frame is None:
        message = f"{path} does not say where it lies, or how large its cells are"
        warnings.warn(message, InputWarning, stacklevel=4)
    return Band(band.values, band.closed, frame)


def _layer_name(path: _File) -> str:
    name = Path(path)
    return Path(name.stem).stem if name.suffix in COMPRESSIONS and not _is_tile(path) else name.stem


def read_raster(
    *paths: _File,
    objectives: Sequence[str] | None = None,
    decimals: Decimals = None,
    neighbors: int = 8,
    cut_corners: bool = True,
    steps: Mapping[str, StepFunction] | None = None,
    cell_size: float | Sequence[float] | None = None,
    crs: Any = None,
) -> Graph:
    """The first file holds heights, unless `objectives` names it. Each further one holds costs."""
    first, *names = (_layer_name(path) for path in paths)
    if len(set(names)) < len(names):
        raise InputError("layers are named after their files, so those need different names")
    known = ["length", "climb", *names, *(steps if isinstance(steps, Mapping) else ())]
    objectives = None if objectives is None else as_names(objectives)
    others = [name for name in objectives or () if name not in known]
    if unknown := [name for name in others if name != first]:
        raise InputError(
            f"unknown objective {unknown[0]!r}: this raster has {listing(known)}. To read the "
            f"first file as costs and not as heights, name {first!r}"
        )
    bands = list(map(_read_band, paths))
    return from_raster(
        dict(zip(names, bands[1:], strict=True)) | dict.fromkeys(others, bands[0]),
        elevation=bands[0],
        cell_size=cell_size,
        neighbors=neighbors,
        cut_corners=cut_corners,
        steps=steps,
        objectives=objectives,
        decimals=decimals,
        crs=crs,
    )
