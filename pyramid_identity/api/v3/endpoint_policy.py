"""OS-ENDPOINT-POLICY: the policy of each endpoint."""

from pyramid_identity.api.acls.resource import Cloud
from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.v3 import V3
from pyramid_identity.api.v3.catalog import ENDPOINTS
from pyramid_identity.api.v3.collection.routes import in_path
from pyramid_identity.api.v3.policies import POLICIES
from pyramid_identity.core.catalog import endpoint_policy
from pyramid_identity.core.storage import records
from pyramid_identity.model.catalog import Endpoint, Policy
from pyramid_identity.model.endpoint_links import PolicyAssociation

EXTENSION = "OS-ENDPOINT-POLICY"
OF_POLICY = f"/policies/{{policy_id}}/{EXTENSION}"
ASSOCIATIONS = {
    "/endpoints/{endpoint_id}": "endpoint",
    "/services/{service_id}": "service",
    "/services/{service_id}/regions/{region_id:.+}": "region_and_service",
}


def check_association(request: Request) -> None:
    endpoint_policy.need(request.unit, PolicyAssociation.of(**request.matchdict))


def associate(request: Request) -> None:
    records.put(request.unit, PolicyAssociation.of(**request.matchdict))


def dissociate(request: Request) -> None:
    endpoint_policy.dissociate(request.unit, PolicyAssociation.of(**request.matchdict))


for _path, _holder in ASSOCIATIONS.items():
    _route = V3.route(OF_POLICY + _path, Cloud, f"{EXTENSION}/{_holder}_policy_association")
    _route.on("GET", rule=f"check_policy_association_for_{_holder}", status=204)(check_association)
    _route.on("PUT", rule=f"create_policy_association_for_{_holder}")(associate)
    _route.on("DELETE", rule=f"delete_policy_association_for_{_holder}")(dissociate)


@V3.route(f"{OF_POLICY}/endpoints", Cloud, f"{EXTENSION}/policy_endpoints").on(
    "GET", rule="list_endpoints_for_policy", **ENDPOINTS.listed
)
def list_endpoints_of_policy(request: Request) -> Member:
    return ENDPOINTS.answer_among(request, endpoint_policy.endpoint_ids(request.unit, in_path(request, Policy)))


@V3.route(f"/endpoints/{{endpoint_id}}/{EXTENSION}/policy", Cloud, f"{EXTENSION}/endpoint_policy").on(
    "GET", rule="get_policy_for_endpoint", answer=POLICIES.one
)
def show_policy_of_endpoint(request: Request) -> Member:
    return POLICIES.answer(request, endpoint_policy.policy_of(request.unit, in_path(request, Endpoint)))
