"""Reading identity.sql.url. No message repeats it, since it may hold a password."""

from pathlib import Path

import sqlalchemy as sa

# Each database is reached through one DBAPI module, whichever the URL names.
_DRIVERS = {
    "postgresql": "postgresql+psycopg",
    "postgres": "postgresql+psycopg",
    "mysql": "mysql+pymysql",
    "mariadb": "mysql+pymysql",
}


def parse(text: str) -> sa.URL | Path:
    """A server's URL, or SQLite's file."""
    try:
        url = sa.make_url(text)
    except (sa.exc.ArgumentError, ValueError):
        raise ValueError("must be a URL such as postgresql://identity:PASSWORD@db.example/identity") from None
    backend = url.get_backend_name().lower()
    if backend == "sqlite":
        return _file(url)
    if backend not in _DRIVERS:
        raise ValueError("must begin with sqlite://, postgresql://, mariadb:// or mysql://")
    if "@" in f"{url.host}{url.database}":
        raise ValueError("write an @ in the password as %40, which is %%40 in an .ini")
    if not url.database:
        raise ValueError("must name a database, as in postgresql://db.example/identity")
    return url.set(drivername=_DRIVERS[backend])


def _file(url: sa.URL) -> Path:
    if url.host or url.query:
        raise ValueError("must be sqlite:///relative/path or sqlite:////absolute/path, with no host or query")
    if not url.database or url.database == ":memory:":
        raise ValueError("must name a file, since a database in memory would be gone when `init` ends")
    return Path(url.database)
