"""Format 2: supplementary definitions, entries ordered by frequency, offensive senses, and the user's blocklist.

Only derived tables are emptied, and the upgrade derives them again.
"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    """Add the columns and tables of format 2, and empty `forms` and `frequencies`."""
    op.add_column("synsets", sa.Column("source", sa.Text))
    for table, columns in (("forms", ("parts", "grade")), ("frequencies", ("lower_case",))):
        op.execute(sa.table(table).delete())
        for column in columns:
            op.add_column(table, sa.Column(column, sa.Integer, nullable=False, server_default="0"))
    op.create_table("withheld_words", sa.Column("word", sa.Text, primary_key=True))
    op.create_table(
        "entries",
        sa.Column("spelling", sa.Text, primary_key=True),
        sa.Column("pos", sa.Text, primary_key=True),
        sa.Column("headword", sa.Text, nullable=False),
        sa.Column("standing", sa.Integer, nullable=False),
        sa.Column("place", sa.Integer, nullable=False),
        sa.Column("uses", sa.Integer, nullable=False),
        sa.Column("everyday", sa.Integer, nullable=False),
        sa.Column("pronunciations", sa.JSON, nullable=False),
        sa.Column("forms", sa.JSON, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "offensive_senses",
        sa.Column("synset", sa.Text, primary_key=True),
        sa.Column("lemma", sa.Text, primary_key=True),
        sqlite_with_rowid=False,
    )
