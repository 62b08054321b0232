"""Finding installed drivers by their entry points."""

from importlib.metadata import EntryPoint, entry_points

from pyramid_identity.drivers.interface import Driver
from pyramid_identity.model.errors import SetupError

GROUP = "pyramid_identity.drivers"


def installed() -> dict[str, EntryPoint]:
    return {point.name: point for point in sorted(entry_points(group=GROUP), key=lambda point: point.name)}


def load(name: str) -> type[Driver]:
    points = installed()
    if name not in points:
        raise SetupError(
            f"No driver is named {name!r}. Installed: {', '.join(points)}. "
            "Install the package that provides it; this project's own are in plugins/ (pip install ./plugins/NAME)."
        )
    try:
        driver = points[name].load()
    except ImportError as error:
        raise SetupError(f"The driver {name!r} is installed but cannot be imported: {error}") from error
    if not (isinstance(driver, type) and issubclass(driver, Driver)):
        raise SetupError(f"The driver {name!r} is not a subclass of pyramid_identity.drivers.Driver.")
    return driver
