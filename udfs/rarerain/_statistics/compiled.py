"""The decorator that compiles kernels, and where their machine code is cached."""

import hashlib
import inspect
import re
from collections.abc import Callable
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.extending import typeof_impl

from rarerain._statistics.compiling import helpers

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[1]
_OWN_IMPORT = re.compile(r"^from rarerain\.([\w.]+) import", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile with numba, free of the GIL so that ordinary threads can share the work."""
    return _compile(function)


def vector_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and whose sums may be reordered so that its loops vectorise.

    It counts no references to its arrays: threads that share them would fight over the counts.
    """
    return _compile(function, fastmath={"reassoc", "contract", "nsz"}, _nrt=False)


def outline_kernel(function: Function) -> Function:
    """A short list of calls to large kernels. It is written into its caller, or they would all be compiled twice."""
    return _compile(function, inline="always")


def inline_kernel(function: Function) -> Function:
    """A few lines of arithmetic that become part of the loop that calls them."""
    return _compile(function, fastmath={"contract"}, forceinline=True, _nrt=False)


def source_of(compiled: Callable[..., Any]) -> Callable[..., Any]:
    """The plain Python function behind a kernel."""
    return inspect.unwrap(compiled)


class _Kernel:
    """One function, compiled in one way for Python to call and in another for kernels to call.

    Unpacking Python's arguments takes more code than most kernels have, so the steps of a kernel do without it.
    """

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        update_wrapper(self, function)
        self.py_func, self.targetoptions = function, options  # numba inlines a function by these two names.
        self.entry = _dispatcher(function, "entries", options)
        self.step = _dispatcher(function, "steps", options | {"no_cpython_wrapper": True})

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        helpers.wait_for(self.py_func)
        return self.entry(*arguments, **named)


@typeof_impl.register(_Kernel)  # type: ignore[untyped-decorator]
def _type_as_a_step(compiled: _Kernel, context: Any) -> Any:
    return numba.typeof(compiled.step)


def _compile(function: Function, **options: Any) -> Function:
    if numba.config.DISABLE_JIT:  # Compiled arithmetic gives infinity or NaN without a warning.
        return np.errstate(all="ignore")(function)
    usual = {"nogil": True, "error_model": "numpy", "fastmath": False, "_nrt": True, "no_cfunc_wrapper": True}
    return cast(Function, _Kernel(function, usual | options))


def _dispatcher(function: Callable[..., Any], kind: str, options: dict[str, Any]) -> Any:
    """Cache the machine code where a change to any source that it depends on is noticed.

    numba checks only a kernel's own file before it reuses cached code, and would go on running an old
    copy of a kernel called from another file. So the cache folder is named after all the source that
    the module imports. It lies in the user's cache, which also serves read-only installs.
    """
    configured = numba.config.CACHE_DIR
    root = Path(configured or platformdirs.user_cache_dir("rarerain"))
    numba.config.CACHE_DIR = str(root / _source_digest(Path(function.__code__.co_filename)) / kind)
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # Nowhere is writable: compile afresh in each process.
        return numba.njit(**options)(function)
    finally:
        numba.config.CACHE_DIR = configured


@cache
def _source_digest(path: Path) -> str:
    source = path.read_text(encoding="utf-8")
    imported = [_PACKAGE / f"{name.replace('.', '/')}.py" for name in _OWN_IMPORT.findall(source)]
    digests = [_source_digest(module) for module in imported if module.is_file()]
    return hashlib.sha256("".join([source, *digests]).encode()).hexdigest()[:16]
