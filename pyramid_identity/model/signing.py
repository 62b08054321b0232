"""What signs v2.0's revocation list."""

from dataclasses import field

from pyramid_identity.model.record import Record, Text, stored


@stored("signer")
class Signer(Record):
    """Certificates and a private key, in PEM. The CA's own key is not kept, so it can issue nothing more."""

    ca_certificate: Text
    certificate: Text
    sealed_key: Text = field(repr=False)
