"""The Fernet keys that Keystone encrypts credentials with."""

import base64
from contextlib import suppress
from pathlib import Path

from cryptography.fernet import Fernet, MultiFernet

from pyramid_identity.features.keystone.importing.conf import Conf, read_text
from pyramid_identity.model.errors import SetupError

# What Keystone uses until it is given keys.
NULL_KEY = base64.urlsafe_b64encode(bytes(32))


def folder(conf: Conf) -> Path:
    return Path(conf.get("credential", "key_repository", "/etc/keystone/credential-keys/"))


def opener(conf: Conf) -> MultiFernet:
    keys = [Fernet(NULL_KEY)]
    for path in _files(conf):
        with suppress(ValueError):  # the credentials that a damaged key held are reported
            keys.append(Fernet(read_text(path).strip()))
    return MultiFernet(keys)


def primary(conf: Conf) -> str:
    """The text of the key that Keystone encrypts with."""
    if not (files := _files(conf)):
        raise SetupError(f"{folder(conf)} has no key to encrypt credentials. Run: keystone-manage credential_setup")
    key = read_text(files[-1])
    try:
        Fernet(key.strip())
    except ValueError:
        raise SetupError(f"{files[-1]} holds no Fernet key.") from None
    return key


def _files(conf: Conf) -> list[Path]:
    try:
        return sorted(
            (path for path in folder(conf).iterdir() if path.name.isdecimal()), key=lambda path: int(path.name)
        )
    except FileNotFoundError:
        return []
    except OSError as error:
        raise SetupError(f"Cannot read [credential] key_repository, {folder(conf)}: {error.strerror}.") from None
