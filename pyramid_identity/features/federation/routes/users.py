"""`federated` on users, and the filters by it."""

from itertools import groupby

from pyramid.config import Configurator

from pyramid_identity.api.acls.resource import Cloud
from pyramid_identity.api.http.callers import Permission
from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.features.federation import links
from pyramid_identity.features.federation.links import Subject


def includeme(config: Configurator) -> None:
    config.registry.user_additions.append(_set_and_show)
    config.registry.user_filters.append(_linked_ids)


def _set_and_show(request: Request, user: Member) -> None:
    """As in Keystone, an empty list changes nothing. Whoever may change the user may send back what it was shown."""
    held = links.subjects(request.unit, user["id"])
    if given := request.validated.get("user", {}).get("federated"):
        wanted = {Subject(each["idp_id"], **protocol) for each in given for protocol in each["protocols"]}
        if wanted != held:
            request.require(Permission.UPDATE, Cloud(request))
            links.replace(request.unit, user["id"], held := wanted)
    if held:
        user["federated"] = [
            {"idp_id": id, "protocols": [{"protocol_id": one.protocol_id, "unique_id": one.unique_id} for one in own]}
            for id, own in groupby(sorted(held), lambda subject: subject.idp_id)
        ]


def _linked_ids(request: Request) -> set[str] | None:
    where = {name: request.query[name] for name in ("unique_id", "idp_id", "protocol_id") if name in request.query}
    return {link.user_id for link in links.current(request.unit, **where)} if where else None
