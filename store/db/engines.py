"""Connecting to SQLite, or to PostgreSQL directly or through a pooler such as PgBouncer."""

import logging
import sqlite3
from typing import Any

from sqlalchemy import URL, Connection, Engine, NullPool, create_engine, event, inspect, make_url
from sqlalchemy.exc import ArgumentError

from store.errors import SetupError
from store.timing import DATABASE_WAIT_SECONDS

# RHEL 9 has this one. It lacks RETURNING, DROP COLUMN, RIGHT JOIN and the operator ->.
OLDEST_SQLITE = (3, 34)
# SQL_ASCII stores whatever bytes it is given, so it holds UTF-8 too.
ENCODINGS = ("UTF8", "SQL_ASCII")
BETTER_ENCODING = (
    "Make another with `createdb --encoding=UTF8 --locale=C --template=template0 NAME`, and give "
    "it in EXAMPLAN_DATABASE_URL. `examplan backup` and `examplan restore` carry any records over."
)

log = logging.getLogger("examplan.store")


def make_engine(text: str, pooled: bool, idle_seconds: float) -> Engine:
    options: dict[str, Any] = {"pool_pre_ping": True} if pooled else {"poolclass": NullPool}
    options["hide_parameters"] = True
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        url = None
    if url and url.get_backend_name() == "sqlite" and url.database:
        return _sqlite_engine(url, options)
    if url and url.get_backend_name() in ("postgres", "postgresql"):
        engine = _postgres_engine(url, options)
        if idle_seconds:
            _end_idle_transactions(engine, idle_seconds)
        return engine
    raise SetupError(
        "EXAMPLAN_DATABASE_URL is not understood. "
        "Give sqlite:////path/to/file or postgresql://user:password@host/database."
    )


def check_encoding(connection: Connection) -> None:
    """Of PostgreSQL. A database that is in use already goes on, for the names that it can hold."""
    encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
    if encoding not in ENCODINGS:
        fault = (
            f"The database {connection.engine.url} has the encoding {encoding}, which cannot hold "
            f"every name. {BETTER_ENCODING}"
        )
        if not inspect(connection).has_table("alembic_version"):
            raise SetupError(fault)
        log.warning(fault)


def cure_for(complaint: str) -> str:
    if "unsupported startup parameter" in complaint:  # PgBouncer's words
        return (
            "The pooler does not pass options on. Take options= out of EXAMPLAN_DATABASE_URL, "
            "unset PGOPTIONS, and set them with ALTER ROLE ... SET instead."
        )
    return "Check --data or EXAMPLAN_DATABASE_URL."


def _sqlite_engine(url: URL, options: dict[str, Any]) -> Engine:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise SetupError(
            f"This Python has SQLite {sqlite3.sqlite_version}, but an SQLite database or a backup "
            f"needs {'.'.join(map(str, OLDEST_SQLITE))} or later. Install examplan with a Python "
            "that has a newer SQLite, or keep the records in PostgreSQL (EXAMPLAN_DATABASE_URL)."
        )
    engine = create_engine(url, connect_args={"timeout": DATABASE_WAIT_SECONDS}, **options)
    # As SQLAlchemy sets them for the oldest SQLite, so that what works on one works on all.
    dialect = engine.dialect
    dialect.insert_returning = dialect.update_returning = dialect.delete_returning = False
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _prepare_sqlite(connection: sqlite3.Connection, _: object) -> None:
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA secure_delete = ON")


def _postgres_engine(url: URL, options: dict[str, Any]) -> Engine:
    """It sends no `options`: that would replace the URL's or PGOPTIONS, and poolers refuse it."""
    arguments = {
        "connect_timeout": url.query.get("connect_timeout", DATABASE_WAIT_SECONDS),
        "client_encoding": "utf8",
        # Behind a pooler, the next transaction may get a connection without the prepared statement.
        "prepare_threshold": None,
    }
    try:
        return create_engine(
            url.set(drivername="postgresql+psycopg"), connect_args=arguments, **options
        )
    except ImportError:
        raise SetupError('PostgreSQL needs its driver: pip install ".[postgres]"') from None


def _end_idle_transactions(engine: Engine, seconds: float) -> None:
    # For each transaction, as a pooler would hand a session's setting to some other client.
    limit = f"SET LOCAL idle_in_transaction_session_timeout = {seconds * 1000:.0f}"
    event.listen(engine, "begin", lambda connection: connection.exec_driver_sql(limit))
