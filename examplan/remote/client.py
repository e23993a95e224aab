"""A client of the server's API."""

from collections.abc import Iterable, Mapping
from typing import Any

import requests

from solver import InputError
from solver.questions import Question
from store.errors import SetupError

CONNECT_SECONDS, ANSWER_SECONDS = 10, 600
PASSING_TROUBLE = {502, 503, 504}


class ServerAwayError(SetupError):
    """The server cannot be reached now, and may be back later."""


class Client:
    def __init__(self, url: str, token: str) -> None:
        if not (token.isascii() and token.isprintable()):
            raise InputError("The API token has stray characters. Copy it again.")
        self.url, self.token = url.rstrip("/"), token

    def send(self, method: str, path: str, **more: Any) -> requests.Response:
        def sign(request: requests.PreparedRequest) -> requests.PreparedRequest:
            request.headers["Authorization"] = f"Bearer {self.token}"
            return request

        address, waits = f"{self.url}/api/v1/{path}", (CONNECT_SECONDS, ANSWER_SECONDS)
        try:
            return requests.request(
                method, address, auth=sign, timeout=waits, allow_redirects=False, **more
            )
        except requests.exceptions.SSLError:
            raise SetupError(
                f"The certificate of {self.url} is not trusted. "
                "Name your authority's file in REQUESTS_CA_BUNDLE."
            ) from None
        except ValueError:
            raise InputError(
                f"{self.url} is no address. Give one like https://host/path."
            ) from None
        except requests.RequestException:
            raise ServerAwayError(
                f"{self.url} does not answer. Check EXAMPLAN_URL, and that the server runs."
            ) from None

    def fetch(self, method: str, path: str, **more: Any) -> requests.Response:
        """As `send`, but a refusal is raised with the server's own words."""
        response = self.send(method, path, **more)
        if response.status_code < 300 and "html" not in response.headers.get("Content-Type", ""):
            return response
        try:
            message, asked = response.json()["error"], response.json().get("questions", ())
        except (ValueError, LookupError, TypeError):
            message = f"{self.url} answered {response.status_code}, not as examplan. Check --url."
            asked = ()
        if response.status_code in PASSING_TROUBLE:
            raise ServerAwayError(message)
        raise InputError(message, questions=map(Question.from_json, asked))

    def call(self, method: str, path: str, **more: Any) -> Any:
        return self.fetch(method, path, **more).json()

    def upload_files(
        self, files: Iterable[tuple[str, bytes]], options: Mapping[str, object]
    ) -> Any:
        parts = [("files", file) for file in files]
        return self.call("POST", "instances", files=parts, data=options)
