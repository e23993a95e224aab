"""Problems that were stored without seasons."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import select, text

from solver import Timetable, read_problem, score
from store.config import sqlite_url
from store.db.database import Database
from store.db.tables import Instance, Season, StoredProblem
from store.people import accounts
from store.records import instances, publications, versions
from store.seasons.filing import file_old_problems
from store.seasons.history import data_at

# Revision 2 adds bob to 1, and 4 adds dan to 2. Revision 3 adds cat to 1, and 5 adds eve to 3.
FAMILY = [["ann"], ["ann", "bob"], ["ann", "cat"], ["ann", "bob", "dan"], ["ann", "cat", "eve"]]


@pytest.fixture
def database_url(tmp_path):
    return sqlite_url(tmp_path / "test.sqlite3")


def store_family(database, write, published=None):
    with database.transaction() as session:
        owner = accounts.add_user(session, "owner")
        for number, students in enumerate(FAMILY, start=1):
            rows = "".join(f"{student},ART\n" for student in students)
            problem = read_problem(write(all_csv="student,exam\n" + rows)[0], periods=2)
            instance = instances.add_instance(session, owner, problem, "May")
            instance.family_id = 1 if number > 1 else None
            if number == published:
                scored = Timetable((0,)), score(problem, Timetable((0,)))
                version = versions.add_version(session, owner, instance.id, scored, "")
                publications.add_publication(session, version, "")


def file(database):
    with database.session() as session:
        file_old_problems(session)


def students_by_season(database):
    with database.session() as session:
        return [
            (
                season.parent_id,
                [name for (name,) in data_at(session, season, season.revision)["students"]],
            )
            for season in session.scalars(select(Season).order_by(Season.id))
        ]


@pytest.mark.parametrize(("published", "main", "fork"), [(None, 5, 4), (1, 5, 4), (2, 4, 5)])
def test_the_main_line_goes_through_what_is_published(database, write, published, main, fork):
    store_family(database, write, published)
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(file, [database] * 3))
    assert students_by_season(database) == [(None, FAMILY[main - 1]), (1, FAMILY[fork - 1])]
    with database.session() as session:
        for instance, students in zip(
            session.scalars(select(Instance).order_by(Instance.id)), FAMILY, strict=True
        ):
            data = data_at(session, instance.season, instance.season_revision)
            assert [name for (name,) in data["students"]] == students


def test_a_damaged_problem_does_not_stop_the_others(database, write):
    store_family(database, write)
    with database.transaction() as session:
        session.get_one(StoredProblem, 4).data = b"damaged"
    file(database)
    assert students_by_season(database)[0] == (None, FAMILY[4])


def test_the_id_of_a_deleted_problem_is_not_used_again_after_the_upgrade(tmp_path):
    database = Database(sqlite_url(tmp_path / "old.sqlite3"))
    database.migrate("0004")
    add = "INSERT INTO instances (owner_id, name, created_at, summary) VALUES (1, '', 0, '{}')"
    with database.transaction() as session:
        columns = "name, is_admin, session_stamp, created_at"
        session.execute(text(f"INSERT INTO users ({columns}) VALUES ('owner', 0, '', 0)"))
        session.execute(text(add))
        session.execute(text("DELETE FROM instances"))
    database.migrate()
    with database.transaction() as session:
        assert session.execute(text(add)).lastrowid == 2
