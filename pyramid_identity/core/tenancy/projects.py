"""Creating, changing and deleting projects and domains."""

from collections.abc import Callable, Collection, Sequence

from pyramid_identity.core import hierarchy
from pyramid_identity.core.access.deletion import Deletion
from pyramid_identity.core.revocation import marks, predecessor
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tenancy import groups
from pyramid_identity.model.errors import Forbidden, Invalid, NotFound
from pyramid_identity.model.projects import DEFAULT_DOMAIN, NO_DOMAIN, Project
from pyramid_identity.model.record import Json

MOST_TAGS = 80

# Each takes the tags asked for and those that a project has.
TAG_FILTERS: dict[str, Callable[[set[str], Collection[str]], bool]] = {
    "tags": set.issubset,
    "tags-any": lambda asked, tags: not asked.isdisjoint(tags),
    "not-tags": lambda asked, tags: not asked.issubset(tags),
    "not-tags-any": set.isdisjoint,
}


def placed(unit: Unit, attributes: Json, default_domain_id: str) -> Json:
    """The attributes of a new project, with the parent and the domain that each implies of the other."""
    parent_id, domain_id = attributes.get("parent_id"), attributes.get("domain_id")
    if attributes.get("is_domain"):
        if parent_id or domain_id:
            raise Invalid("A project that acts as a domain has no parent_id or domain_id.")
        return {**attributes, "parent_id": None, "domain_id": NO_DOMAIN}
    if not domain_id:
        parent = unit.get(Project, parent_id)
        domain_id = (parent.domain_id or parent.id) if parent else default_domain_id
    return {**attributes, "parent_id": parent_id or domain_id, "domain_id": domain_id}


def create(unit: Unit, attributes: Json) -> Project:
    unit.lock()
    project = Project.new(placed(unit, attributes, DEFAULT_DOMAIN))
    if not project.is_domain:
        hierarchy.need_domain(unit, project.domain_id)
        _check_parent(unit, project, unit.need(Project, project.parent_id))
    _check_tags(project.tags)
    return records.create(unit, project, has_random_id=project.id != attributes.get("id"))


def _check_parent(unit: Unit, project: Project, parent: Project) -> None:
    if project.domain_id != (parent.domain_id or parent.id):
        raise Invalid("The parent_id names a project of another domain than domain_id.")
    if not (parent.enabled or parent.is_domain):
        raise Invalid("The parent_id names a disabled project.")
    most = 1 if unit.settings.limit_model == "strict_two_level" else unit.settings.project_depth
    if len(hierarchy.ancestors(unit, project)) > most:
        raise Forbidden(f"Projects nest at most {most} deep.")


def update(unit: Unit, id: str, changes: Json) -> Project:
    old = records.current(unit, Project, id)
    records.refuse_if_immutable(old, changes)
    if changes.get("parent_id", old.parent_id) != old.parent_id:
        raise Forbidden("The parent_id of a project cannot be changed.")
    _check_tags(changes.get("tags", ()))
    new = records.update(unit, old, changes, fixed=("domain_id", "is_domain"))
    if old.enabled and not new.enabled:
        if not new.is_domain and unit.first(Project, parent_id=id, enabled=True):
            raise Forbidden("A project cannot be disabled while one below it is enabled.")
        marks.write(unit, [marks.of_project(id)])
    if new.enabled and not old.enabled:
        parent = unit.get(Project, new.parent_id)
        if parent and not (parent.enabled or parent.is_domain):
            raise Forbidden("A project cannot be enabled while its parent is disabled.")
        predecessor.keep_ended(unit, marks.of_project(id))
    return new


def delete(unit: Unit, id: str) -> None:
    def check() -> None:
        project = records.current(unit, Project, id)
        records.refuse_if_immutable(project)
        if project.is_domain and project.enabled:
            raise Forbidden("A domain must be disabled before it is deleted.")
        if not project.is_domain and unit.first(Project, parent_id=id):
            raise Forbidden("A project cannot be deleted while it has projects below it.")

    check()
    project, within = unit.need(Project, id), unit.find(Project, domain_id=id)
    for each in within:
        records.refuse_if_immutable(each)
    if project.is_domain:
        unit.directories.release(unit, id)
    Deletion(unit, check, closed_ids=[each.id for each in within]).run(project, first=groups.of_tenant(unit, project))


def create_domain(unit: Unit, attributes: Json) -> Project:
    return create(unit, {**attributes, "is_domain": True})


def update_domain(unit: Unit, id: str, changes: Json) -> Project:
    return update(unit, hierarchy.need_domain(unit, id).id, changes)


def delete_domain(unit: Unit, id: str) -> None:
    delete(unit, hierarchy.need_domain(unit, id).id)


def need_tag(project: Project, tag: str) -> None:
    if tag not in project.tags:
        raise NotFound(f"Could not find project tag: {tag[:255]}.")


def add_tag(unit: Unit, id: str, tag: str) -> None:
    tags = records.current(unit, Project, id).tags
    update(unit, id, {"tags": tags if tag in tags else [*tags, tag]})


def remove_tag(unit: Unit, id: str, tag: str) -> None:
    project = records.current(unit, Project, id)
    need_tag(project, tag)
    update(unit, id, {"tags": [each for each in project.tags if each != tag]})


def _check_tags(tags: Sequence[str]) -> None:
    if len(tags) > MOST_TAGS or len(set(tags)) < len(tags):
        raise Invalid(f"tags must be at most {MOST_TAGS} different strings.")
    if not all(0 < len(tag) <= 255 and "," not in tag and "/" not in tag for tag in tags):
        raise Invalid("Each of tags must be 1 to 255 characters, with no comma or slash.")
