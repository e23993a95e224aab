"""Runs that use several workers."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    with op.batch_alter_table("runs", table_kwargs={"sqlite_autoincrement": True}) as runs:
        runs.add_column(sa.Column("jobs", sa.Integer, nullable=False, server_default="1"))
        runs.add_column(sa.Column("team_id", sa.Integer))
        runs.create_foreign_key("fk_runs_team_id", "runs", ["team_id"], ["id"], ondelete="CASCADE")
        runs.create_index("ix_runs_team_id", ["team_id"])
        runs.add_column(sa.Column("bulletin", sa.JSON))
