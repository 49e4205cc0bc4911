"""Format 3: languages of senses and definitions, source lexicons, per-sense examples, and labels of irregular forms.

Every new column is nullable. A null language or lexicon means the wordnet's primary one.
"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    """Add the columns of format 3."""
    for column in ("lexicon", "lemmas_language", "definition_language", "base_definition"):
        op.add_column("synsets", sa.Column(column, sa.Text))
    op.add_column("senses", sa.Column("language", sa.Text))
    op.add_column("senses", sa.Column("own_examples", sa.JSON))
    op.add_column("irregulars", sa.Column("label", sa.Text))
