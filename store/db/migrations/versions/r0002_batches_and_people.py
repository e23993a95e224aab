"""Batches, schedules, fair shares, sharing and sign-in throttling."""

from typing import Any

import sqlalchemy as sa
from alembic import op

from store.db.migrations.columns import create, parent, required

revision = "0002"
down_revision = "0001"


def defaulted(name: str, kind: Any, default: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False, server_default=default)


def upgrade() -> None:
    op.add_column("users", sa.Column("email", sa.Text))
    op.add_column("users", defaulted("is_disabled", sa.Boolean, sa.false()))
    op.add_column("users", defaulted("usage", sa.Double, "0"))
    op.add_column("users", defaulted("usage_at", sa.Double, "0"))
    op.add_column("instances", defaulted("is_shared", sa.Boolean, sa.false()))
    create(
        "sign_in_attempts",
        ("id",),
        required("id", sa.Integer),
        required("name_digest", sa.Text),
        required("address", sa.Text),
        required("made_at", sa.Double),
    )
    create(
        "batches",
        ("id",),
        required("id", sa.Integer),
        parent("batches", "owner_id", "users"),
        required("name", sa.Text),
        required("created_at", sa.Double),
        sa.Column("mail_after", sa.Double),
        required("mail_attempts", sa.Integer),
    )
    op.create_index("ix_batches_owner_id", "batches", ["owner_id"])
    op.create_index("ix_batches_mail_after", "batches", ["mail_after"])
    _widen_runs()


def _widen_runs() -> None:
    with op.batch_alter_table("runs", table_kwargs={"sqlite_autoincrement": True}) as runs:
        runs.add_column(sa.Column("batch_id", sa.Integer))
        runs.create_foreign_key(
            "fk_runs_batch_id", "batches", ["batch_id"], ["id"], ondelete="CASCADE"
        )
        runs.create_index("ix_runs_batch_id", ["batch_id"])
        runs.add_column(sa.Column("weights", sa.JSON))
        runs.add_column(defaulted("priority", sa.Integer, "0"))
        runs.add_column(defaulted("at_night", sa.Boolean, sa.false()))
        for name in ("start_at", "finish_by", "seconds_asked"):
            runs.add_column(sa.Column(name, sa.Double))
        for name in ("common_violations", "common_cost"):
            runs.add_column(sa.Column(name, sa.BigInteger))
    op.execute(
        "UPDATE runs SET seconds_asked = seconds_limit, "
        "common_violations = violations, common_cost = cost"
    )
