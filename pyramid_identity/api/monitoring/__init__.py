"""What operators watch: health, metrics and the audit trail."""

from pyramid.config import Configurator
from pyramid.tweens import INGRESS

from pyramid_identity.api.monitoring import audit, health, metrics
from pyramid_identity.api.routing.mounting import mount
from pyramid_identity.core.upkeep.audit import AuditEvent


def includeme(config: Configurator) -> None:
    config.registry.metric_collectors = []  # what features measure at each scrape
    mount(config, health.HEALTH)
    mount(config, metrics.METRICS)
    config.add_subscriber(audit.log_event, AuditEvent)
    # Above the transaction, so that both see a request only once it has committed or failed.
    for tween in (metrics.measuring, audit.auditing):
        config.add_tween(f"{tween.__module__}.{tween.__name__}", under=INGRESS, over="pyramid_tm.tm_tween_factory")
