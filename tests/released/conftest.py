from types import SimpleNamespace

import pytest

from benchmarks.local_server import Api, LocalServer
from tests.released.recorded import RELEASES, recorded, unpacked
from tests.released.server_answers import SETTINGS, ask, event_uids, student_links
from tests.support.servers import examplan

WAYS = ("database", "backup-into-sqlite", "backup-into-postgresql")


@pytest.fixture(
    scope="package",
    params=[
        pytest.param((release, way), marks=pytest.mark.slow) for release in RELEASES for way in WAYS
    ],
    ids=lambda param: f"{param[0].name}-{param[1]}",
)
def opened(request, tmp_path_factory):
    """A server on a release's records. It is questioned at once, before any test changes them."""
    (release, way), folder = request.param, tmp_path_factory.mktemp("released")
    record, settings = recorded(release, "records"), dict(SETTINGS)
    tokens, data = record["tokens"], folder / "data"
    if way == "database":
        data.mkdir()
        unpack(release, "examplan.sqlite3", data)
        (data / "admin.token").write_text(tokens["admin"])
    else:
        if way == "backup-into-postgresql":
            settings["database_url"] = request.getfixturevalue("postgres").new_database()
        done = examplan(
            "restore", unpack(release, "examplan.backup", folder), data=data, **settings
        )
        assert done.returncode == 0, done.stderr
    with LocalServer(folder, workers=1, **settings) as server:
        yield SimpleNamespace(
            release=release,
            record=record,
            server=server,
            member=Api(server.url, tokens["member"]),
            answers={
                who: {path: ask(server, path, tokens.get(who)) for path in answers}
                for who, answers in record["answers"].items()
            },
            links=student_links(server, tokens["member"]),
            uids=event_uids(server, record["links"]),
        )


def unpack(release, name, folder):
    (folder / name).write_bytes(unpacked(release, name))
    return folder / name
