"""The connector: which entities are trusted, and the steps of each exchange."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from cryptography import x509

from pyramid_identity.features.federation.connectors import callbacks, fetching, renaming
from pyramid_identity.features.federation.connectors.interface import Assertion, Connector, Departure, Refused
from pyramid_identity.features.federation.connectors.saml import answers, attributes, entities
from pyramid_identity.features.federation.connectors.saml.documents import Element, Flaw, instant, new_id, quoted
from pyramid_identity.features.federation.connectors.saml.entities import Entity
from pyramid_identity.features.federation.connectors.saml.keys import KeyPair, WrongSignature
from pyramid_identity.features.federation.connectors.saml.metadata import Edition, Metadata
from pyramid_identity.features.federation.connectors.saml.options import CONSUMER_PATH, OPTIONS, SHIBBOLETH_ECP_PATH
from pyramid_identity.features.federation.connectors.saml.service import Service
from pyramid_identity.features.federation.connectors.waiting_room import WaitingRoom
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.record import Json

T = TypeVar("T")
DAY = 24 * 3600

# The members of one federation share one reading of its aggregate.
_shared: WeakValueDictionary[object, Metadata] = WeakValueDictionary()


class Unknown(Flaw):
    """Newer metadata may have the entity."""


@contextmanager
def refusing() -> Iterator[None]:
    try:
        yield
    except Flaw as flaw:
        raise Refused(str(flaw)) from None


class SamlConnector(Connector):
    options = OPTIONS
    own_keys: Callable[[], KeyPair]  # given by the application, since they may lie in the store

    def __init__(self, provider_id: str, settings: Mapping[str, Any], room: WaitingRoom) -> None:
        super().__init__(provider_id, settings, room)
        self._fetcher = fetching.Fetcher(provider_id, settings, room)
        self._source: str | Path = settings["metadata"]
        self.takes_browsers = not str(self._source).endswith("/OS-FEDERATION/saml2/metadata")  # another cloud's
        self._signer: Path | None = settings["metadata_certificate"]
        try:
            if self._signer:
                entities.certificates_in(self._signer)
        except Flaw as flaw:
            raise SetupError(f"identity.federation.{provider_id}.metadata_certificate: {flaw}") from None
        reading = self._source, self._signer, settings["metadata_refresh"]
        key = (*reading, *(settings[option.name] for option in fetching.OPTIONS))
        self._metadata = _shared.setdefault(key, Metadata(*reading, self._fetcher))

    def service(self, root_url: str) -> Service:
        given = self.settings
        browser_url, ecp_url = (callbacks.url(root_url, given[name]) for name in ("callback_path", "ecp_path"))
        entity_id = given["entity_id"] or Service.at(root_url).entity_id
        return Service(entity_id, browser_url, ecp_url, given["name_id_format"])

    def vouch(self, environ: Mapping[str, Any], remote_ids: Sequence[str]) -> Assertion:
        raise Refused("A SAML provider needs a browser, or a client that speaks ECP.")

    def begin(self, root_url: str, key: str, remote_ids: Sequence[str]) -> Departure:
        with refusing():
            entity = self._with_metadata(partial(self._login_entity, remote_ids))
            assert entity.login_url
            request_id, signer = new_id(), self._request_signer([entity])
            url = self.service(root_url).redirect(entity.login_url, request_id, key, signer)
        return Departure(url, {"request": request_id})

    def finish(self, root_url: str, state: Json, answer: Mapping[str, str], remote_ids: Sequence[str]) -> Assertion:
        service = self.service(root_url)
        expected = answers.Expected(service.entity_id, [service.browser_url], state["request"])
        with refusing():
            return self._read(answers.posted(answer.get("SAMLResponse", "")), expected, remote_ids)

    def begin_ecp(self, root_url: str, seal: Callable[[Json], str], remote_ids: Sequence[str]) -> bytes:
        """The request that a client takes to its provider. What `seal` makes of the state comes back as relay state."""
        request_id, signer = new_id(), self._request_signer(self._trusted(remote_ids, self._metadata.current()))
        with refusing():
            return self.service(root_url).ecp_request(request_id, seal({"request": request_id}), signer)

    def finish_ecp(self, root_url: str, state: Json | None, response: Element, remote_ids: Sequence[str]) -> Assertion:
        """With no `state` nobody asked for the response, and only another cloud may send such a one."""
        service = self.service(root_url)
        recipients = list(dict.fromkeys([service.ecp_url, root_url + CONSUMER_PATH, root_url + SHIBBOLETH_ECP_PATH]))
        expected = answers.Expected(service.entity_id, recipients, state["request"] if state else None)
        with refusing():
            return self._read(response, expected, remote_ids)

    def speaks_for(self, entity_id: str, remote_ids: Sequence[str]) -> bool:
        return entity_id in (remote_ids or self._chosen(remote_ids, self._metadata.current()))

    def _read(self, response: Element, expected: answers.Expected, remote_ids: Sequence[str]) -> Assertion:
        def decrypt(holder: Element) -> Element:
            return self.own_keys().decrypt(holder)

        assertion, entity = self._with_metadata(
            lambda edition: answers.signed_assertion(response, partial(self._entity, remote_ids, edition), decrypt)
        )
        proof = answers.check(response, assertion, expected)
        found = attributes.of(assertion, entity, expected.audience, decrypt)
        if expected.request_id is None and "openstack_user" not in found:
            raise Flaw("Nobody asked for this assertion, and it is not another cloud's.")
        renamed = renaming.renamed(found, self.settings[renaming.OPTION.name])
        return Assertion(attributes=renamed, remote_id=entity.id, one_time_proof=proof)

    def _with_metadata(self, attempt: Callable[[Edition], T]) -> T:
        edition = self._metadata.current()
        try:
            return attempt(edition)
        except (WrongSignature, Unknown):
            if (newest := self._metadata.newest()) is edition:
                raise
        return attempt(newest)

    def _chosen(self, remote_ids: Sequence[str], edition: Edition) -> Sequence[str]:
        return remote_ids or (list(edition.places) if len(edition.places) == 1 else [])

    def _trusted(self, remote_ids: Sequence[str], edition: Edition) -> Iterator[Entity]:
        return filter(None, map(edition.get, self._chosen(remote_ids, edition)))

    def _entity(self, remote_ids: Sequence[str], edition: Edition, entity_id: str) -> Entity:
        if entity_id not in self._chosen(remote_ids, edition):
            raise Flaw(f"The issuer {quoted(entity_id)} is not among the provider's remote ids.")
        if not (entity := edition.get(entity_id)):
            raise Unknown(f"The metadata lacks {quoted(entity_id)}, or has expired.")
        return entity

    def _login_entity(self, remote_ids: Sequence[str], edition: Edition) -> Entity:
        for entity in self._trusted(remote_ids, edition):
            if _takes_browsers(entity):
                return entity
        raise Unknown("The metadata has no HTTPS address for browser logins under any of the provider's remote ids.")

    def _request_signer(self, receivers: Iterable[Entity]) -> KeyPair | None:
        is_wanted = self.settings["sign_requests"] or any(entity.wants_signed_requests for entity in receivers)
        return self.own_keys() if is_wanted else None

    def faults(self, remote_ids: Sequence[str]) -> Iterator[tuple[bool, str]]:
        try:
            edition = Edition(self._source, self._signer, self._fetcher)
        except fetching.Away as error:
            yield True, error.reason
            return
        if not (chosen := self._chosen(remote_ids, edition)):
            yield True, f"The metadata has {len(edition.places)} providers. Choose among them by remote ids."
        for entity_id in chosen:
            if entity := edition.get(entity_id):
                yield from _faults_of(entity)
            else:
                example = next(iter(edition.places))
                yield True, f"The metadata has no provider {entity_id!r}. Correct the remote id; it has {example!r}."


def _takes_browsers(entity: Entity) -> bool:
    try:
        return bool(fetching.safe_url(entity.login_url or ""))
    except ValueError:
        return False


def _faults_of(entity: Entity) -> Iterator[tuple[bool, str]]:
    ends = []
    for der in entity.signing_certificates():
        try:
            ends.append(x509.load_der_x509_certificate(der).not_valid_after_utc.timestamp())
        except ValueError:
            yield False, f"The metadata of {entity.id!r} has a certificate that cannot be read."
    if not ends:
        yield True, f"The metadata of {entity.id!r} has no signing certificate. Ask the provider for one that does."
    elif max(ends) < time.time() + 30 * DAY:  # logins go on, since it is the metadata that vouches for the key
        yield False, f"The certificate of {entity.id!r} ends at {instant(max(ends))}. Expect new metadata."
    if entity.valid_until < time.time() + DAY:
        yield False, f"The metadata of {entity.id!r} ends at {instant(entity.valid_until)}, and logins with it."
    if entity.login_url and not _takes_browsers(entity):
        yield False, f"{entity.id!r} takes browsers at {entity.login_url!r}, which must be an https:// URL."
