"""Publications are prepared for their visitors, and a season's calendars keep their ids."""

import sqlalchemy as sa
from alembic import op

from store.db.migrations.columns import create, parent, required

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("seasons", sa.Column("calendar_series", sa.Text))
    create(
        "prepared_parts",
        ("version_id", "format", "least_hash"),
        parent("prepared_parts", "version_id", "versions"),
        required("format", sa.Integer),
        required("least_hash", sa.BigInteger),
        required("data", sa.LargeBinary),
    )
