"""A token's `bind`: the Kerberos principal or client certificate that it was issued to."""

from pyramid_identity.model.record import Json

# Keys of a token's notes.
PRINCIPAL, FINGERPRINT = "kerberos", "x509"


def of(notes: Json) -> Json:
    bind = {}
    if PRINCIPAL in notes:
        bind["kerberos"] = {"principal": notes[PRINCIPAL]}
    if FINGERPRINT in notes:
        bind["x509"] = {"fingerprint": notes[FINGERPRINT], "algorithm": "sha1"}
    return bind
