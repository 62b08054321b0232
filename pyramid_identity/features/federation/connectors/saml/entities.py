"""Reads a metadata document, of one entity or thousands, into one line for each identity provider."""

import fcntl
import json
import subprocess
import sys
from base64 import b64decode
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from lxml import etree

from pyramid_identity.features.federation.connectors.saml import keys
from pyramid_identity.features.federation.connectors.saml.documents import (
    NAMESPACES,
    REDIRECT,
    Element,
    Flaw,
    every,
    moment,
    quoted,
    tag,
    text_of,
)

ENTITY, GROUP = tag("md:EntityDescriptor"), tag("md:EntitiesDescriptor")
NEVER = 2.0**40
LARGE = 1024 * 1024


class Entity(NamedTuple):
    id: str
    valid_until: float
    certificates: list[str]  # base64
    login_url: str | None
    wants_signed_requests: bool
    scopes: list[tuple[str, bool]]  # the domains that it may speak for, and whether each is a regular expression

    def signing_certificates(self) -> Iterator[bytes]:
        for text in self.certificates:
            with suppress(ValueError):
                yield b64decode(text)


def extract(document: IO[bytes], signer: Path | None, lines: IO[bytes], seconds: float) -> None:
    """Write each provider as a line of JSON. With a `signer`, the document must be signed by a certificate in it.

    A signature can only be checked on the whole tree, which takes several times the document's size. So a large
    document is read by a process of its own, which gives that memory back and leaves the interpreter to requests.
    """
    size = document.seek(0, 2)
    document.seek(0)
    if size <= LARGE:
        return _extract(document, signer, lines)
    embedded = not Path(sys.executable).name.startswith("python")  # as under uWSGI
    python = Path(sys.exec_prefix, "bin", "python3") if embedded else sys.executable
    program = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import _main; _main()"
    command = [python, "-c", program, signer or ""]
    try:
        done = subprocess.run(command, stdin=document, stdout=lines, stderr=subprocess.PIPE, timeout=seconds)
    except subprocess.TimeoutExpired:
        raise Flaw(f"It was not read within {seconds} s.") from None
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise Flaw(last_words or f"The process that read it ended with status {done.returncode}.")
    return None


def _main() -> None:
    signer = Path(sys.argv[1]) if sys.argv[1] else None
    with (signer or Path(__file__)).open("rb") as turn:
        with suppress(OSError):
            fcntl.flock(turn, fcntl.LOCK_EX)  # a machine's workers take turns, so that their peaks do not add up
        try:
            _extract(sys.stdin.buffer, signer, sys.stdout.buffer)
        except Flaw as flaw:
            sys.exit(str(flaw))


def certificates_in(file: Path) -> list[bytes]:
    try:
        return [each.public_bytes(Encoding.DER) for each in x509.load_pem_x509_certificates(file.read_bytes())]
    except (OSError, ValueError) as error:
        raise Flaw(f"{file} must hold certificates in PEM: {getattr(error, 'strerror', 'none was found')}.") from None


def _extract(document: IO[bytes], signer: Path | None, lines: IO[bytes]) -> None:
    try:
        for descriptor in _signed(document, signer) if signer else _streamed(document):
            groups = list(descriptor.iterancestors())
            # One that stands anywhere else is some entity's extension, for which the publisher does not vouch.
            if all(group.tag == GROUP for group in groups) and (entity := _entity(descriptor, groups)):
                lines.write(json.dumps(entity).encode() + b"\n")
    except etree.XMLSyntaxError as error:
        raise Flaw(f"The XML is not well-formed: {quoted(error.msg)}.") from None


def _signed(document: IO[bytes], signer: Path) -> Iterator[Element]:
    root = etree.parse(document, etree.XMLParser(resolve_entities=False, remove_comments=True)).getroot()
    _refuse_dtd(root)
    if not keys.is_signed(root):
        raise Flaw("It is not signed.")
    keys.verify(root, certificates_in(signer))
    return root.iter(ENTITY)


def _streamed(document: IO[bytes]) -> Iterator[Element]:
    for _, descriptor in etree.iterparse(document, tag=ENTITY, resolve_entities=False, remove_comments=True):
        _refuse_dtd(descriptor)
        yield descriptor
        descriptor.clear()


def _refuse_dtd(element: Element) -> None:
    if element.getroottree().docinfo.doctype:
        raise Flaw("The XML has a DTD.")


def _entity(descriptor: Element, groups: list[Element]) -> Entity | None:
    for role in every(descriptor, "md:IDPSSODescriptor"):
        if NAMESPACES["samlp"] in role.get("protocolSupportEnumeration", "").split():
            break
    else:
        return None
    try:
        ends = [end for each in (role, descriptor, *groups) if (end := moment(each, "validUntil")) is not None]
    except Flaw:
        ends = [0]  # one entity's mistake must not cost the others their logins
    logins = every(role, f"md:SingleSignOnService[@Binding='{REDIRECT}']")
    scopes = every(role, "md:Extensions/shibmd:Scope") + every(descriptor, "md:Extensions/shibmd:Scope")
    return Entity(
        id=descriptor.get("entityID", "").strip(),
        valid_until=min(ends, default=NEVER),
        certificates=[
            "".join(text_of(certificate).split())
            for key in every(role, "md:KeyDescriptor")
            if key.get("use", "signing") == "signing"
            for certificate in every(key, "ds:KeyInfo/ds:X509Data/ds:X509Certificate")
        ],
        login_url=logins[0].get("Location", "").strip() if logins else None,
        wants_signed_requests=role.get("WantAuthnRequestsSigned") in ("true", "1"),
        scopes=[(text_of(scope), scope.get("regexp") in ("true", "1")) for scope in scopes],
    )
