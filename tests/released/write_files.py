"""Record a release: what it stores, what it answers, and what programs may call.

In a checkout of the release, with its own install, and with its commit as NAME:

    unshare --uts --map-root-user sh -c \\
        'hostname example && .venv/bin/python -m tests.released.write_files NAME'

The host is renamed because workers put its name in the database. First add what the release has
gained: its pages and options below, and its tables, searches and records in the modules that this
one calls. Commit the new folder, and the tests find it. Never write an earlier folder again.
"""

import gzip
import json
import socket
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from solver import read_problem
from tests.released.invented_tables import write_tables
from tests.released.library_answers import library_answers
from tests.released.recorded import HERE, plain
from tests.released.surface import api_surface, command_surface, library_surface
from tests.released.write_checkpoints import write_checkpoints
from tests.released.write_records import write_records

# No signature shows these keywords of `read_problem`.
OPTIONS = (
    *("periods", "week", "seats", "spread", "weights", "first_day", "last_day", "times"),
    *("days_off", "time_zone", "date_order", "columns", "tables", "leave_out", "encoding"),
)
# Nothing public lists the routes outside the API. The published ones are among the records.
VIEWS = ("grid", "student?name=S1", "report", "rooms", "doors")
PAGES = (
    *("/", "/healthz", "/metrics", "/sign-in", "/account", "/people", "/status"),
    *("/problems", "/problems/new", "/problems/1", "/problems/1/rules", "/runs/1"),
    *(f"/{kind}/1/{view}" for kind in ("runs", "timetables") for view in VIEWS),
    *("/timetables/1", "/timetables/1/mend", "/timetables/1/publish"),
    *("/compare?of=runs/1&of=timetables/3", "/batches", "/batches/new", "/batches/1"),
)
FORMS = {
    "": ("sign-in", "sign-in/secret", "sign-out", "people", "problems/1", "batches/new"),
    "/account": ("password", "email", "tokens", "tokens/1/revoke"),
    "/people/member": ("disable", "enable", "reset"),
    "/problems": ("new", "preview", "example"),
    "/problems/1": ("share", "unshare", "delete", "rules", "timetables"),
    "/runs/1": ("keep", "cancel", "pause", "resume", "extend", "delete"),
    "/timetables/1": ("delete", "mend", "publish"),
    "/publications/1": ("renew", "withdraw"),
    "/batches/1": ("cancel", "pause", "resume", "delete"),
}


def main(name):
    if socket.gethostname() != "example":
        raise SystemExit(__doc__)
    release = HERE / name
    release.mkdir()
    write_tables(release / "tables")
    _write(release / "checkpoints.json", write_checkpoints(release), depth=2)
    with TemporaryDirectory() as folder:
        records, openapi = write_records(release, Path(folder))
    (release / "records.json.gz").write_bytes(gzip.compress(_lines(records, 3).encode(), mtime=0))
    problem = read_problem(*sorted((release / "tables" / "problem").iterdir()))
    library = {
        "problem": plain(problem),
        "answers": library_answers(release, problem),
    }
    _write(release / "library.json", library, depth=2)
    surface = {
        "library": library_surface(release),
        "options": OPTIONS,
        "commands": command_surface(),
        "api": api_surface(openapi),
        "pages": PAGES,
        "forms": [f"{page}/{action}" for page, actions in FORMS.items() for action in actions],
    }
    _write(release / "surface.json", surface, depth=2)
    _check_for_paths(release, (folder, sys.prefix, HERE.parents[1]))


def _write(path, value, depth):
    path.write_text(_lines(value, depth) + "\n", encoding="utf-8")


def _lines(value, depth):
    """JSON with a line for each entry down to `depth`: small, and still easy to search."""
    if not (depth and isinstance(value, dict)):
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    entries = (f"{json.dumps(str(key))}:{_lines(item, depth - 1)}" for key, item in value.items())
    return "{\n" + ",\n".join(entries) + "\n}"


def _check_for_paths(release, paths):
    for file in filter(Path.is_file, release.rglob("*")):
        data = file.read_bytes()
        data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
        if found := [path for path in paths if str(path).encode() in data]:
            raise SystemExit(f"{file.name} holds the path {found[0]}. Do not commit it.")


if __name__ == "__main__":
    main(*sys.argv[1:])
