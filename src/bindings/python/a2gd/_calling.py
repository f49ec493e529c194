"""Calls the C API: Python's values to C's and back, and error codes to exceptions."""
from __future__ import annotations

import ctypes
import enum
import functools
import operator
import os
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ._loading import library

if TYPE_CHECKING:
    from petsc4py import PETSc

DEFAULT = -2
Member = TypeVar("Member", bound=enum.IntEnum)


def petsc() -> Any:
    """The module petsc4py.PETSc. Importing it starts PETSc, so it waits until it is needed."""
    from petsc4py import PETSc
    return PETSc


@functools.lru_cache(maxsize=None)
def _petsc4py_function(name: str, result: type, argument: type) -> Any:
    """A function of petsc4py's C API, which its header finds in the same way."""
    capsule = petsc().__pyx_capi__[name]
    label = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(
        ("PyCapsule_GetName", ctypes.pythonapi))(capsule)
    address = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, label)
    return ctypes.PYFUNCTYPE(result, argument)(address)


def check(code: int) -> None:
    """Raises a PETSc.Error that holds PETSc's message."""
    if code != 0:
        _petsc4py_function("PyPetscError_Set", ctypes.c_int, ctypes.c_int)(code)


def call(name: str, tao: PETSc.TAO, *arguments: object) -> None:
    check(getattr(library, f"TaoA2GD{name}")(handle(tao, "TAO"), *arguments))


def get(name: str, tao: PETSc.TAO, *outputs: Any, inputs: tuple[object, ...] = ()) -> list[Any]:
    """Calls a function whose last arguments are outputs of these types, and returns them."""
    results = [output() for output in outputs]
    call(name, tao, *inputs, *map(ctypes.pointer, results))
    return [getattr(result, "value", result) for result in results]


def handle(value: Any, kind: str) -> ctypes.c_void_p:
    """The C object behind a petsc4py object of the class `kind`."""
    if not isinstance(value, getattr(petsc(), kind)):
        raise TypeError(f"expected a PETSc.{kind}, not {type(value).__name__}")
    if not value.handle:
        raise ValueError(f"the PETSc.{kind} has not been created, or has been destroyed")
    return ctypes.c_void_p(value.handle)


def optional(value: Any, kind: str) -> ctypes.c_void_p:
    return ctypes.c_void_p() if value is None else handle(value, kind)


def wrap(address: int | None, kind: str) -> Any:
    """A petsc4py object that shares the C object; None for NULL."""
    if not address:
        return None
    return _petsc4py_function(f"PyPetsc{kind}_New", ctypes.py_object, ctypes.c_void_p)(address)


def int_type() -> Any:
    return np.ctypeslib.as_ctypes_type(petsc().IntType)


def bool_type() -> Any:
    """PetscBool is an enum in older releases, and a bool in newer ones."""
    kind, found, size = ctypes.c_int(), ctypes.c_int(), ctypes.c_size_t()
    check(library.PetscDataTypeFromString(b"bool", ctypes.byref(kind), ctypes.byref(found)))
    check(library.PetscDataTypeGetSize(kind, ctypes.byref(size)))
    return ctypes.c_int if size.value == ctypes.sizeof(ctypes.c_int) else ctypes.c_bool


def real(value: float) -> ctypes.c_double:
    return ctypes.c_double(value)


def integer(value: int) -> Any:
    converted = int_type()(operator.index(value))
    if converted.value != value:
        raise OverflowError(f"{value} does not fit a PetscInt")
    return converted


def boolean(value: bool) -> Any:
    return bool_type()(bool(value))


def path(value: str | os.PathLike[str] | None) -> ctypes.c_char_p:
    return ctypes.c_char_p(None if value is None else os.fsencode(value))


def member(value: Member | str, choices: type[Member]) -> ctypes.c_int:
    """A member of an enum, which may be given by the name that it has as an option."""
    if not isinstance(value, str):
        return ctypes.c_int(choices(value))
    if value.upper() not in choices.__members__:
        names = ", ".join(choices.__members__).lower()
        raise ValueError(f"unknown {choices.__name__} '{value}': choose from {names}")
    return ctypes.c_int(choices[value.upper()])
