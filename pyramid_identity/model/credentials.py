"""Secrets kept for users."""

from pyramid_identity.model.record import Extensible, Text, stored


@stored("credential", "credentials", indexes=("type",), belongs_to={"user_id": "user", "project_id": "project"})
class Credential(Extensible):
    user_id: str
    type: str
    project_id: str | None = None
    sealed_blob: Text = ""
