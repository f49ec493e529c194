"""Keyword arguments as the options of one Tao."""
from __future__ import annotations

import contextlib
import ctypes
import enum
import itertools
import os
import re
from typing import TYPE_CHECKING, Iterator

from ._calling import check, petsc
from ._loading import library
from ._problem import getCheckpoint, setCheckpoint, setResume

if TYPE_CHECKING:
    from petsc4py import PETSc

# Each call has options of its own, also one that is made inside another.
_prefixes = map("a2gd_minimize{}_".format, itertools.count())


def create_tao() -> PETSc.TAO:
    tao = petsc().TAO().create(petsc().COMM_SELF)
    tao.setOptionsPrefix(next(_prefixes))
    tao.setType("a2gd")
    return tao


@contextlib.contextmanager
def applied(tao: PETSc.TAO, options: dict[str, object]) -> Iterator[list[str]]:
    """The list that it yields receives, at the end, the options that nothing has read."""
    # An option that prints would take "true" or "false" for the name of its file.
    names = {key: tao.getOptionsPrefix() + (key if key.startswith("tao_") else f"tao_a2gd_{key}")
             for key, value in options.items()
             if value is not None and not (value is False and re.search("monitor|view", key))}
    database = petsc().Options()
    unknown: list[str] = []
    try:
        for key, name in names.items():
            database[name] = _as_value(options[key])
        tao.setFromOptions()
        # A name from a setter gets no suffix, however many calls use it.
        file, seconds, resumed = getCheckpoint(tao)
        setCheckpoint(tao, file, seconds)
        setResume(tao, resumed)
        yield unknown
        unknown += [key for key, name in names.items() if not _was_used(name)]
    finally:
        for name in names.values():
            del database[name]


def _as_value(value: object) -> object:
    if isinstance(value, enum.Enum):
        return value.name.lower()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return None if value is True else value


def _was_used(option: str) -> bool:
    used = ctypes.c_int()
    check(library.PetscOptionsUsed(None, option.encode(), ctypes.byref(used)))
    return bool(used)
