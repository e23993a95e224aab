import stat

import pytest
from sqlalchemy import select, text

from solver import InputError, Timetable
from store.config import sqlite_url
from store.db import backup
from store.db.database import Database
from store.db.tables import Base, Run, State, User
from store.errors import ConflictError, SetupError
from store.people import accounts
from store.queue import slices
from store.records import instances
from tests.records.conftest import PROBLEM, news

TRANSIENT = {"token", "state", "lease_until"}


def contents(database):
    with database.transaction() as session:
        return {
            table.name: session.execute(
                select(*(c for c in table.c if c.name not in TRANSIENT))
            ).all()
            for table in Base.metadata.sorted_tables
        }


@pytest.fixture
def lease(session, run):
    """A run in its second slice."""
    slices.release(
        session, slices.claim(session, run.id, 0, "w", 60), news(Timetable((0, 3, 0))), b"\0\xff"
    )
    held = slices.claim(session, run.id, 1, "w", 60)
    session.commit()
    return held


@pytest.fixture
def file(database, lease, tmp_path):
    backup.back_up(database, tmp_path / "night.backup")
    return tmp_path / "night.backup"


@pytest.mark.parametrize("kind", ["sqlite", pytest.param("postgresql", marks=pytest.mark.slow)])
def test_a_backup_moves_everything_to_either_database(request, database, file, tmp_path, kind):
    is_sqlite = kind == "sqlite"
    url = (
        sqlite_url(tmp_path / "new/db")
        if is_sqlite
        else request.getfixturevalue("postgres").new_database()
    )
    target = Database(url, pooled=False)
    backup.restore(target, file, replace=False)
    assert contents(target) == contents(database)
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    with target.transaction() as session:
        assert session.get(Run, 1).state == State.QUEUED
        assert instances.add_instance(session, session.get(User, 1), PROBLEM).id == 2


def test_restoring_over_data_must_be_asked_for_and_shuts_out_old_slices(database, file, lease):
    with database.transaction() as session:
        accounts.add_user(session, "later")
    with pytest.raises(ConflictError, match="--replace"):
        backup.restore(database, file, replace=False)
    backup.restore(database, file, replace=True)
    with database.transaction() as session:
        assert [user.name for user in accounts.everyone(session)] == ["ann"]
        assert slices.claim(session, 1, session.get(Run, 1).token, "w", 60).token > lease.token + 1
        assert slices.renew(session, lease) is None


def test_a_bad_backup_changes_nothing(database, file, tmp_path):
    before, sound = contents(database), file.read_bytes()
    for content in (b"", b"student,exam\n" * 50, sound[: len(sound) // 2]):
        (tmp_path / "bad").write_bytes(content)
        with pytest.raises((InputError, SetupError), match="bad"):
            backup.restore(database, tmp_path / "bad", replace=True)
    assert contents(database) == before
    with pytest.raises(InputError, match="exists already"):
        backup.back_up(database, file)


def test_a_database_and_a_backup_of_the_first_revision_open_whole(database_url, tmp_path):
    old = Database(database_url, pooled=False)
    old.migrate("0001")
    with old.transaction() as session:
        for row in (
            "users VALUES (1, 'ann', true, NULL, 'stamp', 0)",
            "instances VALUES (1, 1, 'term', 0, '{}')",
            "runs (id, instance_id, owner_id, created_at, engine, seed, parameters, state, token, "
            "dead_slices, seconds, iterations, progress, history, cost) "
            "VALUES (7, 1, 1, 0, 'tabu', 0, '{}', 'finished', 1, 0, 1, 1, 1, '[]', 42)",
            "checkpoints VALUES (7, 1, :data)",
        ):
            session.execute(text(f"INSERT INTO {row}"), {"data": b"saved"})
    backup.back_up(old, tmp_path / "old.backup")
    restored = Database(sqlite_url(tmp_path / "restored"), pooled=False)
    backup.restore(restored, tmp_path / "old.backup", replace=False)
    old.migrate()
    for database in (old, restored):
        with database.transaction() as session:
            assert session.get(Run, 7).common_cost == 42
            assert slices.checkpoints_of(session, 7) == [b"saved"]
