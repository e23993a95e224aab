"""PostgreSQL as universities run it: with options, behind PgBouncer, in old encodings."""

import psycopg
import pytest
from sqlalchemy import text
from sqlalchemy.exc import DBAPIError

from benchmarks.local_server import LocalServer, wait_for
from dashboard.app import create_app
from store.db.backup import back_up, restore
from store.db.database import Database
from store.errors import SetupError
from store.people import accounts
from tests.pages.conftest import Person, plain_config
from tests.support.databases import pgbouncer
from tests.support.servers import EXAMPLE_FILES, QUICK, examplan

pytestmark = pytest.mark.slow

IN_SCHEMA = "?options=-c%20search_path%3Dexams"
TIMEOUT = "SHOW idle_in_transaction_session_timeout"


def ask(database, query):
    with database.transaction() as session:
        return session.scalar(text(query))


def with_schema(url):
    with psycopg.connect(url) as connection:
        connection.execute("CREATE SCHEMA exams")
    return url


def finishes_a_run(server):
    run = server.api.start(server.api.upload(EXAMPLE_FILES), time="2s")
    return server.api.wait_to_end(run)["state"] == "finished"


@pytest.mark.parametrize("place", ["url", "PGOPTIONS"])
def test_options_are_kept_beside_the_idle_timeout(postgres, monkeypatch, place):
    url = postgres.new_database()
    if place == "url":
        url += IN_SCHEMA
    else:
        monkeypatch.setenv("PGOPTIONS", "-c search_path=exams")
    database = Database(url, pooled=False, idle_seconds=7)
    assert (ask(database, "SHOW search_path"), ask(database, TIMEOUT)) == ("exams", "7s")


def test_every_part_uses_the_schema_that_the_url_names(postgres, tmp_path):
    url = with_schema(postgres.new_database())
    with LocalServer(tmp_path, workers=1, database_url=url + IN_SCHEMA, **QUICK) as server:
        strays = "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'"
        assert ask(Database(url, pooled=False), strays) == 0
        assert finishes_a_run(server)


def test_the_server_and_its_backups_work_through_pgbouncer(postgres, tmp_path):
    with (
        pgbouncer(postgres.new_database(), connections=3) as url,
        LocalServer(tmp_path, workers=1, database_url=url, **QUICK) as server,
    ):
        assert finishes_a_run(server)
        for words in (("backup", tmp_path / "file"), ("restore", tmp_path / "file", "--replace")):
            assert examplan(*words, data=server.data, database_url=url).returncode == 0
        assert server.api.run(1)["state"] == "finished"
        assert "cannot be used" not in server.log.read_text()


def test_clients_of_pgbouncer_leave_nothing_on_the_connection_that_they_share(postgres):
    with pgbouncer(postgres.new_database(), connections=1) as url:
        worker, dashboard = Database(url, idle_seconds=7), Database(url)
        for _ in range(10):  # psycopg would prepare a statement at its sixth use
            assert (ask(worker, TIMEOUT), ask(dashboard, TIMEOUT)) == ("7s", "0")
        assert ask(dashboard, "SELECT count(*) FROM pg_prepared_statements") == 0


def test_a_frozen_transaction_is_ended_behind_pgbouncer(postgres):
    direct = postgres.new_database()
    with pgbouncer(direct, connections=1) as url:
        frozen, other = Database(url, idle_seconds=0.3), Database(direct, pooled=False)
        with frozen.session() as session:
            session.execute(text("SELECT pg_advisory_xact_lock(1)"))
            wait_for(lambda: ask(other, "SELECT pg_try_advisory_xact_lock(1)"), 30)
            with pytest.raises(DBAPIError):
                session.execute(text("SELECT 1"))
        assert ask(frozen, "SELECT 1") == 1


def test_options_that_pgbouncer_refuses_get_their_cure(postgres):
    with (
        pgbouncer(postgres.new_database(), connections=1) as url,
        pytest.raises(SetupError, match="ALTER ROLE"),
    ):
        Database(url + "?options=-c%20work_mem%3D8MB").migrate()


def test_an_sql_ascii_database_holds_every_name(postgres, tmp_path):
    database = Database(postgres.new_database("SQL_ASCII"), pooled=False)
    database.migrate()
    with database.transaction() as session:
        accounts.add_user(session, "zoë李")
    back_up(database, tmp_path / "file")
    restore(database, tmp_path / "file", replace=True)
    assert ask(database, "SELECT name FROM users") == "zoë李"


def test_a_narrower_encoding_is_refused_if_new_and_goes_on_if_in_use(
    postgres, tmp_path, monkeypatch, caplog
):
    url = postgres.new_database("LATIN1")
    refused = examplan("up", "--port", 0, "--no-browser", data=tmp_path, database_url=url)
    assert (refused.returncode, "createdb --encoding=UTF8" in refused.stderr) == (2, True)
    old, new = Database(url, pooled=False), Database(postgres.new_database(), pooled=False)
    with monkeypatch.context() as as_released:
        as_released.setattr("store.db.engines.ENCODINGS", ["LATIN1"])
        old.migrate("0004")
    old.migrate()
    assert "encoding LATIN1" in caplog.text
    zoe = Person(create_app(plain_config(tmp_path, url), old), old, "zoë")
    assert "cannot hold a letter" in zoe.upload(periods=5, name="数学").json["error"]
    back_up(old, tmp_path / "file")
    restore(new, tmp_path / "file", replace=False)
    assert ask(new, "SELECT name FROM users") == "zoë"
