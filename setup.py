"""Builds the compiled modules: every `.py` that has a `.pxd` beside it.

The folders are installed under one import name, so they are mirrored into `build/tree/bitskip/`, where
Cython and mypy see them under that name.
"""

import gc
import os
import re
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

FOLDERS = ("picture", "bitstream", "reconstruction", "media", "decoder", "encoder", "conformance")
TREE = Path("build/tree")
SOURCE_SUFFIXES = (".py", ".pxd", ".h", ".cpp")
JOBS = os.cpu_count() or 1

# `make` links the checkout into its environment first, then compiles in place, with test probes and examples.
LINK_ONLY = os.environ.get("BITSKIP_BUILD") == "link"
WITH_PROBES = os.environ.get("BITSKIP_BUILD") == "probes"

DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # C types come from the .pxd; annotations are for readers and mypy
    "infer_types": True,
    "cdivision": True,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "binding": False,
    "auto_pickle": False,
    "emit_code_comments": False,
}
COMPILER_FLAGS = ["-O3", "-g0", "-fwrapv", "-fno-strict-aliasing", "-Wno-unused-function", "-Wno-attributes"]
MACROS = [
    ("CYTHON_COMPRESS_STRINGS", "0"),  # or every import would unpack them
    ("CYTHON_SMALL_CODE", '__attribute__((cold, optimize("O0")))'),  # what runs once, at import
]
KERNELS_MODULE = "bitskip.picture.cpu"  # which is linked with the kernels of every instruction set
KERNEL_FLAGS = ["-std=gnu++17", "-fno-exceptions", "-fno-rtti", "-Wno-psabi"]


def package_folders() -> dict[str, str]:
    packages = {"bitskip": "bitskip"} | {f"bitskip.{folder}": folder for folder in FOLDERS}
    return packages | {"bitskip.studies": "study"}  # `bitskip.study` is the function that runs one


def subpackages(roots: dict[str, str]) -> list[str]:
    return [
        ".".join([package, *marker.parent.relative_to(folder).parts])
        for package, folder in roots.items()
        for marker in sorted(Path(folder).rglob("__init__.py"))
    ]


def mirror(roots: dict[str, str]) -> list[Path]:
    """Copies the sources into the tree, keeping their times, and drops what no longer has a source."""
    copies = {
        TREE.joinpath(*package.split("."), source.relative_to(folder)): source
        for package, folder in roots.items()
        for source in Path(folder).rglob("*")
        if source.suffix in SOURCE_SUFFIXES
    }
    for copy, source in copies.items():
        if not copy.exists() or copy.stat().st_mtime_ns != source.stat().st_mtime_ns:
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(source, copy)
    for copy in TREE.glob("bitskip/**/*"):
        if copy.suffix in SOURCE_SUFFIXES and copy not in copies:
            copy.unlink()
    for folder in roots.values():
        for library in Path(folder).rglob("*.so"):
            if not library.with_name(library.name.split(".")[0] + ".pxd").exists():
                library.unlink()
    return sorted(copies)


def with_included(headers: list[str]) -> set[str]:
    """The headers and all that they include: Cython tracks only the first level."""
    found = set(headers)
    for header in headers:
        if header.endswith((".h", ".cpp")) and Path(header).exists():
            names = re.findall(r'#include "(bitskip/.+?)"', Path(header).read_text())
            found |= with_included([str(TREE / name) for name in names])
    return found


def kernel_sources() -> list[str]:
    return sorted(map(str, TREE.glob("bitskip/picture/simd/*.cpp")))


class BuildWithKernels(build_ext):
    """The kernels are C++, with flags of their own, but need none of its library."""

    def build_extension(self, module: Extension) -> None:
        if module.name == KERNELS_MODULE:
            module.extra_objects = [self.compiled(source, module) for source in kernel_sources()]
            module.depends += module.extra_objects
        super().build_extension(module)

    def compiled(self, source: str, module: Extension) -> str:
        (target,) = self.compiler.object_filenames([source], output_dir=self.build_temp)
        newest = max(os.path.getmtime(path) for path in with_included([source]))
        if self.force or not os.path.exists(target) or os.path.getmtime(target) < newest:
            flags = module.extra_compile_args + KERNEL_FLAGS
            self.compiler.compile([source], self.build_temp, include_dirs=[str(TREE)], extra_postargs=flags)
        return target


def extensions(sources: list[Path]) -> list[Extension]:
    modules = [
        Extension(
            ".".join(source.relative_to(TREE).with_suffix("").parts),
            [str(source)],
            include_dirs=[str(TREE)],
            define_macros=MACROS,
            extra_compile_args=COMPILER_FLAGS + os.environ.get("BITSKIP_CFLAGS", "").split(),
        )
        for source in sources
        if source.suffix == ".py" and source.with_suffix(".pxd").exists()
    ]
    gc.set_threshold(500_000)  # or a quarter of the time goes into collecting syntax trees
    modules = cythonize(
        modules,
        include_path=[str(TREE)],
        compiler_directives=DIRECTIVES,
        nthreads=JOBS,
        quiet=True,
        cache="CYTHON_CACHE_DIR" in os.environ,
    )
    for module in modules:
        module.depends = sorted(with_included(module.depends))
    return sorted(modules, key=lambda module: module.name != KERNELS_MODULE)  # the slowest first


if __name__ == "__main__":
    roots = package_folders() | ({"tests": "tests", "examples": "examples"} if WITH_PROBES else {})
    sources = mirror(roots)
    setup(
        package_dir=roots,
        packages=subpackages(roots),
        package_data={"": ["py.typed", "*.html", "*.css", "*.js", "*.toml"]},
        include_package_data=False,
        ext_modules=[] if LINK_ONLY else extensions(sources),
        cmdclass={"build_ext": BuildWithKernels},
        options={"build_ext": {"parallel": JOBS}},
    )
