"""Transactions on SQLite or PostgreSQL, and bringing the schema up to date."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sqlalchemy import Connection, Delete, Update
from sqlalchemy.exc import DBAPIError, SQLAlchemyError
from sqlalchemy.orm import Session

from store.config import make_private_folder
from store.db.engines import check_encoding, cure_for, make_engine
from store.errors import SetupError

MIGRATIONS = Path(__file__).parent / "migrations"
MIGRATION_LOCK = 0x6578616D


class Database:
    """With `pooled` off no connection stays open, which a process that forks needs.

    PostgreSQL ends a transaction that idles for `idle_seconds`, so that a frozen process
    does not hold its locks for ever.
    """

    def __init__(self, url: str, *, pooled: bool = True, idle_seconds: float = 0) -> None:
        self.engine = make_engine(url, pooled, idle_seconds)

    @property
    def is_sqlite(self) -> bool:
        return self.engine.dialect.name == "sqlite"

    def session(self) -> Session:
        return Session(self.engine, expire_on_commit=False)

    @contextmanager
    def transaction(self) -> Iterator[Session]:
        with self.session() as session, session.begin():
            yield session

    def check_exists(self) -> None:
        """Connecting would make an empty SQLite file, and hide a wrong path."""
        if self.is_sqlite and not Path(path := self.engine.url.database or "").exists():
            raise SetupError(f"There is no database at {path}. Check --data, or start the server.")

    def migrate(self, revision: str = "head") -> None:
        """All or nothing, and safe when several parts start at once."""
        from alembic import command
        from alembic.config import Config
        from alembic.util import CommandError

        if self.is_sqlite:
            path = Path(self.engine.url.database or "")
            make_private_folder(path.parent)
            # The folder may be an open one of the user's. SQLite's logs copy this file's mode.
            with suppress(OSError):
                path.touch(mode=0o600, exist_ok=False)
        alembic = Config()
        alembic.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        try:
            with self._schema_lock() as connection:
                alembic.attributes["connection"] = connection
                command.upgrade(alembic, revision)
        except CommandError:
            raise SetupError(
                "The database comes from a newer examplan. Upgrade to use it."
            ) from None
        except DBAPIError as error:
            raise SetupError(
                f"The database {self.engine.url} cannot be used ({first_line(error)}). "
                + cure_for(first_line(error))
            ) from None

    def forget_deleted_rows(self) -> None:
        """SQLite overwrites deleted rows, but its write-ahead log holds them until emptied."""
        if self.is_sqlite:
            with self.engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")

    @contextmanager
    def _schema_lock(self) -> Iterator[Connection]:
        with self.engine.begin() as connection:
            if self.is_sqlite:
                # Altering a table in SQLite drops and remakes it, which must not cascade.
                connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                check_encoding(connection)
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({MIGRATION_LOCK})")
            yield connection
        self.engine.dispose()


def changed(session: Session, statement: Update | Delete) -> int:
    """Run a conditional UPDATE or DELETE, and return how many rows met its condition."""
    session.flush()
    return session.connection().execute(statement).rowcount


def first_line(error: SQLAlchemyError) -> str:
    """The driver's own complaint, without the statement and its data."""
    return str(getattr(error, "orig", error)).strip().partition("\n")[0]
