import zipfile

import numpy as np
import pytest
from click.testing import CliRunner

from paretobench.cli.main import main
from paretobench.errors import InputError
from paretobench.formats.instances import read_instances

rasterio = pytest.importorskip("rasterio")
pytest.importorskip("osmium")

from paretobench.roads.elevation import heights_at  # noqa: E402
from paretobench.roads.osm import read_osm  # noqa: E402

STEP = 0.001  # degrees between nodes along the equator: 111 m


def write_map(path, ways):
    """Node i lies at longitude i × STEP; ids from 900 are missing, as in a clipped extract."""
    ids = sorted({node for nodes, _ in ways for node in nodes if node < 900})
    lines = [f'<node id="{i}" version="1" lon="{i * STEP}" lat="0"/>' for i in ids]
    for number, (nodes, tags) in enumerate(ways, 1):
        lines += [f'<way id="{number}" version="1">', *(f'<nd ref="{i}"/>' for i in nodes)]
        lines += [f'<tag k="{k}" v="{v}"/>' for k, v in {"highway": "residential", **tags}.items()]
        lines.append("</way>")
    path.write_text("\n".join(['<osm version="0.6">', *lines, "</osm>"]))
    return path


def write_tiff(path, profile, first=0, crs="EPSG:4326", cell=STEP, nodata=None):
    """Heights that vary from west to east only; profile[0] is centred on node `first`."""
    grid = np.tile(np.array(profile, dtype="float32"), (1, 3, 1))
    place = rasterio.Affine(cell, 0, (first - 0.5) * cell, 0, -cell, 1.5 * cell)
    with rasterio.open(
        path, "w", "GTiff", len(profile), 3, 1, crs, place, "float32", nodata
    ) as out:
        out.write(grid)
    return path


def arcs(tmp_path, ways, profile=(0,) * 10):
    said = []
    tiff = write_tiff(tmp_path / "h.tif", profile)
    network = read_osm(write_map(tmp_path / "m.osm", ways), [tiff], said.append)
    ends = network.numbers[np.column_stack((network.tails, network.heads))]
    return dict(zip(map(tuple, ends.tolist()), network.costs.tolist(), strict=True)), " ".join(said)


def test_costs_are_metres_and_centimetres_of_ascent(tmp_path):
    found, _ = arcs(tmp_path, [([1, 2, 4], {})], [0, 10, 12.5, 0, 11])
    assert found == {(1, 2): [111, 250], (2, 1): [111, 0], (2, 4): [222, 0], (4, 2): [222, 150]}


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({}, {(1, 3), (3, 1)}),
        ({"oneway": "yes"}, {(1, 3)}),
        ({"oneway": "-1"}, {(3, 1)}),
        ({"junction": "roundabout"}, {(1, 3)}),
        ({"highway": "motorway"}, {(1, 3)}),
        ({"highway": "motorway", "oneway": "no"}, {(1, 3), (3, 1)}),
        ({"highway": "construction"}, set()),
        ({"highway": "pedestrian", "area": "yes"}, set()),
    ],
)
def test_directions_and_kinds_of_ways(tmp_path, tags, expected):
    found, said = arcs(tmp_path, [([1, 2, 3], {}), ([1, 3], tags)])
    assert set(found) - {(1, 2), (2, 1), (2, 3), (3, 2)} == expected
    assert ("Left out 1 way" in said) == (not expected)


def test_only_the_largest_strongly_connected_component_stays(tmp_path):
    ways = [([1, 2, 3], {}), ([3, 4], {"oneway": "yes"}), ([2, 900, 5, 6], {})]
    found, said = arcs(tmp_path, ways)
    assert set(found) == {(1, 2), (2, 1), (2, 3), (3, 2)}
    assert "3 of 6 nodes" in said


def test_a_tunnel_does_not_climb_its_mountain(tmp_path):
    found, _ = arcs(tmp_path, [([1, 2, 3], {"tunnel": "yes"})], [0, 10, 500, 14])
    assert found[1, 2] == found[2, 3] == [111, 200]


def test_a_tunnel_mapped_in_pieces_has_one_slope(tmp_path):
    ways = [([1, 2], {}), ([2, 3], {"tunnel": "yes"}), ([5, 3], {"tunnel": "yes"}), ([5, 6], {})]
    found, _ = arcs(tmp_path, ways, [0, 0, 10, 500, 700, 16, 20])
    assert [found[arc][1] for arc in ((1, 2), (2, 3), (3, 5), (5, 6))] == [1000, 200, 400, 400]


