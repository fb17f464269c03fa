"""Serves the viewer of one file to a browser on this machine, and nothing else to anyone."""

from __future__ import annotations

import re
import secrets
import socketserver
import sys
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import Any

from bitskip.inspection.viewer.library import Library
from bitskip.picture.errors import BitskipError

HOST = "127.0.0.1"
FRAME = re.compile(r"(frame|light)/([0-9]{1,12})")
FINDINGS = re.compile(r"findings/([0-9]{1,12})/([0-9]{1,12})")


class Server(socketserver.ThreadingTCPServer):
    """Its address holds a secret, which other users of the machine and other pages in the browser lack."""

    daemon_threads = allow_reuse_address = True

    def __init__(self, library: Library, port: int) -> None:
        self.library, self.secret = library, secrets.token_urlsafe(12)
        try:
            super().__init__((HOST, port), _Handler)
        except OSError as error:
            raise BitskipError(f"cannot serve on port {port}: {error.strerror}") from None
        self.address = f"http://{HOST}:{self.server_address[1]}/{self.secret}/"

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # as when the user closes the page
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: Server

    def do_GET(self) -> None:
        secret, slash, name = self.path.partition("?")[0].removeprefix("/").partition("/")
        library = self.server.library
        try:
            if not (slash and secrets.compare_digest(secret.encode(), self.server.secret.encode())):
                self._refuse(HTTPStatus.NOT_FOUND, "Open the whole address that bitskip printed.")
            elif not name:
                self._send(library.page(), "text/html")
            elif (found := FRAME.fullmatch(name)) and int(found[2]) < len(library):
                self._send(library.frame(int(found[2]), found[1] == "light"), "application/json")
            elif found := FINDINGS.fullmatch(name):
                self._send(library.findings(int(found[1]), int(found[2])), "application/json")
            else:
                self._refuse(HTTPStatus.NOT_FOUND, "There is no such frame.")
        except BitskipError as error:
            self._refuse(HTTPStatus.UNPROCESSABLE_ENTITY, str(error))

    def log_message(self, format: str, *arguments: Any) -> None:
        """Quiet."""

    def _refuse(self, status: HTTPStatus, reason: str) -> None:
        self._send(reason.encode(errors="replace"), "text/plain", status)

    def _send(self, body: bytes, kind: str, status: HTTPStatus = HTTPStatus.OK) -> None:
        self.send_response(status)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Cache-Control", "no-store")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.end_headers()
        self.wfile.write(body)
