"""A real OpenID provider on loopback, with TLS from a private certificate authority."""

import ssl
from contextlib import contextmanager
from threading import Thread

import flask
import oidc_provider_mock
import requests
import trustme
from werkzeug.serving import make_server


def tls_for_loopback(authority):
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1", "localhost").configure_cert(tls)
    return tls


@contextmanager
def serving(app, tls=None):
    server = make_server("127.0.0.1", 0, app, threaded=True, ssl_context=tls)
    Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    try:
        yield server.server_port
    finally:
        server.shutdown()
        server.server_close()


class OpenIdProvider:
    """`heard` has the last fields sent to each path, and `faults` rewrite a path's answers."""

    def __init__(self, folder):
        self.authority, self.ca_file = trustme.CA(), str(folder / "ca.pem")
        self.authority.cert_pem.write_to_path(self.ca_file)
        self.heard, self.faults = {}, {}
        self.app = oidc_provider_mock.app(require_client_registration=True, require_nonce=True)
        self.app.after_request(self._note)

    @contextmanager
    def running(self):
        with serving(self.app, tls_for_loopback(self.authority)) as port:
            self.url = f"https://localhost:{port}"
            yield self

    def register(self, public_url, **more):
        """Return examplan's settings for a new client."""
        body = {"redirect_uris": [f"{public_url}/sign-in/oidc/callback"], **more}
        client = self._send("POST", f"{self.url}/oauth2/clients", json=body).json()
        return {
            "public_url": public_url,
            "oidc_issuer": self.url,
            "oidc_client_id": client["client_id"],
            "oidc_client_secret": client["client_secret"],
            "oidc_ca_file": self.ca_file,
            "oidc_members": "groups=exams",
            "oidc_admins": "groups=exams-admins",
        }

    def set_user(self, subject, **claims):
        self._send("PUT", f"{self.url}/users/{subject}", json=claims)

    def answer(self, address, **fields):
        """Fill in the provider's form, and return where it sends the browser."""
        assert address.startswith(self.url)
        return self._send("POST", address, data=fields).headers["Location"]

    def _send(self, method, address, **more):
        sent = requests.request(method, address, verify=self.ca_file, allow_redirects=False, **more)
        sent.raise_for_status()
        return sent

    def _note(self, response):
        self.heard[flask.request.path] = flask.request.values.to_dict()
        fault = self.faults.get(flask.request.path)
        return flask.make_response(fault(response.get_json())) if fault else response
