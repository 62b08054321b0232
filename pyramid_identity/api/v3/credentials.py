"""Credentials."""

from pyramid_identity.api.acls.credentials import CredentialResource, Credentials
from pyramid_identity.api.http.callers import Permission
from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.v3.collection import Rendering, Routes, Schema
from pyramid_identity.core.tenancy import credentials
from pyramid_identity.model.users import Credential


def _reveal(request: Request, credential: Credential, member: Member) -> None:
    if request.has_permission(Permission.REVEAL, CredentialResource(request, credential)):
        member["blob"] = credentials.blob_of(request.unit, credential)


CREDENTIAL_SCHEMA = Schema(
    Credential,
    "credential",
    {"user_id": schemas.key(), "project_id": schemas.key(null=True), "type": schemas.key(), "blob": schemas.text()},
    required=["user_id", "type", "blob"],
)
CREDENTIALS = Rendering(CREDENTIAL_SCHEMA, "credentials", finish=_reveal, finished={"blob?": str})
credential_routes = Routes(
    CREDENTIALS,
    Credentials,
    CredentialResource,
    replayed=False,
    create=credentials.create,
    update=credentials.update,
    delete=credentials.delete,
).serve()
