"""Further names for a provider's attributes, so that a mapping written for a web server's names need not change."""

from pyramid_identity.features.federation.connectors.interface import Attributes
from pyramid_identity.model.options import Option


def pairs(text: str) -> dict[str, str]:
    found = [word.partition("=") for word in text.split()]
    if not all(name and value for name, _, value in found):
        raise ValueError("must be pairs such as name=value, with spaces between them")
    return {name: value for name, _, value in found}


OPTION = Option("attributes", "Further names for a mapping, as `NEW=EXISTING` pairs with spaces between.", "", pairs)


def renamed(attributes: Attributes, names: dict[str, str]) -> Attributes:
    """A new name means its source alone: an attribute that the provider sent under that name does not count."""
    kept = {name: values for name, values in attributes.items() if name not in names}
    return kept | {name: attributes[source] for name, source in names.items() if source in attributes}
