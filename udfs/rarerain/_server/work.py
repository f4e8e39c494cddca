"""Where requests run. Fits have a lane of their own, so that they can never hold up the feeds."""

from collections.abc import Callable, Hashable
from typing import Annotated, Any

from anyio import CapacityLimiter, to_thread
from fastapi import Depends, HTTPException, Request

from rarerain._server.current import Served

MOST_FITS_WAITING = 16


class Lanes:
    def __init__(self) -> None:
        self.files, self.lookups, self._fits = CapacityLimiter(2), CapacityLimiter(4), CapacityLimiter(1)
        self.health = CapacityLimiter(1)

    async def fit(self, served: Served, key: Hashable, job: Callable[[], Any]) -> Any:
        """Run one fit at a time, and remember the latest answers."""
        if (answer := served.recall(key)) is not None:
            return answer
        if self._fits.statistics().tasks_waiting >= MOST_FITS_WAITING:
            raise HTTPException(
                429, "Too many estimates are waiting to be fitted. Try again shortly.", {"Retry-After": "5"}
            )
        return await to_thread.run_sync(lambda: served.recall(key) or served.remember(key, job()), limiter=self._fits)


async def _served(request: Request) -> Served:
    current = request.app.state.current
    request.state.served = await to_thread.run_sync(current.refresh) if current.has_changed else current.opened
    return request.state.served


async def _lanes(request: Request) -> Lanes:
    return request.app.state.lanes


TheSnapshot = Annotated[Served, Depends(_served)]
TheLanes = Annotated[Lanes, Depends(_lanes)]
