"""Named bytes, gathered from files, folders, zips or an upload."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from math import ceil
from pathlib import Path, PurePosixPath

from solver.errors import InputError
from solver.limits import MOST_BYTES, MOST_FILES

TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
PROBLEM_ENDINGS = (".stu", ".crs", ".exam", *TABLE_ENDINGS)
TORONTO_PARTNERS = {".stu": ".crs", ".crs": ".stu"}
ZIP_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(RuntimeError, EOFError, OSError, ValueError),
)
HOLDS_NOTHING = "holds no CSV, workbook, .stu or .exam file. Put the problem in it."
FEWER_FILES = "Put them in one workbook with a sheet for each, or join those with the same columns."
FEWER_BYTES = (
    "Delete the columns, sheets and files that are not needed: enrolments need only the student "
    "and the exam. A zip does not help, as its unpacked size counts."
)


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes
    # Came in a folder or a zip, where notes and old timetables may lie beside the problem.
    bundled: bool = False

    @property
    def ending(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem


def read_source(path: Path, *, bundled: bool = False) -> Source:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    _check_bytes([(path.name, len(data))])
    return Source(path.name, data, bundled)


def gather_sources(paths: Iterable[Path]) -> list[Source]:
    found: dict[Path, tuple[Path, bool]] = {}
    for path in paths:
        members = _folder_members(path) if path.is_dir() else [path, *_toronto_partner(path)]
        for member in members:
            found.setdefault(member.resolve(), (member, path.is_dir()))
    _check_count(len(found))
    _check_bytes([(path.name, path.stat().st_size) for path, _ in found.values() if path.is_file()])
    return [read_source(path, bundled=bundled) for path, bundled in found.values()]


def unpack_zips(sources: Iterable[Source]) -> list[Source]:
    """The limits are checked on the zips' lists of contents, before anything is unpacked."""
    given = list(sources)
    sizes = [size for source in given for size in _unpacked_sizes(source)]
    _check_count(len(sizes))
    _check_bytes(sizes)
    return [file for source in given for file in _unpacked(source)]


def _toronto_partner(path: Path) -> list[Path]:
    ending = TORONTO_PARTNERS.get(path.suffix.lower())
    spellings = (ending, ending.upper()) if ending else ()
    return [other for other in map(path.with_suffix, spellings) if other.is_file()][:1]


def _folder_members(folder: Path) -> list[Path]:
    members = [path for path in sorted(folder.glob("*")) if _may_hold_problem(path.name)]
    if not members:
        raise InputError(f"{folder}: {HOLDS_NOTHING}")
    return members


def _unpacked_sizes(source: Source) -> list[tuple[str, int]]:
    if source.ending != ".zip":
        return [(source.name, len(source.data))]
    with _opened(source) as (_, entries):
        return [(f"{_name_of(entry)} in {source.name}", entry.file_size) for entry in entries]


def _unpacked(source: Source) -> list[Source]:
    if source.ending != ".zip":
        return [source]
    with _opened(source) as (archive, entries):
        return [_unzip(archive, entry) for entry in entries]


@contextmanager
def _opened(source: Source) -> Iterator[tuple[zipfile.ZipFile, list[zipfile.ZipInfo]]]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            entries = [entry for entry in archive.infolist() if _may_hold_problem(entry.filename)]
            if not entries:
                raise InputError(f"{source.name}: {HOLDS_NOTHING}")
            yield archive, entries
    except InputError:
        raise
    except ZIP_FAULTS:
        raise InputError(
            f"{source.name}: this zip is damaged or has a password. Zip the files again, with none."
        ) from None


def _unzip(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Source:
    with archive.open(entry) as member:
        data = member.read(entry.file_size + 1)
    return Source(_name_of(entry), data, bundled=True)


def _name_of(entry: zipfile.ZipInfo) -> str:
    return "".join(filter(str.isprintable, PurePosixPath(entry.filename.replace("\\", "/")).name))


def _may_hold_problem(name: str) -> bool:
    path = PurePosixPath(name)
    return path.suffix.lower() in PROBLEM_ENDINGS and not path.name.startswith((".", "~"))


def _check_count(files: int) -> None:
    if files > MOST_FILES:
        raise InputError(
            f"There are {files:,} files, and at most {MOST_FILES} are read. {FEWER_FILES}"
        )


def _check_bytes(sizes: Sequence[tuple[str, int]]) -> None:
    if (total := sum(size for _, size in sizes)) <= MOST_BYTES:
        return
    name, largest = max(sizes, key=lambda each: each[1])
    most = f"{MOST_BYTES // 10**6} MB"
    if largest > MOST_BYTES:
        raise InputError(f"{name}: holds more than {most}. {FEWER_BYTES}")
    raise InputError(
        f"The files hold {ceil(total / 10**6):,} MB together, and at most {most} are read. "
        f"The largest is {name}. {FEWER_BYTES}"
    )
