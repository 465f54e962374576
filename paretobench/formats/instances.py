"""Instance files: many sums of one kind, drawn from a pool of fronts stored once each.

A file is a NumPy .npz archive, without pickles, of `header.json`, the table `instances` and the
arrays `front0`, `front1`, ... It opens without reading any front. Loads no numba.
"""

import contextlib
import dataclasses
import io
import json
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from paretobench.errors import InputError
from paretobench.formats.atomic import replacing
from paretobench.formats.instance import (
    NO_STATE,
    PLAIN,
    Entry,
    Instance,
    Label,
    Layout,
    Stated,
    Structure,
    Triple,
    front_digest,
    laid_out,
    pair_digest,
)
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Array, Points

FORMAT = "paretobench instances"
FORMAT_VERSION = 4
"""Format 2 adds more objectives, any number of sets, limits and budgets. Format 3 adds models, and
format 4 recurrences and stated answers. A file has the oldest format that holds it."""
SUFFIX = ".npz"

_NO_TRIPLE = (0, 0, 0)
_ROW = np.dtype(
    [("fronts", "<i8", 2), ("sizes", "<i8", 2), ("triple", "<i8", 3), ("digest", "S16")]
)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, TypeError, ValueError)


def _are_in_order(states: Array) -> bool:
    """Whether the states of a recurrence are numbered as `Structure.recurrence` says."""
    if states.dtype != np.int64 or not len(states) or states[0, 0] != 0:
        return False
    reached, used = states[:, :1], states[:, 1:]
    are_consecutive = np.isin(np.diff(reached, axis=0), (0, 1)).all()
    return bool(are_consecutive and (used >= NO_STATE).all() and (used < reached).all())


class InstanceFile:
    """An open instance file: `len`, `file[index]`, iteration and `entries()`.

    Opening takes time in proportion to the number of fronts, so keep it open between reads.
    `settings` is whatever the writer recorded about how the instances were made.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._naming_damage(), contextlib.ExitStack() as on_failure:
            self._archive = on_failure.enter_context(self._open())
            header = self._header()
            self.label = Label(**header["label"])
            self.settings: dict[str, Any] = dict(header["settings"])
            self._nodes = int(header.get("nodes", 0))
            self._rows = self._array("instances")
            if self._rows.dtype != _ROW or self._rows.ndim != 1:
                raise ValueError("its table has other columns")
            on_failure.pop_all()

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: int) -> Instance:
        row = self._rows[index]
        with self._naming_damage():
            p, q = (self._front(number) for number in row["fronts"].tolist())
            layout = self._layout(range(len(self))[index], p, q)
        triple = tuple(row["triple"].tolist())
        route = None if triple == _NO_TRIPLE else triple
        return Instance(**self._label_of(index), p=p, q=q, triple=route, layout=layout)

    def __iter__(self) -> Iterator[Instance]:
        return (self[index] for index in range(len(self)))

    def entries(self) -> list[Entry]:
        """Every instance's name, sizes and digest."""
        columns = zip(self._rows["sizes"].tolist(), self._rows["digest"].tolist(), strict=True)
        return [
            Entry(
                **self._label_of(index),
                index=index,
                n_p=n_p,
                n_q=n_q,
                digest=digest.decode(),
                nodes=self._nodes,
            )
            for index, ((n_p, n_q), digest) in enumerate(columns)
        ]

    def close(self) -> None:
        self._archive.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _label_of(self, index: int) -> dict[str, Any]:
        return {**vars(self.label), "name": f"{self.label.name}-{index}"}

    @contextlib.contextmanager
    def _naming_damage(self) -> Iterator[None]:
        try:
            yield
        except (OSError, *_DAMAGE) as error:
            if isinstance(error, InputError) or getattr(error, "filename", None):
                raise
            raise InputError(f"{self.path}: damaged instance file ({error})") from error

    def _open(self) -> zipfile.ZipFile:
        try:
            return zipfile.ZipFile(self.path)
        except zipfile.BadZipFile as error:
            with self.path.open("rb") as file:
                cut_short = b"PK".startswith(file.read(2))
            cause = "truncated instance file" if cut_short else "not a paretobench instance file"
            raise InputError(f"{self.path}: {cause}") from error

    def _header(self) -> dict[str, Any]:
        present = "header.json" in self._archive.namelist()
        header = json.loads(self._member("header.json")) if present else None
        if not isinstance(header, dict) or header.get("format") != FORMAT:
            raise InputError(f"{self.path}: not a paretobench instance file")
        if header["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{self.path}: instance format {header['format_version']} is newer than this "
                f"paretobench reads ({FORMAT_VERSION}); upgrade paretobench"
            )
        return header

    def _member(self, name: str) -> bytes:
        require_memory(2 * self._archive.getinfo(name).file_size, f"{self.path}: its {name}")
        return self._archive.read(name)

    def _array(self, name: str) -> Array:
        checked = self._member(f"{name}.npy")  # only a whole read compares the checksum
        return np.lib.format.read_array(io.BytesIO(checked), allow_pickle=False)

    def _layout(self, index: int, p: Points, q: Points) -> Layout:
        layout, name = PLAIN, f"layout{index}.json"
        if name in self._archive.NameToInfo:
            found = json.loads(self._member(name))
            sizes, limit = (
                None if found[key] is None else tuple(found[key]) for key in ("sizes", "limit")
            )
            model = Structure(*found["model"]) if "model" in found else None
            layout = Layout(sizes, limit, found["budget"], model, Stated(**found.get("stated", {})))
        if layout.model and layout.model.recurrence:
            do_fit = len(p) == len(q) and _are_in_order(q)
        else:
            do_fit = p.shape[1] == q.shape[1] and sum(layout.sizes or [len(q)]) == len(q)
        if not do_fit:
            raise ValueError(f"the sets of instance {index} do not fit together")
        return layout

    def _front(self, number: int) -> Points:
        front = self._array(f"front{number}")
        if front.ndim != 2 or front.shape[1] < 2 or front.dtype not in (np.int64, np.float64):
            raise ValueError(f"front{number} is not a list of points")
        return front


