"""Going through the reads."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from pyramid_identity.features.keystone.comparing import differences, reads
from pyramid_identity.features.keystone.comparing.reads import Read
from pyramid_identity.features.keystone.comparing.services import Answer, Service
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.record import Json

AT_A_TIME = 4  # Keystone has a cloud to serve meanwhile


class Step(NamedTuple):
    path: str
    differences: list[str]
    reads_left: int  # as far as they are known


def steps(keystone: Service, ours: Service, quick: bool) -> Iterator[Step]:
    def ask_both(read: Read) -> tuple[Answer, Answer]:
        theirs, mine = keystone.read(read.path, read.key), ours.read(read.path, read.key)
        if read == reads.MEMBERS.of(read.id) and theirs.status == mine.status == 200:
            _drop_asserted(keystone, read.id, theirs.body[read.key], mine.body[read.key])
        return theirs, mine

    _require_token(keystone, ours)
    waiting = deque(reads.FIRST)
    with ThreadPoolExecutor(AT_A_TIME) as pool:
        while waiting:
            batch = [waiting.popleft() for _ in range(min(len(waiting), AT_A_TIME))]
            for read, answers in zip(batch, pool.map(ask_both, batch), strict=True):
                if any(answer.status == 401 for answer in answers):
                    _require_token(keystone, ours)
                if read.for_each:
                    their_ids, our_ids = ({entry["id"] for entry in each.body.get(read.key, ())} for each in answers)
                    waiting += read.following(sorted(their_ids & our_ids), quick)
                yield Step(read.path, list(differences.between(read, *answers)), len(waiting))


def _drop_asserted(keystone: Service, group_id: str, theirs: list[Json], ours: list[Json]) -> None:
    """We list a member on a provider's word. Keystone shows that only among the user's groups."""

    def is_asserted(user_id: str) -> bool:
        read = reads.GROUPS_OF_A_USER.of(user_id)
        groups = keystone.read(read.path, read.key).body.get(read.key, ())
        return any(group["id"] == group_id and group.get("membership_expires_at") for group in groups)

    listed = {user["id"] for user in theirs}
    ours[:] = [user for user in ours if user["id"] in listed or not is_asserted(user["id"])]


def _require_token(keystone: Service, ours: Service) -> None:
    for service, advice in (
        (keystone, "Has it expired?"),
        (ours, "Import first. The import's report says whether Keystone's tokens are valid here, and until when."),
    ):
        if (status := service.read(reads.TOKEN.path, reads.TOKEN.key).status) != 200:
            hint = f" {advice}" if status == 401 else ""
            raise SetupError(f"{service.url} answers {status} when asked to validate Keystone's token.{hint}")
