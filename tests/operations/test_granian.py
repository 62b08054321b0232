"""The server with several workers."""

import re
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from pyramid_identity.drivers import SetupError
from pyramid_identity.server import serve_granian
from tests.support.processes import BIN, is_listening


def test_workers_agree_at_once_and_stop_cleanly(serve):
    cloud = serve(server="granian")
    member = cloud.persona("member", project=cloud.admin.create("project"))
    headers = {"X-Auth-Token": cloud.admin.token, "X-Subject-Token": member.token}

    def statuses():
        # Each call opens a connection, so the calls spread over the workers.
        with ThreadPoolExecutor(8) as pool:
            answers = pool.map(lambda _: requests.get(f"{cloud.url}/v3/auth/tokens", headers=headers), range(32))
            return {answer.status_code for answer in answers}

    assert statuses() == {200}
    cloud.admin.revoke(member, status=204)
    assert statuses() == {404}

    def chunked(*chunks):
        return requests.post(f"{cloud.url}/v3/roles", data=iter(chunks), headers=headers).status_code

    assert chunked(b'{"role": ', b'{"name": "sent in chunks"}}') == 201
    assert chunked(b" " * (1 << 20), b"{}") == 413

    second = subprocess.run(
        [BIN / "pserve", cloud.process.ini, "--server-name", "granian"], capture_output=True, text=True, timeout=120
    )
    assert second.returncode == 1
    assert "Address already in use" in second.stderr

    cloud.process.send_signal(signal.SIGTERM)
    assert cloud.process.wait(60) == 0
    assert not is_listening(int(cloud.url.rpartition(":")[2]))
    assert not re.search("Traceback|Python threads", cloud.process.output())


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"worker": "2"}, "no setting worker"),
        ({"workers": "many"}, "workers must be a whole number"),
        ({"certificate": "cert.pem"}, "both certificate and key"),
    ],
)
def test_a_wrong_setting_is_named(given, message):
    with pytest.raises(SetupError, match=message):
        serve_granian(None, {}, **given)
