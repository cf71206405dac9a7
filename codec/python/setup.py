"""Builds the library with CMake and puts it in the wheel. CMAKE_ARGS adds to the options."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_ext import build_ext
from wheel.bdist_wheel import bdist_wheel

PROJECT = Path(__file__).resolve().parents[2]


def project_version() -> str:
    text = (PROJECT / "CMakeLists.txt").read_text(encoding="utf-8")
    return str(re.findall(r"project\(Bellevue VERSION (\S+)", text)[0])


def cmake(*arguments: str) -> None:
    subprocess.run(["cmake", *arguments], check=True)


class WithLibrary(Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        return True


class BuildLibrary(build_ext):  # type: ignore[misc]
    def run(self) -> None:
        unwanted = ("BUILD_TESTING", "BELLEVUE_TOOLS", "BELLEVUE_OIIO", "BELLEVUE_GIMP")
        ninja = ["-G", "Ninja"] if shutil.which("ninja") and os.name != "nt" else []
        with tempfile.TemporaryDirectory() as build:
            cmake("-S", str(PROJECT), "-B", build, *ninja, *(f"-D{name}=OFF" for name in unwanted),
                  *shlex.split(os.environ.get("CMAKE_ARGS", "")))
            cmake("--build", build, "--config", "Release", "--target", "bellevue",
                  "--parallel", str(os.cpu_count() or 1))
            cmake("--install", build, "--component", "wheel", "--prefix", self.build_lib)
        shutil.copy(PROJECT / "LICENSE", Path(self.build_lib, "bellevue"))


class WheelForAnyPython(bdist_wheel):  # type: ignore[misc]
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(version=project_version(), distclass=WithLibrary,
      cmdclass={"build_ext": BuildLibrary, "bdist_wheel": WheelForAnyPython})
