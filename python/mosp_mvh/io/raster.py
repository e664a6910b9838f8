"""GeoTIFF, and the .hgt tiles of SRTM."""

import gzip
import math
import re
import warnings
import zipfile
import zlib
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from .._base.extras import require
from ..convert._bands import Band, as_band, check_size, frame_of, unpacked
from ..convert._raster import from_raster
from ..errors import FormatError, InputError, InputWarning
from ..geo._crs import WGS84
from ..geo._grid import Frame
from ..graph import Decimals, Graph

_File = str | PathLike[str]

_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_CORNER = re.compile(r"([NS])(\d\d)_?([EW])(\d{3})", re.IGNORECASE)
_VOID = -32768
# The bytes of the finest tile that is read, at half a second of arc.
_LARGEST = 2 * 7201**2


def _magic(path: _File) -> bytes:
    with Path(path).open("rb") as file:
        return file.read(4)


def is_raster(path: _File) -> bool:
    """A tile has no header, so only its name tells."""
    if not Path(path).is_file():
        return False
    tile = re.search(r"\.hgt(\.zip|\.gz)?$", Path(path).name.lower())
    return tile is not None or _magic(path) in _TIFF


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


def _read_tiff(path: _File) -> Band:
    rasterio = require("rasterio", "raster")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            # GDAL would keep a second copy of the cells in its cache.
            with (
                rasterio.Env(GDAL_CACHEMAX=32),
                rasterio.open(Path(path).resolve(), driver="GTiff") as file,
            ):
                check_size(file.shape, "it")
                values = unpacked(file.read(1, masked=True), file.scales[0], file.offsets[0])
                frame = None if file.transform.is_identity else frame_of(file.transform, file.crs)
                bands = file.count
        band = as_band(values, "it")
    except (rasterio.errors.RasterioError, InputError) as error:
        raise FormatError.at(path, None, str(error.__cause__ or error)) from None
    if bands > 1:
        message = f"{path}: only the first of its {bands} bands is read. from_raster takes others"
        warnings.warn(message, InputWarning, stacklevel=4)
    if frame is None:
        message = f"{path} does not say where it lies, or how large its cells are"
        warnings.warn(message, InputWarning, stacklevel=4)
    return Band(band.values, band.closed, frame)


def read_raster(
    *paths: _File,
    objectives: Sequence[str] | None = None,
    decimals: Decimals = None,
    neighbors: int = 8,
    cell_size: float | Sequence[float] | None = None,
    crs: Any = None,
) -> Graph:
    """The first file holds heights, and each further one a layer of costs, named as the file is."""
    bands = []
    for path in paths:
        if _magic(path) not in _TIFF and not is_raster(path):
            raise FormatError.at(path, None, "a layer beside a raster must be a GeoTIFF")
        bands.append(_read_tiff(path) if _magic(path) in _TIFF else _read_tile(path))
    names = [Path(path).stem for path in paths[1:]]
    if len(set(names)) < len(names):
        raise InputError("layers are named after their files, so those need different names")
    return from_raster(
        dict(zip(names, bands[1:], strict=True)),
        elevation=bands[0],
        cell_size=cell_size,
        neighbors=neighbors,
        objectives=objectives,
        decimals=decimals,
        crs=crs,
    )
