"""Seasons, with their history and their members. `store.seasons.filing` fills them afterwards."""

import sqlalchemy as sa
from alembic import op

from store.db.migrations.columns import create, parent, required

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    _create_seasons()
    _create_members()
    _link_instances()
    op.add_column("runs", sa.Column("replaces_draft", sa.Integer))
    for name, column in (
        ("seasons", "owner_id"),
        ("seasons", "parent_id"),
        ("history", "author_id"),
        ("rule_requests", "season_id"),
        ("rule_requests", "author_id"),
        ("instances", "season_id"),
        ("runs", "replaces_draft"),
    ):
        op.create_index(f"ix_{name}_{column}", name, [column])


def _create_seasons() -> None:
    main = sa.ForeignKey("seasons.id", name="fk_seasons_parent_id", ondelete="CASCADE")
    create(
        "seasons",
        ("id",),
        required("id", sa.Integer),
        parent("seasons", "owner_id", "users"),
        required("name", sa.Text),
        required("created_at", sa.Double),
        required("is_shared", sa.Boolean),
        required("revision", sa.Integer),
        required("data_revision", sa.Integer),
        required("stamp", sa.Text),
        sa.Column("draft_id", sa.Integer),
        sa.Column("parent_id", sa.Integer, main),
        sa.Column("forked_at", sa.Integer),
    )
    create(
        "season_data",
        ("season_id",),
        parent("season_data", "season_id", "seasons"),
        required("revision", sa.Integer),
        required("data", sa.LargeBinary),
    )
    create(
        "history",
        ("id",),
        required("id", sa.Integer),
        parent("history", "season_id", "seasons"),
        required("number", sa.Integer),
        parent("history", "author_id", "users"),
        required("created_at", sa.Double),
        required("kind", sa.Text),
        required("summary", sa.Text),
        required("details", sa.JSON),
        sa.Column("undone_by", sa.Integer),
        sa.Column("edits", sa.LargeBinary),
        sa.UniqueConstraint("season_id", "number", name="uq_history_season_id"),
    )


def _create_members() -> None:
    create(
        "members",
        ("season_id", "user_id"),
        parent("members", "season_id", "seasons"),
        parent("members", "user_id", "users"),
        required("role", sa.Text),
        required("departments", sa.JSON),
    )
    create(
        "rule_requests",
        ("id",),
        required("id", sa.Integer),
        parent("rule_requests", "season_id", "seasons"),
        parent("rule_requests", "author_id", "users"),
        required("created_at", sa.Double),
        required("rule", sa.JSON),
        required("state", sa.Text),
        required("reply", sa.Text),
    )


def _link_instances() -> None:
    # In SQLite the table is made anew, which would let the id of a deleted instance be used again.
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    last_id = sa.text("SELECT seq FROM sqlite_sequence WHERE name = 'instances'")
    highest = op.get_bind().scalar(last_id) if is_sqlite else None
    with op.batch_alter_table("instances", table_kwargs={"sqlite_autoincrement": True}) as table:
        table.add_column(sa.Column("season_id", sa.Integer))
        table.add_column(sa.Column("season_revision", sa.Integer))
        table.create_foreign_key(
            "fk_instances_season_id", "seasons", ["season_id"], ["id"], ondelete="CASCADE"
        )
    if highest:
        op.execute("DELETE FROM sqlite_sequence WHERE name = 'instances'")
        op.execute(f"INSERT INTO sqlite_sequence (name, seq) VALUES ('instances', {int(highest)})")
