"""Serving under a public address: behind a TLS proxy, and under a path prefix."""

from collections.abc import Iterable
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask


def install(app: Flask, public_url: str | None) -> None:
    if public_url is None:
        return
    public, inner = urlsplit(public_url), app.wsgi_app
    app.config["SESSION_COOKIE_SECURE"] = public.scheme == "https"
    app.config["SESSION_COOKIE_PATH"] = public.path or "/"
    host = public.netloc.removesuffix(":443" if public.scheme == "https" else ":80")

    # The address comes from the settings, so no forwarded header has to be trusted.
    def as_seen_outside(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        # A heavy request comes by twice.
        if environ.get("SCRIPT_NAME") != public.path:
            environ["PATH_INFO"] = _without_prefix(app, environ["PATH_INFO"], public.path)
        environ.update(
            {"SCRIPT_NAME": public.path, "HTTP_HOST": host, "wsgi.url_scheme": public.scheme}
        )
        return inner(environ, start_response)

    app.wsgi_app = as_seen_outside  # type: ignore[method-assign]


def _without_prefix(app: Flask, path: str, prefix: str) -> str:
    """Some proxies strip it and some do not, and a route may begin with the same word."""
    if not f"{path}/".startswith(f"{prefix}/"):
        return path
    routes, rest = app.url_map.bind(""), path.removeprefix(prefix)
    was_stripped = routes.allowed_methods(path) and not (rest and routes.allowed_methods(rest))
    return path if was_stripped else rest or "/"