def test_a_bridge_keeps_its_height_where_a_road_joins_it(tmp_path):
    found, _ = arcs(tmp_path, [([1, 2, 3], {"bridge": "yes"}), ([2, 4], {})], [0, 10, 30, 14, 30])
    assert (found[1, 2][1], found[2, 4][1], found[4, 2][1]) == (2000, 0, 0)


def test_a_ring_of_tunnel_without_a_mouth_is_level(tmp_path):
    found, _ = arcs(tmp_path, [([1, 2, 3, 1], {"tunnel": "yes"})], [0, 10, 500, 14])
    assert [ascent for _, ascent in found.values()] == [0] * 6


def test_voids_are_filled_and_uncovered_nodes_left_out(tmp_path):
    found, said = arcs(tmp_path, [([1, 2, 3, 8], {})], [10, 10, -32768, 20, 20])
    assert found[1, 2] == found[2, 3] == [111, 500]
    assert (3, 8) not in found
    assert "1 of 4 nodes lie in voids" in said
    assert "Left out 1 of 4 nodes" in said


def test_elevation_for_somewhere_else_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"does not cover the map.*m.osm spans.*h.tif spans"):
        arcs(tmp_path, [([1, 50, 51], {})])


def test_tiles_combine_in_any_projection(tmp_path):
    metres = STEP * 6_378_137 * np.pi / 180
    west = write_tiff(tmp_path / "west.tif", [0, 10, 20, 77, 40], nodata=77)
    east = write_tiff(tmp_path / "east.tif", [100, 200], 5, "EPSG:3857", metres)
    places = np.array([[0.25, 0], [3, 0], [5.5, 0], [9, 0]]) * STEP
    heights, in_void = heights_at(places, [west, east])
    np.testing.assert_allclose(heights, [2.5, 30, 150, np.nan], atol=1e-3)
    assert in_void.tolist() == [False, True, False, False]


@pytest.mark.parametrize("name", ["S01W002.hgt", "S01W002.hgt.zip", "S01W002.SRTMGL3.hgt.zip"])
def test_srtm_tiles(tmp_path, name):
    rows, columns = np.indices((1201, 1201))
    tile = (rows + 2 * columns).astype(">i2").tobytes()
    if name.endswith(".zip"):
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            archive.writestr("S01W002.hgt", tile)
    else:
        (tmp_path / name).write_bytes(tile)
    places = np.array([[-2, 0], [-1, -1], [-2 + 10.25 / 1200, -0.5]])
    assert heights_at(places, [tmp_path / name])[0] == pytest.approx([0, 3600, 620.5])


@pytest.mark.parametrize("name", ["N00E000.hgt", "N00E000.hgt.zip", "h.tif"])
def test_unreadable_elevation_is_named(tmp_path, name):
    (tmp_path / name).write_bytes(b"\0" * 1000)
    with pytest.raises(InputError, match=f"{name}: truncated, or neither"):
        heights_at(np.zeros((1, 2)), [tmp_path / name])


def test_unreadable_maps_are_named(tmp_path):
    path = write_map(tmp_path / "m.osm", [([1, 2], {"highway": "proposed"})])
    with pytest.raises(InputError, match=r"m\.osm: holds no roads"):
        read_osm(path, [], print)
    path.write_text(path.read_text()[:-20])
    with pytest.raises(InputError, match=r"m\.osm: truncated"):
        read_osm(path, [], print)


def generate(*words):
    result = CliRunner().invoke(main, ["generate", "--family", "route", *map(str, words)])
    assert result.exit_code == 0, result.output


def test_triples_on_a_map_are_osm_ids(tmp_path):
    extract = write_map(tmp_path / "m.osm", [([2, 4, 7], {})])
    tiff = write_tiff(tmp_path / "h.tif", range(10))
    (tmp_path / "t.txt").write_text("2 7 4\n")
    generate(
        "--osm", extract, "--elevation", tiff, "--triples", tmp_path / "t.txt", "--out", tmp_path
    )
    (instance,) = read_instances(next(tmp_path.glob("*.npz")))
    assert (instance.triple, instance.network) == ((2, 7, 4), "real: m")
    assert (instance.p.tolist(), instance.q.tolist()) == ([[556, 500]], [[334, 0]])


