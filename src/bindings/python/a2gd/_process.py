"""Keeps PETSc from changing the Python process around it."""
from __future__ import annotations

import contextlib
import ctypes
import sys
import threading
from typing import Any, Iterator

from ._loading import callbacks, library, petsc_has_started
from ._wording import in_python_terms

_starting = threading.Lock()


def start_petsc() -> None:
    """Unless the program has. The signal handlers and the environment stay as they were."""
    with _starting:
        if petsc_has_started():
            return
        callbacks.PrepareProcess.restype = ctypes.c_void_p
        before = ctypes.c_void_p(callbacks.PrepareProcess())
        try:
            library.PetscOptionsSetValue(None, b"-no_signal_handler", None)
            import petsc4py.PETSc  # noqa: F401
        finally:
            callbacks.RestoreProcess(before)


class _Writer:
    @staticmethod
    def write(is_error: int, text: bytes) -> None:
        stream: Any = sys.stderr if is_error else sys.stdout
        decoded = text.decode(errors="replace")
        if stream is not None:
            stream.write(in_python_terms(decoded) if is_error else decoded)


@contextlib.contextmanager
def printing_through_python() -> Iterator[None]:
    """Notebooks and contextlib.redirect_stdout() see only what goes through sys.stdout."""
    callbacks.RedirectOutput(ctypes.py_object(_Writer))
    try:
        yield
    finally:
        callbacks.RedirectOutput(None)
