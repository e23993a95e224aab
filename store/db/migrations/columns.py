"""Shorthand for migrations. Old revisions rely on it, so add to it and change nothing."""

from typing import Any

import sqlalchemy as sa
from alembic import op


def required(name: str, kind: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False)


def parent(table: str, name: str, target: str) -> sa.Column[int]:
    key = sa.ForeignKey(f"{target}.id", name=f"fk_{table}_{name}", ondelete="CASCADE")
    return sa.Column(name, sa.Integer, key, nullable=False)


def create(table: str, key: tuple[str, ...], *parts: Any) -> None:
    primary = sa.PrimaryKeyConstraint(*key, name=f"pk_{table}")
    op.create_table(table, *parts, primary, sqlite_autoincrement=key == ("id",))
