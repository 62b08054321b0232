"""A domain's configuration, by which it gets a directory."""

from pyramid_identity.api.acls.resource import Cloud, ReadByUsers
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.v3 import V3
from pyramid_identity.core.directories import domain_configs
from pyramid_identity.core.directories.domain_configs import COMPLIANCE
from pyramid_identity.model.record import Json

BODY = schemas.wrapped("config", schemas.obj({}, unknown="keep"))
CONFIG = "/domains/{domain_id}/config"
# Which options exist, and their types, is up to the installed drivers.
GROUPS, OPTION = {"config": {str: {str: object}}}, {"config": {str: object}}
RULE = {"password_regex?": str | None, "password_regex_description?": str | None}


def show_default_config(request: Request) -> Json:
    return {"config": domain_configs.defaults(**request.matchdict)}


def show_compliance(request: Request) -> Json:
    return {"config": domain_configs.compliance(request.unit, **request.matchdict)}


def show_config(request: Request) -> Json:
    return {"config": domain_configs.show(request.unit, **request.matchdict)}


def replace_config(request: Request) -> object:
    is_new = domain_configs.put(
        request.unit, request.core.directories, request.matchdict["domain_id"], request.validated["config"]
    )
    return V3.write(request, _whole(request), 201 if is_new else 200)


def update_config(request: Request) -> Json:
    domain_configs.update(
        request.unit, request.core.directories, changes=request.validated["config"], **request.matchdict
    )
    return _whole(request)


def delete_config(request: Request) -> None:
    domain_configs.delete(request.unit, **request.matchdict)


def _whole(request: Request) -> Json:
    return {"config": domain_configs.shown(request.unit, request.matchdict["domain_id"])}


for _part, _shown in (("", {COMPLIANCE: RULE}), ("/{option}", RULE)):
    _route = V3.route(f"{CONFIG}/{COMPLIANCE}{_part}", ReadByUsers)
    _route.on("GET", rule="get_security_compliance_domain_config", answer={"config": _shown})(show_compliance)
for _part, _suffix, _answer in (
    ("", "", GROUPS),
    ("/{group}", "_group", GROUPS),
    ("/{group}/{option}", "_option", OPTION),
):
    _defaults = V3.route(f"/domains/config{_part}/default", Cloud, f"domain_config_default{_suffix}")
    _defaults.on("GET", rule="get_domain_config_default", answer=_answer)(show_default_config)
    _route = V3.route(CONFIG + _part, Cloud, f"domain_config{_suffix}")
    _route.on("GET", rule="get_domain_config", answer=_answer)(show_config)
    _route.on("PATCH", rule="update_domain_config", body=BODY, answer=GROUPS)(update_config)
    _route.on("DELETE", rule="delete_domain_config")(delete_config)
    if not _part:
        _route.on(
            "PUT", rule="create_domain_config", body=BODY, status=201, answer=GROUPS, other_answers={200: GROUPS}
        )(replace_config)