class StoredFront(NamedTuple):
    """A front in the pool of a file that is being written."""

    number: int
    size: int
    digest: bytes


class InstanceWriter:
    """Adds instances to an archive. A front that several of them share is stored once."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._pool: dict[bytes, StoredFront] = {}
        self._rows: list[tuple[object, ...]] = []
        self.version = 1
        """The oldest format that holds what has been added."""
        self.nodes = 0

    def __len__(self) -> int:
        return len(self._rows)

    def add(
        self,
        *sets: Points,
        limit: Sequence[Any] | None = None,
        budget: int | None = None,
        model: Structure | None = None,
        stated: Stated = PLAIN.stated,
    ) -> None:
        """Append one instance."""
        p, q, layout = laid_out(sets, limit, budget, model, stated)
        fields: dict[str, Any] = {"sizes": layout.sizes, "limit": layout.limit, "budget": budget}
        version = 1 if layout == PLAIN and p.shape[1] == 2 else 2
        if model:
            fields["model"], version = model.as_list(), 4 if model.recurrence else 3
        if stated != PLAIN.stated:
            fields["stated"], version = stated._asdict(), 4
        if layout != PLAIN:
            with self._archive.open(f"layout{len(self)}.json", "w") as member:
                member.write(json.dumps(fields).encode())
        self.version = max(self.version, version)
        self.add_stored(self.store(p), self.store(q), _NO_TRIPLE, layout)

    def store(self, front: Points) -> StoredFront:
        """Put a front in the pool now, for an instance that is added later."""
        digest = front_digest(front)
        if digest not in self._pool:
            self._write(f"front{len(self._pool)}", front)
            self._pool[digest] = StoredFront(len(self._pool), len(front), digest)
        return self._pool[digest]

    def add_stored(
        self, p: StoredFront, q: StoredFront, triple: Triple, layout: Layout = PLAIN
    ) -> None:
        """Append one instance whose fronts are in the pool."""
        digest = pair_digest(p.digest, q.digest, layout)
        self._rows.append(((p.number, q.number), (p.size, q.size), triple, digest))

    def write_table(self) -> None:
        self._write("instances", np.array(self._rows, dtype=_ROW))

    def _write(self, name: str, array: Array) -> None:
        with self._archive.open(f"{name}.npy", "w", force_zip64=True) as member:
            np.lib.format.write_array(member, np.ascontiguousarray(array), allow_pickle=False)


@contextlib.contextmanager
def writing_instances(
    path: Path, label: Label, settings: dict[str, Any] | None = None
) -> Iterator[InstanceWriter]:
    """Write a file whole or not at all. Its instances are named `label.name`-0, -1, ..."""
    with (
        replacing(path) as draft,
        zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        writer = InstanceWriter(archive)
        yield writer
        writer.write_table()
        header = {
            "format": FORMAT,
            "format_version": writer.version,
            "label": dataclasses.asdict(label),
            "settings": settings or {},
        } | ({"nodes": writer.nodes} if writer.nodes else {})
        with archive.open("header.json", "w") as member:  # undated: equal content, equal bytes
            member.write(json.dumps(header, indent=1).encode())


def read_instances(path: Path) -> Iterator[Instance]:
    """The instances of a file, one in memory at a time."""
    with InstanceFile(Path(path)) as file:
        yield from file


def is_instance_file(path: Path) -> bool:
    """False also for a .npz of nothing but arrays, which is someone's front."""
    if path.suffix != SUFFIX:
        return False
    with contextlib.suppress(*_DAMAGE), zipfile.ZipFile(path) as archive:
        members = archive.namelist()
        return "instances.npy" in members or not all(name.endswith(".npy") for name in members)
    return True


def find_instance_files(paths: Iterable[Path]) -> list[Path]:
    """The given files, and the instance files directly inside the given folders, each once."""
    found: dict[Path, Path] = {}
    for path in paths:
        if not path.exists():
            raise InputError(
                f"{path}: no such file or folder; `paretobench generate` makes instances"
            )
        files = sorted(path.glob(f"[!.]*{SUFFIX}")) if path.is_dir() else [path]
        if not files:
            raise InputError(f"{path}: holds no instance files; `paretobench generate` makes them")
        for file in files:
            found.setdefault(file.resolve(), file)
    return list(found.values())
