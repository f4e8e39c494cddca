"""The wait for the compiler: saying how far it has come, and giving other cores what will be needed next."""

import atexit
import contextlib
import gc
import logging
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from numba.core import event

from rarerain._cores import cores
from rarerain._progress import show_progress

Function = Callable[..., Any]

# The source of every kernel, and whether its machine code is cached. `compiled` fills this in.
kernels: dict[Function, bool] = {}

_REHEARSE = "import sys, importlib; [getattr(importlib.import_module(sys.argv[1]), name)() for name in sys.argv[2:]]"


class _Helpers:
    """numba compiles one function at a time in a process, so the work is shared with others through its cache.

    A helper that fails costs only time: whatever it left undone is compiled when it is first called.
    """

    def __init__(self) -> None:
        """Start with no kernel expected, and no helper."""
        self._expected: dict[Function, Function] = {}
        self._running: dict[Function, subprocess.Popen[bytes]] = {}
        self._has_started = False

    def expect(self, rehearsals: dict[Function, Function]) -> None:
        """Name kernels that will be needed soon, each with a function of one module that calls it on toy data."""
        self._expected = rehearsals

    def start(self, compiling: Function) -> None:
        """Once in a process, share the expected kernels among the spare cores, except the one that it is compiling."""
        # Inside a program such as QGIS or uWSGI, the executable is that program.
        if self._has_started or not self._expected or not Path(sys.executable or "").name.lower().startswith("python"):
            return
        self._has_started = True
        kernels = [kernel for kernel in self._expected if kernel is not compiling]
        count = min(cores() - 1, len(kernels))
        for share in (kernels[helper::count] for helper in range(count)):
            with contextlib.suppress(OSError):
                self._running |= dict.fromkeys(share, _rehearse([self._expected[kernel] for kernel in share]))

    def wait_for(self, kernel: Function) -> None:
        """Wait for the helper that is compiling a kernel, if there is one."""
        if (helper := self._running.get(kernel)) and helper.poll() is None:
            show_progress("Compiling the statistics, once after installing: the last steps")
            helper.wait()
            show_progress("")


def _rehearse(rehearsals: Sequence[Function]) -> "subprocess.Popen[bytes]":
    """Start a process that calls these functions of one module. It is ended when this one exits."""
    names = [rehearsals[0].__module__, *(rehearsal.__name__ for rehearsal in rehearsals)]
    helper = subprocess.Popen(
        [sys.executable, "-P", "-c", _REHEARSE, *names],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    atexit.register(helper.wait)
    atexit.register(helper.terminate)
    return helper


def steps_of(function: Function) -> set[Function]:
    """A kernel, and every kernel that it may call."""
    called = (getattr(function.__globals__.get(name), "py_func", None) for name in function.__code__.co_names)
    return {function}.union(*(steps_of(step) for step in called if step))


class _Watcher(event.Listener):  # type: ignore[misc]
    """numba tells it of each function that was not in the cache. Its own lock keeps the calls in order."""

    def __init__(self) -> None:
        """Start with nothing being compiled."""
        self._has_told = self._was_collecting = False
        self._depth = 0
        self._steps: set[Function] = set()
        self._done: set[Function] = set()

    def on_start(self, compilation: Any) -> None:
        """Show progress. At the outermost kernel, also start the helpers and pause the garbage collector."""
        if not (function := _ours(compilation)):
            return
        if not self._has_told:
            self._has_told = True
            logging.getLogger("rarerain").info("Compiling the statistics. This happens once after installing.")
        if not self._depth:
            self._steps, self._done = steps_of(function), set()
            if kernels[function]:
                helpers.start(function)
            # The compiler makes millions of objects, and looking among them for garbage takes a tenth of its time.
            self._was_collecting = gc.isenabled()
            gc.disable()
        self._depth += 1
        self._show()

    def on_end(self, compilation: Any) -> None:
        """Count a kernel and its steps as done. After the outermost, let the garbage collector run again."""
        if not (function := _ours(compilation)):
            return
        self._depth -= 1
        self._done |= steps_of(function)
        self._show()
        if not self._depth and self._was_collecting:
            gc.enable()

    def _show(self) -> None:
        """Say which step is being compiled, or clear the message."""
        step = f"step {len(self._done & self._steps) + 1} of {len(self._steps)}"
        show_progress(f"Compiling the statistics, once after installing: {step}" if self._depth else "")


def _ours(compilation: Any) -> Function | None:
    """The source of the kernel that an event is about, or None if the function is not one of ours."""
    function = compilation.data["dispatcher"].py_func
    return function if function in kernels else None


helpers = _Helpers()
event.register("numba:compile", _Watcher())
