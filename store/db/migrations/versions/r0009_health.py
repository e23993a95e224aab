"""The parts of a server tell more about themselves, and a run says when it is compiling."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("workers", sa.Column("queue", sa.Text))
    op.add_column("workers", sa.Column("reached_at", sa.Double))
    op.add_column("workers", sa.Column("mail_trouble", sa.Text))
    op.add_column(
        "runs", sa.Column("is_compiling", sa.Boolean, nullable=False, server_default=sa.false())
    )
