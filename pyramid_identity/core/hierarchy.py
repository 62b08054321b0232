"""Finding one's way among domains and projects."""

from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.errors import NotFound
from pyramid_identity.model.projects import NO_DOMAIN, Project
from pyramid_identity.model.record import Json, Named, R, name_key


def need_domain(unit: Unit, id: str) -> Project:
    domain = unit.get(Project, id)
    if domain is None or not domain.is_domain:
        raise NotFound(f"Could not find domain: {id[:255]}.")
    return domain


def named(unit: Unit, cls: type[R], name: str, domain_id: str = NO_DOMAIN) -> R | None:
    assert issubclass(cls, Named)
    return unit.first(cls, name_key=name_key(name), domain_id=domain_id)


def domain_from(unit: Unit, reference: Json) -> Project | None:
    """The domain that `{"id"}` or `{"name"}` refers to."""
    domain = unit.get(Project, reference["id"]) if reference.get("id") else named(unit, Project, reference["name"])
    return domain if domain and domain.is_domain else None


def record_from(unit: Unit, cls: type[R], reference: Json) -> R | None:
    """The user or project that `{"id"}` or `{"name", "domain"}` refers to."""
    if reference.get("id"):
        return unit.get(cls, reference["id"])
    domain = domain_from(unit, reference["domain"])
    return named(unit, cls, reference["name"], domain.id) if domain else None


def ancestors(unit: Unit, project: Project) -> list[Project]:
    """From its parent up to its domain."""
    found = []
    while parent := unit.get(Project, project.parent_id):
        found.append(project := parent)
    return found


def ancestor_ids(unit: Unit, project_ids: set[str]) -> dict[str, list[str]]:
    """The ancestors of many projects, with one search for each level."""
    parents: dict[str, str | None] = {}
    level = project_ids
    while found := unit.find(Project, id=level):
        parents |= {project.id: project.parent_id for project in found}
        level = {project.parent_id for project in found if project.parent_id} - parents.keys()

    def line(id: str) -> list[str]:
        parent_id = parents.get(id)
        return [parent_id, *line(parent_id)] if parent_id else []

    return {id: line(id) for id in project_ids}


def descendants(unit: Unit, project_id: str) -> list[Project]:
    """Every project below a project or domain, level by level."""
    found: list[Project] = []
    level = {project_id}
    while children := unit.find(Project, parent_id=level):
        found += children
        level = {child.id for child in children}
    return found
