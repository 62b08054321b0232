"""Checking AWS request signatures, versions 2 and 4, as a service relays them."""

import base64
import hashlib
import hmac
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from urllib.parse import quote

from pyramid_identity.model.errors import Unauthorized
from pyramid_identity.model.record import SECOND, Json, now

LIFETIME_SECONDS = 15 * 60  # also how far a signer's clock may be off
LINK_SECONDS = 7 * 24 * 3600
V4 = "AWS4-HMAC-SHA256"
V4_TIME = "%Y%m%dT%H%M%SZ"
V2_DIGESTS = {"HmacSHA256": "sha256", "HmacSHA1": "sha1"}
S3_SERVICES = ("s3", "iam", "sts")  # those that an object store serves


def check_ec2(secret: str, request: Json) -> None:
    """`request` has the `signature`, and the `verb`, `host`, `path`, `params`, `headers` and `body_hash` it signs."""
    params = {name: value for name, value in request.get("params", {}).items() if name not in _SIGNATURE_PARAMS}
    headers = {name.strip().lower(): " ".join(value.split()) for name, value in request.get("headers", {}).items()}
    if params.get("SignatureVersion") == "2":
        _check_ec2_v2(secret, request, params)
    elif headers.get("authorization", "").startswith(V4) or params.get("X-Amz-Algorithm") == V4:
        _check_ec2_v4(secret, request, params, headers)
    else:
        raise Unauthorized("The signature must be of version 2 or 4.")


_SIGNATURE_PARAMS = ("Signature", "X-Amz-Signature")


def _check_ec2_v2(secret: str, request: Json, params: Mapping[str, str]) -> None:
    # keystoneclient's signer adds the method to what it signs, but not always to what is sent.
    params = {"SignatureMethod": "HmacSHA256", **params}
    digest, host = V2_DIGESTS.get(params["SignatureMethod"], "sha256"), request.get("host", "")
    # Some clients leave the port out of what they sign.
    texts = (
        "\n".join((request.get("verb", ""), each, request.get("path", ""), _canonical_query(params)))
        for each in (host, re.sub(r":\d+$", "", host))
    )
    _check_match(request["signature"], (_sign_v2(secret, text.encode(), digest) for text in texts))
    if "Expires" in params:
        _check_expiry(_time(params["Expires"]).timestamp(), LIFETIME_SECONDS)
    if "Timestamp" in params or "Expires" not in params:
        _check_fresh(params.get("Timestamp"))


def _check_ec2_v4(secret: str, request: Json, params: Mapping[str, str], headers: Mapping[str, str]) -> None:
    given = {name.removeprefix("X-Amz-"): value for name, value in params.items() if name.startswith("X-Amz-")}
    if headers.get("authorization", "").startswith(V4):
        given |= dict(re.findall(r"\b(Credential|SignedHeaders)=([^,\s]*)", headers["authorization"]))
    stamp = headers.get("x-amz-date") or given.get("Date") or headers.get("date")
    signed_at, names, verb = _time(stamp), given.get("SignedHeaders", ""), request.get("verb", "").upper()
    canonical_headers = "".join(f"{name}:{headers.get(name, '')}\n" for name in dict.fromkeys(names.split(";")))
    scope = "/".join(given.get("Credential", "").split("/")[-4:])

    def sign(query: str) -> str:
        canonical = (verb, request.get("path", ""), query, canonical_headers, names, request.get("body_hash", ""))
        digest = hashlib.sha256("\n".join(canonical).encode()).hexdigest()
        return _sign_v4(secret, scope, "\n".join((V4, signed_at.strftime(V4_TIME), scope, digest)).encode())

    # The `params` of a POST are usually those of its body, which `body_hash` covers.
    _check_match(request["signature"], map(sign, [_canonical_query(params), *([""] if verb == "POST" else [])]))
    _check_fresh(stamp)
    if re.fullmatch(r"[0-9]{1,9}", lifetime := given.get("Expires", "")):
        _check_expiry(signed_at.timestamp() + min(int(lifetime), LIFETIME_SECONDS), 2 * LIFETIME_SECONDS)


def check_s3(secret: str, string_to_sign: bytes, signature: str) -> None:
    """What is signed is a request, a presigned URL, or the policy of a form upload."""
    lines = string_to_sign.decode(errors="replace").split("\n")
    if lines[0] == V4:
        _check_match(signature, [_sign_s3_v4(secret, lines[2] if len(lines) == 4 else "", string_to_sign)])
        # Only a hash shows whether it is a link, and for how long. The object store sees both, and judges.
        _check_fresh(lines[1], LINK_SECONDS + LIFETIME_SECONDS)
    elif policy := _policy_in(string_to_sign):
        _check_policy(secret, string_to_sign, policy, signature)
    else:
        _check_match(signature, [_sign_v2(secret, string_to_sign, "sha1")])
        _check_s3_v2_time(lines)


