"""Heights from elevation rasters: SRTM tiles (.hgt, zipped or not) and GeoTIFFs."""

import contextlib
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio import errors, fill, warp, windows
from rasterio._err import CPLE_BaseError
from scipy import ndimage

from paretobench.errors import InputError
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Array, Floats

FILL_REACH = 100
"""Voids are filled from valid cells up to this many cells away."""
PLAUSIBLE = (-500, 9_000)
"""No land lies outside this range of metres: the rest are voids, whatever the file says."""
VOID_MARKS = (-999, -9999, -32767, -32768)
"""Stored values that are voids too, even if a unit or a scale would make them plausible."""
_METRES_IN = {
    r"m|met(er|re)s?": 1,
    r"dm|decimet(er|re)s?": 0.1,
    r"cm|centimet(er|re)s?": 0.01,
    r"mm|millimet(er|re)s?": 0.001,
    r"km|kilomet(er|re)s?": 1000,
    r"us ?(survey ?)?f(oo|ee)?t|f(oo|ee)?t ?us( survey)?|survey f(oo|ee)t": 1200 / 3937,
    r"(international )?f(oo|ee)?t( intl| international)?": 0.3048,
}
_VERTICAL_UNIT = re.compile(r'VERT_?C\w*\[.*?UNIT\["([^"]+)"')
_BYTES_A_CELL = 24


def heights_at(
    places: Floats, paths: Sequence[Path], say: Callable[[str], object] = str
) -> tuple[Floats, Array]:
    """Bilinear heights in metres at rows (longitude, latitude), and which lie in filled voids.

    The first file that has a height for a place decides; a void is filled only if none has.
    A height is NaN where none does.
    """
    heights = np.full(len(places), np.nan)
    in_void = np.zeros(len(places), dtype=np.bool_)
    for path in paths:
        missing = np.flatnonzero(np.isnan(heights) | in_void)
        with _opened(path) as raster:
            found, is_filled = _sample(raster, places[missing], _metres_per_unit(raster, say))
        is_better = np.isnan(heights[missing]) | ~(np.isnan(found) | is_filled)
        better = missing[is_better]
        heights[better], in_void[better] = found[is_better], is_filled[is_better]
    return heights, in_void & ~np.isnan(heights)


def describe_cover(path: Path) -> str:
    """A file's name and the area that it covers."""
    with _opened(path) as raster:
        bounds = warp.transform_bounds(raster.crs, "EPSG:4326", *raster.bounds)
    return f"{path} spans {describe_area(np.reshape(bounds, (2, 2)))}"


def describe_area(places: Floats) -> str:
    """The bounding box of rows (longitude, latitude)."""
    (west, south), (east, north) = places.min(axis=0), places.max(axis=0)
    return f"longitude {west:.2f} to {east:.2f}, latitude {south:.2f} to {north:.2f}"


def _for_gdal(path: Path) -> str:
    """NASADEM packs a tile with other files, under another name."""
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            tiles = [name for name in archive.namelist() if name.lower().endswith(".hgt")]
        if len(tiles) == 1:
            return f"/vsizip/{{{path}}}/{tiles[0]}"
    return f"/vsigzip/{path}" if path.name.lower().endswith(".hgt.gz") else str(path)


@contextlib.contextmanager
def _opened(path: Path) -> Iterator[Any]:
    """A raster of heights. GDAL's errors, also those in the block, name the file."""
    try:
        with warnings.catch_warnings(action="ignore", category=errors.NotGeoreferencedWarning):
            raster = rasterio.open(_for_gdal(path))
        with raster:
            if not raster.crs or raster.transform.is_identity:
                raise InputError(f"{path}: the file does not say where on Earth it lies")
            is_picture = raster.count > 2 and raster.dtypes[0] == "uint8"
            if is_picture or raster.colorinterp[0].name == "red":
                raise InputError(
                    f"{path} holds colours, as Terrain-RGB does, and no plain heights; "
                    "convert it to one band of metres"
                )
            yield raster
    except (errors.RasterioIOError, zipfile.BadZipFile) as error:
        raise InputError(
            f"{path}: truncated, or neither a GeoTIFF nor an SRTM tile "
            "under its original name (such as N42E001.hgt)"
        ) from error
    except (errors.RasterioError, errors.CRSError, CPLE_BaseError) as error:
        cause = str(error).splitlines()[0][:100]
        raise InputError(
            f"{path}: the map cannot be placed in its coordinates ({cause})"
        ) from error


