import pytest

from pyramid_identity.drivers import SetupError
from tests.stores.drivers import driver_of
from tests.stores.mysql_family import MysqlFamilyTests
from tests.support.servers import MariaDB


class TestMariaDB(MysqlFamilyTests):
    SERVER, WITHOUT_TLS = MariaDB, ("--skip-ssl",)


@pytest.mark.parametrize(
    ("query", "complaint"),
    [
        ("ssl_verify_identity=ture", "ssl_verify_identity=true or"),
        ("ssl_disabled=true&ssl_ca=ca.pem", "ssl_ca would have no effect"),
        ("ssl_verify_identity=true&ssl_verify_cert=false", "turns that check off"),
        ("ssl_verify_identity=true&ssl_check_hostname=false", "turns that check off"),
        ("ssl_key=client.key", "without ssl_cert"),
        ("ssl_ca=a.pem&ssl_ca=b.pem", "more than once"),
    ],
)
def test_tls_options_that_cannot_all_take_effect_are_refused(query, complaint):
    with pytest.raises(SetupError, match=f"identity.sql.url.*{complaint}"):
        driver_of({"identity.sql.url": f"mysql://127.0.0.1/identity?{query}"})
