import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

from paretobench.errors import InputError
from paretobench.formats.instance import Instance, Label
from paretobench.formats.instances import (
    InstanceFile,
    find_instance_files,
    read_instances,
    writing_instances,
)

VERSION_1 = Path(__file__).parents[1] / "fixtures" / "instances-v1.npz"
LABEL = Label(name="tiny", family="route", seed=7, network="synthetic (50 nodes)")
P = np.array([[0, 8], [6, 7]])
Q = np.array([[3, 8], [4, 1], [7, 0]])


def test_version_2_still_opens():
    with InstanceFile(VERSION_1.with_name("instances-v2.npz")) as file:
        spatial, many, lone = file
        assert [each.digest for each in file] == [each.digest for each in file.entries()]
    assert [each.tolist() for each in spatial.sets] == [[[1, 2, 3]], [[0, 5, 1], [4, 0, 0]]]
    assert [each.tolist() for each in many.sets] == [P.tolist(), Q.tolist(), P.tolist()]
    assert (many.layout.limit, spatial.layout.limit, len(lone.sets)) == ((12, None), None, 1)


def test_a_file_is_of_version_2_only_if_it_has_to_be(tmp_path):
    for version, sets in enumerate([(P, Q), (P, Q, P)], 1):
        with writing_instances(tmp_path / "a.npz", LABEL) as writer:
            writer.add(*sets)
        header = json.loads(zipfile.ZipFile(tmp_path / "a.npz").read("header.json"))
        assert header["format_version"] == version


def test_version_1_still_opens():
    with InstanceFile(VERSION_1) as file:
        assert (file.label, file.settings) == (LABEL, {"made": "as a fixture"})
        first, second = file
        entries = file.entries()
    assert (first.name, first.triple, second.name, second.triple) == (
        ("tiny-0", (1, 2, 3), "tiny-1", None)
    )
    assert (first.p.tolist(), first.q.tolist()) == (P.tolist(), Q.tolist())
    assert (second.p.tolist(), second.q.tolist()) == ((P / 2).tolist(), (Q / 2).tolist())
    assert (first.p.dtype, second.p.dtype) == (np.int64, np.float64)
    listed = [(entry.index, entry.n_p, entry.n_q, entry.digest) for entry in entries]
    assert listed == [(0, 2, 3, first.digest), (1, 2, 3, second.digest)]


def test_shared_fronts_are_stored_once_and_numpy_reads_them(tmp_path):
    with writing_instances(tmp_path / "a.npz", LABEL) as writer:
        for _ in range(50):
            writer.add(P, Q)
            writer.add(Q.copy(), P)
    with np.load(tmp_path / "a.npz") as archive:
        assert sorted(archive) == ["front0", "front1", "header.json", "instances"]
        assert archive["instances"]["fronts"][:2].tolist() == [[0, 1], [1, 0]]
    with InstanceFile(tmp_path / "a.npz") as file:
        assert (len(file), file[99].p.tolist()) == (100, Q.tolist())


def test_the_digest_follows_the_points_alone():
    def digest(p, q, name="a"):
        return Instance(name=name, family="range", p=p, q=q).digest

    assert digest(P, Q) == digest(np.asfortranarray(P), Q, "b")
    assert len({digest(P, Q), digest(Q, P), digest(P + 1, Q), digest(P * 1.0, Q)}) == 4


def test_an_interrupted_writer_leaves_the_old_file(tmp_path):
    def write():
        with writing_instances(path, LABEL) as writer:
            writer.add(P, Q)
            raise KeyboardInterrupt

    path = tmp_path / "a.npz"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write()
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("a.npz", "old")]


def test_truncation_anywhere_is_named(tmp_path):
    whole, path = VERSION_1.read_bytes(), tmp_path / "cut.npz"
    for length in range(0, len(whole), 7):
        path.write_bytes(whole[:length])
        with pytest.raises(InputError, match=r"cut\.npz: truncated"):
            list(read_instances(path))


def test_a_flipped_byte_is_named_or_harmless(tmp_path):
    whole, path = VERSION_1.read_bytes(), tmp_path / "flipped.npz"
    expected = [instance.digest for instance in read_instances(VERSION_1)]
    for place in range(len(whole)):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0x41]) + whole[place + 1 :])
        try:
            outcome = [instance.digest for instance in read_instances(path)]
        except InputError as error:
            outcome = str(error)
        assert outcome == expected or outcome.startswith(str(path))


def test_foreign_and_newer_files_are_named(tmp_path):
    (tmp_path / "text.npz").write_text("1 2\n")
    np.savez(tmp_path / "arrays.npz", p=P)
    for name in ("text.npz", "arrays.npz"):
        with pytest.raises(InputError, match=f"{name}: not a paretobench instance file"):
            InstanceFile(tmp_path / name)
    with zipfile.ZipFile(tmp_path / "newer.npz", "w") as archive:
        header = {"format": "paretobench instances", "format_version": 5}
        archive.writestr("header.json", json.dumps(header))
    with pytest.raises(InputError, match=r"newer\.npz: instance format 5 is newer"):
        InstanceFile(tmp_path / "newer.npz")


def test_finding_files(tmp_path):
    (tmp_path / "inner").mkdir()
    for name in ("b.npz", "a.npz", "._a.npz", "notes.txt", "inner/notes.txt"):
        (tmp_path / name).touch()
    found = find_instance_files([tmp_path / "b.npz", tmp_path])
    assert [path.name for path in found] == ["b.npz", "a.npz"]
    with pytest.raises(InputError, match="holds no instance files"):
        find_instance_files([tmp_path / "inner"])
    with pytest.raises(InputError, match="no such file"):
        find_instance_files([tmp_path / "absent"])
