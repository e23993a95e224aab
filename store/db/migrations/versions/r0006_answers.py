"""A season remembers how its files are read."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("seasons", sa.Column("answers", sa.JSON))
