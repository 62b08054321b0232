"""TLS, failover and time-outs."""

import ssl

import pytest
from pyramid_identity_ldap.client import Client

from plugins.ldap.tests.people import log_in, point, users_of
from plugins.ldap.tests.slapd import READER_PASSWORD, new_authority
from tests.support.processes import free_port


@pytest.fixture
def connections(monkeypatch):
    """The port of each connection that is tried."""
    ports, connect = [], Client._connect

    def counting(self, server, bind):
        ports.append(server.port)
        return connect(self, server, bind)

    monkeypatch.setattr(Client, "_connect", counting)
    return ports


def port(server):
    return int(server.url.rpartition(":")[2])


@pytest.mark.parametrize("start_tls", [False, True])
def test_tls_checks_the_authority_and_the_name(cloud, admin, slapd, start_tls, caplog):
    url, ours = slapd.url if start_tls else slapd.ldaps_url, slapd.authority.read_text()

    def try_with(status, url=url, **more):
        domain = point(admin, slapd, url=url, use_tls=start_tls, pool_retry_max=1, **more)
        caplog.clear()
        log_in(cloud, domain, "Ann", status=status)
        assert ("certificate verify failed" in caplog.text) == (status == 503)

    try_with(201, tls_cacert=ours)
    try_with(503)
    try_with(503, tls_cacert=new_authority()[1].decode())
    try_with(503, url.replace("127.0.0.1", "localhost"), tls_cacert=ours)
    try_with(201, tls_req_cert="never")


def test_the_ini_names_the_file_of_authorities_however_it_was_saved(deploy, slapd, tmp_path):
    file, pem = tmp_path / "authority.cer", slapd.authority.read_text()
    cloud = deploy({"identity.ldap.tls_cacertfile": str(file)})
    windows = "# Autorité\r\n" + pem.replace("\n", "\r\n")
    for saved in (pem.encode(), ssl.PEM_cert_to_DER_cert(pem), *map(windows.encode, ("utf-8-sig", "utf-16", "cp1252"))):
        file.write_bytes(saved)
        log_in(cloud, point(cloud.admin, slapd, url=slapd.ldaps_url), "Ann")
    file.write_text("no certificate")
    log_in(cloud, point(cloud.admin, slapd, url=slapd.ldaps_url), "Ann", status=503)


def test_connections_are_kept_and_replaced(cloud, admin, own_slapd, connections):
    domain = point(admin, own_slapd)
    assert connections == []
    for name, password, status in [("Ann", "wrong", 401), ("Bob", "wrong", 401)]:
        log_in(cloud, domain, name, password, status=status)
        log_in(cloud, domain, name)
    assert len(connections) == 2  # one for searches, and one for logins
    own_slapd.stop()
    own_slapd.start()
    log_in(cloud, domain, "Ann", "wrong", status=401)
    log_in(cloud, domain, "Ann")
    assert len(connections) == 4


def test_without_use_pool_no_connection_is_kept(cloud, admin, slapd, connections, wait):
    domain = point(admin, slapd, use_pool=False, pool_retry_max=0)
    for _ in range(2):
        log_in(cloud, domain, "Ann", "wrong", status=401)
    first = len(connections)
    log_in(cloud, domain, "Ann", "wrong", status=401)
    assert len(connections) == first + 2  # one to read the entry, and one to bind


def test_the_file_of_authorities_wins_over_the_folder(deploy, slapd, tmp_path):
    files = {"tls_cacertfile": slapd.authority, "tls_cacertdir": tmp_path / "none"}
    cloud = deploy({f"identity.ldap.{name}": str(path) for name, path in files.items()})
    log_in(cloud, point(cloud.admin, slapd, url=slapd.ldaps_url), "Ann")


def test_failover_from_a_server_that_is_gone(cloud, admin, slapd, own_slapd, connections, wait):
    domain = point(admin, slapd, url=f"{own_slapd.url}, {slapd.url}")
    log_in(cloud, domain, "Ann")
    assert set(connections) == {port(own_slapd)}
    own_slapd.stop()
    log_in(cloud, domain, "Bob")
    assert connections[2:] == [port(own_slapd), port(slapd), port(slapd)]


def test_a_silent_server_is_waited_for_once(cloud, admin, slapd, own_slapd, connections, wait):
    alone = point(admin, own_slapd, connection_timeout=1)
    with_spare = point(admin, slapd, url=f"{own_slapd.url},{slapd.url}", connection_timeout=1)
    log_in(cloud, with_spare, "Ann")
    connections.clear()
    with own_slapd.frozen():
        log_in(cloud, with_spare, "Bob")
        for _ in range(3):
            log_in(cloud, alone, "Ann", status=503)
    assert connections == [port(slapd), port(slapd), port(own_slapd)]
    wait(60)
    log_in(cloud, alone, "Ann")


def test_a_directory_that_is_down_fails_its_domain_alone(cloud, admin, slapd, own_slapd, wait):
    down, up = point(admin, own_slapd), point(admin, slapd)
    ann, user = log_in(cloud, down, "Ann"), users_of(admin, down)["Bob"]
    own_slapd.stop()
    wait(60)
    log_in(cloud, down, "Ann", status=503)
    admin.validate(ann, status=503)
    for path in (f"/v3/users/{user['id']}", f"/v3/groups?domain_id={down['id']}"):
        admin.get(path, status=503)

    assert admin.accepts(log_in(cloud, up, "Ann")) and admin.accepts(cloud.persona("reader"))
    admin.get(f"/v3/users/{'0' * 64}", status=404)
    admin.get("/v3/users", status=200)

    own_slapd.start()
    wait(60)
    assert admin.accepts(ann)


def test_wrong_options_give_503_and_show_no_secret(cloud, admin, slapd, connections, caplog):
    for wrong, cause in [
        ({"password": "not-the-secret"}, "refuses the options user and password"),
        ({"password": None}, "The option password is not set"),
        ({"url": f"ldap://reader:not-the-secret@127.0.0.1:{free_port()}"}, "url must hold"),
        ({"url": "ldapi:///"}, "url must hold"),
        ({"user_filter": "(&(uid=a)(b))"}, "not valid"),
    ]:
        said = log_in(cloud, point(admin, slapd, **wrong), "Ann", status=503).text + caplog.text
        assert cause in said
        assert "not-the-secret" not in said and READER_PASSWORD.strip() not in said
    assert len(connections) == 3  # a refused password is not tried again
