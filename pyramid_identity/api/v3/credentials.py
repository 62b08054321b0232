"""Credentials."""

from pyramid_identity.api import schemas
from pyramid_identity.api.formats import Member
from pyramid_identity.api.request import Request
from pyramid_identity.api.security import Permission
from pyramid_identity.api.tree.resource import resource_for
from pyramid_identity.api.v3.collection import Collection
from pyramid_identity.core.tenancy import credentials
from pyramid_identity.model.credentials import Credential


def _reveal(request: Request, credential: Credential, member: Member) -> None:
    if request.has_permission(Permission.REVEAL, resource_for(request, "/v3/credentials/{credential_id}", credential)):
        member["blob"] = credentials.blob_of(request.unit, credential)


CREDENTIALS = Collection(
    cls=Credential,
    singular="credential",
    plural="credentials",
    attributes={
        "user_id": schemas.key(),
        "project_id": schemas.key(null=True),
        "type": schemas.key(),
        "blob": schemas.text(),
    },
    required=["user_id", "type", "blob"],
    create=credentials.create,
    update=credentials.update,
    delete=credentials.delete,
    finish=_reveal,
    finished={"blob?": str},
).serve()
