"""A cloud that takes certificates, with a user who has one."""

from tests.certificates.pki import AUTHORITY, ISSUER, OAUTH2_RULES, PROVIDER, TOKENLESS_RULES
from tests.support.client import unique
from tests.support.federated import BASE, register

ON = {
    "identity.certificates.trusted_proxies": "127.0.0.1",
    "identity.certificates.header": "ClientCertificate",
    "identity.certificates.tokenless_issuers": ISSUER,
}


class Scene:
    def __init__(self, admin):
        self.admin, self.project, self.group = admin, admin.create("project"), admin.create("group")
        self.scope = {"X-Project-Id": self.project["id"]}
        admin.put(f"{BASE}/mappings/oauth2_mapping", {"mapping": {"rules": OAUTH2_RULES}})
        register(admin, PROVIDER, TOKENLESS_RULES, "x509")
        self.user = self.add_user("member")
        self.holder = AUTHORITY.issue_to(self.user)
        self.guest = AUTHORITY.issue(f"CN=robot,OU={self.group['name']}")

    def add_user(self, role):
        user = self.admin.create("user", email=f"{unique('a')}@example.org", default_project_id=self.project["id"])
        self.admin.grant(role, user=user, project=self.project)
        return user
