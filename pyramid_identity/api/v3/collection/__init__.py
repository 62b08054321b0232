"""A collection that follows the API's conventions: what clients send, what they are shown, and its five routes."""

from pyramid_identity.api.v3.collection.rendering import Rendering as Rendering
from pyramid_identity.api.v3.collection.routes import Routes as Routes
from pyramid_identity.api.v3.collection.schema import Schema as Schema
