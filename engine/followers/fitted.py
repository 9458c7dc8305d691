"""Fitted parameters: named arrays of numbers in an `.npz` file, with a version and no pickle."""

import io
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from platformdirs import user_data_path

from ..errors import CollavoceError

VERSION = 1
MOST_BYTES = 20_000_000  # unpacked

Arrays = dict[str, NDArray[Any]]


def user_path(name: str) -> Path:
    """Where `collavoce train` puts a follower's parameters, to be used in place of ours."""
    return user_data_path("collavoce") / "fitted" / f"{name}.npz"


def load_fitted(name: str, bundled: Path) -> Arrays:
    """The user's own parameters for the follower `name` if there are any, or else ours."""
    own = user_path(name)
    return read_fitted(own, like=bundled) if own.is_file() else read_fitted(bundled)


def read_fitted(path: Path, *, like: Path | None = None) -> Arrays:
    """With `like`, the arrays must have the names and shapes of those in that file."""
    try:
        arrays = _read_arrays(path)
    except FileNotFoundError:
        raise _unusable(path, "do not exist") from None
    except (OSError, ValueError, EOFError, MemoryError, RuntimeError, zipfile.error, zlib.error):
        raise _unusable(path, "are damaged") from None
    if not np.array_equal(arrays.pop("version", 0), VERSION):
        raise _unusable(path, "are from another version of collavoce")
    if not all(
        array.dtype.kind in "biuf" and np.isfinite(array).all() for array in arrays.values()
    ):
        raise _unusable(path, "are damaged")
    if like and _shapes(arrays) != _shapes(read_fitted(like)):
        raise _unusable(path, "are for another follower, or another version of it")
    return arrays


def save_fitted(path: Path, arrays: Mapping[str, ArrayLike]) -> None:
    """The same arrays always give the same bytes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, array in {"version": VERSION, **arrays}.items():
            content = io.BytesIO()
            np.save(content, array, allow_pickle=False)
            archive.writestr(
                zipfile.ZipInfo(f"{name}.npy"), content.getvalue(), zipfile.ZIP_DEFLATED
            )
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f"{path.name}.partial")
        partial.write_bytes(packed.getvalue())
        partial.replace(path)
    except OSError as error:
        raise CollavoceError(
            f"{path} cannot be written: {error.strerror}.\nChoose another place, or make room."
        ) from None


def _read_arrays(path: Path) -> Arrays:
    with zipfile.ZipFile(path) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MOST_BYTES:
            raise ValueError("too large")
        return {
            name.removesuffix(".npy"): np.lib.format.read_array(archive.open(name))
            for name in archive.namelist()
        }


def _shapes(arrays: Arrays) -> dict[str, tuple[int, ...]]:
    return {name: array.shape for name, array in arrays.items()}


def _unusable(path: Path, fault: str) -> CollavoceError:
    return CollavoceError(
        f"The fitted parameters in {path} {fault}.\n"
        "Fit them again with `collavoce train`, or delete that file to use the built-in ones."
    )
