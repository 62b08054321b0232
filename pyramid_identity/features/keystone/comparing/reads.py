"""What is read on both services."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from urllib.parse import quote


class Read(NamedTuple):
    path: str  # below /v3
    key: str  # of the list or object in its answer
    for_each: Sequence["Read"] = ()  # made for each entry of the list, with its id for `{}`
    is_slow: bool = False  # a large cloud has one for each of very many records
    may_be_missing: bool = False
    id: str = ""  # of the entry that it is made for

    def of(self, id: str) -> "Read":
        return self._replace(path=self.path.format(quote(id, safe="")), id=id)

    def following(self, ids: Iterable[str], quick: bool) -> Iterator["Read"]:
        wanted = [read for read in self.for_each if not (quick and read.is_slow)]
        return (read.of(id) for id in ids for read in wanted)


TOKEN = Read("/auth/tokens", "token")
MEMBERS = Read("/groups/{}/users", "users")
GROUPS_OF_A_USER = Read("/users/{}/groups", "groups", is_slow=True)
_OF_A_USER = (
    GROUPS_OF_A_USER,
    Read("/users/{}/application_credentials", "application_credentials", is_slow=True),
    Read("/users/{}/OS-OAUTH1/access_tokens", "access_tokens", is_slow=True),
)
# A Keystone that has directories lists users and groups only by domain.
_OF_A_DOMAIN = (
    Read("/users?domain_id={}", "users", _OF_A_USER),
    Read("/groups?domain_id={}", "groups", [MEMBERS]),
    Read("/roles?domain_id={}", "roles"),
    Read("/domains/{}/config", "config", may_be_missing=True),
)
_OF_A_PROVIDER = [Read("/OS-FEDERATION/identity_providers/{}/protocols", "protocols")]
_OF_AN_ENDPOINT_GROUP = [Read("/OS-EP-FILTER/endpoint_groups/{}/projects", "projects")]
FIRST = (
    TOKEN,
    Read("/auth/projects", "projects"),
    Read("/auth/domains", "domains"),
    Read("/domains", "domains", _OF_A_DOMAIN),
    Read("/projects", "projects"),
    Read("/roles", "roles"),
    Read("/role_inferences", "role_inferences"),
    Read("/role_assignments", "role_assignments"),
    Read("/credentials", "credentials"),
    Read("/regions", "regions"),
    Read("/services", "services"),
    Read("/endpoints", "endpoints", [Read("/OS-EP-FILTER/endpoints/{}/projects", "projects")]),
    Read("/OS-EP-FILTER/endpoint_groups", "endpoint_groups", _OF_AN_ENDPOINT_GROUP),
    Read("/policies", "policies", [Read("/policies/{}/OS-ENDPOINT-POLICY/endpoints", "endpoints")]),
    Read("/registered_limits", "registered_limits"),
    Read("/limits", "limits"),
    Read("/OS-TRUST/trusts", "trusts", [Read("/OS-TRUST/trusts/{}/roles", "roles", is_slow=True)]),
    Read("/OS-OAUTH1/consumers", "consumers"),
    Read("/OS-FEDERATION/identity_providers", "identity_providers", _OF_A_PROVIDER),
    Read("/OS-FEDERATION/mappings", "mappings"),
    Read("/OS-FEDERATION/service_providers", "service_providers"),
)
