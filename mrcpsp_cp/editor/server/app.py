"""The web server: the page's own files, and the desk's answers as JSON."""

import base64
import hashlib
import json
import logging
import re
import secrets
import socket
from collections.abc import Callable
from importlib.resources import files
from typing import Any

import uvicorn
from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError

from mrcpsp_cp.editor.server import requests
from mrcpsp_cp.editor.server.desk import Desk
from mrcpsp_cp.editor.server.guard import HOST, Guard
from mrcpsp_cp.editor.wording import refusal
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.report.gantt import WEB

_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_FOLDERS = {"gantt": WEB, "editor": files("mrcpsp_cp.editor") / "web"}


class Server:
    """The editor's web server. It listens as soon as it is made, so its link works at once."""

    def __init__(self, desk: Desk, port: int) -> None:
        try:
            self._socket = socket.create_server((HOST, port))
        except (OSError, OverflowError) as error:
            cause = getattr(error, "strerror", None) or "there is no such port"
            raise InputError(f"--port {port}: {cause.split(' (')[0]}. Give 0 for any") from None
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        port = self._socket.getsockname()[1]
        token = secrets.token_urlsafe(24)
        self.link = f"http://{HOST}:{port}/{token}/"
        self._desk = desk
        config = uvicorn.Config(
            Guard(application(desk, token), token, port),
            log_config=None,
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
        self._uvicorn = uvicorn.Server(config)

    def run(self) -> None:
        """Serve until Ctrl-C or `close`. A search that is running keeps what it has found."""
        try:
            self._uvicorn.run([self._socket])
        finally:
            self._desk.stop()

    def close(self) -> None:
        self._uvicorn.should_exit = True


def application(desk: Desk, token: str) -> FastAPI:
    app = FastAPI(docs_url=None, redoc_url=None, openapi_url=None)
    app.include_router(_answers(desk), prefix=f"/{token}/api")
    app.include_router(_own_files(), prefix=f"/{token}")
    app.add_exception_handler(RequestValidationError, _malformed)
    return app


def _answers(desk: Desk) -> APIRouter:
    api = APIRouter()

    @api.get("/pulse")
    def pulse() -> Response:
        return _answer(desk.pulse)

    @api.get("/screen")
    def screen() -> Response:
        return _answer(desk.screen)

    @api.get("/recent")
    def recent() -> Response:
        return _answer(desk.recent)

    @api.get("/task/{key}")
    def task(key: int) -> Response:
        return _answer(desk.task, key)

    @api.post("/take")
    def take(ask: requests.Take) -> Response:
        return _answer(desk.take, ask)

    @api.post("/open")
    def open_plan(ask: requests.Open) -> Response:
        return _answer(desk.open, ask)

    @api.post("/discard")
    def discard(ask: requests.Named) -> Response:
        return _answer(desk.discard, ask)

    @api.post("/start")
    def start(ask: requests.Start) -> Response:
        return _answer(desk.start, ask)

    @api.post("/stop")
    def stop() -> Response:
        return _answer(desk.stop)

    @api.post("/compare")
    def compare(ask: requests.Compare) -> Response:
        return _answer(desk.compare, ask)

    @api.post("/dates")
    def dates(ask: requests.Named) -> Response:
        return _answer(desk.dates, ask)

    @api.post("/download")
    def download(ask: requests.Named) -> Response:
        return _answer(desk.download, ask)

    return api


def _answer(question: Callable[..., Any], *arguments: object) -> Response:
    """Call the desk, and give its answer as JSON, or its error as a refusal for the user."""
    try:
        return _json({"answer": question(*arguments)})
    except InputError as error:
        return _json({"refusal": refusal(error)})
    except Exception as error:
        logging.getLogger("mrcpsp_cp").exception("a worker failed: %r", error)
        return _json({"refusal": f"this is a fault of ours. Undo, and go on: {error!r}"})


def _malformed(_: Request, error: Exception) -> Response:
    assert isinstance(error, RequestValidationError)
    faults = (f"{fault['loc'][-1]}: {fault['msg']}" for fault in error.errors())
    return _json({"refusal": "\n".join(faults)})


def _json(content: dict[str, Any]) -> Response:
    text = json.dumps(content, separators=(",", ":"))
    return Response(text, media_type="application/json", headers={"Cache-Control": "no-store"})


def _own_files() -> APIRouter:
    """Routes for the page's files. They are read once, so a request names a key, never a path."""
    contents = {
        f"{name}/{file.name}": file.read_bytes()
        for name, folder in _FOLDERS.items()
        for file in folder.iterdir()
        if file.name.rpartition(".")[2] in _TYPES
    }
    headers = {
        "Content-Security-Policy": _policy(contents["editor/index.html"]),
        "Referrer-Policy": "same-origin",
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "no-store",
    }
    router = APIRouter()

    @router.get("/{name:path}")
    def own_file(name: str) -> Response:
        name = name or "editor/index.html"
        if name not in contents:
            return Response("There is no such page.", 404, media_type="text/plain")
        return Response(contents[name], headers=headers, media_type=_TYPES[name.rpartition(".")[2]])

    return router


def _policy(page: bytes) -> str:
    """A Content-Security-Policy that lets the page load and run only its own files and scripts."""
    (import_map,) = re.findall(rb'"importmap">(.*?)</script>', page.replace(b"\r\n", b"\n"), re.S)
    digest = base64.b64encode(hashlib.sha256(import_map).digest()).decode()
    return (
        f"default-src 'self'; script-src 'self' 'sha256-{digest}'; img-src 'self' data:; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    )
