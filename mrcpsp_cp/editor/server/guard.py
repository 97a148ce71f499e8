"""Keeps the editor private: to this machine, to whoever has its link, and to its own page."""

import secrets
from collections.abc import Mapping

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from mrcpsp_cp.problem.limits import Limit

HOST = "127.0.0.1"
MOST_UPLOADED = Limit.FILE_BYTES.most * 3 // 2  # base64 adds a third
MOST_SENT = 1_000_000  # in any other request


class Guard:
    """Middleware that refuses requests with the wrong host, origin or token, or too long a body."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app = app
        self._prefix = f"/{token}/".encode()
        self._hosts = {f"{name}:{port}" for name in (HOST, "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        refusal = self._refusal(scope["path"], scope["method"], Headers(scope=scope))
        app = PlainTextResponse(refusal[1], refusal[0]) if refusal else self._app
        await app(scope, receive, send)

    def _refusal(
        self, path: str, method: str, headers: Mapping[str, str]
    ) -> tuple[int, str] | None:
        host = headers.get("host")
        given = f"{path}/".encode(errors="replace")[: len(self._prefix)]
        if host not in self._hosts:  # another site's name may have been pointed at this machine
            return 403, "This editor answers only at its own address."
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return 403, "This editor answers only its own page."
        if not secrets.compare_digest(given, self._prefix):
            return 403, "Use the link that mrcpsp-cp open printed."
        if method == "GET":
            return None
        length = headers.get("content-length", "")
        if "transfer-encoding" in headers or not length.isdecimal():
            return 411, "A request must say how long it is."
        if int(length) > (MOST_UPLOADED if path.endswith("/api/open") else MOST_SENT):
            return 413, "That is more than the editor takes."
        return None