def _check_s3_v2_time(lines: list[str]) -> None:
    # After the verb, MD5 and type comes the date, or the expiry of a presigned URL. An x-amz-date overrides a date.
    stamp = lines[3] if len(lines) > 4 else ""
    if re.fullmatch(r"[0-9]{1,12}(\.[0-9]*)?", stamp):
        _check_expiry(float(stamp), LINK_SECONDS + LIFETIME_SECONDS)
    else:
        _check_fresh(next((line.partition(":")[2] for line in lines[4:-1] if line.startswith("x-amz-date:")), stamp))


def _policy_in(string_to_sign: bytes) -> str | None:
    """A form upload signs its policy in base64."""
    with suppress(ValueError):
        text = base64.b64decode(b"".join(string_to_sign.split()), validate=True).decode(errors="replace")
        return text.replace("\\/", "/") if text.lstrip().startswith("{") else None
    return None


def _check_policy(secret: str, string_to_sign: bytes, policy: str, signature: str) -> None:
    # Searched, not parsed: S3 takes policies that are not quite JSON, with trailing commas and `\$`.
    expected = [_sign_v2(secret, string_to_sign, "sha1")]
    if scope := re.search(r'/([0-9]{8}/[^/"]*/[^/"]*/aws4_request)"', policy):
        expected.append(_sign_s3_v4(secret, scope[1], string_to_sign))
    _check_match(signature, expected)
    expiry = re.search(r'"expiration"\s*:\s*"([^"]*)"', policy)
    _check_expiry(_time(expiry[1] if expiry else None).timestamp(), LINK_SECONDS + LIFETIME_SECONDS)


def _canonical_query(params: Mapping[str, str]) -> str:
    pairs = sorted((quote(name, safe=""), quote(value, safe="")) for name, value in params.items())
    return "&".join(map("=".join, pairs))


def _sign_v2(secret: str, text: bytes, digest: str) -> str:
    return base64.b64encode(hmac.digest(secret.encode(), text, digest)).decode()


def _sign_v4(secret: str, scope: str, text: bytes) -> str:
    """The key is derived through each part of the scope."""
    parts = scope.split("/")
    if len(parts) != 4 or parts[3] != "aws4_request":
        raise Unauthorized("The signature's scope must be date/region/service/aws4_request.")
    key = f"AWS4{secret}".encode()
    for part in (*map(str.encode, parts), text):
        key = hmac.digest(key, part, "sha256")
    return key.hex()


def _sign_s3_v4(secret: str, scope: str, text: bytes) -> str:
    if scope.split("/")[2:3] not in ([service] for service in S3_SERVICES):
        raise Unauthorized("The signature was not made for an object store.")
    return _sign_v4(secret, scope, text)


def _check_match(signature: str, expected: Iterable[str]) -> None:
    if not any(hmac.compare_digest(signature.encode(), each.encode()) for each in expected):
        raise Unauthorized("The signature does not match.")


def _time(stamp: str | None) -> datetime:
    """Reads ISO 8601 and HTTP dates."""
    for parse in (datetime.fromisoformat, parsedate_to_datetime):
        try:
            time = parse((stamp or "").strip())
            return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
        except (ValueError, OverflowError):
            continue
    raise Unauthorized("The signed request has no valid timestamp.")


def _check_fresh(stamp: str | None, oldest: int = LIFETIME_SECONDS) -> None:
    age = now() / SECOND - _time(stamp).timestamp()
    if age > oldest:
        raise Unauthorized(f"The signature's timestamp is more than {_in_words(oldest)} ago.")
    if -age > LIFETIME_SECONDS:
        raise Unauthorized(f"The signature's timestamp is more than {_in_words(LIFETIME_SECONDS)} ahead.")


def _check_expiry(seconds: float, longest: int) -> None:
    left = seconds - now() / SECOND
    if left < 0:
        raise Unauthorized("The signature has expired.")
    if left > longest:
        raise Unauthorized(f"The signature expires more than {_in_words(longest)} from now.")


def _in_words(seconds: int) -> str:
    return f"{seconds // 86_400} days" if seconds >= 86_400 else f"{seconds // 60} minutes"
