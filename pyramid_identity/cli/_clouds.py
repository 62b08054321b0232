"""The clouds.yaml from which OpenStack's clients read a login."""

from pathlib import Path
from typing import Any

import yaml

from pyramid_identity.core.upkeep.bootstrap import REGION
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.projects import DEFAULT_DOMAIN

CLOUD = "identity"


class CloudsFile:
    """It may hold the logins of other clouds, which are kept."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._content = self._read()

    @property
    def has_login(self) -> bool:
        return CLOUD in self._content["clouds"]

    def write_login(self, url: str, password: str) -> None:
        auth = {
            "auth_url": f"{url}/v3",
            "username": "admin",
            "password": password,
            "project_name": "admin",
            "user_domain_id": DEFAULT_DOMAIN,
            "project_domain_id": DEFAULT_DOMAIN,
        }
        self._content["clouds"][CLOUD] = {"auth": auth, "region_name": REGION, "identity_api_version": 3}
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._path.touch(mode=0o600)
            self._path.chmod(0o600)
            self._path.write_text(yaml.safe_dump(self._content, sort_keys=False), encoding="ascii")
        except OSError as error:
            raise SetupError(f"Cannot write {self._path}: {error.strerror}.") from None

    def _read(self) -> dict[str, Any]:
        try:
            content = yaml.safe_load(self._path.read_bytes()) or {}
        except FileNotFoundError:
            content = {}
        except OSError as error:
            raise SetupError(f"Cannot read {self._path}: {error.strerror}.") from None
        except (yaml.YAMLError, ValueError) as error:
            # The parser's message is left out: it quotes the line, which may hold a password.
            mark = getattr(error, "problem_mark", None)
            where = f" at line {mark.line + 1}" if mark else ""
            raise SetupError(f"{self._path} is not YAML in UTF-8 or UTF-16{where}.") from None
        if not isinstance(content, dict) or not isinstance(content.get("clouds") or {}, dict):
            raise SetupError(f"{self._path} is not a clouds.yaml: it must map `clouds` to the clouds by name.")
        return {**content, "clouds": content.get("clouds") or {}}
