"""Loads liba2gd.so beside petsc4py's PETSc, without starting that PETSc.

Starting it would make a later petsc4py.init(sys.argv) lose the command line.
"""
from __future__ import annotations

import ctypes
import importlib.machinery
import os
import sys
from pathlib import Path

import petsc4py.lib

FOLDER = Path(__file__).absolute().parent
LIBRARY_FILE = FOLDER / "liba2gd.so"
CALLBACKS_FILE = FOLDER / "libcallbacks.so"


class _SymbolInfo(ctypes.Structure):
    _fields_ = [("file", ctypes.c_char_p), ("others", ctypes.c_void_p * 3)]


def _petsc_behind(module: ctypes.CDLL) -> str:
    """The file of the PETSc that a shared library uses."""
    info = _SymbolInfo()
    ctypes.CDLL(None).dladdr(module.PetscInitialize, ctypes.byref(info))
    return os.path.realpath(os.fsdecode(info.file))


def _petsc4py_extension() -> str:
    imported = getattr(sys.modules.get("petsc4py.PETSc"), "__file__", None)
    if imported:
        return str(imported)
    folder = Path(*petsc4py.lib.getPathArchPETSc())
    for suffix in importlib.machinery.EXTENSION_SUFFIXES:
        if (folder / f"PETSc{suffix}").exists():
            return str(folder / f"PETSc{suffix}")
    raise ImportError(f"petsc4py has no extension module for this Python in {folder}")


def _load() -> ctypes.PyDLL:
    # petsc4py comes first, or it would be bound to our PETSc if the two share a name.
    running = _petsc_behind(ctypes.CDLL(_petsc4py_extension()))
    advice = ("Reinstall a2gd with this petsc4py: "
              "pip install --no-build-isolation --no-cache-dir --force-reinstall --no-deps ...")
    try:
        # A PyDLL raises the exception that a callback has left pending.
        loaded = ctypes.PyDLL(str(LIBRARY_FILE))
    except OSError as error:
        raise ImportError(f"a2gd cannot load its library: {error}. petsc4py uses the PETSc in "
                          f"{running}. {advice}") from None
    if _petsc_behind(loaded) != running:
        raise ImportError(f"a2gd was built for the PETSc in {_petsc_behind(loaded)}, but petsc4py "
                          f"uses the one in {running}. {advice}")
    return loaded


library = _load()
callbacks = ctypes.PyDLL(str(CALLBACKS_FILE))


def version() -> str:
    callbacks.Version.restype = ctypes.c_char_p
    return str(callbacks.Version().decode())


def petsc_has_started() -> bool:
    started = ctypes.c_int()
    library.PetscInitialized(ctypes.byref(started))
    return bool(started)


def register_when_petsc_starts() -> None:
    """-dll_append, the usual way, is left to the user: a second value would replace the first."""
    quoted = os.fsencode(f'"{LIBRARY_FILE}","{CALLBACKS_FILE}"')  # a path may have commas
    library.PetscOptionsSetValue(None, b"-dll_prepend", quoted)
