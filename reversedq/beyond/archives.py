"""Reading an ``.npz`` file without unpickling."""

import os
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.checks import fits
from .._base.files import PathLike


def read_archive(
    path: PathLike, wanted: Callable[[str], bool] = lambda name: True
) -> dict[str, NDArray[Any]]:
    name = repr(os.fspath(path))
    arrays = {}
    try:
        with zipfile.ZipFile(Path(path).expanduser()) as archive:
            members = [each for each in archive.namelist() if wanted(each.removesuffix(".npy"))]
            fits("its arrays", sum(archive.getinfo(member).file_size for member in members))
            for member in members:
                with archive.open(member) as stream:
                    array = np.lib.format.read_array(stream, allow_pickle=False)
                arrays[member.removesuffix(".npy")] = array
    except OSError as error:
        raise ValueError(f"cannot read {name}: {error.strerror or error}") from None
    except Exception as error:  # damage surfaces as errors of zipfile, zlib, tokenize and NumPy
        if "allow_pickle" in str(error):
            raise ValueError(
                f"{name} holds Python objects, which are never unpickled; save numeric arrays, "
                "or give sparse matrices straight to reversedq.MDP"
            ) from None
        cause = str(error).splitlines()[0] if str(error) else type(error).__name__
        raise ValueError(f"{name} is damaged or not a usable .npz file: {cause}") from None
    return arrays
