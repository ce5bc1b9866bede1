"""Requests to `loom serve`: somebody's own, or the one child that answers for all local models."""

import atexit
import http.client
import json
import secrets
import subprocess
import tempfile
import threading
from collections.abc import Mapping
from contextlib import closing
from typing import Any
from urllib.parse import parse_qs, unquote, urlsplit

from . import _program, _scratch
from ._command import record_of
from ._errors import LoomError, warn

JSON = "application/json"
ARROW = "application/vnd.apache.arrow.file"
CSV = "text/csv"
CONNECT_SECONDS = 10
UNLIMITED = ["--max-body=0", "--max-count=0", "--max-cells=0", "--timeout=0"]


def _form(options: bytes, files: Mapping[str, bytes]) -> tuple[str, bytes]:
    boundary = secrets.token_hex(16)
    pieces = []
    for name, content in {"options": options, **files}.items():
        head = f'Content-Disposition: form-data; name="{name}"; filename="{name}"'
        pieces += [f"--{boundary}\r\n{head}\r\n\r\n".encode(), content, b"\r\n"]
    pieces.append(f"--{boundary}--\r\n".encode())
    return f"multipart/form-data; boundary={boundary}", b"".join(pieces)


class Server:
    def __init__(self, url: str, token: str | None = None) -> None:
        self._address = urlsplit(url)
        if self._address.scheme not in ("http", "https") or not self._address.hostname:
            raise LoomError(f"{url!r} is not a server's address, such as http://127.0.0.1:8642/.")
        self.url = self._address._replace(fragment="").geturl()
        self._token = token or parse_qs(self._address.fragment).get("token", [None])[0]

    def _send(self, method: str, path: str, body: bytes | None, headers: dict[str, str]) -> bytes:
        if self._token:
            headers["Authorization"] = f"Bearer {self._token}"
        is_secure = self._address.scheme == "https"
        open_to = http.client.HTTPSConnection if is_secure else http.client.HTTPConnection
        try:
            # Closing the connection, as an interrupt does, stops the server's work too.
            with closing(open_to(self._address.netloc, timeout=CONNECT_SECONDS)) as connection:
                connection.connect()
                connection.sock.settimeout(None)
                connection.request(
                    method, f"{self._address.path.rstrip('/')}/{path}", body, headers
                )
                response = connection.getresponse()
                content = response.read()
        except (OSError, http.client.HTTPException) as error:
            raise LoomError(f"No answer from `loom serve` at {self.url}: {error}.") from None
        if response.status != http.HTTPStatus.OK:
            refusal = record_of(content.decode(errors="replace")).get("error")
            raise LoomError(refusal or f"{self.url} answered {response.status} {response.reason}.")
        for message in json.loads(unquote(response.getheader("Loom-Warnings", "[]"))):
            warn(message)
        return content

    def get(self, path: str) -> Any:
        return json.loads(self._send("GET", path, None, {}))

    def post(
        self, path: str, options: Mapping[str, Any], files: Mapping[str, bytes], accept: str
    ) -> bytes:
        stated = json.dumps(options).encode()
        kind, body = _form(stated, files) if files else (JSON, stated)
        return self._send("POST", path, body, {"Content-Type": kind, "Accept": accept})


_starting = threading.Lock()
_running: tuple[subprocess.Popen[str], Server] | None = None


def _start() -> tuple[subprocess.Popen[str], Server]:
    token = secrets.token_urlsafe()
    with tempfile.TemporaryFile("w+", encoding="utf-8") as log:
        process = _program.start(
            ["serve", "--port=0", *UNLIMITED],
            stdout=subprocess.PIPE,
            stderr=log,
            LOOM_STORE=str(_scratch.store()),
            LOOM_TOKEN=token,
        )
        atexit.register(_program.stop, process)
        assert process.stdout
        if url := process.stdout.readline().strip():
            return process, Server(url, token)
        log.seek(0)
        reasons = "\n".join(record_of(line)["msg"] for line in log)
        raise LoomError(f"`loom serve` did not start. {reasons}")


def local_server() -> Server:
    """The server of the private store. It starts at first need, and again if it has died."""
    global _running
    with _starting:
        if _running is None or _running[0].poll() is not None:
            _running = _start()
        return _running[1]
