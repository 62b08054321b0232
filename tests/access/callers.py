"""The kinds of caller, and sets of them. A set holds (caller, value of identity.admin_scope) pairs.

Every request aims at the records of the default domain and one of its projects. "project admin" is that project's;
"sibling admin" is that of another project of the domain, and the "foreign" ones belong to another domain.
"""

SCOPES = ("confined", "global")
ROLES = ("admin", "manager", "member", "reader")
PLACES = ("project", "domain", "system", "foreign project", "foreign domain")
PERSONAS = [f"{place} {role}" for place in PLACES for role in ROLES]
NAMES = [
    "stranger",
    "unscoped",
    "oneself",  # the user in the path, a member of the project
    "trustee",  # of the trust in the path, with an unscoped token
    "service",
    "sibling admin",
    "admin project admin",
    "admin project member",
    *PERSONAS,
]


def callers(*names):
    assert set(names) <= set(NAMES)
    return frozenset((name, scope) for name in names for scope in SCOPES)


def at_least(role, *places):
    return callers(*(f"{place} {each}" for place in places for each in ROLES[: ROLES.index(role) + 1]))


def if_confined(who):
    return frozenset(pair for pair in who if pair[1] == "confined")


def if_global(who):
    return who - if_confined(who)


ANYONE = callers(*NAMES)
USERS = ANYONE - callers("stranger")
ONESELF, TRUSTEE, SERVICE = callers("oneself"), callers("trustee"), callers("service")

PROJECT_ADMIN = callers("project admin")
ON_PROJECT = at_least("reader", "project") | ONESELF
NEIGHBOURS = callers("sibling admin", "admin project member", "service")  # on other projects of the domain
ANY_PROJECT_ADMIN = callers("project admin", "sibling admin", "foreign project admin")

DOMAIN_ADMIN = callers("domain admin")
STEWARDS = at_least("manager", "domain")
DOMAIN_READERS = at_least("reader", "domain")
ANY_DOMAIN_ADMIN = at_least("admin", "domain", "foreign domain")
ANY_STEWARD = at_least("manager", "domain", "foreign domain")
ANY_DOMAIN_READER = at_least("reader", "domain", "foreign domain")

SYSTEM_READERS = at_least("reader", "system")
CLOUD_ADMINS = callers("system admin", "admin project admin") | if_global(ANY_PROJECT_ADMIN)
CLOUD_READERS = CLOUD_ADMINS | SYSTEM_READERS
# For what domains own, Keystone also admits the admin of any domain.
ADMINS = CLOUD_ADMINS | if_global(ANY_DOMAIN_ADMIN)
READERS = ADMINS | SYSTEM_READERS
