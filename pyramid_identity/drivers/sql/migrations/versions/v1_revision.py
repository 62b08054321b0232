"""Create the revision row, which is also the writers' lock."""

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None


def upgrade() -> None:
    table = op.create_table(
        "identity_revision",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("value", sa.BigInteger, nullable=False),
        mysql_engine="InnoDB",
        if_not_exists=True,  # MySQL cannot roll back a run that was cut short
    )
    if op.get_bind().execute(table.select()).first() is None:
        op.bulk_insert(table, [{"id": 1, "value": 0}])
