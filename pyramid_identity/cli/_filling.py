"""What the commands that fill stores show."""

import signal
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import click
from tqdm import tqdm

from pyramid_identity.core.identity import Identity
from pyramid_identity.core.upkeep.filling import Filling, Overtaken
from pyramid_identity.model.errors import IdentityError

UNFINISHED = "The target is unfinished and will not serve. Run the same command again."


def show_progress(title: str, steps: Iterable[int], total: int) -> None:
    interval = 0.1 if sys.stderr.isatty() else 10  # a log file keeps every update
    with tqdm(desc=title, total=total, unit=" records", mininterval=interval) as bar:
        for count in steps:
            bar.update(count)


@contextmanager
def under_way(filling: Filling, target: Identity) -> Iterator[None]:
    """Begin the filling, and say what state the target is in if the block does not end well."""
    had_master_key = target.master_key.path.exists()
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        filling.begin()
        try:
            yield
        except Overtaken:
            raise
        except IdentityError as error:
            raise click.ClickException(f"{error} {UNFINISHED}") from None
    except KeyboardInterrupt:
        raise click.ClickException(f"Interrupted. {UNFINISHED}") from None
    finally:
        signal.signal(signal.SIGTERM, earlier)
        if not had_master_key and target.master_key.path.exists():
            click.echo(f"Created the master key {target.master_key.path}. Back it up, and give it to every node.")
