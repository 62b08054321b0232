"""One record of every kind, a token for every kind of caller, and a good request for every operation."""

import re

from pyramid_identity.features.oauth1.records import AccessToken, RequestToken
from tests.access.callers import PERSONAS
from tests.access.examples import bodies, new_application
from tests.support import federated


class World:
    def __init__(self, cloud, store):
        self.admin, self.ids = cloud.admin, {"value": "blue", "group": "identity", "option": "list_limit"}
        self._directory()
        self._callers(cloud)
        self._grants()
        self._catalog()
        self._limits()
        self._delegations(store)
        self._federation()
        self._v2()
        self.bodies = bodies(self.ids)

    def _create(self, path, body, client=None):
        """Create a record, and keep its id under the name that paths have for it."""
        ((kind, record),) = (client or self.admin).post(path, body).json.items()
        self.ids[f"{kind}_id"] = record["id"]
        return record

    def _put(self, path):
        self.admin.put(path.format(**self.ids))

    def _directory(self):
        create = self.admin.create
        # The domain is the default one, since v2.0 knows no other.
        self.domain, self.foreign_domain = {"id": "default"}, create("domain")
        self.project = create("project", domain_id=self.domain["id"], tags=["blue"])
        self.foreign_project = create("project", domain_id=self.foreign_domain["id"])
        self.user, self.group = (create(kind, domain_id=self.domain["id"]) for kind in ("user", "group"))
        self.ids |= {f"{kind}_id": getattr(self, kind)["id"] for kind in ("domain", "project", "user", "group")}
        self.admin.grant("member", group=self.group, project=self.project)
        self._put("/v3/groups/{group_id}/users/{user_id}")
        self.ids["role_id"] = self.ids["implied_role_id"] = self.admin.named("role", "member")["id"]
        self.admin.put("/v3/domains/default/config", bodies(self.ids)["/v3/domains/{domain_id}/config"])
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
        self.ids["trustee_id"] = self.callers["trustee"].body["user"]["id"]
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
        self._create("/v3/services", bodies(self.ids)["/v3/services"])
        for path in ("/v3/endpoints", "/v3/policies", "/v3/OS-EP-FILTER/endpoint_groups"):
            self._create(path, bodies(self.ids)[path])
        self._put("/v3/OS-EP-FILTER/projects/{project_id}/endpoints/{endpoint_id}")
        self._put("/v3/OS-EP-FILTER/endpoint_groups/{endpoint_group_id}/projects/{project_id}")
        for place in ("endpoints/{endpoint_id}", "services/{service_id}", "services/{service_id}/regions/{region_id}"):
            self._put(f"/v3/policies/{{policy_id}}/OS-ENDPOINT-POLICY/{place}")

    def _limits(self):
        for plural in ("registered_limits", "limits"):
            (limit,) = bodies(self.ids)[f"/v3/{plural}"][plural]
            # A registered limit that is in use cannot be deleted, so the paths name the last and unused one.
            names = ("disks", "cores", "spare") if plural == "registered_limits" else ("cores",)
            made = self.admin.post(f"/v3/{plural}", {plural: [limit | {"resource_name": name} for name in names]})
            self.ids[f"{plural[:-1]}_id"] = made.json[plural][-1]["id"]

    def _delegations(self, store):
        oneself, ids = self.callers["oneself"], self.ids
        self._create("/v3/OS-OAUTH1/consumers", {"consumer": {}})
        for path in ("/v3/credentials", "/v3/OS-TRUST/trusts"):
            self._create(path, bodies(self.ids)[path], oneself)
        own = f"/v3/users/{self.user['id']}"
        key = oneself.post(f"{own}/credentials/OS-EC2", {"tenant_id": ids["project_id"]}).json
        ids["access"] = key["credential"]["access"]
        # An access rule can be deleted only once its credential is gone.
        rule = {"service": "compute", "method": "GET", "path": "/servers"}
        made = self._create(f"{own}/application_credentials", new_application("first", access_rules=[rule]), oneself)
        oneself.delete(f"{own}/application_credentials/{made['id']}")
        ids["access_rule_id"] = made["access_rules"][0]["id"]
        self._create(f"{own}/application_credentials", new_application("second"), oneself)
        oauth = {"consumer_id": ids["consumer_id"], "project_id": ids["project_id"], "sealed_secret": ""}
        asked = RequestToken(**oauth)
        given = AccessToken(**oauth, authorizing_user_id=ids["user_id"], role_ids=[ids["role_id"]])
        with store.identity.transaction() as unit:
            unit.insert(asked)
            unit.insert(given)
        ids |= {"request_token_id": asked.id, "access_token_id": given.id}

    def _federation(self):
        self.ids |= {"idp_id": "idp", "mapping_id": "idp", "protocol_id": "openid", "service_provider_id": "partner"}
        federated.register(self.admin, "idp", domain_id=self.domain["id"])
        path = f"{federated.BASE}/service_providers/{{service_provider_id}}"
        self.admin.put(path.format(**self.ids), bodies(self.ids)[path])

    def _v2(self):
        ids, get = self.ids, self.admin.get
        get("/v2.0/certificates/ca")  # the first request makes it
        get("/v3/OS-FEDERATION/sp/metadata")  # and this key too
        self.tenant_group = self.admin.create("group", tenantId=ids["project_id"])
        self._put(f"/v3/groups/{self.tenant_group['id']}/users/{{user_id}}")
        ids |= {"tenant_id": ids["project_id"], "token_id": self.callers["oneself"].token, "alias": "OS-EC2"}
        ids["type_and_id"] = f"certCredentials:{ids['credential_id']}"
        role_refs = get(f"/v2.0/users/{self.grantees['user']['id']}/roleRefs").json["roleRefs"]
        (ids["role_ref_id"],) = [each["id"] for each in role_refs if "tenantId" in each]
        (ids["base_url_id"],) = [
            each["id"] for each in get(f"/v2.0/tenants/{ids['tenant_id']}/baseURLRefs").json["baseURLRefs"]
        ]
        (ids["other_base_url_id"],) = {each["id"] for each in get("/v2.0/baseURLs").json["baseURLs"]} - {
            ids["base_url_id"]
        }

    def ids_for(self, method, path):
        """The values of a path's variables."""
        ids = dict(self.ids)
        if re.search(r"(user|group)_id}(/OS-KSADM)?/role", path):
            ids |= {f"{kind}_id": actor["id"] for kind, actor in self.grantees.items()}
        if path in ("/v3/roles/{role_id}", "/v2.0/OS-KSADM/roles/{role_id}") or (method == "PUT" and "KSADM" in path):
            ids["role_id"] = ids["prior_role_id"]
        elif "OS-EC2" in path:
            ids["credential_id"] = ids["access"]
        elif "{tenant_id}/groups" in path:
            ids["group_id"] = self.tenant_group["id"]
        elif "security_compliance" in path:
            ids["option"] = "password_regex"
        elif (method, path) == ("PUT", "/v3/regions/{region_id}"):
            ids["region_id"] = "new"
        elif method == "PUT" and path.startswith(federated.BASE):
            ids[re.findall(r"{(\w+)}", path)[-1]] = "new"
        return {name: ids[name] for name in re.findall(r"{(\w+)}", path)}
