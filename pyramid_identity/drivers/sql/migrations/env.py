"""Alembic runs this on the connection that `migration.upgrade` opened."""

from alembic import context

from pyramid_identity.drivers.sql.tables import VERSION_TABLE

context.configure(connection=context.config.attributes["connection"], version_table=VERSION_TABLE)
with context.begin_transaction():
    context.run_migrations()
