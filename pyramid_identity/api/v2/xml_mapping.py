"""How v2.0's XML corresponds to its JSON.

The envelope's key is the root element, scalars are attributes, objects are children, a list is a plural element
of singular children, and links are `atom:link`. What follows is every departure from that.
"""

_OPENSTACK = "http://docs.openstack.org"
IDENTITY = f"{_OPENSTACK}/identity/api/v2.0"
KSADM = f"{_OPENSTACK}/identity/api/ext/OS-KSADM/v1.0"
COMMON = f"{_OPENSTACK}/common/api/v1.0"
ATOM = "http://www.w3.org/2005/Atom"

# A key in JSON carries an extension's alias where XML uses its namespace.
ALIASES = {"OS-KSADM": KSADM}
# The roots that are in neither the identity namespace nor an extension's.
ROOT_NAMESPACES = {
    **dict.fromkeys(("versions", "version", "extensions", "extension"), COMMON),
    "choices": f"{_OPENSTACK}/common/api/v2.0",
}
# Scalars that are child elements, by the element that holds them.
TEXT_CHILDREN = dict.fromkeys(("tenant", "group", "extension"), ("description",))
FAULT_CHILDREN = ("message", "details")
# The children of lists whose name is not their children's with an "s".
SINGULARS = {"serviceCatalog": "service", "choices": "version"}
# Lists whose items stand directly in the element that holds them, as (that element, the list).
UNWRAPPED = {("service", "endpoints"): "endpoint", ("groups", "group"): "group", ("roleRefs", "roleRef"): "roleRef"}
# Objects that map a name to a list, and so stand for a list of `{"name", <this key>}`.
KEYED_BY_NAME = {"serviceCatalog": "endpoints"}
# An object under a key that ends so is a credential, which keeps its key as its element, also in a list.
CREDENTIALS = "Credentials"
# The attributes of requests that are not strings.
BOOLEANS = ("enabled", "default")


def singular(plural: str) -> str:
    return SINGULARS.get(plural) or (plural[:-1] if len(plural) > 1 and plural.endswith("s") else "item")


def is_fault(root: str, content: object) -> bool:
    """A named fault, that is. The shipped `error` follows the general rule."""
    return root != "error" and isinstance(content, dict) and content.keys() == {"code", "message"}
