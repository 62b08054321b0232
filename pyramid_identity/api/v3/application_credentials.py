"""Application credentials, and their access rules."""

from pyramid_identity.api.acls.delegations import AccessRules, ApplicationCredentialResource, ApplicationCredentials
from pyramid_identity.api.http.formats import Member, link, timestamp
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import SELF, Titled
from pyramid_identity.api.v3 import V3, delegating, lists
from pyramid_identity.api.v3.roles import ROLES
from pyramid_identity.api.v3.token_body import ACCESS_RULE, render_access_rule
from pyramid_identity.core.delegation import access_rules, application_credentials
from pyramid_identity.model.delegations import AccessRule, ApplicationCredential
from pyramid_identity.model.record import Json

MOST_ACCESS_RULES = 1000

CALL = {
    "service": schemas.text(1, 64),
    "method": schemas.text(most=16, choices=("DELETE", "GET", "HEAD", "PATCH", "POST", "PUT")),
    "path": schemas.text(1, 225, pattern=("^/", "must begin with /")),
}


def _check_rule(rule: Json) -> str | None:
    return None if "id" in rule or rule.keys() >= CALL.keys() else "needs an id, or a service, a method and a path"


NEW_CREDENTIAL = schemas.obj(
    {
        "name": schemas.name(),
        "description": schemas.description(),
        "secret": schemas.password(null=True),
        "project_id": schemas.optional_key(),
        "roles": delegating.ROLE_REFERENCES,
        "expires_at": delegating.EXPIRY,
        "unrestricted": schemas.boolean(null=True),
        "access_rules": schemas.array(
            schemas.obj({"id": schemas.key(), **CALL}, check=_check_rule), most=MOST_ACCESS_RULES, null=True
        ),
    },
    ["name"],
    # A misspelt limit must not give a credential without it.
    unknown="refuse",
    ignored=("user_id", "user", "system", "links"),
    unless_blank=["id"],
)
CREDENTIAL_FILTERS = lists.Filters(ApplicationCredential, {"name": schemas.name()})
RULE_FILTERS = lists.Filters(AccessRule, CALL)

credentials = V3.route("/users/{user_id}/application_credentials", ApplicationCredentials, "application_credentials")
credential = V3.route(
    "/users/{user_id}/application_credentials/{application_credential_id}",
    ApplicationCredentialResource,
    "application_credential",
)
rules = V3.route("/users/{user_id}/access_rules", AccessRules, "access_rules")
rule = V3.route("/users/{user_id}/access_rules/{access_rule_id}", AccessRules, "access_rule")


CREDENTIAL = Titled(
    "ApplicationCredential",
    {
        **dict.fromkeys(("id", "name", "user_id"), str),
        **dict.fromkeys(("description", "project_id", "expires_at"), str | None),
        "system": None,
        "unrestricted": bool,
        "roles": [{name: shape for name, shape in ROLES.shape.shape.items() if name != "links"}],
        "access_rules?": [ACCESS_RULE],
        "links": SELF,
    },
)
RULE = Titled("AccessRule", {**ACCESS_RULE, "links": SELF})


def _render(request: Request, record: ApplicationCredential) -> Member:
    unit = request.unit
    roles = delegating.render_roles(request, record.role_ids)
    member = {
        "id": record.id,
        "name": record.name,
        "description": record.description,
        "user_id": record.user_id,
        "project_id": record.project_id,
        "system": None,
        # Clients expect this one time without its Z.
        "expires_at": (timestamp(record.expires_at) or "").removesuffix("Z") or None,
        "unrestricted": record.unrestricted,
        "roles": [{name: value for name, value in role.items() if name != "links"} for role in roles],
        "links": {"self": link(request, "v3", "users", record.user_id, "application_credentials", record.id)},
    }
    if record.access_rule_ids:
        limits = unit.by_id(AccessRule, record.access_rule_ids)
        return member | {
            "access_rules": [render_access_rule(limits[id]) for id in record.access_rule_ids if id in limits]
        }
    return member


def _render_rule(request: Request, record: AccessRule) -> Member:
    own = link(request, "v3", "users", record.user_id, "access_rules", record.id)
    return render_access_rule(record) | {"links": {"self": own}}


@credentials.on(
    "GET",
    rule="list_application_credentials",
    query=CREDENTIAL_FILTERS.schema,
    answer=lists.of("application_credentials", CREDENTIAL),
)
def list_application_credentials(request: Request) -> Member:
    return delegating.answer_owned(request, ApplicationCredential, CREDENTIAL_FILTERS, _render)


@credentials.on(
    "POST",
    rule="create_application_credential",
    body=schemas.wrapped("application_credential", NEW_CREDENTIAL),
    answer={"application_credential": {**CREDENTIAL.shape, "secret": str}},
)
def create_application_credential(request: Request) -> Member:
    maker, attributes = request.caller.token.authorization, request.validated["application_credential"]
    record, secret = application_credentials.create(request.unit, request.core.hasher, maker, attributes)
    return {"application_credential": _render(request, record) | {"secret": secret}}


@credential.on("GET", rule="get_application_credential", answer={"application_credential": CREDENTIAL})
def show_application_credential(request: Request) -> Member:
    path = request.matchdict
    record = application_credentials.need(request.unit, path["user_id"], path["application_credential_id"])
    return {"application_credential": _render(request, record)}


@credential.on("DELETE", rule="delete_application_credential")
def delete_application_credential(request: Request) -> None:
    path = request.matchdict
    application_credentials.delete(request.unit, path["user_id"], path["application_credential_id"])


@rules.on("GET", rule="list_access_rules", query=RULE_FILTERS.schema, answer=lists.of("access_rules", RULE))
def list_access_rules(request: Request) -> Member:
    return delegating.answer_owned(request, AccessRule, RULE_FILTERS, _render_rule)


@rule.on("GET", rule="get_access_rule", answer={"access_rule": RULE})
def show_access_rule(request: Request) -> Member:
    record = access_rules.need(request.unit, request.matchdict["user_id"], request.matchdict["access_rule_id"])
    return {"access_rule": _render_rule(request, record)}


@rule.on("DELETE", rule="delete_access_rule")
def delete_access_rule(request: Request) -> None:
    access_rules.delete(request.unit, request.matchdict["user_id"], request.matchdict["access_rule_id"])
