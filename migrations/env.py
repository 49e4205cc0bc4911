"""Run the migrations for Alembic, on the connection that the build passes in, or on `alembic -x db=FILE`."""

from alembic import context
from sqlalchemy import URL, create_engine

from corrector.lexicon.schema import metadata

connection = context.config.attributes.get("connection")
if connection is None:
    connection = create_engine(
        URL.create("sqlite", database=context.get_x_argument(as_dictionary=True)["db"])
    ).connect()
context.configure(connection=connection, target_metadata=metadata, render_as_batch=True)
with context.begin_transaction():
    context.run_migrations()
