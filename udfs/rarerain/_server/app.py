"""The application, and running it."""

import logging
import re
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb
import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse
from fastapi.staticfiles import StaticFiles

from rarerain._errors import ArgumentError, RarerainError, needing
from rarerain._geography import packaged
from rarerain._plots.look import STYLESHEET
from rarerain._server import estimates, feeds, finding, service, storms, views
from rarerain._server.current import Served
from rarerain._server.guard import Guard, is_loopback
from rarerain._server.work import Lanes
from rarerain._sql import plain_message
from rarerain._store.folder import Store
from rarerain._store.following import Following
from rarerain._version import VERSION

_PAGE = Path(__file__).with_name("page")
_MEDIA_TYPES = {".css": "text/css", ".html": "text/html", ".js": "text/javascript", ".svg": "image/svg+xml"}


class _PageFiles(StaticFiles):
    """On Windows, Python takes media types from the registry, and a browser will not run a script called text/plain."""

    def file_response(self, full_path: Any, *more: Any, **named: Any) -> Response:
        response = super().file_response(full_path, *more, **named)
        if "content-type" in response.headers and (kind := _MEDIA_TYPES.get(Path(full_path).suffix)):
            response.headers["content-type"] = f"{kind}; charset=utf-8"
        return response


def create_app(store: Store, token: str = "", tiles: str = "", tiles_credit: str = "") -> FastAPI:
    if tiles and not re.fullmatch(r"https?://[\w.:-]+/\S*\{z\}\S*", tiles):
        raise ArgumentError("--tiles must be a URL with {z}, {x} and {y} in its path.")

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        app.state.lanes, app.state.feed_files = Lanes(), feeds.FeedFiles()
        yield
        app.state.feed_files.close()

    # FastAPI's own documentation pages would fetch scripts from the internet.
    app = FastAPI(title="Rarerain", version=VERSION, lifespan=lifespan, docs_url=None, redoc_url=None)
    app.state.current, app.state.tiles, app.state.tiles_credit = Following(store, Served), tiles, tiles_credit
    app.add_middleware(Guard, token=token, tiles=tiles)
    for refusal in (RequestValidationError, RarerainError, duckdb.InvalidInputException):
        app.add_exception_handler(refusal, _refuse)

    @app.get("/", include_in_schema=False)
    async def page() -> FileResponse:
        return FileResponse(_PAGE / "index.html", media_type=_MEDIA_TYPES[".html"])

    @app.get("/static/look.css", include_in_schema=False)
    async def look() -> FileResponse:
        return FileResponse(STYLESHEET, media_type=_MEDIA_TYPES[".css"])

    for module in (service, estimates, storms, feeds, finding, views):
        app.include_router(module.router)
    with needing("serve"):
        app.mount("/static/leaflet", _PageFiles(directory=packaged("XStatic-Leaflet", "xstatic/pkg/leaflet/data")))
    app.mount("/static", _PageFiles(directory=_PAGE))
    return app


def serve(store: Store, host: str, port: int, token: str, tiles: str, tiles_credit: str) -> None:
    if not token and not is_loopback(host):
        raise ArgumentError(f"--host {host} is open to other machines, so it needs a token. Set RARERAIN_TOKEN.")
    app = create_app(store, token, tiles, tiles_credit)
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=512
        )
    except OSError as error:
        raise RarerainError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another with --host or --port."
        ) from None
    with listener, suppress(KeyboardInterrupt):
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        address = f"[{host}]" if ":" in host else host
        logging.getLogger("rarerain").info(
            "Serving %s at http://%s:%d. Ctrl-C stops it.", store.root, address, listener.getsockname()[1]
        )
        # There is no access log, since a client might put the token into a URL.
        uvicorn.Server(uvicorn.Config(app, access_log=False, log_level="warning", server_header=False)).run([listener])


async def _refuse(request: Request, error: Exception) -> JSONResponse:
    if isinstance(error, RequestValidationError):
        faults = [
            {"loc": fault["loc"], "msg": f"{fault['loc'][1]}: {fault['msg']}", "type": fault["type"]}
            for fault in error.errors()
        ]
    else:
        faults = [{"loc": ["query"], "msg": plain_message(error), "type": "value_error"}]
    return JSONResponse({"detail": faults}, 422)
