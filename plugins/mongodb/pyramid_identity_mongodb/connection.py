"""A client of one replica set, whose reads are never stale."""

import re
import threading
from typing import Any
from urllib.parse import urlsplit

import pymongo
from pymongo.read_concern import ReadConcern
from pymongo.uri_parser import split_options

from pyramid_identity.drivers import SetupError, Unavailable
from pyramid_identity_mongodb.documents import Collection

APP_NAME = "pyramid_identity"
IDLE_SECONDS = 60  # after which a connection closes
# Its one document holds the revision and the schema's version, and is the writers' lock.
REVISION, THE_ONE = "identity_revision", {"_id": 1}
REPLICA_SET_REMEDY = "Start mongod with --replSet NAME and run rs.initiate() once in mongosh; one member is enough."


def parse_url(text: str) -> str:
    """No message repeats the URL, since it may hold a password."""
    parts = urlsplit(text.replace("[", "").replace("]", ""))  # it cannot split a list of IPv6 hosts
    if "@" in parts.path + parts.fragment or parts.netloc.count("@") > 1:
        raise ValueError("percent-encode each of @ : / ? # % in the password, and double every % in an .ini")
    if parts.scheme not in ("mongodb", "mongodb+srv") or not parts.netloc or not parts.path.strip("/"):
        raise ValueError("must be a URL with the database's name, such as mongodb://db.example/identity")
    _refuse_ignored_tls(text)
    return text


def _options(url: str) -> list[tuple[str, str]]:
    """The name of each option, in lower case, and its whole text."""
    return [(each.partition("=")[0].lower(), each) for each in re.split("[&;]", url.partition("?")[2])]


def _refuse_ignored_tls(url: str) -> None:
    """PyMongo only warns of an option that it cannot read, even `ssl=True`, and may then connect without TLS."""
    for name, option in _options(url):
        if name.startswith(("tls", "ssl")):
            try:
                split_options(option)
            except OSError:
                raise ValueError(f"names a file in {name} that cannot be read") from None
            except (pymongo.errors.PyMongoError, ValueError):
                raise ValueError(f"has {name}, which PyMongo does not know, or which is not true or false") from None


class Connection:
    def __init__(self, url: str, timeout: int) -> None:
        self.timeout = timeout
        self.turn = threading.Lock()  # the writers of one process queue here, where waiting costs nothing
        idle: dict[str, Any] = {} if "maxidletimems" in dict(_options(url)) else {"maxIdleTimeMS": IDLE_SECONDS * 1000}
        try:
            self.client: pymongo.MongoClient[dict[str, Any]] = pymongo.MongoClient(
                url,
                appname=APP_NAME,
                timeoutMS=timeout * 1000,
                connectTimeoutMS=timeout * 1000,
                read_preference=pymongo.ReadPreference.PRIMARY,
                w="majority",
                connect=False,
                **idle,
            )
            self.database = self.client.get_default_database()
        except (pymongo.errors.PyMongoError, ValueError, TypeError, OSError) as error:
            # Its own message may quote part of the URL.
            remedy = "Check its hosts, ports, options and files, and percent-encode its password."
            raise SetupError(f"PyMongo refuses identity.mongodb.url ({type(error).__name__}). {remedy}") from None
        self._collections: dict[tuple[str, bool], Collection] = {}
        self._members = 0

    def collection(self, name: str) -> Collection:
        """A primary may be deposed and not know it yet. Only a linearizable read rules that out."""
        self._members = self._members or self._count_members()
        several = self._members > 1 or len(self.client.topology_description.server_descriptions()) > 1
        if (name, several) not in self._collections:
            concern = ReadConcern("linearizable" if several else "majority")
            self._collections[name, several] = self.database.get_collection(name, read_concern=concern)
        return self._collections[name, several]

    def revision(self) -> int:
        return revision_in(self.collection(REVISION).find_one(THE_ONE))

    def _count_members(self) -> int:
        hello = self.client.admin.command("hello")
        if "setName" not in hello:
            raise SetupError(f"The MongoDB server is not a replica set, which transactions need. {REPLICA_SET_REMEDY}")
        return len(hello["hosts"])


def revision_in(document: dict[str, Any] | None) -> int:
    if document is None:
        raise Unavailable("The database is empty.")
    return int(document["value"])
