"""A worker's size while a million different tokens are validated."""

from contextlib import closing
from itertools import cycle, islice
from pathlib import Path

from pyramid_identity.assembly import assemble
from pyramid_identity.core import tokens
from pyramid_identity.core.configuration import Configuration
from pyramid_identity.model.roles import Scope
from pyramid_identity.model.tokens import Proof
from tests.bench import loads, targets, wrk
from tests.bench.compare import MEASURES, MOST_PSS_MEGABYTES

TOKENS, STEPS, SECONDS = 1_000_000, 4, 10


def run(report):
    report.table("Different tokens validated", *(f"Largest worker, {each.upper()} in MB" for each in MEASURES), "Goal")
    with targets.started(targets.OURS) as target, closing(assemble(Configuration(target.settings, Path()))) as identity:
        holders = [(member.body["user"]["id"], member.body["project"]["id"]) for member in target.members]
        enough = int(1.5 * SECONDS * max(loads.validate(target, 2).rate for _ in range(3)))
        seen, waiting = 0, []
        for step in range(1, STEPS + 1):
            while seen < TOKENS * step / STEPS:
                # Made in this process, which is several times as fast as asking the server.
                with identity.transaction() as unit:
                    for user_id, project_id in islice(cycle(holders), enough - len(waiting)):
                        waiting.append(tokens.issue(unit, Proof(user_id), Scope("project", project_id)).text)
                used = wrk.run(target.url, loads.validations(target, waiting), SECONDS, "once").sent
                seen, waiting = seen + used, waiting[used:]
            sizes = {measure: target.worker_megabytes(measure) for measure in MEASURES}
            verdict = report.at_most(f"PSS after {seen:,} tokens", sizes["pss"], MOST_PSS_MEGABYTES)
            report.row(f"{seen:,}", *(f"{size:.0f}" for size in sizes.values()), verdict)
