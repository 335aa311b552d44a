"""Writes the sample files beside it with the real NumPy and h5py. The tests read the files and do not run this."""
import os
from pathlib import Path

import h5py
import numpy

os.chdir(Path(__file__).parent)
BITS = numpy.array([[0, 1, 1], [1, 0, 1], [0, 0, 1], [1, 1, 0], [1, 0, 0]])
NAMES = ["d", "m[0]", "m[1]"]
ALPHA = numpy.array([0.5 - 1.25j, -3 + 0.125j, 2j])
COUNTS = numpy.array([[1, 2, 3], [4, 0, 6]])
KINDS = ["?", "i1", "u1", "<i2", ">u2", ">i4", "<u8", "<f2", ">f4", "<f8", ">f8"]
EVERY_KIND = {f"k{index:02}": numpy.array([1, 0, -2.5 if "f" in kind else -2 if "i" in kind else 200]).astype(kind)
              for index, kind in enumerate(KINDS)}

numpy.save("bits.npy", BITS.astype(bool))
numpy.save("bits-fortran.npy", numpy.asfortranarray(BITS.astype(">i2")))
numpy.save("bits-row-per-bit.npy", BITS.T.astype("f4"))
numpy.save("bits-value-field.npy", numpy.array([(row,) for row in BITS], [("value", "?", (3,))]))
numpy.save("bits-records.npy", numpy.array([tuple(row) for row in BITS], list(zip(NAMES, ["?", ">i4", "f8"]))))
numpy.savez("bits-unnamed.npz", BITS)
numpy.savez_compressed("bits-qua.npz", note="cooldown 3", shots=5, **{
    name: numpy.array([(bit, 7) for bit in BITS[:, k]], [("value", "?"), ("timestamp", "i8")])
    for k, name in reversed(list(enumerate(NAMES)))})
numpy.save("alpha.npy", ALPHA.astype(">c8"))
numpy.save("pickle.npy", numpy.array([{"a": 1}]))
numpy.savez("kinds.npz", **EVERY_KIND)
numpy.savez("histogram.npz", H=COUNTS, xedges=[-2, 0, 2], yedges=[0, 1, 2, 3])
numpy.savez("grid-parity.npz", re=[-1, 1], im=[0.5, 1.5, 2.5], even=COUNTS, shots=10)
numpy.savez("grid-density.npz", xvec=[-1, 1], yvec=[0.5, 1.5, 2.5], Q=COUNTS.T / 10)
numpy.savez("grid-mesh.npz", alpha=numpy.add.outer([-1, 1], [0.5j, 1.5j, 2.5j]), parity=COUNTS / 10)
numpy.save("grid-bare.npy", COUNTS / 10)

with h5py.File("grid-characteristic.h5", "w") as file:
    file.update(beta_re=[-1, 1], beta_im=[0.5, 1.5, 2.5], chi=(COUNTS - 1j * COUNTS[::-1]) / 10)
with h5py.File("bits.h5", "w") as file:
    file["note"] = "cooldown 3"
    file["run/d"] = BITS[:, 0].astype(bool)
    file.create_dataset("run/m[0]", data=BITS[:, 1].astype(">i4"), chunks=(2,), compression="gzip", shuffle=True)
    file["run/m[1]"] = numpy.array([(bit,) for bit in BITS[:, 2]], [("value", "f4")])
with h5py.File("bits-table.h5", "w", libver="latest", userblock_size=512) as file:
    file["shots"] = BITS.astype("u1")
with h5py.File("alpha.h5", "w") as file:
    file["alpha"] = ALPHA
with h5py.File("kinds.h5", "w") as file:
    file.update(EVERY_KIND)
with h5py.File("histogram.h5", "w") as file:
    file.update(counts=COUNTS.T, re=[-1, 1], im=[0.5, 1.5, 2.5])
with h5py.File("circular.h5", "w") as file:
    file["loop"] = h5py.SoftLink("/loop")
with h5py.File("external.h5", "w") as file:
    file.create_dataset("x", (4,), "u1", external=[("bits.npy", 0, 4)])
with h5py.File("huge.h5", "w") as file:
    file.create_dataset("x", (10**12,), "f8", chunks=(1024,))
