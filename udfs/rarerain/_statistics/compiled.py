"""The decorator that compiles kernels, and where their machine code is cached."""

import hashlib
import logging
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event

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


def inline_kernel(function: Function) -> Function:
    """A few lines of arithmetic that become part of the loop that calls them."""
    return _compile(function, fastmath={"contract"}, forceinline=True, _nrt=False)


def _compile(function: Function, **options: Any) -> Function:
    """Cache the machine code where a change to any source that it depends on is noticed.

    numba checks only a kernel's own file before it reuses cached code, and would go on running an old
    copy of a kernel called from another file. So the cache folder is named after all the source that
    the module imports. It lies in the user's cache, which also serves read-only installs.
    """
    configured = numba.config.CACHE_DIR
    root = Path(configured or platformdirs.user_cache_dir("rarerain"))
    numba.config.CACHE_DIR = str(root / _source_digest(Path(function.__code__.co_filename)))
    options = {"nogil": True, "error_model": "numpy", "fastmath": False, "_nrt": True} | options
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # Nowhere is writable: compile afresh in each process.
        return cast(Function, numba.njit(**options)(function))
    finally:
        numba.config.CACHE_DIR = configured


@cache
def _source_digest(path: Path) -> str:
    source = path.read_text(encoding="utf-8")
    imported = [_PACKAGE / f"{name.replace('.', '/')}.py" for name in _OWN_IMPORT.findall(source)]
    digests = [_source_digest(module) for module in imported if module.is_file()]
    return hashlib.sha256("".join([source, *digests]).encode()).hexdigest()[:16]


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Explains the one slow run."""

    told = False

    def on_start(self, compilation: Any) -> None:
        if not self.told and compilation.data["dispatcher"].py_func.__module__.startswith("rarerain."):
            self.told = True
            logging.getLogger("rarerain").info("Compiling the statistics. This happens once after installing.")

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
