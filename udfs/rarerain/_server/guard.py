"""Who may ask, and the headers that every answer carries."""

import base64
import hmac
import ipaddress
from contextlib import suppress
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

OPEN_PATHS = ("/health",)


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host.lower() == "localhost"


class Guard:
    def __init__(self, app: ASGIApp, token: str, tiles: str) -> None:
        self._app, self._token = app, token.encode()
        tile_host = f" {urlsplit(tiles).scheme}://{urlsplit(tiles).netloc}" if tiles else ""
        self._headers = {
            "Content-Security-Policy": f"default-src 'self'; img-src 'self' data:{tile_host}; "
            "style-src 'self' 'unsafe-inline'",
            "X-Content-Type-Options": "nosniff",
            "Referrer-Policy": "strict-origin",
            "Cache-Control": "private, no-cache",
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(self._headers)
                if served := scope.get("state", {}).get("served"):
                    headers["X-Rarerain-Snapshot"] = str(served.snapshot.number)
            await send(message)

        refusal = self._refusal(scope) if scope["type"] == "http" else None
        await (refusal or self._app)(scope, receive, with_headers)

    def _refusal(self, scope: Scope) -> JSONResponse | None:
        headers = Headers(scope=scope)
        if self._token:
            if scope["path"] in OPEN_PATHS or any(
                hmac.compare_digest(self._token, offer) for offer in _offers(headers)
            ):
                return None
            challenge = {"WWW-Authenticate": 'Basic realm="Rarerain"'}
            return JSONResponse(
                {"detail": "Give the token as a bearer token, or as the password of any user."}, 401, challenge
            )
        # Without a token, a web page elsewhere could reach us by pointing its own name at loopback.
        with suppress(ValueError):
            if is_loopback(urlsplit(f"//{headers.get('host', 'localhost')}").hostname or ""):
                return None
        return JSONResponse(
            {"detail": "Host must be localhost or a loopback address, unless the server has a token."}, 400
        )


def _offers(headers: Headers) -> list[bytes]:
    scheme, _, credential = headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return [credential.strip().encode("latin-1")]
    with suppress(ValueError):
        if scheme.lower() == "basic":
            return base64.b64decode(credential).split(b":", 1)
    return []
