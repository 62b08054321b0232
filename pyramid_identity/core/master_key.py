"""The master key: the one secret that lives outside the stores."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path

from cryptography.fernet import Fernet, InvalidToken, MultiFernet

from pyramid_identity.model.errors import SetupError


class MasterKey:
    """A file with a key on each line. The first wraps; any of them unwraps."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def create_if_missing(self) -> None:
        if self.path.exists():
            return
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # A link appears whole or not at all, and never replaces the key of a concurrent run.
        with tempfile.NamedTemporaryFile(dir=self.path.parent) as draft, suppress(FileExistsError):
            draft.write(Fernet.generate_key() + b"\n")
            draft.flush()
            os.fsync(draft.fileno())
            os.link(draft.name, self.path)

    def wrap(self, secret: bytes) -> str:
        return self._read().encrypt(secret).decode()

    def unwrap(self, wrapped: str) -> bytes:
        try:
            return self._read().decrypt(wrapped)
        except InvalidToken:
            raise SetupError(
                f"The master key {self.path} is not the one that this store's keys are wrapped with. "
                "Copy the file from a working node or a backup."
            ) from None

    def _read(self) -> MultiFernet:
        try:
            return MultiFernet([Fernet(line) for line in self.path.read_text("utf-8-sig").split()])
        except OSError as error:
            raise SetupError(
                f"Cannot read the master key {self.path}: {error.strerror}. Copy it from a working node or a backup."
            ) from None
        except ValueError:
            raise SetupError(f"{self.path} does not hold a master key. Copy it from a working node.") from None
