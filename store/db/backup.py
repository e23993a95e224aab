"""Backups. A backup is an SQLite database whatever its source, so Alembic versions it too."""

import shutil
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from alembic.migration import MigrationContext
from sqlalchemy import JSON, Connection, MetaData, Table, func, select, update
from sqlalchemy.exc import DBAPIError

from solver import InputError
from store.config import sqlite_url
from store.db.database import Database, first_line
from store.db.revocations import Access, reconcile
from store.db.tables import Base, Instance, Run, Season, State, User
from store.errors import ConflictError, SetupError

# These describe the moment, or can be made again.
NOT_COPIED = {"prepared_parts", "alembic_version", "workers", "sign_in_attempts", "sign_in_links"}
SQLITE_HEADER = b"SQLite format 3"
ROWS_AT_ONCE = {
    "problems": 1,
    "season_data": 1,
    "history": 20,
    "checkpoints": 20,
    "what_if_questions": 20,
}


def back_up(database: Database, path: Path) -> None:
    """Write one moment's state, while the server goes on. The source is not migrated."""
    if path.exists():
        raise InputError(f"{path} exists already. Choose a new name.")
    database.check_exists()
    with _explained(f"{path} was not written"), TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, "backup")
        draft.touch(mode=0o600)
        copy = Database(sqlite_url(draft), pooled=False)
        with _snapshot(database) as source:
            copy.migrate(_revision(source, "The database"))
            with copy.engine.begin() as target:
                _copy_rows(source, target)
        _make_single_file(draft)
        draft.replace(path)


def restore(database: Database, path: Path, *, replace: bool) -> list[str]:
    """Put the backup in place of everything, in one transaction. Returns what should be known."""
    with _explained(f"{path} was not restored"), TemporaryDirectory() as folder:
        with path.open("rb") as file:
            if file.read(len(SQLITE_HEADER)) != SQLITE_HEADER:
                raise InputError(f"{path} is no backup. Give a file made by `examplan backup`.")
        copy = Database(sqlite_url(shutil.copyfile(path, Path(folder, "backup"))), pooled=False)
        with copy.engine.connect() as source:
            _revision(source, str(path))
            if source.exec_driver_sql("PRAGMA integrity_check").scalar() != "ok":
                raise InputError(f"{path} is damaged. Use another backup.")
        copy.migrate()
        database.migrate()
        with copy.engine.connect() as source, database.engine.begin() as target:
            notes = _replace_rows(source, target, replace)
    database.forget_deleted_rows()
    return notes


def _replace_rows(source: Connection, target: Connection, replace: bool) -> list[str]:
    tables = Base.metadata.sorted_tables
    is_postgres = target.dialect.name == "postgresql"
    names = ", ".join(table.name for table in tables)
    target.exec_driver_sql(f"LOCK {names} IN EXCLUSIVE MODE" if is_postgres else "BEGIN IMMEDIATE")
    people = target.execute(select(func.count(User.id))).scalar_one()
    records = (target.scalar(select(func.count(table.id))) for table in (Instance, Season))
    if not replace and (people > 1 or any(records)):
        raise ConflictError(
            "The database holds people or problems. Back it up, then add --replace to overwrite it."
        )
    # Slices and messages from before the restore must match no token after it.
    step = (target.scalar(select(func.max(Run.token))) or 0) + 1
    newer = Access.of(target)
    for table in reversed(tables):
        if table.name != "workers":
            target.execute(table.delete())
    _copy_rows(source, target)
    target.execute(update(Run).values(token=Run.token + step, lease_until=None, dispatched_at=None))
    target.execute(update(Run).where(Run.state == State.RUNNING).values(state=State.QUEUED))
    for table in (each for each in tables if is_postgres and "id" in each.c):
        sequence = func.pg_get_serial_sequence(table.name, "id")
        highest = func.greatest(func.max(table.c.id), func.nextval(sequence))
        target.execute(select(func.setval(sequence, highest)))
    return reconcile(target, newer)


def _copy_rows(source: Connection, target: Connection) -> None:
    originals = {table.name: table for table in _tables(source)}
    for table in _tables(target):
        if table.name in originals and table.name not in NOT_COPIED:
            size = ROWS_AT_ONCE.get(table.name, 200)
            original = originals[table.name]
            # In order, so that a run comes before the jobs that refer to it.
            query = select(original).order_by(*original.primary_key)
            query = query.execution_options(yield_per=size)
            for rows in source.execute(query).mappings().partitions():
                target.execute(table.insert(), [dict(row) for row in rows])


def _tables(connection: Connection) -> Sequence[Table]:
    """As the database has them, which for an old revision is not as `store.tables` does."""
    metadata = MetaData()
    metadata.reflect(connection)
    for table in metadata.tables.values():
        for column in table.columns:
            if isinstance(column.type, JSON):
                column.type = JSON(none_as_null=True)
    return metadata.sorted_tables


@contextmanager
def _snapshot(database: Database) -> Iterator[Connection]:
    with database.engine.connect() as connection:
        if database.is_sqlite:
            connection.exec_driver_sql("BEGIN")
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        yield connection


def _revision(connection: Connection, what: str) -> str:
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision is None:
        raise InputError(f"{what} holds no examplan data. Check that it is the right one.")
    return revision


def _make_single_file(path: Path) -> None:
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA journal_mode = DELETE")


@contextmanager
def _explained(outcome: str) -> Iterator[None]:
    try:
        yield
    except (OSError, DBAPIError) as error:
        cause = error.strerror if isinstance(error, OSError) else first_line(error)
        raise SetupError(
            f"{outcome} ({cause}). Nothing was changed; check the path and the free space."
        ) from None
