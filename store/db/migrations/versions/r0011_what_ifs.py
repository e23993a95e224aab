"""What-ifs, and runs that look for the shortest season."""

import sqlalchemy as sa
from alembic import op

from store.db.migrations.columns import create, parent, required

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.add_column(
        "runs", sa.Column("min_periods", sa.Boolean, nullable=False, server_default=sa.false())
    )
    op.add_column("runs", sa.Column("periods_used", sa.Integer))
    op.add_column("runs", sa.Column("what_if_id", sa.Integer))
    op.add_column("runs", sa.Column("trial", sa.JSON))
    op.add_column("runs", sa.Column("outcome", sa.JSON))
    create(
        "what_ifs",
        ("id",),
        required("id", sa.Integer),
        parent("what_ifs", "instance_id", "instances"),
        parent("what_ifs", "owner_id", "users"),
        required("created_at", sa.Double),
        sa.Column("ended_at", sa.Double),
        required("is_cancelled", sa.Boolean),
        sa.Column("error", sa.Text),
        required("study", sa.JSON),
        required("time_zone", sa.Text),
        sa.Column("draft", sa.JSON),
        required("seen_revision", sa.Integer),
        sa.Column("seconds_limit", sa.Double),
        required("seconds", sa.Double),
        sa.Column("search_seconds", sa.Double),
        sa.Column("search_iterations", sa.BigInteger),
        required("searches", sa.Integer),
        required("seed", sa.BigInteger),
        required("priority", sa.Integer),
        sa.Column("start_at", sa.Double),
        required("at_night", sa.Boolean),
        sa.Column("finish_by", sa.Double),
    )
    scenario = sa.ForeignKey(
        "seasons.id", name="fk_what_if_questions_scenario_id", ondelete="CASCADE"
    )
    create(
        "what_if_questions",
        ("what_if_id", "number"),
        parent("what_if_questions", "what_if_id", "what_ifs"),
        required("number", sa.Integer),
        required("question", sa.JSON),
        required("outcomes", sa.JSON),
        sa.Column("scenario_id", sa.Integer, scenario),
        sa.Column("edits", sa.LargeBinary),
        sa.Column("timetable", sa.JSON),
        sa.Column("figures", sa.JSON),
    )
    for table, column in (
        ("runs", "what_if_id"),
        ("what_ifs", "instance_id"),
        ("what_ifs", "owner_id"),
        ("what_ifs", "ended_at"),
        ("what_if_questions", "scenario_id"),
    ):
        op.create_index(f"ix_{table}_{column}", table, [column])
