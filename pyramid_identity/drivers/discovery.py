"""Finding installed drivers by their entry points."""

from importlib.metadata import EntryPoint, entry_points

from pyramid_identity.drivers.interface import Driver
from pyramid_identity.model.errors import SetupError

GROUP = "pyramid_identity.drivers"


def installed() -> dict[str, EntryPoint]:
    return {point.name: point for point in sorted(entry_points(group=GROUP), key=lambda point: point.name)}


def origin(point: EntryPoint) -> str:
    return f"{point.dist.name} {point.dist.version}" if point.dist else point.value


def load(name: str) -> type[Driver]:
    points = installed()
    if name not in points:
        raise SetupError(
            f"No driver is named {name!r}. Installed: {', '.join(points)}. "
            "Install the package that provides it; for this project's own, run in a clone: pip install . ./plugins/NAME"
        )
    rivals = entry_points(group=GROUP, name=name)
    if len({point.value for point in rivals}) > 1:
        raise SetupError(f"{' and '.join(sorted(map(origin, rivals)))} each have a driver {name!r}. Uninstall one.")
    try:
        driver = points[name].load()
    except Exception as error:  # a third party's module can fail in any way
        raise SetupError(f"The driver {name!r} is installed but cannot be imported: {error}") from error
    if not (isinstance(driver, type) and issubclass(driver, Driver)):
        raise SetupError(f"The driver {name!r} is not a subclass of pyramid_identity.drivers.Driver.")
    return driver
