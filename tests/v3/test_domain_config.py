"""A domain's configuration. No test here reads a user of a configured domain, so nothing is connected to."""

import pytest

from pyramid_identity.model.directories import DomainConfig

SECRET = "the-directory's-secret"
SHOWN = {"identity": {"driver": "ldap"}, "ldap": {"url": "ldap://127.0.0.1:1", "page_size": 100}}
GIVEN = {**SHOWN, "ldap": {**SHOWN["ldap"], "password": SECRET}}


@pytest.fixture
def path(admin):
    path = f"/v3/domains/{admin.create('domain')['id']}/config"
    assert admin.put(path, {"config": GIVEN}, status=201).json == {"config": SHOWN}
    return path


def test_read_change_and_delete_each_part(admin, path):
    assert admin.get(path).json == {"config": SHOWN}
    assert admin.get(f"{path}/ldap").json == {"config": {"ldap": SHOWN["ldap"]}}
    assert admin.get(f"{path}/ldap/page_size").json == {"config": {"page_size": 100}}

    admin.patch(path, {"config": {"identity": {"list_limit": 5}}})
    admin.patch(f"{path}/ldap", {"config": {"ldap": {"use_tls": False}}})
    changed = admin.patch(f"{path}/ldap/page_size", {"config": {"page_size": "7"}}).json["config"]
    assert changed == {
        "identity": {"driver": "ldap", "list_limit": 5},
        "ldap": {"url": "ldap://127.0.0.1:1", "page_size": "7", "use_tls": False},
    }
    admin.patch(f"{path}/ldap/suffix", {"config": {"suffix": "dc=org"}}, status=404)
    assert admin.put(path, {"config": SHOWN}, status=200).json == {"config": SHOWN}

    for part in ("/ldap/url", "/ldap", ""):
        admin.get(path + part, status=200)
        admin.delete(path + part, status=204)
        admin.get(path + part, status=404)
    admin.delete(f"{path}/ldap", status=404)
    admin.put("/v3/domains/missing/config", {"config": SHOWN}, status=404)


def test_the_password_is_encrypted_and_never_shown(admin, store, path, caplog):
    def stored():
        (config,) = store.contents()[DomainConfig]
        assert SECRET not in str(config.to_row())
        return config.sealed_secrets

    first = stored()
    admin.get(f"{path}/ldap/password", status=404)
    admin.patch(f"{path}/ldap/page_size", {"config": {"page_size": 1}})
    assert stored() == first
    assert SECRET not in admin.patch(f"{path}/ldap/password", {"config": {"password": SECRET + "2"}}).text
    assert stored() not in (first, None)
    admin.delete(f"{path}/ldap/password")
    assert stored() is None
    assert SECRET not in caplog.text


@pytest.mark.parametrize(
    ("config", "status", "named"),
    [
        ({}, 403, "at least one option"),
        ({"ldap": "url"}, 403, "config.ldap"),
        ({"ldap": {"colour": "red"}}, 403, "colour"),
        ({"sql": {"url": "sqlite://"}}, 403, "sql"),
        ({"templated": {"file": "catalog.txt"}}, 403, "templated"),
        ({"identity": {"driver": "templated"}}, 403, "config.identity.driver"),
        ({"identity": {"backward_compatible_ids": True}}, 403, "backward_compatible_ids"),
        ({"ldap": {"tls_cacertfile": "authority.pem"}}, 403, "identity.ldap.tls_cacertfile"),
        ({"ldap": {"tls_cacertdir": "authorities"}}, 403, "identity.ldap.tls_cacertdir"),
        ({"ldap": {"tls_cacert": "authority.pem"}}, 400, "config.ldap.tls_cacert"),
        ({"ldap": {"page_size": -1}}, 400, "config.ldap.page_size"),
        ({"ldap": {"password": {"a": SECRET}}}, 400, "config.ldap.password"),
        ({"ldap": {"user_filter": "(a=b))(|(c=d)"}}, 400, "config.ldap.user_filter"),
        ({"ldap": {"suffix": "a\0"}}, 400, "suffix"),
        ([], 400, "config"),
    ],
)
def test_what_is_refused(admin, store, path, config, status, named):
    before = store.contents()
    for method in ("PUT", "PATCH"):
        message = admin.request(method, path, {"config": config}, status=status).json["error"]["message"]
        assert named in message and SECRET not in message
    assert store.contents() == before


def test_a_change_holds_only_what_its_path_names(admin, path):
    admin.patch(f"{path}/ldap", {"config": {"identity": {"driver": "sql"}}}, status=403)
    admin.patch(f"{path}/ldap/url", {"config": {"url": "ldap://127.0.0.1:2", "page_size": 1}}, status=403)


def test_an_unknown_driver_fails_its_domain_alone(admin, path, caplog):
    admin.patch(f"{path}/identity/driver", {"config": {"driver": "not-installed"}})
    admin.get(f"/v3/users?domain_id={path.split('/')[3]}", status=503)
    assert "not-installed" in caplog.text
    admin.get("/v3/users?domain_id=default", status=200)


def test_an_imported_value_that_is_wrong_fails_its_domain_alone(admin, store):
    id, groups = admin.create("domain")["id"], {"identity": {"driver": ["ldap"], "list_limit": "many"}}
    with store.identity.transaction() as unit:
        unit.insert(DomainConfig(id=id, domain_id=id, groups=groups))
    admin.get(f"/v3/users?domain_id={id}", status=503)
    admin.get("/v3/users?domain_id=default", status=200)


def test_defaults(admin):
    defaults = admin.get("/v3/domains/config/default").json["config"]
    assert defaults["identity"] == {"driver": "sql", "list_limit": None}
    assert defaults["ldap"]["user_attribute_ignore"] == ["default_project_id"]
    assert "password" not in defaults["ldap"] and "sql" not in defaults
    assert admin.get("/v3/domains/config/ldap/default").json == {"config": {"ldap": defaults["ldap"]}}
    assert admin.get("/v3/domains/config/ldap/use_tls/default").json == {"config": {"use_tls": False}}
    for part in ("ldap/password", "ldap/colour", "sql"):
        admin.get(f"/v3/domains/config/{part}/default", status=403)


def test_only_a_cloud_admin_points_a_domain_at_a_server(cloud, admin):
    domain = admin.create("domain")
    path, project = f"/v3/domains/{domain['id']}/config", admin.create("project", domain_id=domain["id"])
    local = [cloud.persona("admin", domain=domain), cloud.persona("admin", project=project)]
    reader = cloud.persona("reader")
    admin.put(path, {"config": {"identity": {"driver": "sql"}}})
    for caller in (*local, reader):
        caller.put(path, {"config": SHOWN}, status=403)
        caller.patch(f"{path}/identity/driver", {"config": {"driver": "ldap"}}, status=403)
        caller.delete(path, status=403)
        for readable in (path, "/v3/domains/config/default"):
            caller.get(readable, status=200 if caller is reader else 403)


def test_any_user_reads_the_rule_for_passwords(deploy):
    cloud = deploy({"identity.password.regex": ".{8}", "identity.password.regex_description": "Eight or more"})
    user, path = cloud.login(cloud.admin.create("user")), "/v3/domains/default/config/security_compliance"
    rule = {"password_regex": ".{8}", "password_regex_description": "Eight or more"}
    assert user.get(path).json == {"config": {"security_compliance": rule}}
    assert user.get(f"{path}/password_regex").json == {"config": {"password_regex": ".{8}"}}
    user.get(f"{path}/lockout_duration", status=403)
    user.get(path.replace("default", "other"), status=403)
    cloud.anonymous.get(path, status=401)
