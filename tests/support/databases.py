"""Real SQLite and PostgreSQL databases."""

import os
import shutil
import socket
import subprocess
import tempfile
from itertools import count
from pathlib import Path

import psycopg
import pytest

from store.config import sqlite_url
from store.db.database import Database


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Postgres:
    """A private cluster on loopback."""

    def __init__(self):
        found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
        if not any(found):
            pytest.skip("PostgreSQL is not installed")
        self._tools = Path(next(filter(None, found))).parent
        self._folder = Path(tempfile.mkdtemp(prefix="examplan-pg-"))
        # PostgreSQL refuses to run as root.
        self._user = "postgres" if os.geteuid() == 0 else None
        if self._user:
            shutil.chown(self._folder, self._user)
        self.port, self._numbers = free_port(), count()
        self._tool("initdb", "--username=examplan", "--auth=trust", "--no-sync", "--encoding=UTF8")

    def start(self):
        options = f"-p {self.port} -h 127.0.0.1 -k {self._folder} -c fsync=off"
        self._tool("pg_ctl", "start", "--wait", "-o", options, "-l", str(self._folder / "log"))

    def stop(self):
        self._tool("pg_ctl", "stop", "--wait", "--mode=fast")

    def new_database(self):
        name, address = (
            f"test_{next(self._numbers)}",
            f"postgresql://examplan@127.0.0.1:{self.port}",
        )
        with psycopg.connect(f"{address}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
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
