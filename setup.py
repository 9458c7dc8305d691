"""The compiled kernels. Everything else about the package is in pyproject.toml."""

from pathlib import Path

from setuptools import Extension, setup

setup(
    ext_modules=[
        Extension(
            ".".join(["collavoce", *source.with_suffix("").parts]),
            [source.as_posix()],
            depends=[
                "engine/kernel.h",
                *(header.as_posix() for header in source.parent.glob("*.h")),
            ],
            extra_compile_args=["-O3"],
            py_limited_api=True,
        )
        for source in sorted(Path("engine").rglob("*.c"))
    ],
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
