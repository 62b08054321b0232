"""The resource tree. Access is decided here alone, by the `__acl__` of the resource that a route leads to."""

import importlib
import pkgutil
import re
from collections.abc import Callable
from typing import Any

from pyramid.config import Configurator

from pyramid_identity.api.request import Request
from pyramid_identity.api.tree.resource import TREE, Resource

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")


def includeme(config: Configurator) -> None:
    config.set_root_factory(Resource)
    config.add_traverser(Traverser, Resource)


def factory(path: str) -> Callable[[Request], Resource]:
    """The root for a route, which knows the way down. A segment with no resource of its own shares its parent's."""
    segments = re.sub(r":[^}]*", "", path).split("/")
    steps = [(segments[end - 1], TREE.get("/".join(segments[:end]))) for end in range(2, len(segments) + 1)]
    way = [(segment, cls) for segment, cls in steps if cls]

    def root(request: Request) -> Resource:
        resource = Resource(request)
        resource.way = way
        return resource

    return root


class Traverser:
    """Follows the route's pattern, not the path's text, where `..`, `@@x` and X-Vhm-Root would mean something."""

    def __init__(self, root: Resource) -> None:
        self.root = root

    def __call__(self, request: Request) -> dict[str, Any]:
        context = root = self.root
        for segment, cls in root.way:
            context = cls(request, context, request.matchdict.get(segment[1:-1], "") if "{" in segment else segment)
        return {
            "context": context,
            "root": root,
            "virtual_root": root,
            "view_name": "",
            "subpath": (),
            "traversed": (),
            "virtual_root_path": (),
        }
