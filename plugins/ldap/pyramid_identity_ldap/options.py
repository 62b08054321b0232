"""The driver's options, under Keystone's names."""

import re
import ssl
from collections.abc import Callable
from pathlib import Path

from pyramid_identity.drivers import Option, boolean, choice, integer, words

DEFAULT_TIMEOUT = 5
# No OID, which would be another way to name the password.
ATTRIBUTE = r"[A-Za-z][A-Za-z0-9_;-]*"


def attribute(text: str) -> str:
    """It goes into filters as it is, so it may hold none of their syntax."""
    if not re.fullmatch(ATTRIBUTE, text):
        raise ValueError("must be the name of an attribute or class")
    return text.lower()


def search_filter(text: str) -> str:
    """One or more filters, which a search joins to its own by AND."""
    text = text if text.startswith("(") else f"({text})"
    depth = 0
    for character in text:
        depth += {"(": 1, ")": -1}.get(character, 0)
        if depth < 0 or (depth == 0 and character not in ") \n"):
            break
    else:
        if depth == 0 and "=" in text:
            return re.sub(r"(?<=[()&|!])\s+(?=[()])", "", text)
    raise ValueError("must be an LDAP filter, such as (employeeType=staff)")


def attribute_mapping(text: str) -> tuple[str, ...]:
    if not all(re.fullmatch(f"{ATTRIBUTE}:[^:]+", pair) for pair in words(text)):
        raise ValueError("must be pairs such as telephoneNumber:phone")
    return words(text)


def timeout(text: str) -> int:
    """Keystone's -1 means no limit. Here nothing waits for ever."""
    return DEFAULT_TIMEOUT if text in ("-1", "0") else int(integer(1, 3600)(text))


def own_timeout(text: str) -> int | None:
    return None if text in ("-1", "0") else timeout(text)


def delay(text: str) -> float:
    if not re.fullmatch(r"[0-9](\.[0-9]*)?|\.[0-9]+", text):
        raise ValueError("must be a number of seconds below 10")
    return float(text)


def certificates(text: str) -> str:
    """PEM. An .ini indents the lines of a value, and a shell may have joined them."""
    found = re.findall(r"-----BEGIN CERTIFICATE-----(.*?)-----END CERTIFICATE-----", text, re.DOTALL)
    pem = "".join(f"{ssl.PEM_HEADER}\n{''.join(body.split())}\n{ssl.PEM_FOOTER}\n" for body in found)
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata=pem)
    except (ValueError, TypeError, ssl.SSLError):
        raise ValueError("must be one or more certificates in PEM") from None
    return pem


def _entries(kind: str, tree: str, objectclass: str, name: str) -> list[Option]:
    return [
        Option(f"{kind}_tree_dn", f"Where {kind}s are. Default: `{tree}` under the suffix."),
        Option(f"{kind}_filter", f"A filter that {kind}s must also match.", None, search_filter),
        _attribute(f"{kind}_objectclass", f"The class of {kind}s.", objectclass),
        _attribute(f"{kind}_id_attribute", f"Holds a {kind}'s id. It must be unique and never be used again.", "cn"),
        _attribute(f"{kind}_name_attribute", f"Holds a {kind}'s name.", name),
        Option(
            f"{kind}_additional_attribute_mapping",
            f"More attributes to show for a {kind}, each as `ldapName:shown_name`.",
            None,
            attribute_mapping,
        ),
    ]


def _attribute(name: str, doc: str, default: str | None) -> Option:
    return Option(name, doc, default, attribute)


def _flag(name: str, doc: str, default: str = "false") -> Option:
    return Option(name, doc, default, boolean)


def _unused(name: str, parse: Callable[[str], object], reason: str) -> Option:
    return Option(name, f"Accepted for Keystone's sake, with no effect: {reason}.", None, parse)


