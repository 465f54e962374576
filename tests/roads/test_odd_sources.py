"""Rasters and maps that hold something other than they seem to."""

import gzip
import zipfile

import numpy as np
import pytest
import rasterio

from paretobench.errors import InputError
from paretobench.roads.elevation import heights_at
from paretobench.roads.osm import read_osm

HERE = np.array([[0.0015, 0.0015]])
NODES = "".join(f'<node id="{n}" version="1" lat="0.001" lon="0.00{n}"/>' for n in (1, 2, 3))


def raster(path, bands, crs="EPSG:4326", nodata=None):
    count, height, width = bands.shape
    place = rasterio.Affine(0.001, 0, 0, 0, -0.001, 0.001 * height)
    with rasterio.open(
        path, "w", "GTiff", width, height, count, crs, place, bands.dtype, nodata
    ) as out:
        out.write(bands)
    return path


def test_colours_are_no_heights(tmp_path):
    with pytest.raises(InputError, match=r"rgb\.tif holds colours"):
        heights_at(HERE, [raster(tmp_path / "rgb.tif", np.ones((3, 5, 5), np.uint8))])


def test_a_real_height_in_a_later_file_beats_a_filled_void(tmp_path):
    clipped = np.full((1, 5, 5), 990, np.int16)
    clipped[:, :, :3] = -1
    paths = [
        raster(tmp_path / "clipped.tif", clipped, nodata=-1),
        raster(tmp_path / "whole.tif", np.full((1, 5, 5), 1400, np.int16)),
    ]
    places = np.array([*HERE, (0.0045, 0.0015)])
    assert [each.tolist() for each in heights_at(places, paths)] == [[1400, 990], [False, False]]
    assert [each.tolist() for each in heights_at(HERE, paths[:1])] == [[990], [True]]


@pytest.mark.parametrize("crs", ['LOCAL_CS["site",UNIT["metre",1]]', "EPSG:32646"])
def test_a_raster_that_cannot_meet_the_map_is_named(tmp_path, crs):
    path = raster(tmp_path / "far.tif", np.ones((1, 5, 5), np.int16), crs)
    with pytest.raises(InputError, match=r"far\.tif: the map cannot be placed"):
        heights_at(HERE, [path])


def test_packed_tiles(tmp_path):
    tile = np.full((1201, 1201), 77, ">i2").tobytes()
    (tmp_path / "N00E000.hgt.gz").write_bytes(gzip.compress(tile))
    with zipfile.ZipFile(
        tmp_path / "NASADEM_HGT_n00e000.zip", "w", zipfile.ZIP_DEFLATED
    ) as archive:
        archive.writestr("n00e000.num", b"")
        archive.writestr("n00e000.hgt", tile)
    for path in tmp_path.iterdir():
        assert heights_at(HERE, [path])[0].tolist() == [77]


def network(tmp_path, body):
    said = []
    (tmp_path / "m.osm").write_text(f'<osm version="0.6">{body}</osm>')
    heights = raster(tmp_path / "h.tif", np.ones((1, 5, 5), np.int16))
    return read_osm(tmp_path / "m.osm", [heights], said.append).nodes, " ".join(said)


def way(nodes, attributes="", tags="", has_places=False):
    places = [f' lat="0.001" lon="0.00{n}"' * has_places for n in nodes]
    refs = "".join(f'<nd ref="{n}"{place}/>' for n, place in zip(nodes, places, strict=True))
    tags += '<tag k="highway" v="path"/>'
    return f'<way id="{nodes[0]}" version="1" {attributes}>{refs}{tags}</way>'


def test_what_a_map_says_about_itself(tmp_path):
    with pytest.raises(InputError, match=r"incomplete.*Query timed out"):
        network(tmp_path, f"{NODES}{way([1, 2])}<remark> runtime error: Query timed out </remark>")
    nodes, said = network(tmp_path, NODES + way([1, 2]) + way([2, 3], 'visible="false"'))
    assert (nodes, "Left out 1 way: deleted" in said) == (2, True)
    assert network(tmp_path, way([1, 2, 3], has_places=True))[0] == 3
    reversible = way([1, 2], tags='<tag k="oneway" v="reversible"/>')
    assert "reversible (taken as two-way) 1" in network(tmp_path, NODES + reversible)[1]
