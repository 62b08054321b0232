"""What must hold of any object store that asks this service who is calling. A suite gives the `gateway` fixture."""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from unittest.mock import patch

import boto3
import pytest
import requests
from botocore.config import Config
from botocore.exceptions import ClientError

from tests.support.client import unique

VERSIONS = pytest.mark.parametrize("version", ["s3", "s3v4"], ids=["v2", "v4"])
MINUTE, HOUR, WEEK = 60, 3600, 7 * 24 * 3600


class Gateway(NamedTuple):
    cloud: object
    url: str
    account: str  # the URL of a project's account in Swift's own API, with {} for its id
    service_user: dict


class Tenant:
    """A member of a new project, whose bucket holds one object."""

    def __init__(self, gateway):
        self.gateway, self.project = gateway, gateway.cloud.admin.create("project")
        self.member, self.bucket = gateway.cloud.persona("member", project=self.project), unique("bucket")
        self.object = {"Bucket": self.bucket, "Key": "naïve file.txt"}
        self.s3().create_bucket(Bucket=self.bucket)
        self.s3().put_object(**self.object, Body=b"hello")

    def new_key(self):
        path = f"/v3/users/{self.member.body['user']['id']}/credentials/OS-EC2"
        return self.member.post(path, {"tenant_id": self.project["id"]}).json["credential"]

    def s3(self, version="s3v4", key=None):
        """By default with a new key, so that the store has no secret cached, and has to ask."""
        key = key or self.new_key()
        config = Config(
            signature_version=version,
            s3={"addressing_style": "path"},
            request_checksum_calculation="when_required",
            retries={"total_max_attempts": 1},
        )
        keys = {"aws_access_key_id": key["access"], "aws_secret_access_key": key["secret"]}
        return boto3.client("s3", "us-east-1", endpoint_url=self.gateway.url, config=config, **keys)

    def link(self, version, lifetime, age=0, method="get_object"):
        client = self.s3(version)
        if version == "s3":  # it names its end, and no start
            return client.generate_presigned_url(method, self.object, ExpiresIn=lifetime - age)
        with patch("botocore.auth.get_current_datetime", lambda: datetime.now(UTC) - timedelta(seconds=age)):
            return client.generate_presigned_url(method, self.object, ExpiresIn=lifetime)

    def can_read(self, client):
        try:
            return client.get_object(**self.object)["Body"].read() == b"hello"
        except ClientError as error:
            if error.response["ResponseMetadata"]["HTTPStatusCode"] != 403:
                raise
            return False


class ObjectStoreChecks:
    @pytest.fixture
    def tenant(self, gateway):
        return Tenant(gateway)

    def test_a_token_opens_its_own_account(self, gateway, tenant):
        url = gateway.account.format(tenant.project["id"])
        assert tenant.bucket in requests.get(url, headers={"X-Auth-Token": tenant.member.token}).text
        assert requests.get(url, headers={"X-Auth-Token": "forged"}).status_code == 401

    @VERSIONS
    def test_a_signed_request_needs_the_secret_and_the_project(self, gateway, tenant, version):
        assert tenant.can_read(tenant.s3(version))
        assert not tenant.can_read(tenant.s3(version, tenant.new_key() | {"secret": "wrong"}))
        assert not tenant.can_read(tenant.s3(version, {"access": "unknown", "secret": "wrong"}))
        with pytest.raises(ClientError, match=r"AccessDenied|NoSuchBucket"):
            Tenant(gateway).s3(version).get_object(**tenant.object)

    @VERSIONS
    @pytest.mark.parametrize(
        ("lifetime", "age", "status"),
        [(HOUR, 0, 200), (HOUR, 16 * MINUTE, 200), (WEEK, 0, 200), (WEEK, WEEK - HOUR, 200), (HOUR, 2 * HOUR, 403)],
    )
    def test_a_presigned_url_lasts_as_long_as_it_says(self, tenant, version, lifetime, age, status):
        answer = requests.get(tenant.link(version, lifetime, age))
        assert (answer.status_code, answer.content == b"hello") == (status, status == 200), answer.text

    @VERSIONS
    def test_a_presigned_url_uploads(self, tenant, version):
        requests.put(tenant.link(version, HOUR, method="put_object"), b"new").raise_for_status()
        assert tenant.s3().get_object(**tenant.object)["Body"].read() == b"new"

    @pytest.mark.parametrize("may_read_secrets", [True, False])
    def test_the_secret_is_cached_only_with_the_role_for_it(self, gateway, tenant, may_read_secrets):
        """A key that still works after its deletion shows that the store has the secret, and no longer asks."""
        admin, grant, key = gateway.cloud.admin, gateway.service_user["reader_grant"], tenant.new_key()
        if not may_read_secrets:
            admin.delete(grant)
        try:
            assert tenant.can_read(tenant.s3(key=key))
            admin.delete(key["links"]["self"])
            assert tenant.can_read(tenant.s3(key=key)) == may_read_secrets
        finally:
            admin.put(grant)
