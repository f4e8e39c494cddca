"""A cache of downloads that retries, resumes, and asks the server only for what has changed."""

import json
import time
from contextlib import suppress
from pathlib import Path

import httpx

from rarerain._errors import RarerainError
from rarerain._files import move_into_place, write_text
from rarerain._readers.source import MAX_BYTES

RETRY_SECONDS = (0.5, 2.0, 8.0, 20.0)
# A bucket that may not be listed answers 403 for any file that it lacks.
_REFUSED = (401, 403, 410, 451)


class _TryAgainError(Exception):
    pass


class Downloads:
    """The files under one URL, cached in one folder. It notes which it downloaded and which were refused."""

    def __init__(self, client: httpx.Client, base_url: str, folder: Path) -> None:
        self._client, self._base_url, self._folder = client, base_url.rstrip("/"), folder
        self.downloaded: list[str] = []
        self.refused: set[str] = set()

    def get(self, name: str) -> Path | None:
        """The cached copy, brought up to date, or None if the server has no such file or will not give it."""
        url, path = f"{self._base_url}/{name}", self._folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        for pause in (*RETRY_SECONDS, None):
            try:
                return self._attempt(url, path)
            except (httpx.RequestError, _TryAgainError) as error:
                if pause is None:
                    raise self._failure(name, str(error) or type(error).__name__) from None
                time.sleep(pause)
        raise AssertionError("unreachable")

    def _attempt(self, url: str, path: Path) -> Path | None:
        partial = path.with_name(f"{path.name}.part")
        # Ranges count the bytes as they are stored, so none may be compressed on the way.
        headers, held = {"Accept-Encoding": "identity"}, _validators(partial)
        if tag := held.get("etag") or held.get("last-modified"):
            headers |= {"Range": f"bytes={partial.stat().st_size}-", "If-Range": tag}
        else:
            held = _validators(path)
            headers |= {ask: held[name] for name, ask in _CONDITIONS.items() if name in held}
        with self._client.stream("GET", url, headers=headers) as response:
            status = response.status_code
            if status in _REFUSED:
                self.refused.add(url.removeprefix(f"{self._base_url}/"))
            if status in (304, 404, *_REFUSED):
                return path if status == 304 and path.exists() else None
            resumes = (
                status == 206
                and partial.exists()
                and response.headers.get("content-range", "").startswith(f"bytes {partial.stat().st_size}-")
            )
            if status in (408, 416, 429) or status >= 500 or (status == 206 and not resumes):
                if status in (206, 416):
                    partial.unlink(missing_ok=True)
                raise _TryAgainError(f"HTTP {status}")
            if status not in (200, 206):
                raise self._failure(path.name, f"HTTP {status}")
            if not resumes:
                partial.unlink(missing_ok=True)
                write_text(
                    _record_of(partial),
                    json.dumps({name: response.headers[name] for name in _CONDITIONS if name in response.headers}),
                )
            with partial.open("ab") as file:
                for chunk in response.iter_raw():
                    file.write(chunk)
                    if file.tell() > MAX_BYTES:
                        raise self._failure(path.name, "it is larger than any gauge record")
        move_into_place(partial, path)
        _record_of(partial).replace(_record_of(path))
        self.downloaded.append(path.name)
        return path

    def _failure(self, name: str, cause: str) -> RarerainError:
        server = httpx.URL(self._base_url).netloc.decode()  # The rest of the address may hold a secret.
        return RarerainError(
            f"Could not download {name} from {server}: {cause}. Run the command again to carry on from here, "
            "or name another --mirror."
        )


_CONDITIONS = {"etag": "If-None-Match", "last-modified": "If-Modified-Since"}


def _record_of(path: Path) -> Path:
    return path.with_name(f"{path.name}.json")


def _validators(path: Path) -> dict[str, str]:
    """What the server said of the version that a cached file holds."""
    with suppress(OSError, ValueError):
        if path.exists():
            return json.loads(_record_of(path).read_bytes())
    return {}
