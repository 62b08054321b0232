"""What the test directories hold, and the options that read them."""

import hashlib

from plugins.ldap.tests.slapd import READER, READER_PASSWORD, SUFFIX
from tests.support.client import PASSWORD, unique

USERS, GROUPS = f"ou=Users,{SUFFIX}", f"ou=UserGroups,{SUFFIX}"
ODD_NAME = "a*(b)\\>=, #c"


def unit(name, above=SUFFIX):
    return {f"ou={name},{above}": {"objectClass": "organizationalUnit", "ou": name}}


def dn(uid, tree=USERS):
    return f"uid={uid},{tree}"


def person(uid, name=None, tree=USERS, **more):
    own = {"uid": uid, "cn": name or uid, "sn": "Person", "userPassword": PASSWORD}
    return {dn(uid, tree): {"objectClass": ["inetOrgPerson", "extensibleObject"], **own, **more}}


def group(name, *members, tree=GROUPS, **more):
    return {f"cn={name},{tree}": {"objectClass": "groupOfNames", "cn": name, "ou": name, "member": members, **more}}


ODD_DN = f"cn=Odd\\2C one,{USERS}"
SMALL = {
    **unit("Users"),
    **unit("UserGroups"),
    **unit("Lists"),
    **unit("Away", USERS),
    **person("ann", "Ann", mail="ann@example.org", description="Runs it", telephoneNumber="12", employeeType="TRUE"),
    **person("bob", "Bob", userAccountControl="514", employeeType="FALSE"),
    **person("cy", "Große Ünï", userAccountControl="66048", userPassword="pä\u00adss "),
    ODD_DN: {**person("odd")[dn("odd")], "cn": [ODD_NAME, "Odd, one"]},
    **person("far", tree=f"ou=Away,{USERS}"),
    # Two entries with one id
    **person("twin", "First twin"),
    **person("twin", "Second twin", tree=f"ou=Away,{USERS}"),
    **group("devs", dn("ann").upper(), ODD_DN, dn("gone"), dn("far", f"ou=Away,{USERS}"), description="They build"),
    # devs is in a list outside the tree, which is in staff, which is in all, which is in staff again.
    **group("list", f"cn=devs,{GROUPS}", tree=f"ou=Lists,{SUFFIX}"),
    **group("staff", dn("bob"), f"cn=list,ou=Lists,{SUFFIX}", f"cn=all,{GROUPS}"),
    **group("all", f"cn=staff,{GROUPS}"),
    **group("enabled_users", dn("bob"), tree=USERS),
    f"cn=unix,{GROUPS}": {"objectClass": "posixGroup", "cn": "unix", "gidNumber": "7", "memberUid": ["bob", "gone"]},
}
EVERYONE = {"Ann", "Bob", "Große Ünï", ODD_NAME, "First twin"}

_CONTROL = {"user_enabled_attribute": "userAccountControl", "user_enabled_default": "512"}
_FLAG = {"user_enabled_attribute": "employeeType", "user_enabled_invert": True}
_IGNORE = {"user_attribute_ignore": ["enabled"]}
# Options that bear on each other, and whom they disable. The suite `import` asks Keystone the same.
COMBINATIONS = [
    (_CONTROL, EVERYONE),
    (_CONTROL | {"user_enabled_invert": True}, set()),
    (_CONTROL | {"user_enabled_mask": 2, "user_enabled_invert": True}, {"Bob"}),
    (_CONTROL | _IGNORE | {"user_enabled_mask": 2}, set()),
    (_CONTROL | _IGNORE | {"user_enabled_mask": 512}, EVERYONE),
    (_CONTROL | {"user_enabled_mask": 2, "user_enabled_emulation": True}, EVERYONE - {"Bob"}),
    (_FLAG, EVERYONE - {"Bob"}),
    (_FLAG | _IGNORE, set()),
    (_FLAG | {"user_enabled_emulation": True}, EVERYONE - {"Bob"}),
    (_IGNORE | {"user_enabled_emulation": True}, set()),
]


def options(server, **more):
    login = {"url": server.url, "user": READER, "password": READER_PASSWORD}
    return {**login, "suffix": SUFFIX, "user_id_attribute": "uid", "user_name_attribute": "cn", **more}


def hashed(domain, kind, local_id):
    """An id as Keystone makes it."""
    return hashlib.sha256((domain["id"] + kind + local_id).encode()).hexdigest()


def point(admin, server, domain=None, **more):
    """A domain whose users and groups are the server's."""
    domain = domain or admin.create("domain")
    config = {"identity": {"driver": "ldap"}, "ldap": options(server, **more)}
    admin.put(f"/v3/domains/{domain['id']}/config", {"config": config})
    return domain


def log_in(cloud, domain, name, password=PASSWORD, **more):
    user = {"name": name, "domain": {"id": domain["id"]}, "password": password}
    return cloud.authenticate({"password": {"user": user}}, **more)


def new_secret(client):
    """Makes an application credential, and returns what logs in with it."""
    path = f"/v3/users/{client.body['user']['id']}/application_credentials"
    made = client.post(path, {"application_credential": {"name": unique("ci")}}).json["application_credential"]
    return {"application_credential": {"id": made["id"], "secret": made["secret"]}}


def listed(client, path):
    """The members of a list, by name."""
    (members,) = (value for key, value in client.get(path).json.items() if key in ("users", "groups"))
    return {member["name"]: member for member in members}


def users_of(client, domain):
    return listed(client, f"/v3/users?domain_id={domain['id']}")
