"""Turns dictionaries, arrays and QuTiP objects into the files that the tool reads."""

import json
import os
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from qcst._tool import QcstError

PathLike: TypeAlias = "str | os.PathLike[str]"
Source: TypeAlias = "PathLike | Mapping[str, Any]"


class Scratch:
    """A temporary folder that lasts as long as something refers to it."""

    def __init__(self) -> None:
        self.root = Path(tempfile.mkdtemp(prefix="qcst-"))
        weakref.finalize(self, shutil.rmtree, self.root, ignore_errors=True)

    def output(self, given: "PathLike | None", name: str) -> Path:
        return self.root / name if given is None else Path(given).absolute()

    def document(self, source: "Source | None", kind: str, name: str | None = None) -> str | None:
        """A path or a shipped name as it is, or a dictionary saved as a file of this kind."""
        if isinstance(source, Mapping):
            return self._save({"format": f"qcst-{kind}", "version": 1, **source}, name or kind)
        return None if source is None else word(source)

    def state(self, state: object) -> str | None:
        if state is None or isinstance(state, (str, os.PathLike)):
            return None if state is None else word(state)
        return self._save(_state(state), "state")

    def data(self, data: object) -> str:
        """A path as it is, or columns by name, or one array."""
        if isinstance(data, (str, os.PathLike)):
            return word(data)
        if isinstance(data, Mapping):
            np.savez(self.root / "data.npz", **data)
            return str(self.root / "data.npz")
        np.save(self.root / "data.npy", np.asarray(data), allow_pickle=False)
        return str(self.root / "data.npy")

    def _save(self, document: object, name: str) -> str:
        path = self.root / f"{name}.json"
        path.write_text(json.dumps(plain(document), indent=1), encoding="utf-8")
        return str(path)


def word(path: "PathLike") -> str:
    """A path that cannot be taken for an option."""
    text = os.fspath(path)
    return os.path.join(os.curdir, text) if text.startswith("-") else text


def plain(value: Any) -> Any:
    """The value in JSON's types, with each complex number as [re, im]."""
    if isinstance(value, Mapping):
        return {key: plain(_under(key, item)) for key, item in value.items()}
    if isinstance(value, (np.ndarray, np.generic)):
        return plain(value.tolist())
    if isinstance(value, (list, tuple, range)):
        return [plain(item) for item in value]
    return [value.real, value.imag] if isinstance(value, complex) else value


def _under(key: str, item: Any) -> Any:
    """Where a file has a state, an array or a QuTiP object may stand."""
    if key in ("input", "state"):
        return _state(item)
    if key == "modes" and isinstance(item, (list, tuple)):
        return [_state(mode) for mode in item]
    return item


def _state(state: Any) -> Any:
    if isinstance(state, Mapping):
        return state
    # A QuTiP object is known by its attributes, so that QuTiP need not be installed.
    is_qutip = hasattr(state, "dims") and hasattr(state, "full")
    array = np.asarray(state.full() if is_qutip else state, dtype=complex)
    levels = state.dims[0] if is_qutip else list(array.shape[:1])
    if array.ndim == 1 or (array.ndim == 2 and array.shape[1] == 1):
        amplitudes = array.ravel()
        return {"fock": amplitudes if len(levels) == 1 else {"amplitudes": amplitudes, "levels": levels}}
    if array.ndim == 2 and array.shape[0] == array.shape[1] and len(levels) == 1:
        return {"density_matrix": array}
    raise QcstError(
        f"an array of shape {array.shape} on {len(levels)} modes is not a state that the tool takes",
        "Give Fock amplitudes, a QuTiP ket, or the density matrix of one mode.",
    )
