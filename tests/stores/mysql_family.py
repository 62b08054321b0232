"""What must hold on MariaDB and on MySQL. A subclass names its `SERVER`."""

import subprocess
import time
from contextlib import ExitStack, closing, contextmanager

import pytest
import sqlalchemy as sa

from pyramid_identity.drivers import Contention, SetupError, Unavailable
from pyramid_identity.drivers.contract.samples import THING, fill, ids, thing, writing
from tests.stores.drivers import driver_of
from tests.support.backends import started
from tests.support.certificates import certificate
from tests.support.servers import database, eventually, execute

UNTRUSTED, WRONG_NAME = "certificate verify failed: (self.signed|unable to get)", "mismatch"
# The server's certificate is for localhost, and is signed by ca.pem.
TLS_CASES = [
    ("localhost", "ssl_ca=ca.pem", None),
    ("localhost", "ssl_ca=other.pem", UNTRUSTED),
    ("127.0.0.1", "ssl_ca=ca.pem", WRONG_NAME),
    ("localhost", "ssl_capath=hashed", None),
    ("localhost", "ssl_capath=.", UNTRUSTED),
    ("localhost", "ssl_ca=missing.pem", "No such file"),
    ("localhost", "ssl_ca=ca.pem&ssl_verify_identity=true", None),
    ("localhost", "ssl_ca=other.pem&ssl_verify_identity=true", UNTRUSTED),
    ("127.0.0.1", "ssl_ca=ca.pem&ssl_verify_identity=true", WRONG_NAME),
    ("127.0.0.1", "ssl_ca=ca.pem&ssl_verify_identity=false", None),
    ("127.0.0.1", "ssl_ca=other.pem&ssl_verify_identity=false", UNTRUSTED),
    ("127.0.0.1", "ssl_ca=ca.pem&ssl_check_hostname=false", None),
    ("localhost", "ssl_ca=ca.pem&ssl_verify_cert=true", None),
    ("localhost", "ssl_ca=other.pem&ssl_verify_cert=true", UNTRUSTED),
    ("127.0.0.1", "ssl_ca=other.pem&ssl_verify_cert=false", None),
    ("localhost", "ssl_verify_identity=true", UNTRUSTED),
    ("localhost", "ssl_check_hostname=true", UNTRUSTED),
    ("localhost", "ssl_verify_cert=true", UNTRUSTED),
    ("localhost", "ssl_disabled=false&ssl_ca=other.pem", UNTRUSTED),
    ("localhost", "ssl_cipher=NO-SUCH-CIPHER", "No cipher"),
    ("localhost", "ssl=true", None),
    ("localhost", "read_default_file=my.cnf", None),
    ("127.0.0.1", "read_default_file=my.cnf", WRONG_NAME),
]


def session_cipher(url):
    driver = driver_of({"identity.sql.url": url})
    with closing(driver):
        driver.migrate([THING])
        with writing(driver) as writer:
            return writer._run("SHOW SESSION STATUS LIKE 'Ssl_cipher'", ()).fetchone()[1]


@contextmanager
def switched_on(server, variable):
    execute(server.url, f"SET GLOBAL {variable} = ON")
    try:
        yield
    finally:
        execute(server.url, f"SET GLOBAL {variable} = OFF")