OPTIONS = (
    Option("url", "One or more `ldap://` or `ldaps://` URLs, tried in order.", "ldap://localhost"),
    _flag("randomize_urls", "Shuffle the URLs in each process, to spread the load."),
    Option("user", "The DN that searches bind as. Default: search anonymously."),
    Option("password", "The password of `user`. Without it, searches are anonymous.", secret=True),
    Option("suffix", "The DN under which the default trees are.", "cn=example,cn=com"),
    Option("query_scope", "`one` searches a tree's children, `sub` all of it.", "one", choice("one", "sub")),
    Option("page_size", "Entries to ask for at a time. 0 turns paging off.", "500", integer(0)),
    Option(
        "alias_dereferencing",
        "When aliases are followed. `default` is `never`.",
        "default",
        choice("default", "never", "searching", "finding", "always"),
    ),
    Option("cache_time", "The most seconds for which an answer of the directory is kept.", "60", integer(1, 86400)),
    *_entries("user", "ou=Users", "inetOrgPerson", "sn"),
    _attribute("user_description_attribute", "Holds a user's description.", "description"),
    _attribute("user_mail_attribute", "Holds a user's email address.", "mail"),
    _attribute("user_pass_attribute", "Holds a user's password. It is never read, whatever maps it.", "userPassword"),
    _attribute("user_default_project_id_attribute", "Holds the id of a user's default project.", None),
    Option(
        "user_attribute_ignore",
        "What not to read, of `description`, `email`, `enabled`, `default_project_id` and `entry_id`; or `none`.",
        "default_project_id",
        words,
    ),
    _attribute("user_enabled_attribute", "Says whether a user is enabled.", "enabled"),
    _flag("user_enabled_invert", "That attribute says whether a user is locked."),
    Option("user_enabled_mask", "That attribute is a number, and these bits disable a user.", "0", integer(0)),
    Option("user_enabled_default", "The value for an entry that lacks that attribute.", "True"),
    _flag("user_enabled_emulation", "The enabled users are instead the members of one group."),
    Option("user_enabled_emulation_dn", "That group. Default: `cn=enabled_users` in the users' tree."),
    _flag("user_enabled_emulation_use_group_config", "That group is like the others, not a `groupOfNames`."),
    *_entries("group", "ou=UserGroups", "groupOfNames", "ou"),
    _attribute("group_desc_attribute", "Holds a group's description.", "description"),
    Option("group_attribute_ignore", "`description`, to not read it.", None, words),
    _attribute("group_member_attribute", "Holds a group's members.", "member"),
    _flag("group_members_are_ids", "Members are users' ids, as in a `posixGroup`, not DNs."),
    _flag("group_ad_nesting", "The members of a group within a group count as members. Works on any server."),
    _flag("group_ad_primary", "In Active Directory, a user is a member of its primary group, such as Domain Users."),
    _flag("use_tls", "Use StartTLS on `ldap://` URLs."),
    Option(
        "tls_req_cert",
        "`demand` checks the server's certificate and name. `allow` and `never` do not.",
        "demand",
        choice("demand", "allow", "never"),
    ),
    Option("tls_cacertfile", "A file of authorities to trust. Default: those of the system.", None, Path),
    Option("tls_cacertdir", "Without that file, a folder of them, as `openssl rehash` leaves it.", None, Path),
    Option("tls_cacert", "The only authorities to trust, as PEM text.", None, certificates),
    Option("connection_timeout", "Seconds to wait for a connection, and for each answer.", "5", timeout),
    Option("pool_connection_timeout", "With `use_pool`, the seconds to wait for a connection.", None, own_timeout),
    _flag("use_pool", "Keep connections for later searches.", "true"),
    Option("pool_size", "Idle connections to keep for searches, in each process.", "10", integer(1)),
    Option("pool_connection_lifetime", "Seconds for which such a connection is used.", "600", integer(1)),
    Option("pool_retry_max", "Times to go through the URLs, while `connection_timeout` lasts.", "3", integer(0)),
    Option("pool_retry_delay", "Seconds between those times.", "0.1", delay),
    _flag("use_auth_pool", "With `use_pool`, keep other connections for later logins.", "true"),
    Option("auth_pool_size", "Idle connections to keep for logins, in each process.", "100", integer(1)),
    Option("auth_pool_connection_lifetime", "Seconds for which such a connection is used.", "60", integer(1)),
    _flag("chase_referrals", "Also search the servers to which the directory refers."),
    Option("referral_urls", "Those of them that may be sent passwords. The others are searched anonymously."),
    _unused("debug_level", str, "the client library's traces hold passwords"),
)