def _metres_per_unit(raster: Any, say: Callable[[str], object]) -> float:
    """By the unit that the band, the file's tags or its vertical reference system state."""
    tags = {key.lower(): value for key, value in (raster.tags() | raster.tags(1)).items()}
    vertical = _VERTICAL_UNIT.search(raster.crs.to_wkt())
    stated = raster.units[0] or tags.get("units") or tags.get("unit") or (vertical and vertical[1])
    words = " ".join(re.findall(r"[a-z]+", (stated or "").lower()))
    if words in ("", "unknown", "unspecified", "none"):
        if raster.crs.is_projected and raster.crs.linear_units_factor[1] != 1:
            say(
                f"{raster.name} is laid out in {raster.crs.linear_units} and states no unit of "
                "height, so metres are assumed; `gdal_edit -units ft` declares feet."
            )
        return 1
    for pattern, metres in _METRES_IN.items():
        if re.fullmatch(rf"(elevation |height )?({pattern})( a ?m? ?s ?l| above .*| msl)?", words):
            if metres != 1:
                say(f"{raster.name}: heights in {stated} are converted to metres.")
            return metres
    raise InputError(f"{raster.name}: its heights are in {stated!r}, which is no known length")


def _sample(raster: Any, places: Floats, unit: float) -> tuple[Floats, Array]:
    heights = np.full(len(places), np.nan)
    in_void = np.zeros(len(places), dtype=np.bool_)
    cells = _cells(raster, places)
    inside = ((cells >= 0) & (cells <= raster.shape)).all(axis=1)
    if inside.any():
        start = np.maximum(cells[inside].min(axis=0).astype(int) - FILL_REACH, 0)
        stop = np.minimum(cells[inside].max(axis=0).astype(int) + FILL_REACH, raster.shape)
        require_memory(_BYTES_A_CELL * np.prod(stop - start), raster.name)
        window = windows.Window.from_slices(*zip(start, stop, strict=True))
        grid, voids = _filled(raster, window, unit)
        centred = (cells[inside] - start - 0.5).T
        heights[inside] = ndimage.map_coordinates(grid, centred, float, order=1, mode="nearest")
        in_void[inside] = ndimage.map_coordinates(voids, centred, order=0, mode="nearest")
    return heights, in_void


def _cells(raster: Any, places: Floats) -> Floats:
    """Fractional (row, column) of each place, counted from the raster's outer corner."""
    x, y = np.array(warp.transform("EPSG:4326", raster.crs, *places.T))
    a, b, c, d, e, f = (~raster.transform)[:6]
    return np.column_stack((d * x + e * y + f, a * x + b * y + c))


def _filled(raster: Any, window: Any, unit: float) -> tuple[Array, Array]:
    """The heights in a window, NaN deep inside large voids; and the mask of all voids."""
    stored = raster.read(1, window=window, masked=True, out_dtype="float32").filled(np.nan)
    with np.errstate(over="ignore"):
        grid = (stored * raster.scales[0] + raster.offsets[0]) * unit
    voids = ~((grid >= PLAUSIBLE[0]) & (grid <= PLAUSIBLE[1])) | np.isin(stored, VOID_MARKS)
    grid[voids] = np.nan
    if voids.any():
        grid = fill.fillnodata(grid, ~voids, max_search_distance=FILL_REACH)
    return grid, voids
