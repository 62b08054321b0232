"""Keystone's tables in SQLite, for rows that its API will not make. conformance/ imports the real one."""

import sqlite3
from contextlib import closing

import bcrypt

from tests.support.client import PASSWORD

TABLES = {
    "alembic_version": "version_num",
    "project": "id name domain_id description enabled extra parent_id is_domain",
    "role": "id name domain_id description extra",
    "implied_role": "prior_role_id implied_role_id",
    "assignment": "type actor_id target_id role_id inherited",
    "system_assignment": "type actor_id target_id role_id inherited",
    "user": "id domain_id enabled extra default_project_id created_at last_active_at",
    "local_user": "id user_id domain_id name failed_auth_count failed_auth_at",
    "password": "id local_user_id password_hash expires_at created_at_int expires_at_int self_service",
    "user_option": "user_id option_id option_value",
    "federated_user": "user_id idp_id protocol_id unique_id display_name",
    "identity_provider": "id domain_id enabled description authorization_ttl",
    "idp_remote_ids": "idp_id remote_id",
    "federation_protocol": "id idp_id mapping_id remote_id_attribute",
    "mapping": "id rules",
    "service_provider": "id enabled description auth_url sp_url relay_state_prefix",
    "expiring_user_group_membership": "user_id group_id idp_id last_verified",
    "nonlocal_user": "domain_id name user_id",
    "group": "id name domain_id description extra",
    "user_group_membership": "user_id group_id",
    "region": "id description parent_region_id extra",
    "credential": "id user_id project_id encrypted_blob type extra",
    "id_mapping": "public_id domain_id local_id entity_type",
    "trust": "id trustor_user_id trustee_user_id expires_at expires_at_int deleted_at extra redelegation_count"
    " redelegated_trust_id",
    "whitelisted_config": "domain_id group option value",
    "revocation_event": "issued_before expires_at user_id project_id domain_id role_id trust_id consumer_id "
    "access_token_id audit_id audit_chain_id",
}
EMPTY_TABLES = """
    project_tag project_option role_option service endpoint endpoint_group project_endpoint project_endpoint_group
    policy policy_association registered_limit limit trust_role access_rule application_credential
    application_credential_role application_credential_access_rule consumer request_token access_token
    sensitive_config
"""
ROOT = "<<keystone.domain.root>>"
HASH = bcrypt.hashpw(PASSWORD.encode(), bcrypt.gensalt(4)).decode()


class SmallKeystone:
    """As bootstrap leaves it, more or less."""

    def __init__(self, home):
        self.home, self.file, self.conf = home, home / "keystone.db", home / "keystone.conf"
        self.configure(f"[database]\nconnection = sqlite:///{self.file}\n[credential]\nkey_repository = {home}/keys")
        for table, columns in (TABLES | dict.fromkeys(EMPTY_TABLES.split(), "id")).items():
            self.sql(f'CREATE TABLE "{table}" ({", ".join(map(repr, columns.split()))})')
        self.add("alembic_version", version_num="742c857f1dfb")
        self.domain(ROOT, ROOT)
        self.domain("default", "Default")
        self.project("p-admin", "admin")
        self.role("r-admin", "admin")
        self.user("u-admin", "admin")
        self.grant("u-admin", "p-admin")

    def configure(self, text):
        with self.conf.open("a") as file:
            print(text, file=file)

    def sql(self, statement, *values):
        with closing(sqlite3.connect(self.file, isolation_level=None)) as connection:
            connection.execute("PRAGMA synchronous = OFF")
            connection.execute(statement, values)

    def add(self, table, **row):
        names, marks = ", ".join(map(repr, row)), ", ".join("?" * len(row))
        self.sql(f'INSERT INTO "{table}" ({names}) VALUES ({marks})', *row.values())

    def domain(self, id, name):
        self.add("project", id=id, name=name, domain_id=ROOT, enabled=True, is_domain=True)

    def project(self, id, name, domain_id="default"):
        self.add("project", id=id, name=name, domain_id=domain_id, parent_id=domain_id, enabled=True, is_domain=False)

    def role(self, id, name):
        self.add("role", id=id, name=name, domain_id="<<null>>")

    def user(self, id, name, domain_id="default", hashed=HASH, extra="{}", expires_at=None, **local):
        self.add("user", id=id, domain_id=domain_id, enabled=True, extra=extra, created_at="2020-01-01 00:00:00")
        self.add("local_user", id=id, user_id=id, name=name, **local)
        self.add("password", id=1, local_user_id=id, password_hash=hashed, created_at_int=1, expires_at=expires_at)

    def grant(self, actor_id, target_id, role_id="r-admin", type="UserProject", inherited=False):
        self.add("assignment", type=type, actor_id=actor_id, target_id=target_id, role_id=role_id, inherited=inherited)
