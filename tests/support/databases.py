"""Real SQLite and PostgreSQL databases."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import make_url

from benchmarks.local_server import wait_for
from store.config import sqlite_url
from store.db.database import Database


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def private_folder():
    """With the user to run as, since PostgreSQL and PgBouncer refuse to run as root."""
    folder = Path(tempfile.mkdtemp(prefix="examplan-pg-"))
    if user := "postgres" if os.geteuid() == 0 else None:
        shutil.chown(folder, user)
    return folder, user


class Postgres:
    """A private cluster on loopback."""

    def __init__(self):
        found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
        if not any(found):
            pytest.skip("PostgreSQL is not installed")
        self._tools = Path(next(filter(None, found))).parent
        self._folder, self._user = private_folder()
        self.port, self._numbers = free_port(), count()
        self._tool("initdb", "--username=examplan", "--auth=trust", "--no-sync", "--encoding=UTF8")

    def start(self):
        options = f"-p {self.port} -h 127.0.0.1 -k {self._folder} -c fsync=off"
        self._tool("pg_ctl", "start", "--wait", "-o", options, "-l", str(self._folder / "log"))

    def stop(self):
        self._tool("pg_ctl", "stop", "--wait", "--mode=fast")

    def new_database(self, encoding=None):
        name, address = (
            f"test_{next(self._numbers)}",
            f"postgresql://examplan@127.0.0.1:{self.port}",
        )
        with psycopg.connect(f"{address}/postgres", autocommit=True) as connection:
            unusual = f"ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0" if encoding else ""
            connection.execute(f"CREATE DATABASE {name} {unusual}")
        return f"{address}/{name}"

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self._folder)

    def _tool(self, name, *arguments):
        command = [self._tools / name, "-D", self._folder / "cluster", *arguments]
        subprocess.run(command, user=self._user, cwd=self._folder, check=True, capture_output=True)


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as cluster:
        yield cluster


@contextmanager
def pgbouncer(url, connections):
    """The database's URL through PgBouncer in transaction mode, with its other defaults."""
    if not (program := shutil.which("pgbouncer") or shutil.which("/usr/sbin/pgbouncer")):
        pytest.skip("PgBouncer is not installed")
    (folder, user), port, inner = private_folder(), free_port(), make_url(url).port
    (folder / "users").write_text('"examplan" ""\n')
    (folder / "ini").write_text(
        f"[databases]\n* = host=127.0.0.1 port={inner}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        "auth_type = trust\nauth_file = users\npool_mode = transaction\n"
        f"default_pool_size = {connections}\n"
    )

    def is_listening():
        assert process.poll() is None, "PgBouncer has ended"
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return True

    with subprocess.Popen([program, "--quiet", "ini"], user=user, cwd=folder) as process:
        try:
            wait_for(is_listening)
            yield url.replace(f":{inner}/", f":{port}/")
        finally:
            process.kill()
            shutil.rmtree(folder)


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.slow)])
def database_url(request, tmp_path):
    if request.param == "sqlite":
        return sqlite_url(tmp_path / "test.sqlite3")
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture(scope="session")
def migrated_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("migrated") / "empty.sqlite3"
    opened = Database(sqlite_url(path))
    opened.migrate()
    opened.engine.dispose()
    return path


@pytest.fixture
def database(database_url, migrated_file):
    opened = Database(database_url)
    if opened.engine.name == "sqlite" and not Path(opened.engine.url.database).exists():
        shutil.copy(migrated_file, opened.engine.url.database)  # much quicker than migrating
    opened.migrate()
    yield opened
    opened.engine.dispose()


@pytest.fixture
def session(database):
    with database.session() as opened:
        yield opened
