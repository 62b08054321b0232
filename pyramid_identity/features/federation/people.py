"""The user that a mapping names: a local one, or one that its first login makes."""

from collections.abc import Sequence
from urllib.parse import quote

from pyramid_identity.core import hierarchy
from pyramid_identity.core.accounts import inactivity
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.features.federation.connectors.interface import Refused
from pyramid_identity.features.federation.records import Link, Protocol, Provider
from pyramid_identity.model.directories import public_id
from pyramid_identity.model.errors import ReadOnly
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import KEY_LENGTH, Json, is_storable
from pyramid_identity.model.users import User


class LockNeeded(Exception):
    """Most logins change nothing, so they take no lock. One that does begins again under it."""


def writing(unit: Unit) -> None:
    if not unit.is_locked:
        raise LockNeeded


def is_name(text: str, most: int = KEY_LENGTH) -> bool:
    return len(text) <= most and bool(text.strip()) and is_storable(text)


def find_domain(unit: Unit, reference: Json | None, default_id: str) -> Project | None:
    reference = reference or {"id": default_id}
    return hierarchy.domain_from(unit, reference) if is_name(reference.get("id") or reference.get("name", "")) else None


def need_domain(unit: Unit, reference: Json | None, default_id: str) -> Project:
    if domain := find_domain(unit, reference, default_id):
        return domain
    raise Refused(f"The mapping names the domain {str(reference)[:300]!r}, which does not exist.")


def local(unit: Unit, provider: Provider, mapped: Json) -> User:
    """As in Keystone, a name with its domain counts before an id."""
    id, name, reference = mapped.get("id", ""), mapped.get("name", ""), mapped.get("domain")
    domain_id = need_domain(unit, reference, provider.domain_id).id
    if id and not (name and reference):
        sought, user = id, unit.get(User, id) if is_name(id) else None
    else:
        sought, user = name, hierarchy.named(unit, User, name, domain_id) if is_name(name) else None
    if user is None:
        raise Refused(f"The mapping names the local user {sought[:KEY_LENGTH]!r}, which does not exist.")
    if reference and user.domain_id != domain_id:
        raise Refused(f"The mapping names the user {user.id}, which is not in the domain that it names.")
    links = unit.find(Link, user_id=user.id)
    if any(link.is_ephemeral for link in links) and not any(link.idp_id == provider.id for link in links):
        raise Refused(f"The mapping names the user {user.id}, which is another provider's.")
    return user


def ephemeral(unit: Unit, provider: Provider, protocol: Protocol, mapped: Json, remote_user: Sequence[str]) -> User:
    if not mapped.get("name") and len(remote_user) > 1:
        raise Refused("The mapping gives the user no name, and REMOTE_USER has several values.")
    name = mapped.get("name") or next(iter(remote_user), "") or mapped.get("id") or ""
    subject, name = mapped.get("id") or name, name.strip()[:KEY_LENGTH]
    if not (is_name(subject) and is_name(name) and len(unique_id := quote(subject)) <= KEY_LENGTH):
        raise Refused(
            f"The mapping gives the user no id or name, or an id of over {KEY_LENGTH} characters once encoded."
        )
    link = unit.get(Link, Link.id_of(provider.id, protocol.name, unique_id))
    if link is None or (user := unit.get(User, link.user_id)) is None:
        writing(unit)
        domain_id = need_domain(unit, mapped.get("domain"), provider.domain_id).id
        user, is_ephemeral = _found_or_made(unit, provider, domain_id, unique_id, name)
        link = Link.of(provider.id, protocol.name, unique_id, user.id, is_ephemeral).but(display_name=name)
        records.put(unit, link)
    return _updated(unit, user, link, name, mapped.get("email"))


def _found_or_made(unit: Unit, provider: Provider, domain_id: str, unique_id: str, name: str) -> tuple[User, bool]:
    """The id is Keystone's, unless a stranger to this provider has that. Another protocol may have made the user."""
    known = {link.user_id: link for link in unit.find(Link, unique_id=unique_id, idp_id=provider.id)}
    for local_id in (unique_id, f"{unique_id} of {provider.id}"):
        id = public_id(domain_id, "user", local_id)
        user = unit.get(User, id)
        if user and id in known:
            return user, known[id].is_ephemeral
        # A directory's entry may have Keystone's id too, without having been seen yet.
        if user is None and not (local_id == unique_id and _has_directory(unit, domain_id)):
            user = User(id=id, name=_free_name(unit, name, domain_id, id), domain_id=domain_id)
            unit.insert(user)  # `records.create` takes no user for a domain with a directory
            inactivity.restart(unit, id)
            return user, True
    raise Refused(f"The user {id} exists, and is not linked to this provider.")


def _has_directory(unit: Unit, domain_id: str) -> bool:
    try:
        unit.directories.refuse_creation(unit, User(name="", domain_id=domain_id))
    except ReadOnly:
        return True
    return False


def _free_name(unit: Unit, name: str, domain_id: str, user_id: str) -> str:
    """Names are unique in a domain here, and people's are not."""
    if _has_directory(unit, domain_id):  # which may take any name later
        return distinct_name(name, user_id)
    namesake = hierarchy.named(unit, User, name, domain_id)
    return name if namesake is None or namesake.id == user_id else distinct_name(name, user_id)


def distinct_name(name: str, user_id: str) -> str:
    return f"{name[: KEY_LENGTH - 11]} ({user_id[:8]})"


def _updated(unit: Unit, user: User, link: Link, name: str, email: str | None) -> User:
    """A user that an admin linked keeps its own name, and a directory's user its own address too."""
    changes: dict[str, object] = {}
    if link.is_ephemeral and link.display_name != name:
        writing(unit)
        unit.replace(link, link.but(display_name=name))
        changes["name"] = _free_name(unit, name, user.domain_id, user.id)
    if email and is_name(email) and email != user.extra.get("email") and not unit.directories.account_of(unit, user.id):
        writing(unit)
        changes["extra"] = {"email": email}
    return records.update(unit, user, changes) if changes else user
