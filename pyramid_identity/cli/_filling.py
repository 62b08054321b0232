"""What the commands that fill stores show."""

import signal
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import click
from tqdm import tqdm

from pyramid_identity.core.identity import Identity
from pyramid_identity.core.upkeep.filling import Filling, Overtaken
from pyramid_identity.model.errors import IdentityError

UNFINISHED = "The target is unfinished and will not serve. Run the same command again."


@contextmanager
def progress_bar(title: str, total: int, unit: str = "records") -> Iterator[Callable[[int], object]]:
    interval = 0.1 if sys.stderr.isatty() else 10  # a log file keeps every update
    with tqdm(desc=title, total=total, unit=f" {unit}", mininterval=interval) as bar:
        yield bar.update


def show_progress(title: str, steps: Iterable[int], total: int) -> None:
    with progress_bar(title, total) as advance:
        for count in steps:
            advance(count)


def show_report(sections: Mapping[str, Sequence[str]]) -> None:
    for title, lines in sections.items():
        if lines:
            click.echo("\n  ".join([f"{title}:", *lines]) + "\n")


@contextmanager
def failing_with(state: str) -> Iterator[None]:
    """Say what state the target is in if the block does not end well."""
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    except Overtaken:
        raise
    except IdentityError as error:
        raise click.ClickException(f"{error} {state}") from None
    except KeyboardInterrupt:
        raise click.ClickException(f"Interrupted. {state}") from None
    finally:
        signal.signal(signal.SIGTERM, earlier)


@contextmanager
def under_way(filling: Filling, target: Identity) -> Iterator[None]:
    """Begin the filling."""
    had_master_key = target.master_key.path.exists()
    try:
        with failing_with(UNFINISHED):
            try:
                filling.begin()
            except IdentityError as refusal:  # it says itself what became of the target
                raise click.ClickException(str(refusal)) from None
            yield
    finally:
        if not had_master_key and target.master_key.path.exists():
            click.echo(f"Created the master key {target.master_key.path}. Back it up, and give it to every node.")
