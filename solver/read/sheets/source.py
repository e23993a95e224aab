"""Named bytes, gathered from files, folders, zips or an upload."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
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
    _check_size(path.name, len(data), files=1)
    return Source(path.name, data, bundled)


def gather_sources(paths: Iterable[Path]) -> list[Source]:
    found: dict[Path, Source] = {}
    for path in paths:
        members = _folder_members(path) if path.is_dir() else [path, *_toronto_partner(path)]
        for member in members:
            if member.resolve() not in found:
                found[member.resolve()] = read_source(member, bundled=path.is_dir())
    return list(found.values())


def unpack_zips(sources: Iterable[Source]) -> list[Source]:
    files: list[Source] = []
    for source in sources:
        files += _zip_members(source) if source.ending == ".zip" else [source]
        _check_size(source.name, sum(len(file.data) for file in files), len(files))
    return files


def _toronto_partner(path: Path) -> list[Path]:
    ending = TORONTO_PARTNERS.get(path.suffix.lower())
    spellings = (ending, ending.upper()) if ending else ()
    return [other for other in map(path.with_suffix, spellings) if other.is_file()][:1]


def _folder_members(folder: Path) -> list[Path]:
    members = [path for path in sorted(folder.glob("*")) if _may_hold_problem(path.name)]
    _check_size(str(folder), 0, len(members))
    return members


def _zip_members(source: Source) -> list[Source]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            entries = [entry for entry in archive.infolist() if _may_hold_problem(entry.filename)]
            _check_size(source.name, sum(entry.file_size for entry in entries), len(entries))
            return [_unzip(archive, entry) for entry in entries]
    except InputError:
        raise
    except ZIP_FAULTS:
        raise InputError(
            f"{source.name}: this zip is damaged or has a password. Zip the files again, with none."
        ) from None


def _unzip(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Source:
    with archive.open(entry) as member:
        data = member.read(entry.file_size + 1)
    name = PurePosixPath(entry.filename.replace("\\", "/")).name
    return Source("".join(filter(str.isprintable, name)), data, bundled=True)


def _may_hold_problem(name: str) -> bool:
    path = PurePosixPath(name)
    return path.suffix.lower() in PROBLEM_ENDINGS and not path.name.startswith((".", "~"))


def _check_size(name: str, size: int, files: int) -> None:
    if files == 0:
        raise InputError(
            f"{name}: holds no CSV, workbook, .stu or .exam file. Put the problem in it."
        )
    if size > MOST_BYTES or files > MOST_FILES:
        raise InputError(
            f"{name}: holds more than {MOST_BYTES // 10**6} MB or {MOST_FILES} files. "
            "Leave out what is not part of the problem."
        )
