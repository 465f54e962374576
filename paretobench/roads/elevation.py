"""Heights from elevation rasters: SRTM tiles (.hgt, zipped or not) and GeoTIFFs, in metres."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio import errors, fill, warp, windows
from scipy import ndimage

from paretobench.errors import InputError
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Array, Floats

FILL_REACH = 100
"""Voids are filled from valid cells up to this many cells away."""
PLAUSIBLE = (-12_000, 9_000)
"""Heights outside this range are voids, whether or not the file says so."""
_BYTES_A_CELL = 24


def heights_at(places: Floats, paths: Sequence[Path]) -> tuple[Floats, Array]:
    """Bilinear heights at rows (longitude, latitude), and a mask of those in filled voids.

    The first file that covers a place decides. A height is NaN where none does.
    """
    heights = np.full(len(places), np.nan)
    in_void = np.zeros(len(places), dtype=np.bool_)
    for path in paths:
        missing = np.isnan(heights)
        try:
            with _open(path) as raster:
                heights[missing], in_void[missing] = _sample(raster, places[missing])
        except errors.RasterioError as error:
            raise InputError(
                f"{path}: truncated, or neither a GeoTIFF nor an SRTM tile "
                "under its original name (such as N42E001.hgt)"
            ) from error
    return heights, in_void & ~np.isnan(heights)


def describe_cover(path: Path) -> str:
    """A file's name and the area that it covers."""
    with _open(path) as raster:
        bounds = warp.transform_bounds(raster.crs, "EPSG:4326", *raster.bounds)
    return f"{path} spans {describe_area(np.reshape(bounds, (2, 2)))}"


def describe_area(places: Floats) -> str:
    """The bounding box of rows (longitude, latitude)."""
    (west, south), (east, north) = places.min(axis=0), places.max(axis=0)
    return f"longitude {west:.2f} to {east:.2f}, latitude {south:.2f} to {north:.2f}"


def _open(path: Path) -> Any:
    with warnings.catch_warnings(action="ignore", category=errors.NotGeoreferencedWarning):
        raster = rasterio.open(path)
    if not raster.crs or raster.transform.is_identity:
        raster.close()
        raise InputError(f"{path}: the file does not say where on Earth it lies")
    return raster


def _sample(raster: Any, places: Floats) -> tuple[Floats, Array]:
    heights = np.full(len(places), np.nan)
    in_void = np.zeros(len(places), dtype=np.bool_)
    cells = _cells(raster, places)
    inside = ((cells >= 0) & (cells <= raster.shape)).all(axis=1)
    if inside.any():
        start = np.maximum(cells[inside].min(axis=0).astype(int) - FILL_REACH, 0)
        stop = np.minimum(cells[inside].max(axis=0).astype(int) + FILL_REACH, raster.shape)
        require_memory(_BYTES_A_CELL * np.prod(stop - start), raster.name)
        grid, voids = _filled(raster, windows.Window.from_slices(*zip(start, stop, strict=True)))
        centred = (cells[inside] - start - 0.5).T
        heights[inside] = ndimage.map_coordinates(grid, centred, float, order=1, mode="nearest")
        in_void[inside] = ndimage.map_coordinates(voids, centred, order=0, mode="nearest")
    return heights, in_void


def _cells(raster: Any, places: Floats) -> Floats:
    """Fractional (row, column) of each place, counted from the raster's outer corner."""
    x, y = np.array(warp.transform("EPSG:4326", raster.crs, *places.T))
    a, b, c, d, e, f = (~raster.transform)[:6]
    return np.column_stack((d * x + e * y + f, a * x + b * y + c))


def _filled(raster: Any, window: Any) -> tuple[Array, Array]:
    """The heights in a window, NaN deep inside large voids; and the mask of all voids."""
    stored = raster.read(1, window=window, masked=True, out_dtype="float32").filled(np.nan)
    with np.errstate(over="ignore"):
        grid = stored * raster.scales[0] + raster.offsets[0]
    voids = ~((grid >= PLAUSIBLE[0]) & (grid <= PLAUSIBLE[1]))
    grid[voids] = np.nan
    if voids.any():
        grid = fill.fillnodata(grid, ~voids, max_search_distance=FILL_REACH)
    return grid, voids
