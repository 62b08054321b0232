"""The service's own settings."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pyramid_identity.model.options import Option, boolean, choice, integer, or_off, origins, regex, root_url, words
from pyramid_identity.model.record import SECOND
from pyramid_identity.model.tokens import LONGEST_GRACE, LONGEST_LIFETIME


def setting(name: str, default: str | None, parse: Any, doc: str) -> Any:
    return field(metadata={"option": Option(name, doc, default, parse)})


@dataclass(frozen=True, kw_only=True, repr=False)
class Settings:
    """Each is `identity.<name>` in the .ini."""

    data_dir: Path = setting("data_dir", "var", Path, "Holds the master key and the default database.")
    master_key_file: Path | None = setting(
        "master_key_file", None, Path, "The master key, the same on every node. Default: master.key in the data folder."
    )
    public_url: str | None = setting(
        "public_url", None, root_url, "The root that links and discovery use. Default: that of the request."
    )
    admin_url: str | None = setting(
        "admin_url", None, root_url, "A second port, or a path prefix, for v2.0's admin API. Default: the public URL."
    )
    admin_scope: str = setting(
        "admin_scope",
        "confined",
        choice("confined", "global"),
        "`confined`: the cloud's admins hold `admin` on the system or the admin project. "
        "`global`: `admin` on any project or domain does what Keystone lets it do.",
    )
    methods: tuple[str, ...] = setting(
        "auth.methods",
        "password token application_credential ec2credential oauth1 oauth2",
        words,
        "The login methods to offer, by entry point name.",
    )
    token_lifetime: int = setting(
        "token.lifetime", "3600", integer(1, LONGEST_LIFETIME // SECOND), "Seconds that a new token lasts."
    )
    token_grace: int = setting(
        "token.allow_expired",
        "172800",
        integer(0, LONGEST_GRACE // SECOND),
        "Seconds after its expiry that `allow_expired` still validates a token.",
    )
    password_cost: str = setting(
        "password.cost",
        "standard",
        choice("minimal", "standard", "high"),
        "argon2id's cost. `standard` is 19 MiB and 2 passes, `high` 64 MiB and 3; `minimal` is for tests.",
    )
    password_concurrency: int = setting(
        "password.concurrency", "2", integer(1), "Passwords that a process hashes at a time."
    )
    password_waiting: int = setting(
        "password.waiting", "16", integer(0), "Password checks that may wait in a process; more get 503."
    )
    password_history: int = setting(
        "password.history",
        "off",
        or_off(integer(0, 24)),
        "How many of a user's latest passwords a self-service change refuses.",
    )
    password_days: int = setting(
        "password.expires_days", "off", or_off(integer(0, 36500)), "Days until a newly set password expires."
    )
    password_minimum_days: int = setting(
        "password.minimum_age_days", "off", or_off(integer(0)), "Days between two self-service changes of a password."
    )
    password_first_use: bool = setting(
        "password.change_on_first_use", "false", boolean, "Whether a password that an admin sets must first be changed."
    )
    password_regex: re.Pattern[str] | None = setting(
        "password.regex", None, regex, "A regular expression that a new password must match from its start."
    )
    password_regex_description: str | None = setting(
        "password.regex_description", None, str, "What `password.regex` asks for, in words that a refusal shows."
    )
    inactive_days: int = setting(
        "user.inactive_days", "off", or_off(integer(0)), "Days without a login after which a user counts as disabled."
    )
    receipt_lifetime: int = setting(
        "auth.receipt_lifetime", "300", integer(1, 86400), "Seconds in which to finish a multi-factor login."
    )
    limit_model: str = setting(
        "limits.model",
        "flat",
        choice("flat", "strict_two_level"),
        "`strict_two_level`: projects do not nest, and no project's limit exceeds its domain's.",
    )
    lockout_attempts: int = setting(
        "lockout.attempts", "off", or_off(integer(0)), "Failed logins in a row that lock a user."
    )
    lockout_seconds: int = setting(
        "lockout.seconds", "off", or_off(integer(0)), "How long a lock lasts. Off: until an admin enables the user."
    )
    v2_enabled: bool = setting("v2.enabled", "true", boolean, "Whether Identity API v2.0 is served.")
    v2_dialect: str = setting(
        "v2.dialect",
        "shipped",
        choice("shipped", "draft"),
        "The dialect of a v2.0 request whose route, body and token do not tell.",
    )
    list_limit: int = setting(
        "list_limit", "off", or_off(integer(0)), "The most entries in one answer. A longer list is `truncated`."
    )
    cache_megabytes: int = setting("cache.megabytes", "14", integer(1), "The size of each process's cache.")
    cors_origins: tuple[str, ...] | None = setting(
        "cors.origins", None, origins, "The origins whose web pages may call the API, or `*` for all."
    )
    openapi_page: bool = setting(
        "openapi.page", "false", boolean, "Whether `/docs` serves a page to browse and try the API."
    )
    metrics_token: str | None = setting(
        "metrics.token", None, str, "A bearer token that may read `/metrics`. Without it, only cloud readers may."
    )
    trust_depth: int = setting("trust.max_redelegations", "3", integer(0, 100), "How often a trust can be passed on.")
    project_depth: int = setting("project.max_depth", "5", integer(1, 100), "Levels of projects under a domain.")
