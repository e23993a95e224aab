import zipfile

import pytest

from solver import InputError, read_problem
from solver.read.sheets import source
from tests.support.problems import ENROLMENTS


@pytest.fixture(params=["files", "folder", "zip"])
def given(request, write, tmp_path):
    def give(*contents):
        paths = write(**{f"f{n}_csv": text for n, text in enumerate(contents)})
        with zipfile.ZipFile(tmp_path / "all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for path in paths:
                archive.write(path, path.name)
        return {"files": paths, "folder": [tmp_path], "zip": [archive.filename]}[request.param]

    return give


def test_too_many_files_are_counted_and_none_is_blamed(given):
    with pytest.raises(InputError, match=r"^There are 103 files, and at most 100.*one workbook"):
        read_problem(*given(*[ENROLMENTS] * 103), periods=3)


@pytest.mark.parametrize(
    ("sizes", "complaint"),
    [
        ((10, 2_000_001), r"^f1.csv.*: holds more than 2 MB. Delete the columns"),
        ((1_500_000, 1_000_000), r"^The files hold 3 MB together.*largest is f0.csv"),
    ],
)
def test_too_many_bytes_blame_the_largest_file(given, monkeypatch, sizes, complaint):
    monkeypatch.setattr(source, "MOST_BYTES", 2_000_000)
    with pytest.raises(InputError, match=complaint):
        read_problem(*given(*("x" * size for size in sizes)), periods=3)