class MysqlFamilyTests:
    SERVER = None
    WITHOUT_TLS = ()  # the options of a server that offers none

    @pytest.fixture(scope="class")
    @classmethod
    def files(cls, tmp_path_factory):
        folder = tmp_path_factory.mktemp("tls")
        for name, issuer in (("ca", None), ("other", None), ("server", "ca")):
            certificate(folder, name, issuer)
        certificate(folder, "client", "ca", password="sesame")
        (folder / "my.cnf").write_text("[client]\nssl-ca = ca.pem\n")
        (folder / "hashed").mkdir()
        (folder / "hashed/ca.pem").symlink_to(folder / "ca.pem")
        subprocess.run(["openssl", "rehash", folder / "hashed"], check=True)
        return folder

    @pytest.fixture(scope="class")
    @classmethod
    def server(cls, files):
        tls = [f"--ssl-ca={files}/ca.pem", f"--ssl-cert={files}/server.pem", f"--ssl-key={files}/server.key"]
        with started(cls.SERVER(options=tls)) as server:
            yield server

    @pytest.fixture(scope="class")
    @classmethod
    def plain_server(cls):
        with started(cls.SERVER(options=cls.WITHOUT_TLS)) as server:
            yield server

    @pytest.fixture
    def url(self, server, files, monkeypatch):
        monkeypatch.chdir(files)
        with database(server.url, drop=False) as settings:
            yield settings["identity.sql.url"]

    @pytest.fixture
    def connect(self):
        with ExitStack() as stack:
            yield lambda url: stack.enter_context(
                closing(driver_of({"identity.sql.url": url, "identity.sql.timeout": 2}))
            )

    @pytest.mark.parametrize(("host", "query", "complaint"), TLS_CASES)
    def test_each_tls_option_takes_effect(self, url, host, query, complaint):
        url = f"{url.replace('127.0.0.1', host)}?{query}"
        if complaint:
            with pytest.raises(SetupError, match=complaint):
                session_cipher(url)
        else:
            assert session_cipher(url)

    def test_tls_can_be_turned_off(self, url):
        assert session_cipher(f"{url}?ssl_disabled=true") == ""

    def test_the_name_is_checked_with_the_systems_authorities_too(self, url, monkeypatch):
        monkeypatch.setenv("SSL_CERT_FILE", "ca.pem")
        url += "?ssl_verify_identity=true"
        assert session_cipher(url.replace("127.0.0.1", "localhost"))
        with pytest.raises(SetupError, match=WRONG_NAME):
            session_cipher(url)

    def test_a_client_certificate_is_shown(self, url):
        execute(url, "CREATE USER holder IDENTIFIED BY 'pw' REQUIRE X509", "GRANT ALL ON *.* TO holder")
        url = url.replace("root@127.0.0.1", "holder:pw@localhost") + "?ssl_ca=ca.pem&ssl_verify_identity=true"
        with pytest.raises(SetupError, match="Access denied"):
            session_cipher(url)
        url += "&ssl_cert=client.pem&ssl_key=client.key"
        with pytest.raises(SetupError, match="options in its URL"):
            session_cipher(url)
        assert session_cipher(f"{url}&ssl_key_password=sesame")

    @pytest.mark.parametrize("query", ["ssl_ca=ca.pem", "ssl_verify_identity=1", "ssl=1", "read_default_file=my.cnf"])
    def test_tls_is_not_given_up_for_a_server_without_it(self, plain_server, url, query):
        with pytest.raises(SetupError, match="does not offer it"):
            session_cipher(f"{plain_server.url}?{query}")

    def test_a_missing_privilege_is_named(self, url, connect):
        execute(url, "CREATE USER looker", "GRANT SELECT ON *.* TO looker")
        with pytest.raises(SetupError, match="CREATE command denied"):
            connect(url.replace("root@", "looker@")).migrate([THING])

    def test_a_read_only_server_is_refused(self, server, url, connect):
        driver = connect(url)
        driver.migrate([THING])
        with switched_on(server, "read_only"):
            for step in (driver.check, driver.migrate):
                with pytest.raises(SetupError, match=r"read-only.*name the primary"):
                    step([THING])

    def test_a_server_that_turns_read_only_vouches_for_nothing_meanwhile(self, server, url, connect):
        driver = connect(url)
        driver.migrate([THING])
        fill(driver, thing("a"))
        driver.ping()
        with switched_on(server, "read_only"):
            for use in (driver.revision, lambda: ids(driver), lambda: fill(driver, thing("b"))):
                with pytest.raises(Unavailable):
                    use()
        fill(driver, thing("c"))
        assert ids(driver) == ["a", "c"]

    def test_after_a_failover_no_connection_stays_with_the_former_primary(
        self, server, plain_server, url, connect, tmp_path
    ):
        """A link to a socket plays the virtual address: new connections follow it, and open ones do not."""
        name, address = sa.make_url(url).database, tmp_path / "primary"
        execute(plain_server.url, f"CREATE DATABASE {name}")
        successor = connect(plain_server.url.removesuffix("mysql") + name)
        address.symlink_to(server.home / "socket")
        driver = connect(f"mysql://root@/{name}?unix_socket={address}")
        for each in (driver, successor):
            each.migrate([THING])
            fill(each, thing("before"))
        driver.revision()
        in_use = driver._reading._take()

        with switched_on(server, "read_only"):
            address.unlink()
            address.symlink_to(plain_server.home / "socket")
            with writing(successor) as writer:
                writer.create(THING, [thing("after")])
                writer.set_revision(1)
            assert driver.revision() == 1
            driver._reading._give_back(in_use)
            assert ids(driver) == ["after", "before"]
            fill(driver, thing("later"))
        assert ids(successor) == ["after", "before", "later"]

    def test_a_node_that_hangs_loses_the_lock(self, url, connect, monkeypatch):
        monkeypatch.setattr("pyramid_identity.drivers.sql.databases.mysql.IDLE_TRANSACTION_SECONDS", 3)
        assert_a_hung_writer_loses_the_lock(connect(url), connect(url))

    def test_a_connection_that_the_server_ends_for_being_idle_fails_nothing(self, url, connect, monkeypatch):
        monkeypatch.setattr("pyramid_identity.drivers.sql.databases.mysql.IDLE_TRANSACTION_SECONDS", 1)
        driver = connect(url)
        driver.migrate([THING])
        fill(driver, thing("a"))
        driver.ping()
        time.sleep(1.5)
        fill(driver, thing("b"))
        assert ids(driver) == ["a", "b"]


def assert_a_hung_writer_loses_the_lock(hung, other):
    hung.migrate([THING])
    with pytest.raises(Unavailable), writing(hung) as writer:
        writer.create(THING, [thing("lost")])
        with pytest.raises(Contention):
            fill(other, thing("early"))
        eventually(lambda: fill(other, thing("kept")) is None, [Contention], seconds=20)
    assert ids(hung) == ["kept"]
    fill(hung, thing("recovered"))
