"""Builds the libraries of the Python package with CMake, for the PETSc that petsc4py uses."""
import os
import re
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

ROOT = Path(__file__).absolute().parent


def version() -> str:
    return str(re.findall(r"project\(a2gd VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0])


def petsc_options() -> list[str]:
    try:
        import petsc4py
    except ImportError:  # an isolated build, where CMake looks for PETSc as it always does
        return []
    config = petsc4py.get_config()
    return [f"-D{name}={config[name]}" for name in ("PETSC_DIR", "PETSC_ARCH")]


def cmake(*arguments: str) -> None:
    if not shutil.which("cmake"):
        raise CompileError("building a2gd needs CMake 3.20 or later")
    if subprocess.run(["cmake", *arguments]).returncode != 0:
        raise CompileError("CMake could not build a2gd; its messages are above")


class BuildLibraries(build_ext):  # type: ignore[misc]
    """The package loads its "extensions" with ctypes, so they have the names of libraries."""

    def get_ext_filename(self, name: str) -> str:
        return os.path.join(*name.split(".")) + ".so"

    def build_extensions(self) -> None:
        # A new directory each time, since one that is kept would keep its PETSc.
        with tempfile.TemporaryDirectory() as build:
            cmake("-S", str(ROOT), "-B", build, "-DA2GD_BUILD_PROGRAM=OFF",
                  "-DA2GD_BUILD_FORTRAN=OFF", "-DA2GD_BUILD_PYTHON=ON", "-DCMAKE_UNITY_BUILD=ON",
                  "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0", "-DCMAKE_BUILD_WITH_INSTALL_RPATH=ON",
                  *petsc_options(), *shlex.split(os.environ.get("CMAKE_ARGS", "")))
            jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
            cmake("--build", build, "--target", "a2gd_python", "--parallel", jobs)
            for extension in self.extensions:
                target = Path(self.get_ext_fullpath(extension.name))
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(Path(build, "python", "a2gd", target.name), target)


setup(version=version(),
      ext_modules=[Extension("a2gd.liba2gd", []), Extension("a2gd.libcallbacks", [])],
      cmdclass={"build_ext": BuildLibraries},
      options={"build": {"build_base": "build/pip"}})  # build/ is CMake's
