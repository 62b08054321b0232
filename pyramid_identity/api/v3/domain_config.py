"""A domain's configuration, by which it gets a directory."""

from pyramid_identity.api import schemas
from pyramid_identity.api.request import Request
from pyramid_identity.api.v3 import V3
from pyramid_identity.core.tenancy import domain_configs
from pyramid_identity.core.tenancy.domain_configs import COMPLIANCE
from pyramid_identity.model.record import Json

BODY = schemas.wrapped("config", schemas.obj({}, unknown="keep"))
CONFIG = "/domains/{domain_id}/config"


def show_defaults(request: Request) -> Json:
    return {"config": domain_configs.defaults(**request.matchdict)}


def show_compliance(request: Request) -> Json:
    return {"config": domain_configs.compliance(request.unit, **request.matchdict)}


def show(request: Request) -> Json:
    return {"config": domain_configs.show(request.unit, **request.matchdict)}


def put(request: Request) -> object:
    is_new = domain_configs.put(request.unit, request.matchdict["domain_id"], request.validated["config"])
    return V3.write(request, _whole(request), 201 if is_new else 200)


def update(request: Request) -> Json:
    domain_configs.update(request.unit, changes=request.validated["config"], **request.matchdict)
    return _whole(request)


def delete(request: Request) -> None:
    domain_configs.delete(request.unit, **request.matchdict)


def _whole(request: Request) -> Json:
    return {"config": domain_configs.shown(request.unit, request.matchdict["domain_id"])}


# Routes match in order, so those with a fixed word come before those with a name in its place.
for _part, _suffix in (("", ""), ("/{group}", "_group"), ("/{group}/{option}", "_option")):
    V3.route(f"/domains/config{_part}/default", f"domain_config_default{_suffix}").on("GET")(show_defaults)
for _part in ("", "/{option}"):
    V3.route(f"{CONFIG}/{COMPLIANCE}{_part}").on("GET")(show_compliance)
for _part, _suffix in (("", ""), ("/{group}", "_group"), ("/{group}/{option}", "_option")):
    _route = V3.route(CONFIG + _part, f"domain_config{_suffix}")
    _route.on("GET")(show)
    _route.on("PATCH", body=BODY)(update)
    _route.on("DELETE")(delete)
    if not _part:
        _route.on("PUT", body=BODY, status=201)(put)
