"""Reading a whole Keystone."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

import sqlalchemy as sa

from pyramid_identity.core.identity import Identity
from pyramid_identity.features.keystone.importing import (
    admins,
    certificates,
    consistency,
    database,
    delegations,
    directories,
    federation,
    people,
    resources,
    settings,
    tokens,
)
from pyramid_identity.features.keystone.importing.conf import Conf
from pyramid_identity.features.keystone.importing.plan import Plan
from pyramid_identity.model.errors import SetupError

# These hold only Keystone's bookkeeping, and events that do not matter without its keys.
NEEDLESS_TABLES = ("token", "revocation_event", "config_register", "migrate_version")
# Given a number of rows, it shows how many of them have been read.
Progress = Callable[[int], AbstractContextManager[Callable[[int], object]]]


def read(path: Path, target: Identity, progress: Progress) -> Plan:
    """Nothing is written, and the target's stores are not touched."""
    plan, conf = Plan(), Conf.of_service(path)
    url = database.url_in(conf)
    _refuse_as_target(url, target)
    with database.snapshot(url) as source:
        source.skip(*NEEDLESS_TABLES)
        with progress(sum(count for _, count in source.unread())) as source.advance:
            resources.read(plan, source)
            people.read(plan, source, conf)
            delegations.read(plan, source, conf)
            directories.read(plan, source, conf, target)
            federation.read(plan, source, conf, target)
            certificates.read(plan, conf, target)
            tokens.read(plan, source, conf)
        for table, count in source.unread():
            plan.losses.append(f"The rows of {table} ({count}) are left out.")
    admin_project = admins.admin_project(plan, conf)
    consistency.enforce(plan, target, [admin_project.id, admin_project.domain_id] if admin_project else [])
    admins.settle(plan, admin_project)
    settings.review(plan, conf, target)
    return plan


def _refuse_as_target(url: sa.URL, target: Identity) -> None:
    def place(url: sa.URL) -> tuple[object, ...]:
        return url.host, url.port, url.database, url.query.get("options")

    for store in target.stores:
        ours = store.driver.config.options["url"] if store.name == "sql" else None
        if isinstance(ours, Path):
            ours = sa.URL.create("sqlite", database=str(ours))
        if ours and place(ours) == place(url):
            raise SetupError("identity.sql.url names Keystone's own database. Name an empty one.")
