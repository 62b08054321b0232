"""The master key: the one secret that lives outside the stores."""

import os
import re
import tempfile
from contextlib import suppress
from pathlib import Path

from cryptography.fernet import Fernet, InvalidToken
from cryptography.hazmat.primitives.ciphers.aead import AESSIV

from pyramid_identity.model.errors import SetupError

_KEY = re.compile(rb"[\w-]{43}=")
_REMEDY = "Copy the file from a working node or a backup."


class MasterKey:
    """A file with a key on each line, the newest last. Earlier ones stay, since they open earlier backups."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.opened: dict[str, dict[bytes, AESSIV]] = {}  # the keys that this process has unwrapped, by purpose

    def create_if_missing(self) -> None:
        if self.path.exists():
            return
        try:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            # A link appears whole or not at all, and never replaces the key of a concurrent run.
            with tempfile.NamedTemporaryFile(dir=self.path.parent) as draft, suppress(FileExistsError):
                _append_key(Path(draft.name))
                os.link(draft.name, self.path)
        except OSError as error:
            raise SetupError(f"Cannot create the master key {self.path}: {error.strerror}.") from None

    def stage(self, wrapped: str) -> bool:
        """See that the file ends in a newer key than the one that `wrapped` needs. Returns whether it added one."""
        keys = self._read()
        if self._opener(keys, wrapped) is not keys[-1]:
            return False
        try:
            _append_key(self.path)
        except OSError as error:
            raise SetupError(f"Cannot add to the master key {self.path}: {error.strerror}.") from None
        return True

    def wrap(self, secret: bytes, like: str | None = None) -> str:
        """With the key that `like` is wrapped with, or else the newest."""
        keys = self._read()
        return (self._opener(keys, like) if like else keys[-1]).encrypt(secret).decode()

    def unwrap(self, wrapped: str) -> bytes:
        return self._opener(self._read(), wrapped).decrypt(wrapped)

    def _opener(self, keys: list[Fernet], wrapped: str) -> Fernet:
        for key in keys:
            with suppress(InvalidToken):
                key.decrypt(wrapped)
                return key
        raise SetupError(f"The master key {self.path} is not the one that this store was set up with. {_REMEDY}")

    def _read(self) -> list[Fernet]:
        try:
            # Without its NUL bytes, a copy saved as UTF-16 reads like any other.
            found = _KEY.findall(self.path.read_bytes().replace(b"\0", b""))
        except OSError as error:
            raise SetupError(f"Cannot read the master key {self.path}: {error.strerror}. {_REMEDY}") from None
        if not found:
            raise SetupError(f"{self.path} holds no master key. {_REMEDY}")
        return [Fernet(key) for key in found]


def _append_key(path: Path) -> None:
    """In place, so that the file keeps its owner and mode."""
    separator = b"" if path.read_bytes()[-1:] in (b"", b"\n") else b"\n"
    with path.open("ab") as file:
        file.write(separator + Fernet.generate_key() + b"\n")
        file.flush()
        os.fsync(file.fileno())
