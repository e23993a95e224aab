"""The database, for commands that work on it directly."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from store.config import Config
from store.db.database import Database, first_line
from store.errors import SetupError


@contextmanager
def open_records() -> Iterator[Session]:
    """One transaction. Only a server's start migrates, so a running one is never surprised."""
    database = Database(Config.from_environment().database_url, pooled=False)
    database.check_exists()
    try:
        with database.transaction() as session:
            yield session
    except DBAPIError as error:
        raise SetupError(
            f"The database cannot be used ({first_line(error)}). "
            "Check its settings, and that this version's server has started once."
        ) from None
