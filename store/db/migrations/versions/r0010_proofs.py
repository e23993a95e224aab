"""A run keeps the proof that its problem cannot be solved."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column("runs", sa.Column("proof", sa.JSON))
