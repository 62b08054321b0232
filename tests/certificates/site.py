"""An Identity service behind the nginx of deploy/, and the real clients that bring certificates to it."""

import ssl
import threading
from contextlib import contextmanager
from wsgiref.simple_server import make_server

import requests
from keystoneauth1 import loading
from keystoneauth1.session import Session
from webob import Response
from webob.dec import wsgify

from tests.certificates.pki import AUTHORITY, LOOPBACK, Holder
from tests.support.nginx import asking_for_certificates, nginx

UNLISTED = Holder("CN=Unlisted")  # nginx trusts it, and the service does not
CLIENTS = Holder("CN=Services,O=Clients")  # for OAuth 2.0 alone, which Keystone refuses to a tokenless issuer's


@wsgify
def echo_headers(request):
    return Response(json=dict(request.headers))


class Site:
    def __init__(self, folder, port, prefix="/identity"):
        self.folder, self.port, self.url = folder, port, f"https://127.0.0.1:{port}{prefix}/v3"
        self.authorities = str(folder / "authorities.pem")
        (folder / "authorities.pem").write_text(AUTHORITY.pem + UNLISTED.pem + CLIENTS.pem)
        self.own_files = AUTHORITY.issue("CN=server", LOOPBACK).files(folder)

    def before(self, node_url, more_changes=None):
        changes = asking_for_certificates(self.authorities) | (more_changes or {})
        return nginx(self.folder, self.port, [node_url.rpartition(":")[2]], *self.own_files, changes)

    def send(self, holder, method, url, headers=None, **options):
        files = holder and holder.files(self.folder)
        url = self.url + url if url.startswith("/") else url
        return requests.request(method, url, headers=headers, cert=files, verify=self.authorities, **options)

    def session(self, holder, auth_type, **options):
        auth = loading.get_plugin_loader(auth_type).load_from_options(auth_url=self.url, **options)
        return Session(auth, cert=holder.files(self.folder), verify=self.authorities)

    def oauth2_session(self, holder, user):
        endpoint = f"{self.url}/OS-OAUTH2/token"
        return self.session(
            holder, "v3oauth2mtlsclientcredential", oauth2_endpoint=endpoint, oauth2_client_id=user["id"]
        )

    def middleware_options(self, holder, project):
        """Of a service that has a certificate and no password."""
        certificate, key = holder.files(self.folder)
        own = {"auth_type": "v3tokenlessauth", "auth_url": self.url, "project_id": project["id"]}
        tls = {"certfile": certificate, "keyfile": key, "cafile": self.authorities}
        own["oslo_config_project"] = "service"  # the global configuration has room for one kind of login
        return {**own, **tls, "www_authenticate_uri": self.url, "token_cache_time": "-1"}

    @contextmanager
    def serving(self, app):
        """Another service, which ends TLS itself. Yields its URL."""

        def with_socket(environ, start):  # as eventlet's server has it, which the middleware counts on
            environ["wsgi.input"] = body = _Input(environ["wsgi.input"])
            body.get_socket = lambda: accepted[-1]
            return app(environ, start)

        context, accepted = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=self.authorities), []
        context.load_cert_chain(*self.own_files)
        context.verify_mode = ssl.CERT_OPTIONAL
        with make_server("127.0.0.1", 0, with_socket) as server:
            server.socket = context.wrap_socket(server.socket, server_side=True)
            server.verify_request = lambda connection, _: accepted.append(connection) or True
            threading.Thread(target=server.serve_forever, args=[0.05]).start()
            try:
                yield f"https://127.0.0.1:{server.server_port}/"
            finally:
                server.shutdown()


class _Input:
    def __init__(self, stream):
        self.read = stream.read


def play_the_real_clients(site, scene, service_user):
    """keystoneauth gets a bound token. keystonemiddleware, with no token of its own, checks it and its certificate."""
    from keystonemiddleware.oauth2_mtls_token import OAuth2mTlsProtocol  # slow to import

    session = site.oauth2_session(CLIENTS.issue_to(scene.user), scene.user)
    own_project = f"{site.url}/projects/{scene.project['id']}"
    assert session.get(own_project).json()["project"]["name"] == scene.project["name"]
    by_name = {"project_name": scene.project["name"], "project_domain_name": "Default"}
    assert site.session(scene.holder, "v3tokenlessauth", **by_name).get(own_project).ok

    bearer = {"Authorization": f"Bearer {session.get_token()}"}
    for service in (AUTHORITY.issue_to(service_user), scene.guest):
        with site.serving(OAuth2mTlsProtocol(echo_headers, site.middleware_options(service, scene.project))) as url:
            seen = session.get(url).json()
            assert (seen["X-User-Id"], set(seen["X-Roles"].split(","))) == (scene.user["id"], {"member", "reader"})
            for other in (CLIENTS.issue_to(scene.user), None):
                assert site.send(other, "GET", url, bearer).status_code == 401
