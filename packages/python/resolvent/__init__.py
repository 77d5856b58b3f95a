"""Check, explain, count and repair configurations.

    with resolvent.open("van.bundle") as van:
        van.ask("implied", assume=["towbar"])

An open theory is a `resolvent serve` of its own, on the loopback and behind a token.
"""

from __future__ import annotations

import http.client
import importlib.metadata
import json
import os
import secrets
import subprocess
import tempfile
import threading
import urllib.parse
import weakref
from pathlib import Path
from typing import Any

__all__ = ["Error", "Refusal", "Theory", "command", "open"]

# The server's own limits are meant for strangers.
_LIMITS = ["--timeout", "8760h", "--max-body", "1G", "--max-result", "1G"]


class Error(Exception):
    """A theory that cannot be opened, or a question that was not answered."""


class Refusal(Error):
    """A faulty question. Its status is that of the HTTP API."""

    def __init__(self, message: str, status: int = 400) -> None:
        super().__init__(message)
        self.status = status


def command() -> Path:
    """Return the path of the command that came with this package."""
    name = "resolvent.exe" if os.name == "nt" else "resolvent"
    site = Path(__file__).parent.parent
    places = [site / "bin" / name, site / "Scripts" / name]  # after pip install --target
    for distribution in importlib.metadata.distributions(name="resolvent", path=[str(site)]):
        places += [Path(file.locate()) for file in distribution.files or [] if file.name == name]
    for place in places:
        if place.is_file():
            return place.resolve()
    raise Error(f"the command {name} is missing: install the package again")


def _end(process: subprocess.Popen[bytes], owner: int) -> None:
    if os.getpid() == owner:  # and not a fork of it
        process.kill()
        process.wait()
    if process.stdin:
        process.stdin.close()


class _Server:
    """A running `resolvent serve`, and one connection to it."""

    def __init__(self, arguments: list[str], directory: Path) -> None:
        self.owner = os.getpid()
        self._token = secrets.token_hex()
        with tempfile.TemporaryFile() as log:
            self.process = subprocess.Popen(
                [command(), "serve", "--listen", "127.0.0.1:0", "--end-with-input", *_LIMITS, *arguments],
                cwd=directory,
                env={**os.environ, "RESOLVENT_TOKEN": self._token},
                stdin=subprocess.PIPE,  # which closes however Python ends
                stdout=subprocess.PIPE,
                stderr=log,
            )
            self._end = weakref.finalize(self, _end, self.process, self.owner)
            assert self.process.stdout is not None
            with self.process.stdout as output:
                address = urllib.parse.urlsplit(output.readline().decode().strip()).netloc
            if not address:
                self._end()
                log.seek(0)
                raise Error(log.read().decode(errors="replace").strip())
        self._connection = http.client.HTTPConnection(address)
        self._route = "/v1/theories"
        self._route += "/" + urllib.parse.quote(self._send("GET", "", None)["theories"][0]["name"], safe="")

    def ask(self, query: str, body: bytes) -> dict[str, Any]:
        path = "/" + urllib.parse.quote(query, safe="")
        try:
            return self._send("POST", path, body)
        except ConnectionError:  # the server closes a connection that has long been idle
            self._connection.close()
            return self._send("POST", path, body)

    def _send(self, method: str, path: str, body: bytes | None) -> dict[str, Any]:
        self._connection.request(method, self._route + path, body, {"Authorization": f"Bearer {self._token}"})
        response = self._connection.getresponse()
        reply: dict[str, Any] = json.load(response)
        if response.status != http.client.OK:
            raise Refusal(reply["error"], response.status)
        if warnings := response.headers.get_all("Resolvent-Warning"):
            reply.setdefault("warnings", [warning.encode().decode("unicode_escape") for warning in warnings])
        return reply

    def close(self) -> None:
        self._end()
        self._connection.close()


class Theory:
    """An open theory. It answers one question after the other, from any thread."""

    def __init__(self, theory: str | os.PathLike[str], *, store: str | os.PathLike[str] | None = None) -> None:
        self._arguments = [*(["--store", os.fspath(store)] if store else []), "--", os.fspath(theory)]
        self._directory = Path.cwd()
        self._turn = threading.Lock()
        self._is_closed = False
        self._server = _Server(self._arguments, self._directory)

    def ask(self, query: str, /, **fields: Any) -> dict[str, Any]:
        """Take the fields of a query's HTTP body, and return its reply, with `warnings` if there are any."""
        body = json.dumps(fields).encode()
        with self._turn:
            if self._is_closed:
                raise Error("the theory is closed")
            # Ctrl-C at a prompt ends the server too, and a fork must not share its parent's connection.
            if self._server.owner != os.getpid() or self._server.process.poll() is not None:
                self._server.close()
                self._server = _Server(self._arguments, self._directory)
            try:
                return self._server.ask(query, body)
            except Refusal:
                raise
            except BaseException as error:
                self._server.close()  # which stops the work
                if isinstance(error, OSError | http.client.HTTPException):
                    raise Error(f"the engine has stopped: {error}") from error
                raise

    def close(self) -> None:
        """End the engine, and with it a question that is under way."""
        self._is_closed = True
        self._server.close()

    def __enter__(self) -> Theory:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def open(theory: str | os.PathLike[str], *, store: str | os.PathLike[str] | None = None) -> Theory:
    """Open a bundle, a file that the command reads, or a name in the store."""
    return Theory(theory, store=store)
