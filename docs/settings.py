"""Prints settings.md from the declarations in the code. `make docs` runs it, and a test checks the page."""

from importlib.metadata import entry_points

from pyramid_identity import assembly, server
from pyramid_identity.core import configuration
from pyramid_identity.core.logins import methods
from pyramid_identity.drivers import discovery
from pyramid_identity.features.federation import settings as federation

INTRODUCTION = """\
<!-- Made by settings.py: edit the declarations in the code, then run `make docs`. -->
# Settings

Settings stand in the `[app:main]` section of the .ini, and none is needed for a start.

- An environment variable overrides each one: `IDENTITY_SQL_URL` for `identity.sql.url`.
- A wrong value or an unknown `identity.*` key stops the start, with its name and the nearest known key.
- A relative path starts at the folder of the .ini.
- The file is UTF-8 or UTF-16, whatever the locale. `%(here)s` is its folder and `%%` is a `%`; any other `%`, as in a
  URL, stands for itself. A line that cannot be read is named.
- Serve it as `pserve identity:FILE.ini`. Without `identity:`, pserve uses PasteDeploy's reader, which takes only the
  locale's encoding and no bare `%`. `pyramid-identity doctor` says when that matters.
"""


def table(title, prefix, options):
    rows = [f"## {title}", "", "| Setting | Default | Meaning |", "|---|---|---|"]
    for option in options:
        default = "required" if option.required else f"`{option.default}`" if option.default else ""
        rows.append("| " + " | ".join((f"`{prefix}{option.name}`", default, option.doc.replace("|", r"\|"))) + " |")
    return "\n".join([*rows, ""])


def sections():
    yield INTRODUCTION
    own = [*configuration.OWN_OPTIONS.values(), *configuration.DRIVER_OPTIONS.values()]
    yield table("The service", configuration.PREFIX, sorted(own, key=lambda option: option.name))
    for noun, group in (("driver", discovery.GROUP), ("login method", methods.GROUP)):
        for point in sorted(entry_points(group=group), key=lambda point: point.name):
            if point.module.startswith("pyramid_identity") and (options := point.load().options):
                yield table(f"The {noun} `{point.name}`", f"{configuration.PREFIX}{point.name}.", options)
    for name, part in assembly.parts("settings").items():
        yield table(f"The feature `{name}`", f"{configuration.PREFIX}{name}.", part.OPTIONS)
    for setting in federation.CONNECTORS:
        options = federation.connector_class(setting).options
        yield table(
            f"An identity provider that has `{setting}`", f"{configuration.PREFIX}federation.PROVIDER.", options
        )
    yield table("The section `[server:granian]`", "", server.OPTIONS)


if __name__ == "__main__":
    print("\n".join(sections()), end="")
