"""The differences that stay, each under the topic of its row in docs/compatibility.md.

A difference reads `call => where: Keystone's | ours`. Each is declared by two regular expressions: one is searched for
in the call, and the other must match all that follows the arrow.
"""

import re

CHANGE = "^(POST|PATCH) "
ASSIGNMENTS = r"^GET /v3/role_assignments\?"
ENTRIES = r"body.entries: .*"
NO = "=(false|FALSE|no|off|n|f)$"
INHERITED_LIST = r"/v3/OS-INHERIT/projects/.*/roles/inherited_to_projects"
TAKEN = r"status: 400 \| 20[014]"

KNOWN = {
    "A fault in Keystone": [("", r"status: 500 \| [234]..")],
    "Revoking a token": [("^DELETE /v3/auth/tokens by nobody", r"status: 401 \| 204")],
    "An unknown `marker`": [(r"marker=\{unknown\}", r"status: 404 \| 200")],
    "A method that a route lacks, or a path that none has": [
        ("", r"status: 40[034] \| 405"),
        ("", r'body.error: (absent|"other_error") \| \{"code": 405.*'),
        ("", r'body.(message|error_description): "The method is not allowed.*'),
        ("", r'body: "<!doctype html>.*'),
        ("", r'headers.Content-Type: "text/html" \| ("application/json"|absent)'),
        ("/v3/OS-FEDERATION/mappings( by nobody)?$", "headers.Allow: .*"),
        ("^OPTIONS /v3/nothing", r"status: 200 \| 404"),
        (
            "/v3/(policies|OS-OAUTH[12]|limits/model|ec2tokens|s3tokens|users/x/password|domains/default/config/security_c)",
            "headers.Allow: .*",
        ),
    ],
    "Changing a mapping without a `schema_version`": [
        ("without schema_version", r'body.mapping.schema_version: "1.0" \| "2.0"'),
    ],
    "A mapping that would fail at a login": [("with a placeholder too many", r"status: 200 \| 400")],
    "Links": [
        ("as JSON Home", r'body.ext/OS-FEDERATION/1.0/rel/(projects|domains): "/auth/.*'),
        ("OS-FEDERATION", r'body.protocol.*links.\w+: "\{root\}/v3/(protocols/)?\{\w+\}" .*'),
        ("as JSON Home", "body.rel/project_tags?: .*"),
        ("access_rules", r'body.access_rule.*links.self: "\{root\}/v3/access_rules/.*'),
        (
            "application_credentials",
            r'body.application_credential.*links.self: "\{root\}/v3/application_credentials/.*',
        ),
        ("/tags", r'(body.links.self|headers.Location): "\{root\}/v3("|/\{project_id\}/tags).*'),
        ("OS-TRUST", r'body.*links.self: "\{root\}/v3/\{(trust_)?id\}/roles".*'),
        ("OS-ENDPOINT-POLICY/policy", r'body.policy.links.self: "\{root\}/v3/endpoints/.*'),
        ("OS-EP-FILTER", r'body.project_endpoint_group.links.self: "/OS-EP-FILTER.*'),
        ("role_assignments", r'body.role_assignments\[\].links.prior_role: "\{root\}/v3/prior_role/.*'),
        (r"^PUT /v3/regions/\{new\}", r"body.region.links.self: .* \| .*%.*"),
    ],
    "More in an answer": [
        ("as JSON Home", r"body.ext/OS-FEDERATION/1.0/rel/(oidc_callback|sp_acs|sp_metadata): absent \| .*"),
        ("OS-FEDERATION", r"body.(identity_provider.links.protocols|protocol.remote_id_attribute): absent \| .*"),
        ("", r"body.token.extras: absent \| \{\}"),
        ("regions", r"body.*links.child_regions: absent \| .*"),
        ("/v3/auth/(catalog|system)", r"body.links.(next|previous): absent \| null"),
        ("role_inferences", r"body.links: absent \| .*"),
        ("OS-TRUST", r"body.trusts\[\].roles(_links)?: absent \| .*"),
        ("for a trust", r"body.token.is_domain: absent \| false"),
        ("OS-OAUTH1", r"body.roles?(\[\])?.description: absent \| null"),
        ("one factor of two", r"(body.error|headers.WWW-Authenticate): absent \| .*"),
        ("methods=empty", r"body.error.identity: absent \| .*"),
        ("^GET //?$", r"body.versions.values: 1 entries \| 2 entries"),
    ],
    "Less in an answer": [
        ("for a trust", r"body.token.roles\[\].(description|domain_id|options): (null|\{\}) \| absent"),
        ("with a scope", r"body.error.identity: \{\} \| absent"),
        ("^PATCH /v3/(users|projects)/", r"body.(user|project).extra.(links|description): .* \| absent"),
        ("OS-ENDPOINT-POLICY/endpoints", r"body.endpoints: 3 entries \| 1 entries"),
    ],
    "Wording": [
        ("/protocols/|linked to b", r"message: Conflict occurred attempting to store federat\w+ \| absent"),
        ("/v3/limits/model", "body.model.description: .*"),
        ("^GET /v3/projects/?$", r'body.projects\[\].description: "Bootstrap .*'),
        ("OS-OAUTH2", "body.error_description: .*"),
        ("OS-EC2", r"message: Could not find credential: \| absent"),
        (CHANGE + "/v3/domains", r"message: Conflict occurred attempting to store project \| absent"),
    ],
    "Null and empty values": [
        ("application_credentials", r"body.*unrestricted: null \| false"),
        ('default_project_id=""', r'body.default_project_id: "" \| absent'),
        ("/v3/(users|services).* description=null", r"body.description: null \| absent"),
        ("/v3/regions.* description=null", r'body.description: "" \| null'),
    ],
    "Setting a limit to 0, or emptying its description": [
        ("^PATCH /v3/limits/", r'body.resource_limit: 5 \| 0|body.description: "Some words" \| (""|null)'),
    ],
    "Blanks around a value": [
        (r'name=" \{new\} "', r'body.name: " \{new\} " \| "\{new\}"'),
        ('^PUT .*/tags .*" a "', r'body.tags\[\]: "a" \| " a "'),
        ("^GET .*/tags/%20", r"status: 404 \| 204"),
    ],
    "Harmless input that Keystone refuses": [
        (r'^PATCH .*(OS-FEDERATION.* (with what GET gave|remote_id_attribute=None)|"federated": null)', TAKEN),
        (CHANGE + r".* (description=256|name=58) characters", TAKEN),
        (CHANGE + r'.* (id|extra|links)=(null|""|\{".*|"\{\w+_id\}")( by owner)?$', TAKEN),
        (CHANGE + r'/v3/(services|endpoints).* (name=(null|""|7)|description=7)', TAKEN),
        (r"^POST .* (domain_id|project_id|roles|access_rules)=null", TAKEN),
        (r"^POST .* expires_at=.2099-01-02(\"|T03:04:05\+)", TAKEN),
        (r"^POST .* beside x|Content-Type", TAKEN),
        (r'^PATCH .* \{"\w+": \{\}\}', TAKEN),
        (r"(credentials|endpoint_groups|limits).* with (what (GET|PATCH) gave|a copy)", TAKEN),
        (r"^PATCH /v3/credentials/\S+ (added|user_id|type|project_id)=", TAKEN),
        ("^GET .*(credentials|endpoint_groups|limits)/.* after that", r'body.\w+.\w+: "first" \| "second"'),
        (r"^POST /v3/credentials of type ec2", TAKEN),
        (r'^(PUT /v3/regions/|POST /v3/domains ).*id": (null|"")', TAKEN),
        (r'^POST /v3/projects .*"parent_id"', TAKEN),
        (r"^PUT /v3/groups/.* (null|b'\{')", TAKEN),
        (r"^POST /v3/auth/tokens ((without )?auth.scope|as .*None)", TAKEN),
        (r"^GET .*[?&]([\w.]+=(nothing.*)?|unknown=1|limit=2|include_subtree=\w+|(enabled|is_domain)=\w+)$", TAKEN),
        (r"^PUT /v3/projects/\{domain_id\}/.*domain_role", r"status: 403 \| 204"),
        (r"^PUT /v3/regions/\{new\}%2F", r"status: 404 \| 201"),
    ],
    "The same link, tag, role or trust twice": [
        (r"^PUT .*/tags/\{value\}/$", r"status: 400 \| 201"),
        ("^PUT .*(implies|OS-EP-FILTER).*/$", r"status: 409 \| 20[14]"),
        ("^POST .*(trusts|application_credentials) (roles|access_rules|expires_at)=", r"status: 409 \| 201"),
        ("^PATCH /v3/registered_limits/.* service_id=", r"status: 409 \| 200"),
    ],
    "An `id` that a client chose, in a creation or for a domain": [
        (r'^(POST .*|PATCH /v3/domains/\S+) id="\{new\}"', r"status: 20[01] \| 400"),
    ],
    "A value that cannot mean what it says": [
        ("is_domain=0|/v3/services.* description=7|redelegation_count=2147483648", r"status: 20[01] \| 400"),
        ('^POST /v3/credentials (user_id|type|project_id)=""', r"status: 201 \| 400"),
        ("application_credentials project_id=", r"status: 201 \| 400"),
        (r"^PATCH /v3/endpoints/.*\$\(port\)s", r"status: 200 \| 400"),
        (r"^(PATCH /v3/projects/\S+|POST /v3/OS-OAUTH1/consumers)( b''| \{\})?$", r"status: 20[01] \| 400"),
        (r'authorize/.*"roles": \[\]', r"status: 200 \| 400"),
        ('/password password=""', r"status: 204 \| 400"),
        ("'all': False", r"status: 201 \| 400"),
        (r"^GET /v3/projects\?name=%ff", r"status: 200 \| 400"),
    ],
    "An id that names nothing": [
        ("^PUT /v3/OS-FEDERATION/.* domain_id=' '", r"status: 400 \| 404"),
        ('^POST /v3/(roles|credentials) \\w+_id=("\\{unknown\\}"|" ")', r"status: 201 \| 404"),
        (CHANGE + r'.*(\{unknown\}|_id=" ")', r"status: 400 \| 404"),
        (r"(/users|/groups|/endpoint_groups)/\{unknown\}/", r"status: (20[04]|401) \| 404"),
        (
            r"^DELETE /v3/users/\{user_id\}/application_credentials/\{application_credential_id\}$",
            r"status: 404 \| 204",
        ),
        (r"authorize/.*\{unknown\}", r"status: 401 \| 404"),
    ],
    "The user in the path of an EC2 key": [
        (r"/v3/users/\{unknown\}/credentials/OS-EC2/", r"status: 404 \| 20[04]"),
    ],
    "Which refusal a malformed request gets": [
        (CHANGE + r'.*(_id(=|": )(""|" "|7|null))', r"status: 40[34] \| 400"),
        ('"config": null', r"status: 403 \| 400"),
        ("trusts roles=null", r"status: 400 \| 403"),
        ("^GET /v3/users/%ff", r"status: 404 \| 400"),
        ("^POST /v3/auth/tokens .*(without|=null|=empty|xxxx)", r"status: 401 \| 400"),
        (r"^POST /v3/auth/tokens by \['(Password|x)'\]", r"status: 400 \| 401"),
    ],
    "An unknown application credential or OAuth token": [
        ("application credential, unknown id|OS-OAUTH1/access_token .* again", r"status: 404 \| 401"),
    ],
    "A login with both an id and a name": [(r"as \{'name'.*'id': '\{unknown\}'\}", r"status: 201 \| 401")],
    "An OAuth 1.0a nonce": [("OS-OAUTH1/request_token .* again", r"status: 201 \| 401")],
    "Authorizing an OAuth 1.0a consumer": [("OS-OAUTH1/authorize/.* by (owner|stranger)", r"status: 403 \| (200|401)")],
    "OAuth 2.0's refusals": [
        ("OS-OAUTH2/token", r'body.error: "unsupported_grant_type" \| "invalid_request"'),
        ("OS-OAUTH2/token", r'headers.WWW-Authenticate: .* \| "Basic .*'),
    ],
    "Deleting a service": [("once its service is deleted", r"status: 200 \| 404")],
    "A role that implies itself": [(r"\{role_id\}/implies/\{role_id\}", r"status: 201 \| 400")],
    "Deleting a region that has children; a cycle of regions": [
        (r"^DELETE /v3/regions/\{upper_region_id\}", r"status: 204 \| 409"),
        ('^PATCH /v3/regions/.*"parent_region_id"', r"status: 400 \| 409"),
    ],
    "A flag such as `effective=false`": [(f"(effective|include_names|subtree_as_ids){NO}", "body.(entries|project).*")],
    "A repeated `limit`, or filter of assignments, trusts or tags": [
        (r"^GET /v3/(role_assignments|OS-TRUST/trusts|projects(?=\?tags))\?([\w.:-]+)=.*&\2=", ENTRIES),
        ("limit=1&limit=2", r"body.size: 1 \| 2"),
    ],
    "Odd filters": [
        (ASSIGNMENTS + r"(user.id=|scope.system=(nothing)?|scope.OS-INHERIT:inherited_to=\w*)$", ENTRIES),
        (r"^GET /v3/(groups\?description=x|OS-TRUST/trusts\?unknown=1)", ENTRIES),
    ],
    "Pages": [
        (ASSIGNMENTS + "limit=2", "body.(size|has_next|truncated): .*"),
        ("&limit=[04]$", r"body.has_next: true \| false|body.truncated: true \| null"),
    ],
    "Roles that a project's subtree inherits": [
        (INHERITED_LIST, r"status: 404 \| (200|401|403)"),
        ("as JSON Home", r"body.ext/OS-INHERIT/1.0/rel/project_\w+_roles_inherited_to_projects: absent \| .*"),
        (INHERITED_LIST, r"headers.Allow: absent \| .*"),
    ],
    "The defaults of a domain's configuration": [("^GET /v3/domains/config/.*default", r"body.config.ldap.\w+: .*")],
}


def matches(difference):
    """The topic and the declaration of each that covers it."""
    call, _, what = difference.rpartition(" => ")
    pairs = ((topic, pair) for topic, pairs in KNOWN.items() for pair in pairs)
    return [(topic, pair) for topic, pair in pairs if re.search(pair[0], call) and re.fullmatch(pair[1], what)]
