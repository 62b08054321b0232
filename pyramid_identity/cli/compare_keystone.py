"""pyramid-identity compare-keystone"""

import os
import sys

import click
from tqdm import tqdm

from pyramid_identity.model.errors import SetupError


class _Trouble(click.ClickException):
    exit_code = 2  # as diff's


@click.command("compare-keystone")
@click.argument("keystone_url")
@click.argument("our_url")
@click.option("--quick", is_flag=True, help="Leave out the reads that are made for each user and each trust.")
def command(keystone_url: str, our_url: str, quick: bool) -> None:
    """Make the same reads on a Keystone and on its import, with one token from Keystone, and print each difference.

    It logs in with a cloud admin's OS_ variables, and changes nothing. Exits 1 if there is a difference, and 2 if it
    cannot compare.
    """
    try:
        reads, differences = _compare(keystone_url, our_url, quick)
    except SetupError as error:
        raise _Trouble(str(error)) from None
    click.echo(f"{differences or 'No'} difference{'' if differences == 1 else 's'} in {reads} reads.")
    sys.exit(1 if differences else 0)


def _compare(keystone_url: str, our_url: str, quick: bool) -> tuple[int, int]:
    from pyramid_identity.features.keystone.comparing import comparison, login, services  # --help loads every command

    keystone, ours = (services.Service(url, os.environ) for url in (keystone_url, our_url))
    if keystone.url == ours.url:
        raise SetupError("The two URLs name the same service.")
    reads = differences = 0
    with tqdm(desc="Comparing", unit=" reads", leave=False, disable=None) as bar:
        keystone.token = ours.token = login.token_from(keystone, os.environ)
        for step in comparison.steps(keystone, ours, quick):
            reads, differences = reads + 1, differences + len(step.differences)
            bar.total = reads + step.reads_left
            bar.update()
            for difference in step.differences:
                bar.write(f"/v3{step.path}: {difference}")
    return reads, differences
