"""A provider whose domain has a directory."""

from plugins.ldap.tests.people import hashed, log_in, point
from tests.federation.test_logins import Campus, node, rules, user_id


def test_a_providers_user_gets_the_directorys_groups_and_takes_no_entrys_place(deploy, slapd):
    cloud = node(deploy)
    domain = point(cloud.admin, slapd)
    mapped = rules({"user": {"id": "{0}", "name": "Ann"}}, {"groups": "{1}", "domain": {"id": domain["id"]}})
    campus, devs = Campus(cloud, mapped, domain_id=domain["id"]), {"id": hashed(domain, "group", "devs")}
    client = campus.enter("ann", "devs;unknown")
    assert client.body["user"]["OS-FEDERATION"]["groups"] == [devs]
    cloud.admin.grant("reader", group=devs, project=campus.project)
    assert cloud.admin.roles_of(campus.at_work(sub="ann", groups="devs")) == {"reader"}
    assert user_id(log_in(cloud, domain, "Ann")) == hashed(domain, "user", "ann") != user_id(client)


def test_a_mapping_to_local_users_finds_those_of_the_directory(deploy, slapd):
    cloud = node(deploy)
    domain = point(cloud.admin, slapd)
    campus = Campus(cloud, rules({"user": {"name": "{0}", "type": "local", "domain": {"id": domain["id"]}}}))
    client = campus.enter("Ann")
    assert user_id(client) == hashed(domain, "user", "ann") and cloud.admin.accepts(client)
