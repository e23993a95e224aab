"""Accounts, instances, runs, checkpoints and workers."""

import sqlalchemy as sa
from alembic import op

from store.db.migrations.columns import create, parent, required

revision = "0001"
down_revision = None


def upgrade() -> None:
    _create_accounts()
    _create_instances()
    _create_runs()
    create(
        "workers",
        ("name",),
        required("name", sa.Text),
        required("slots", sa.Integer),
        required("seen_at", sa.Double),
    )
    indexed = {
        "api_tokens": ["user_id"],
        "sign_in_links": ["user_id"],
        "instances": ["owner_id"],
        "runs": ["instance_id", "owner_id", "state", "lease_until"],
    }
    for table, columns in indexed.items():
        for column in columns:
            op.create_index(f"ix_{table}_{column}", table, [column])


def _create_accounts() -> None:
    create(
        "users",
        ("id",),
        required("id", sa.Integer),
        required("name", sa.Text),
        required("is_admin", sa.Boolean),
        sa.Column("password_hash", sa.Text),
        required("session_stamp", sa.Text),
        required("created_at", sa.Double),
        sa.UniqueConstraint("name", name="uq_users_name"),
    )
    create(
        "api_tokens",
        ("id",),
        required("id", sa.Integer),
        parent("api_tokens", "user_id", "users"),
        required("label", sa.Text),
        required("digest", sa.Text),
        required("created_at", sa.Double),
        sa.UniqueConstraint("digest", name="uq_api_tokens_digest"),
    )
    create(
        "sign_in_links",
        ("digest",),
        required("digest", sa.Text),
        parent("sign_in_links", "user_id", "users"),
        required("expires_at", sa.Double),
    )


def _create_instances() -> None:
    create(
        "instances",
        ("id",),
        required("id", sa.Integer),
        parent("instances", "owner_id", "users"),
        required("name", sa.Text),
        required("created_at", sa.Double),
        required("summary", sa.JSON),
    )
    create(
        "problems",
        ("instance_id",),
        parent("problems", "instance_id", "instances"),
        required("data", sa.LargeBinary),
    )


def _create_runs() -> None:
    create(
        "runs",
        ("id",),
        required("id", sa.Integer),
        parent("runs", "instance_id", "instances"),
        parent("runs", "owner_id", "users"),
        required("created_at", sa.Double),
        required("engine", sa.Text),
        required("seed", sa.BigInteger),
        sa.Column("seconds_limit", sa.Double),
        sa.Column("iterations_limit", sa.BigInteger),
        required("parameters", sa.JSON),
        required("state", sa.String(16)),
        required("token", sa.Integer),
        sa.Column("published_at", sa.Double),
        sa.Column("lease_until", sa.Double),
        sa.Column("worker_name", sa.Text),
        sa.Column("last_turn_at", sa.Double),
        required("dead_slices", sa.Integer),
        sa.Column("ended_at", sa.Double),
        sa.Column("error", sa.Text),
        required("seconds", sa.Double),
        required("iterations", sa.BigInteger),
        required("progress", sa.Double),
        sa.Column("violations", sa.BigInteger),
        sa.Column("cost", sa.BigInteger),
        sa.Column("score", sa.JSON),
        sa.Column("timetable", sa.JSON),
        required("history", sa.JSON),
    )
    create(
        "checkpoints",
        ("run_id", "token"),
        parent("checkpoints", "run_id", "runs"),
        required("token", sa.Integer),
        required("data", sa.LargeBinary),
    )
