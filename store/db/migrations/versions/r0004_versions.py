"""Versions of timetables, runs that start from one, and publications."""

import sqlalchemy as sa
from alembic import op

from store.db.migrations.columns import create, parent, required

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("instances", sa.Column("family_id", sa.Integer))
    op.add_column("runs", sa.Column("origin", sa.JSON))
    op.add_column("runs", sa.Column("origin_id", sa.Integer))
    op.add_column("runs", sa.Column("move_cost", sa.Integer))
    op.add_column("runs", sa.Column("handicap", sa.BigInteger, nullable=False, server_default="0"))
    create(
        "versions",
        ("id",),
        required("id", sa.Integer),
        parent("versions", "instance_id", "instances"),
        parent("versions", "author_id", "users"),
        required("created_at", sa.Double),
        required("note", sa.Text),
        sa.Column("run_id", sa.Integer),
        sa.Column("parent_id", sa.Integer),
        sa.Column("successor_id", sa.Integer),
        required("violations", sa.BigInteger),
        required("cost", sa.BigInteger),
        required("pins", sa.JSON),
        required("timetable", sa.JSON),
    )
    create(
        "publications",
        ("id",),
        required("id", sa.Integer),
        parent("publications", "version_id", "versions"),
        sa.Column("previous_id", sa.Integer),
        required("title", sa.Text),
        required("secret", sa.Text),
        required("event_seed", sa.Text),
        required("revision", sa.Integer),
        required("updated_at", sa.Double),
        sa.UniqueConstraint("secret", name="uq_publications_secret"),
    )
    create(
        "student_links",
        ("secret",),
        required("secret", sa.Text),
        parent("student_links", "publication_id", "publications"),
        required("student", sa.Text),
    )
    for table, column in (
        ("versions", "instance_id"),
        ("versions", "author_id"),
        ("publications", "version_id"),
        ("student_links", "publication_id"),
    ):
        op.create_index(f"ix_{table}_{column}", table, [column])
