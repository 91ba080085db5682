"""Builds the compiled modules. Everything declarative is in pyproject.toml.

A source file is compiled when its first line is ``# cython: language_level=3``.
``LPSOLVE_CHECKED=1`` builds with bounds checks and the address and undefined-behaviour sanitisers.
"""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

PACKAGE = Path("lpsolve_cli")
CHECKED = os.environ.get("LPSOLVE_CHECKED") == "1"
GENERATED = "build/checked" if CHECKED else "build/generated"
JOBS = os.cpu_count() or 1
# One copy of Cython's memoryview support, instead of one in each module.
SHARED_RUNTIME = "lpsolve_cli._cython_runtime"

SANITISERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []
OPTIMISATION = ["-O1", "-g"] if CHECKED else ["-O3", "-g0", "-fno-math-errno", "-fno-trapping-math"]
FLAGS = [] if sys.platform == "win32" else OPTIMISATION + SANITISERS

DIRECTIVES = {
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "infer_types": True,
    "cdivision": True,
    "cpow": True,
    "auto_pickle": False,
}


def is_compiled(path: Path) -> bool:
    with path.open(encoding="utf-8") as source:
        return source.readline().startswith("# cython:")


def extension(name: str, source: Path) -> Extension:
    return Extension(name, [str(source)], extra_compile_args=FLAGS, extra_link_args=SANITISERS)


def extensions() -> list[Extension]:
    sources = [path for path in sorted(PACKAGE.rglob("*.py")) if is_compiled(path)]
    modules = [extension(".".join(path.with_suffix("").parts), path) for path in sources]
    modules.append(extension(SHARED_RUNTIME, Path(GENERATED, "_cython_runtime.c")))
    Path(GENERATED).mkdir(parents=True, exist_ok=True)
    return cythonize(
        modules,
        build_dir=GENERATED,
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED_RUNTIME,
        nthreads=JOBS,
    )


if __name__ == "__main__":
    setup(ext_modules=extensions(), options={"build_ext": {"parallel": JOBS}})
