"""Builds the compiled modules. Everything declarative is in pyproject.toml.

A source file is compiled when its first line starts with ``# cython:``.
``LPSOLVE_CHECKED=1`` builds with bounds checks and the address and undefined-behaviour sanitisers.
Modules that take the address of a vector that may be empty opt out of the bounds checks.
"""

import os
import re
import shutil
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build import build
from setuptools.command.build_ext import build_ext

PACKAGE = Path("lpsolve_cli")
CHECKED = os.environ.get("LPSOLVE_CHECKED") == "1"
GENERATED = "build/checked" if CHECKED else "build/generated"
JOBS = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
# One copy of Cython's memoryview support, instead of one in each module.
SHARED_RUNTIME = "lpsolve_cli._cython_runtime"

SANITISERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []
FASTEST = ["-O3", "-g0", "-fno-math-errno", "-fno-trapping-math"]
OPTIMISATION = ["-O1", "-g1"] if CHECKED else FASTEST
# A module's set-up runs once, yet optimising it takes a quarter of GCC's time.
PLAIN_SETUP = ['-DCYTHON_SMALL_CODE=__attribute__((cold,optimize("O0")))', "-Wno-attributes"]
FLAGS = [] if sys.platform == "win32" else OPTIMISATION + PLAIN_SETUP + SANITISERS

# The first-order steps are mostly sums, which vectorise only if their terms may be reordered.
REORDERING = ["-fassociative-math", "-fno-signed-zeros"] if FLAGS and not CHECKED else []

# These kernels are built again for each instruction set, and the processor chooses at run time.
VECTORISED = (
    "lpsolve_cli.linalg.ldl.dense.elimination",
    "lpsolve_cli.linalg.ldl.dense.substitution",
    "lpsolve_cli.engines.first_order.descent",
    "lpsolve_cli.engines.first_order.extrapolation",
)
INSTRUCTION_SETS = {"avx2": ["-mavx2", "-mfma"], "avx512": ["-mavx512f", "-mfma"]}
HEADERS = sorted(PACKAGE.rglob("*.h"))

DIRECTIVES = {
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "infer_types": True,
    "cdivision": True,
    "cpow": True,
    "auto_pickle": False,
    "show_performance_hints": not CHECKED,  # they would all be about the bounds checks
}


def is_compiled(path: Path) -> bool:
    with path.open(encoding="utf-8") as source:
        return source.readline().startswith("# cython:")


def extension(name: str, source: Path, *flags: str) -> Extension:
    if name.endswith((".descent", ".extrapolation")):
        flags = (*flags, *REORDERING)
    return Extension(
        name,
        [str(source)],
        include_dirs=sorted({str(header.parent) for header in HEADERS}),
        depends=[str(header) for header in HEADERS if header.parent == source.parent],
        extra_compile_args=[*FLAGS, *flags],
        extra_link_args=SANITISERS,
    )


def architectures() -> set[str]:
    """What we compile for. On macOS that may be two, or not the machine that compiles."""
    if sys.platform == "darwin":
        flags = os.environ.get("ARCHFLAGS") or sysconfig.get_config_var("CFLAGS") or ""
        if named := re.findall(r"-arch\s+(\S+)", flags):
            return set(named)
    return {sysconfig.get_platform().rpartition("-")[2].replace("amd64", "x86_64")}


def instruction_sets() -> dict[str, list[str]]:
    """The compiler's flags for each build beside the portable one."""
    targets = architectures()
    # MSVC lacks the vector extensions, and MinGW does not align the stack for AVX.
    if sys.platform in ("win32", "cygwin") or "x86_64" not in targets:
        return {}
    only_x86 = ["-Xarch_x86_64"] if len(targets) > 1 else []
    return {
        name: [word for flag in flags for word in (*only_x86, flag)]
        for name, flags in INSTRUCTION_SETS.items()
    }


def vectorised_builds(module: Extension) -> list[Extension]:
    """The same generated C, in a subpackage for each instruction set."""
    package, _, name = module.name.rpartition(".")
    source = Path(module.sources[0])
    builds = []
    for subpackage, flags in instruction_sets().items():
        copy = source.with_stem(f"{name}_{subpackage}")  # so that the object files differ
        shutil.copy2(source, copy)
        builds.append(extension(f"{package}.{subpackage}.{name}", copy, *flags))
    return builds


def extensions() -> list[Extension]:
    sources = [path for path in sorted(PACKAGE.rglob("*.py")) if is_compiled(path)]
    modules = [extension(".".join(path.with_suffix("").parts), path) for path in sources]
    modules.append(extension(SHARED_RUNTIME, Path(GENERATED, "_cython_runtime.c")))
    Path(GENERATED).mkdir(parents=True, exist_ok=True)
    modules = cythonize(
        modules,
        build_dir=GENERATED,
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED_RUNTIME,
        nthreads=JOBS,
    )
    vectorised = [module for module in modules if module.name in VECTORISED]
    modules += [copy for module in vectorised for copy in vectorised_builds(module)]
    # The largest first, so that no core is left to finish alone.
    return sorted(modules, key=lambda module: -Path(module.sources[0]).stat().st_size)


class BuildWhatChanged(build_ext):
    """An editable install would compile everything again, in a temporary folder."""

    def run(self) -> None:
        given = self.build_lib
        if self.editable_mode:
            usual = build(self.distribution)
            usual.ensure_finalized()
            self.build_lib = usual.build_lib
        try:
            super().run()
        finally:
            self.build_lib = given


if __name__ == "__main__":
    setup(
        ext_modules=extensions(),
        cmdclass={"build_ext": BuildWhatChanged},
        options={"build_ext": {"parallel": JOBS}},
    )
