import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from store.config import sqlite_url
from store.db.clock import read_clock
from store.db.database import Database
from store.db.tables import Base
from store.errors import SetupError
from store.records import instances
from tests.records.conftest import PROBLEM


def migrate(url):
    Database(url).migrate()


def differences(database):
    with database.engine.connect() as connection:
        return compare_metadata(MigrationContext.configure(connection), Base.metadata)


@pytest.mark.slow
def test_migrations_build_the_declared_schema_even_when_parts_race(database_url):
    with ProcessPoolExecutor(3, get_context("spawn")) as pool:
        list(pool.map(migrate, [database_url] * 3))
    assert differences(Database(database_url, pooled=False)) == []


def test_a_database_from_a_newer_release_is_left_alone(database):
    with database.transaction() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(SetupError, match="newer examplan"):
        database.migrate()


def test_the_database_clock_is_unix_time(session):
    before = time.time()
    assert before - 0.01 <= read_clock(session) <= time.time() + 0.01


def test_a_problem_comes_back_whole(session, instance):
    assert instances.problem_of(session, instance.id) == PROBLEM


def test_only_its_owner_can_read_a_database_in_an_open_folder(tmp_path):
    tmp_path.chmod(0o755)
    database = Database(sqlite_url(tmp_path / "db"))
    database.migrate()
    with database.transaction() as session:
        read_clock(session)
        modes = {path.name: path.stat().st_mode & 0o777 for path in tmp_path.iterdir()}
    assert modes == dict.fromkeys(("db", "db-wal", "db-shm"), 0o600)


def test_a_folder_name_may_look_like_part_of_a_url(tmp_path):
    path = tmp_path / "50% done?a=1 #é" / "db.sqlite3"
    migrate(sqlite_url(path))
    assert path.exists()


@pytest.mark.parametrize("url", ["nonsense", "mysql://host/db", "sqlite://"])
def test_an_unusable_url_names_the_cure(url):
    with pytest.raises(SetupError, match="postgresql://"):
        Database(url)