@pytest.mark.parametrize(
    ("extract", "elevation", "nodes"),
    [
        ("andorra/andorra-latest.osm.pbf", "andorra/N42E001.hgt.zip", 142_257),
        ("porto-alegre/poa_osm.pbf", "porto-alegre/poa_elevation.tif", 39_489),
    ],
)
def test_real_maps_and_their_saved_networks_agree(data, tmp_path, extract, elevation, nodes):
    pair = tmp_path / "x.gr", tmp_path / "y.gr"
    source = "--osm", data / "roads" / extract, "--elevation", data / "roads" / elevation
    generate(*source, "--save-graph", *pair, "--count", 3, "--out", tmp_path)
    generate("--graph", *pair, "--count", 3, "--out", tmp_path)
    first, second = ([i.digest for i in read_instances(path)] for path in tmp_path.glob("*.npz"))
    assert first == second
    assert int(pair[0].read_text().split("\n")[1].split()[2]) == pytest.approx(nodes, rel=0.05)


def restated(path, **properties):
    with rasterio.open(path, "r+") as raster:
        for name, value in properties.items():
            raster.update_tags(1, **value) if name == "tags" else setattr(raster, name, value)
    return path


NODES = np.array([(STEP, 0), (2 * STEP, 0)])


@pytest.mark.parametrize(
    ("properties", "metres"),
    [
        *(({"units": [unit]}, 0.3048) for unit in ("ft", "feet", "Foot", "ft_intl")),
        *(({"units": [unit]}, 1200 / 3937) for unit in ("US survey foot", "ftUS", "Foot_US")),
        *(({"units": [unit]}, 1) for unit in ("m", "metre", "Meters", "m a.s.l.")),
        ({"units": ["cm"]}, 0.01),
        ({"units": ["ft"], "scales": [0.5]}, 0.1524),
        ({"tags": {"UNITS": "feet"}}, 0.3048),
        ({"crs": rasterio.CRS.from_string("EPSG:4326+6360")}, 1200 / 3937),
    ],
)
def test_heights_are_converted_to_metres(tmp_path, properties, metres):
    tiff = restated(write_tiff(tmp_path / "h.tif", [0, 1000, 2000, 0]), **properties)
    np.testing.assert_allclose(heights_at(NODES, [tiff])[0], [1000 * metres, 2000 * metres], 1e-6)


def test_a_band_that_holds_no_length_is_refused(tmp_path):
    tiff = restated(write_tiff(tmp_path / "h.tif", [0, 1, 2]), units=["degree"])
    with pytest.raises(InputError, match="'degree', which is no known length"):
        heights_at(NODES, [tiff])


@pytest.mark.parametrize("void", [-999, -9999, -9998, -32768, -99999, -3.4e38, 65535])
@pytest.mark.parametrize(("unit", "metres"), [("m", 1), ("ft", 0.3048)])
def test_an_undeclared_void_is_no_height(tmp_path, void, unit, metres):
    tiff = restated(write_tiff(tmp_path / "h.tif", [-400, void, -400, -400]), units=[unit])
    heights, in_void = heights_at(NODES, [tiff])
    np.testing.assert_allclose(heights, -400 * metres, 1e-6)
    assert in_void.tolist() == [True, False]


@pytest.mark.parametrize("ways_first", [False, True], ids=["nodes first", "Overpass"])
@pytest.mark.parametrize("ids", [(7, 3, 5), (-1, -2, -3), (-5, 5, -9)])
def test_any_order_of_elements_and_ids_from_an_editor(tmp_path, ways_first, ids):
    nodes = "".join(f'<node id="{i}" lon="{at * STEP}" lat="0"/>' for at, i in enumerate(ids, 1))
    refs = "".join(f'<nd ref="{i}"/>' for i in ids)
    way = f'<way id="{ids[0]}">{refs}<tag k="highway" v="path"/></way>'
    path = tmp_path / "m.osm"
    path.write_text(f'<osm version="0.6">{way + nodes if ways_first else nodes + way}</osm>')
    network = read_osm(path, [write_tiff(tmp_path / "h.tif", [0, 0, 1, 3, 3])], str)
    ends = map(tuple, network.numbers[np.column_stack((network.tails, network.heads))].tolist())
    a, b, c = ids
    assert dict(zip(ends, network.costs.tolist(), strict=True)) == {
        (a, b): [111, 100],
        (b, c): [111, 200],
        (b, a): [111, 0],
        (c, b): [111, 0],
    }
