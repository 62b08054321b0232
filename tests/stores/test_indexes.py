"""No query reads much more than it returns, before a database has statistics or after.

TEST_ROWS sets the size of the tables.
"""

import os
from contextlib import closing

import pytest

from pyramid_identity.drivers import Below, OneOf, Query
from pyramid_identity.drivers.contract.samples import writing
from pyramid_identity.drivers.sql.selects import select
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import hashed_id
from pyramid_identity.model.roles import Actor, Grant, Scope
from pyramid_identity.model.tokens import Revocation
from tests.stores.drivers import driver_of
from tests.support.servers import execute

ROWS = int(os.environ.get("TEST_ROWS", 4000))
MIDDLE = "8"  # of ids in hexadecimal


def records():
    """Lopsided, as clouds are: one domain holds nearly everything, and one user and one project most grants."""
    for n in range(ROWS):
        id, domain = hashed_id(str(n)), "small" if n % (ROWS // 10) == 1 else "default"
        yield Project(id=id, name=f"p{n}", domain_id=domain, parent_id=domain, is_domain=n == 0)
        user, project = ("busy", f"p{n}") if n % 2 else (f"u{n}", "crowded")
        yield Grant.of(Actor("user", user), Scope("project", project), "member")
        yield Revocation(id=id, expires_at=n, discard_at=n)


QUERIES = [
    (Project, Query({"domain_id": "default", "name_key": "p7"}, limit=1)),
    (Project, Query({"is_domain": False, "name_key": "p7"}, limit=500)),
    (Project, Query({"is_domain": False, "name_key": "p7"}, MIDDLE, 1, backward=True)),
    (Project, Query({"id": OneOf(tuple(hashed_id(str(n)) for n in range(50))), "domain_id": "default"})),
    (Project, Query({"is_domain": True}, limit=500)),
    (Project, Query({"is_domain": False, "domain_id": "small"}, limit=500)),
    (Project, Query({"parent_id": OneOf(("small", "none"))})),
    *(
        (Project, Query(where, after, limit, backward))
        for where in ({}, {"is_domain": False}, {"domain_id": "default", "is_domain": False})
        for after, limit, backward in ((None, 500, False), (MIDDLE, 21, False), (MIDDLE, 21, True))
    ),
    (Grant, Query({"user_id": "busy", "scope_id": "p7"})),
    (Grant, Query({"user_id": "busy", "scope_id": "crowded"})),
    (Grant, Query({"user_id": "u8", "scope_id": OneOf(("crowded", "default")), "inherited": False})),
    (Grant, Query({"group_id": OneOf(("g1", "g2")), "scope_id": "crowded"})),
    (Grant, Query({"role_id": "member", "user_id": "busy", "scope_id": "p7"}, limit=1)),
    (Grant, Query({"user_id": "busy"}, MIDDLE, 21)),
    (Revocation, Query({"discard_at": Below(3)}, limit=200)),
]


def sqlite_work(driver, connection, statement, values):
    """About one unit a row, in the virtual machine's steps."""
    ticks = []
    connection.set_progress_handler(lambda: ticks.append(1), 15)
    connection.execute(statement, values).fetchall()
    return len(ticks)


def postgresql_work(driver, connection, statement, values):
    def rows(node):
        return max(
            [node["Actual Rows"] + node.get("Rows Removed by Filter", 0), *map(rows, node.get("Plans", ()))],
        )

    return rows(connection.execute(f"EXPLAIN (ANALYZE, FORMAT JSON) {statement}", values).fetchone()[0][0]["Plan"])


def mariadb_work(driver, connection, statement, values):
    def counted():
        status = "SHOW SESSION STATUS WHERE Variable_name RLIKE '^Handler_(read_(next|prev|key)|icp_attempts)'"
        return sum(int(value) for _, value in driver._database.fetch(connection, status, ()))

    before = counted()
    driver._database.fetch(connection, statement, values)
    return counted() - before


def work(backend, driver, kind, query):
    if backend == "mongodb":
        database = driver._connected().database
        database.command("profile", 2)
        driver.find(kind, query)
        database.command("profile", 0)
        return database.system.profile.find_one({"command.hint": {"$exists": True}}, sort={"$natural": -1})[
            "keysExamined"
        ]
    measure = {"sqlite": sqlite_work, "postgresql": postgresql_work, "mariadb": mariadb_work}[backend]
    with closing(driver._database.connect()) as connection:
        return measure(driver, connection, *select(driver._database, kind, query))


@pytest.fixture
def loaded(backend, new_store):
    settings, kinds = new_store(backend), [cls.kind for cls in (Project, Grant, Revocation)]
    with closing(driver_of(settings)) as driver:
        driver.migrate(kinds)
        everything = list(records())
        for kind in kinds:
            rows = [record.to_row() for record in everything if record.kind is kind]
            for start in range(0, ROWS, 2000):
                with writing(driver) as writer:
                    writer.create(kind, rows[start : start + 2000])
        yield driver, settings.get("identity.sql.url", f"sqlite:///{settings['identity.data_dir']}/identity.db")


def test_every_query_uses_a_fitting_index(backend, loaded):
    driver, url = loaded

    def wasteful():
        measured = (
            (query, len(driver.find(c.kind, query)), work(backend, driver, c.kind, query)) for c, query in QUERIES
        )
        return [(query, found, read) for query, found, read in measured if read > 3 * found + 20]

    assert work(backend, driver, Project.kind, Query({"enabled": False})) > ROWS / 10, "a full scan must show"
    assert wasteful() == []
    if backend != "mongodb":
        tables = " TABLE identity_project, identity_grant, identity_revocation"
        execute(url, "ANALYZE" + (tables if backend == "mariadb" else ""))
        assert wasteful() == []
