"""Users, and a user's own change of password."""

from pyramid_identity.api import schemas
from pyramid_identity.api.formats import timestamp
from pyramid_identity.api.request import Request
from pyramid_identity.api.v3 import V3
from pyramid_identity.api.v3.collection import Collection, Member, in_home_domain
from pyramid_identity.api.v3.projects import PROJECTS
from pyramid_identity.core import assignments, users
from pyramid_identity.model.users import User


def _finish(request: Request, user: User, member: Member) -> None:
    member["password_expires_at"] = timestamp(user.password_expires_at)


USERS = Collection(
    cls=User,
    singular="user",
    plural="users",
    attributes={
        "name": schemas.name(),
        "domain_id": schemas.key(null=True),
        "default_project_id": schemas.key(null=True),
        "description": schemas.description(),
        "enabled": schemas.boolean(),
        "password": schemas.password(null=True),
        "options": schemas.obj({}, unknown="refuse"),
    },
    required=["name"],
    omitted_if_null=["default_project_id", "description"],
    ignored=["password_expires_at"],
    create=users.create,
    update=users.update,
    delete=users.delete,
    defaults=in_home_domain,
    finish=_finish,
).serve()
USERS.member_route.on("PATCH", body=USERS.body(USERS.change()))(USERS.update_view_with_extra)

PASSWORDS = {"original_password": schemas.text(), "password": schemas.password(least=1)}


@V3.route("/users/{user_id}/password", "user_change_password").on(
    "POST", body=schemas.wrapped("user", schemas.obj(PASSWORDS, PASSWORDS)), status=204
)
def change_password(request: Request) -> None:
    given = request.validated["user"]
    users.change_password(request.unit, USERS.id_of(request), given["original_password"], given["password"])


@V3.route("/users/{user_id}/projects", "user_projects").on("GET", query=PROJECTS.filters.schema)
def list_projects_of_user(request: Request) -> Member:
    return PROJECTS.answer_among(request, assignments.scope_ids(request.unit, USERS.id_of(request), "project"))
