"""One record of every kind, a token for every kind of caller, and a good request for every operation."""

import json
import re

from pyramid_identity.model.delegations import AccessToken, RequestToken
from tests.access.callers import PERSONAS
from tests.support.client import PASSWORD, login_body


class World:
    def __init__(self, cloud, store):
        self.admin, self.ids = cloud.admin, {"value": "blue"}
        self._directory()
        self._callers(cloud)
        self._grants()
        self._catalog()
        self._delegations(store)

    def _create(self, path, body, client=None):
        """Create a record, and keep its id under the name that paths have for it."""
        ((kind, record),) = (client or self.admin).post(path, body).json.items()
        self.ids[f"{kind}_id"] = record["id"]
        return record

    def _put(self, path):
        self.admin.put(path.format(**self.ids))

    def _directory(self):
        create = self.admin.create
        self.domain, self.foreign_domain = create("domain"), create("domain")
        self.project = create("project", domain_id=self.domain["id"], tags=["blue"])
        self.foreign_project = create("project", domain_id=self.foreign_domain["id"])
        self.user, self.group = (create(kind, domain_id=self.domain["id"]) for kind in ("user", "group"))
        self.ids |= {f"{kind}_id": getattr(self, kind)["id"] for kind in ("domain", "project", "user", "group")}
        self.admin.grant("member", group=self.group, project=self.project)
        self._put("/v3/groups/{group_id}/users/{user_id}")
        self.ids["role_id"] = self.ids["implied_role_id"] = self.admin.named("role", "member")["id"]
        self.ids["prior_role_id"] = create("role")["id"]
        self._put("/v3/roles/{prior_role_id}/implies/{implied_role_id}")

    def _callers(self, cloud):
        create = self.admin.create
        admin_project = self.admin.body["project"] | {"domain_id": "default"}
        places = {
            "project": {"project": self.project},
            "domain": {"domain": self.domain},
            "system": {},
            "foreign project": {"project": self.foreign_project},
            "foreign domain": {"domain": self.foreign_domain},
            "sibling": {"project": create("project", domain_id=self.domain["id"])},
            "admin project": {"project": admin_project},
        }
        self.callers = {
            "stranger": cloud.anonymous,
            "unscoped": cloud.login(create("user", domain_id=self.domain["id"])),
            "trustee": cloud.login(create("user", domain_id=self.domain["id"])),
            "oneself": cloud.login(self.user, project=self.project),
            "service": cloud.persona("service", project=create("project")),
        }
        for name in (*PERSONAS, "sibling admin", "admin project admin", "admin project member"):
            place, _, role = name.rpartition(" ")
            self.callers[name] = cloud.persona(role, **places[place])

    def _grants(self):
        """The paths of grants have actors of their own, since a grant on the system puts one out of reach."""
        self.grantees = {kind: self.admin.create(kind, domain_id=self.domain["id"]) for kind in ("user", "group")}
        for kind, actor in self.grantees.items():
            grant = f"{kind}s/{actor['id']}/roles/{{role_id}}"
            self._put(f"/v3/system/{grant}")
            for place in ("projects/{project_id}", "domains/{domain_id}"):
                self._put(f"/v3/{place}/{grant}")
                self._put(f"/v3/OS-INHERIT/{place}/{grant}/inherited_to_projects")

    def _catalog(self):
        self.ids["region_id"] = self.admin.create("region")["id"]
        self._create("/v3/services", self.bodies("/v3/services"))
        for path in ("/v3/endpoints", "/v3/policies", "/v3/OS-EP-FILTER/endpoint_groups"):
            self._create(path, self.bodies(path))
        self._put("/v3/OS-EP-FILTER/projects/{project_id}/endpoints/{endpoint_id}")
        self._put("/v3/OS-EP-FILTER/endpoint_groups/{endpoint_group_id}/projects/{project_id}")
        for place in ("endpoints/{endpoint_id}", "services/{service_id}", "services/{service_id}/regions/{region_id}"):
            self._put(f"/v3/policies/{{policy_id}}/OS-ENDPOINT-POLICY/{place}")

    def _delegations(self, store):
        oneself, ids = self.callers["oneself"], self.ids
        self._create("/v3/OS-OAUTH1/consumers", {"consumer": {}})
        for path in ("/v3/credentials", "/v3/OS-TRUST/trusts"):
            self._create(path, self.bodies(path), oneself)
        own = f"/v3/users/{self.user['id']}"
        self.access_key = oneself.post(f"{own}/credentials/OS-EC2", {"tenant_id": ids["project_id"]}).json
        # An access rule can be deleted only once its credential is gone.
        rule = {"service": "compute", "method": "GET", "path": "/servers"}
        made = self._create(f"{own}/application_credentials", _application("first", access_rules=[rule]), oneself)
        oneself.delete(f"{own}/application_credentials/{made['id']}")
        ids["access_rule_id"] = made["access_rules"][0]["id"]
        self._create(f"{own}/application_credentials", _application("second"), oneself)
        oauth = {"consumer_id": ids["consumer_id"], "project_id": ids["project_id"], "sealed_secret": ""}
        asked = RequestToken(**oauth)
        given = AccessToken(**oauth, authorizing_user_id=ids["user_id"], role_ids=[ids["role_id"]])
        with store.identity.transaction() as unit:
            unit.insert(asked)
            unit.insert(given)
        ids |= {"request_token_id": asked.id, "access_token_id": given.id}

    def ids_for(self, method, path):
        """The values of a path's variables."""
        ids = dict(self.ids)
        if re.search(r"(user|group)_id}/roles", path):
            ids |= {f"{kind}_id": actor["id"] for kind, actor in self.grantees.items()}
        elif "OS-EC2" in path:
            ids["credential_id"] = self.access_key["credential"]["access"]
        elif path == "/v3/roles/{role_id}":
            ids["role_id"] = ids["prior_role_id"]
        elif (method, path) == ("PUT", "/v3/regions/{region_id}"):
            ids["region_id"] = "new"
        return {name: ids[name] for name in re.findall(r"{(\w+)}", path)}

    def body_for(self, method, path):
        body = self.bodies(path)
        if method == "PATCH" and body is None:
            body = {re.findall(r"{(\w+)_id}", path)[-1]: {"description": "changed"}}
        return json.dumps(body).encode() if body is not None else b""

    def bodies(self, path):
        id = self.ids.get
        here = {"name": "new", "domain_id": id("domain_id")}
        signed = {"credentials": {"access": "unknown", "signature": "", "token": ""}}
        return {
            "/v3/auth/tokens": login_body({"password": {"user": {"id": id("user_id"), "password": PASSWORD}}}),
            "/v3/domains": {"domain": {"name": "new"}},
            "/v3/projects": {"project": here},
            "/v3/projects/{project_id}/tags": {"tags": ["green"]},
            "/v3/users": {"user": here},
            "/v3/users/{user_id}/password": {"user": {"original_password": PASSWORD, "password": "another-one-7"}},
            "/v3/groups": {"group": here},
            "/v3/roles": {"role": {"name": "new"}},
            "/v3/regions": {"region": {}},
            "/v3/regions/{region_id}": {"region": {"description": "changed"}},
            "/v3/services": {"service": {"type": "compute"}},
            "/v3/endpoints": {"endpoint": {"service_id": id("service_id"), "interface": "public", "url": "http://a"}},
            "/v3/policies": {"policy": {"type": "text/plain", "blob": "rules"}},
            "/v3/OS-EP-FILTER/endpoint_groups": {"endpoint_group": {"name": "new", "filters": {"interface": "admin"}}},
            "/v3/credentials": {"credential": {"user_id": id("user_id"), "type": "cert", "blob": "secret"}},
            "/v3/users/{user_id}/credentials/OS-EC2": {"tenant_id": id("project_id")},
            "/v3/users/{user_id}/application_credentials": _application("new"),
            "/v3/ec2tokens": signed,
            "/v3/s3tokens": signed,
            "/v3/OS-OAUTH1/consumers": {"consumer": {}},
            "/v3/OS-OAUTH1/authorize/{request_token_id}": {"roles": [{"id": id("role_id")}]},
            "/v3/OS-TRUST/trusts": {
                "trust": {
                    "trustor_user_id": id("user_id"),
                    "trustee_user_id": self.callers["trustee"].body["user"]["id"],
                    "project_id": id("project_id"),
                    "roles": [{"id": id("role_id")}],
                    "impersonation": False,
                }
            },
        }.get(path)


def _application(name, **attributes):
    return {"application_credential": {"name": name, **attributes}}


# The other requests succeed for all who are admitted. These may still fail, for the reason given.
MAY_FAIL = {
    ("GET", "/v3/auth/catalog"): "an unscoped token has none",
    ("DELETE", "/v3/domains/{domain_id}"): "it is enabled",
    ("POST", "/v3/ec2tokens"): "nothing is signed",
    ("POST", "/v3/s3tokens"): "nothing is signed",
    ("POST", "/v3/OS-OAUTH1/request_token"): "nothing is signed",
    ("POST", "/v3/OS-OAUTH1/access_token"): "nothing is signed",
    ("POST", "/v3/OS-OAUTH2/token"): "it names no client",
    ("PUT", "/v3/OS-OAUTH1/authorize/{request_token_id}"): "the caller may lack the role",
}
