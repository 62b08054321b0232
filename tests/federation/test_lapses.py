"""A token that ended with the time of an asserted group stays ended."""

import pytest

from tests.delegation.scene import Scene, ec2_request
from tests.federation import test_logins
from tests.federation.test_logins import PROVIDER, Campus, user_id
from tests.support.client import PASSWORD

cloud, later = test_logins.cloud, test_logins.later


class Borrowed(Campus):
    """`kim` holds tokens that have a role only while `staff` lasts, and one from the login that named it."""

    def __init__(self, cloud):
        super().__init__(cloud, authorization_ttl=10)
        for name in ("saml2", "mapped"):
            self.admin.put(f"{PROVIDER}/protocols/{name}", {"protocol": {"mapping_id": "uni"}})
        self.user = self.admin.update("user", self.enter().body["user"], password=PASSWORD)
        self.scene, without_groups = Scene(cloud), self.enter(groups="none", protocol="mapped")
        self.scene.lender = self.federated = self.at_work()
        self.scene.project, self.scene.home = self.project, f"/v3/users/{user_id(self.federated)}"
        self.key = self.scene.ec2_key()
        self.tokens = [*self.new_tokens(), cloud.rescope(without_groups, project=self.project)]

    def new_tokens(self):
        by_key = self.scene.client(self.scene.check_ec2(ec2_request(self.key)))
        return [self.cloud.login(self.user, project=self.project), by_key]

    def accepted(self):
        return [self.admin.accepts(token) for token in self.tokens]


@pytest.mark.parametrize("protocol", ["openid", "saml2"])
@pytest.mark.parametrize("end", ["time", "shorter time", "another protocol"])
def test_the_next_login_revives_no_token_and_ends_none_of_the_providers(cloud, later, end, protocol):
    campus = Borrowed(cloud)
    later(11 if end == "time" else 5)
    if end == "shorter time":
        for minutes in (1, 10):
            cloud.admin.patch(PROVIDER, {"identity_provider": {"authorization_ttl": minutes}})
    elif end == "another protocol":
        campus.enter(groups="none", protocol="saml2")
    assert campus.accepted() == [False] * 3
    fresh = campus.at_work(protocol=protocol)
    assert campus.accepted() == [False] * 3
    assert all(map(cloud.admin.accepts, [campus.federated, fresh, *campus.new_tokens()]))


def test_a_token_that_never_lacked_a_role_goes_on(cloud, later):
    campus = Borrowed(cloud)
    later(8)
    campus.enter()
    later(16)
    assert campus.accepted() == [True] * 3
    cloud.admin.grant("reader", user=campus.user, project=campus.project)
    later(30)
    campus.enter()
    assert campus.accepted() == [True] * 3


def test_a_group_that_does_not_last_lets_no_new_grant_revive_a_token(cloud):
    campus = Campus(cloud)
    user = cloud.admin.update("user", campus.enter().body["user"], password=PASSWORD)
    grant = cloud.admin.grant("reader", user=user, project=campus.project)
    federated, by_password = campus.at_work(), cloud.login(user, project=campus.project)
    cloud.admin.delete(grant)
    cloud.admin.put(grant)
    assert cloud.admin.accepts(federated) and not cloud.admin.accepts(by_password)
