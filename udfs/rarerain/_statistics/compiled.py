"""The decorators that compile kernels, and where their machine code is cached.

With NUMBA_DISABLE_JIT=1 every kernel is plain Python, for a debugger or for measuring coverage.

Kernels use only what numba documents. So does this module, but for two things that save much time: some options of the
compiler, and choosing a cache folder for each function. Both are checked first, and left out if numba refuses them.
"""

import contextlib
import hashlib
import inspect
import os
import re
from collections.abc import Callable
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.extending import is_jitted, typeof_impl

from rarerain._statistics.compiling import helpers, kernels

Function = TypeVar("Function", bound=Callable[..., Any])
Options = dict[str, Any]

_PACKAGE = Path(__file__).parents[1]
_OWN_IMPORT = re.compile(r"^from rarerain\.([\w.]+) import", re.MULTILINE)
_COMPILER_IS_ON = is_jitted(numba.njit(lambda: None))

# A kernel takes any option that it does not set from its first caller, so the defaults are spelt out.
_USUAL = {"nogil": True, "error_model": "numpy", "fastmath": False, "_nrt": True, "no_cfunc_wrapper": True}

# Options that numba does not document. None changes a result. The first turns off the counting of references to
# arrays, and the others leave out the code through which Python or C would call a function.
_SHORTCUTS = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile with numba, free of the GIL so that ordinary threads can share the work.

    A kernel that has a list comprehension must not write through a field, as in `points.y[row] = y`. numba can then
    take the write for dead code, and drop it without a word. Give the comprehension a kernel of its own.
    """
    return _compile(function)


def vector_kernel(function: Function) -> Function:
    """A kernel that makes and returns no array, and whose sums may be reordered so that its loops vectorise.

    It counts no references to its arrays: threads that share them would fight over the counts.
    """
    return _compile(function, fastmath={"reassoc", "contract", "nsz"}, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """A few lines of arithmetic that become part of the loop that calls them. They make and return no array."""
    return _compile(function, fastmath={"contract"}, forceinline=True, _nrt=False)


def outline_kernel(function: Function) -> Function:
    """A short list of calls to large kernels. It is written into its caller, or they would all be compiled twice."""
    if not _COMPILER_IS_ON:
        return _interpreted(function)
    return cast(Function, _dispatcher(function, "entries", _USUAL | {"inline": "always"}))


def source_of(compiled: Callable[..., Any]) -> Callable[..., Any]:
    """The plain Python function behind a kernel."""
    return getattr(compiled, "py_func", None) or inspect.unwrap(compiled)


class _Kernel:
    """One function, compiled in one way for Python to call and in another for kernels to call.

    Unpacking Python's arguments takes more code than most kernels have, so the steps of a kernel do without it.
    """

    def __init__(self, function: Callable[..., Any], options: Options) -> None:
        """Nothing is compiled until it is called."""
        update_wrapper(self, function)
        self.py_func = function
        self.entry = _dispatcher(function, "entries", options)
        self.step = _dispatcher(function, "steps", options | {"no_cpython_wrapper": True})

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        """Run the kernel from Python, once any other process that is compiling it has finished."""
        helpers.wait_for(self.py_func)
        return self.entry(*arguments, **named)


@typeof_impl.register(_Kernel)  # type: ignore[untyped-decorator]
def _type_as_a_step(compiled: _Kernel, context: Any) -> Any:
    """Tell numba what to call where one kernel names another."""
    return numba.typeof(compiled.step)


def _compile(function: Function, **options: Any) -> Function:
    """A kernel with the usual options and these."""
    return cast(Function, _Kernel(function, _USUAL | options)) if _COMPILER_IS_ON else _interpreted(function)


def _interpreted(function: Function) -> Function:
    """The function as plain Python. Like compiled code, its NumPy arithmetic gives infinity or NaN without warning."""
    return np.errstate(all="ignore")(function)


def _dispatcher(function: Callable[..., Any], kind: str, options: Options) -> Any:
    """numba's compiled function, cached where a change to any source that it depends on is noticed.

    numba checks only a kernel's own file before it reuses cached code, and would go on running an old
    copy of a kernel called from another file. So the cache folder is named after all the source that
    the module imports. Without that folder, it is compiled afresh in each process.
    """
    root = _cache_root()
    options = {name: value for name, value in options.items() if name not in _refused_shortcuts(root)}
    cached = _cached_in(root / _source_digest(Path(function.__code__.co_filename)) / kind, function, options)
    kernels[function] = cached is not None
    return numba.njit(**options)(function) if cached is None else cached


def _cache_root() -> Path:
    """A folder for this release of numba, in NUMBA_CACHE_DIR or the user's cache, which serves read-only installs."""
    configured = getattr(numba.config, "CACHE_DIR", "")
    return Path(configured or platformdirs.user_cache_dir("rarerain")) / f"numba-{numba.__version__}"


def _cached_in(folder: Path, function: Callable[..., Any], options: Options) -> Any:
    """numba's compiled function with its cache in `folder`, or None if numba cannot or will not keep it there."""
    configured = getattr(numba.config, "CACHE_DIR", "")
    numba.config.CACHE_DIR = str(folder)
    try:
        dispatcher = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # Nowhere is writable.
        return None
    finally:
        numba.config.CACHE_DIR = configured
    return dispatcher if os.access(folder, os.W_OK) else None  # numba makes the folder if it means to use it.


@cache
def _refused_shortcuts(root: Path) -> frozenset[str]:
    """None of the shortcuts if numba compiles an empty function with them, and otherwise all. A success is kept."""
    accepted = root / "accepts-shortcuts"
    with contextlib.suppress(OSError):
        if accepted.exists():
            return frozenset()
    try:
        numba.njit("void()", **_SHORTCUTS)(lambda: None)
    except Exception:  # How numba refuses an option is not documented either.
        return frozenset(_SHORTCUTS)
    with contextlib.suppress(OSError):
        root.mkdir(parents=True, exist_ok=True)
        accepted.touch()
    return frozenset()


@cache
def _source_digest(path: Path) -> str:
    """A hash of a module's source, and of that of all our modules that it imports, directly or not."""
    source = path.read_text(encoding="utf-8")
    imported = [_PACKAGE / f"{name.replace('.', '/')}.py" for name in _OWN_IMPORT.findall(source)]
    digests = [_source_digest(module) for module in imported if module.is_file()]
    return hashlib.sha256("".join([source, *digests]).encode()).hexdigest()[:16]
