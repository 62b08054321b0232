"""HTTP. A request goes: route, traversal to a resource, its ACL, a schema, one core call, a rendering."""

from pyramid.config import Configurator
from pyramid.events import ApplicationCreated, NewRequest
from pyramid.tweens import INGRESS

from pyramid_identity.api import replays
from pyramid_identity.api.acls import admin_scope
from pyramid_identity.api.acls.resource import Resource, Traverser
from pyramid_identity.api.http import bodies, callers, envelope, errors
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import mounting, routes
from pyramid_identity.model import waiting
from pyramid_identity.model.waiting import Wait


def includeme(config: Configurator) -> None:
    config.add_settings(
        {
            "tm.manager_hook": "pyramid_tm.explicit_manager",
            "tm.annotate_user": False,
            "tm.activate_hook": _may_write,
            "retry.activate_hook": lambda request: bodies.attempts(request) if _may_write(request) else 1,
        }
    )
    config.include("pyramid_tm")
    config.include("pyramid_retry")
    config.set_request_factory(Request)
    config.registry.token_policy = callers.TokenPolicy()
    config.set_security_policy(config.registry.token_policy)
    config.set_default_permission(callers.Permission.UNDECLARED)
    config.add_subscriber(envelope.open_request, NewRequest)
    config.add_subscriber(_extend_requests_once, ApplicationCreated)
    config.add_subscriber(lambda event: replays.install(event.app), ApplicationCreated)
    config.include(errors)
    config.set_root_factory(Resource)
    config.add_traverser(Traverser, Resource)
    config.registry.admin_scope = admin_scope.of(config.registry.identity.settings)
    config.registry.holder_checks = []  # each raises `Unauthorized` if a request may not use a token
    config.registry.caller_without_token = None  # a function by which a feature knows a caller all the same
    config.include(mounting)
    for part in (".v3", ".versions", ".monitoring", ".openapi"):
        config.include(part)
    config.add_tween(f"{__name__}.http.cors.allowing_origins", under=INGRESS, over="pyramid_tm.tm_tween_factory")


def _may_write(request: Request) -> bool:
    return request.method not in routes.SAFE_METHODS and waiting.is_allowed(Wait.ANYTHING)


def _extend_requests_once(event: ApplicationCreated) -> None:
    """Pyramid would build a new class for each request, to hold the properties that add-ons give it."""
    router = event.app
    members = {**router.request_extensions.methods, **router.request_extensions.descriptors}
    router.request_factory = type("Request", (router.request_factory,), members)
    router.request_extensions = None
