"""What Python reads of an HDF5 file by itself."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from apsis._core import FileError


def read_hdf5(path: Path, datasets: Sequence[str] = ()) -> tuple[dict[str, str], dict[str, Any]]:
    """The attributes of a file's root, as text, and those of the datasets that it has."""
    import h5py  # slow to import, and seldom needed

    try:
        # Opened by name, it would join any handle that the caller has, and clash with its options.
        with path.open("rb") as stream, h5py.File(stream) as file:
            attributes = {
                key: value.decode(errors="replace") if isinstance(value, bytes) else str(value)
                for key, value in file.attrs.items()
            }
            return attributes, {name: file[name][()] for name in datasets if name in file}
    except (OSError, KeyError, RuntimeError) as error:
        raise FileError(f"{path} is damaged, or not a file of Apsis: {error}") from error
