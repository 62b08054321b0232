"""Secrets kept for users."""

from pyramid_identity.model.record import Extensible, Text, stored


@stored(
    "credential",
    "credentials",
    indexes=("type", "access_hash"),
    belongs_to={"user_id": "user", "project_id": "project"},
)
class Credential(Extensible):
    user_id: str
    type: str
    project_id: str | None = None
    sealed_blob: Text = ""
    access_hash: str | None = None  # finds an EC2 credential by the access key in its blob
