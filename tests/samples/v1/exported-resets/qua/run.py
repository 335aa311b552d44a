"""Runs program.py on an OPX+, and saves an array for each bit in a .npz file. Needs qm-qua 1.2.2 or later."""
import argparse
import json
import runpy
import sys
import zipfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent


def read(name: str) -> Any:
    return json.loads((HERE / name).read_text(encoding="utf-8"))


def load_config() -> Any:
    """The configuration with the tuples and numeric keys that JSON cannot hold."""
    config = read("config.json")
    for controller in config["controllers"].values():
        for kind, ports in controller.items():
            controller[kind] = {int(port): value for port, value in ports.items()}
    for element in config["elements"].values():
        for ports in (element["mixInputs"], element.get("outputs", {})):
            ports.update({key: tuple(value) for key, value in ports.items() if isinstance(value, list)})
    for weights in config.get("integration_weights", {}).values():
        weights.update({key: [tuple(part) for part in parts] for key, parts in weights.items()})
    return config


def main() -> None:
    settings = read("settings.json")
    if settings["placeholders"]:
        sys.exit(f"Not run: {ascii(settings['placeholders'])} are placeholders. "
                 "Describe them under lab.qua in the target and compile again.")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--host", required=True, help="the address of the OPX+")
    parser.add_argument("--port", type=int)
    parser.add_argument("--cluster", help="the name of its cluster")
    parser.add_argument("--out", type=Path, default=Path("shots.npz"))
    arguments = parser.parse_args()
    if arguments.out.exists() or not arguments.out.parent.is_dir():
        sys.exit(f"Not run: {arguments.out} exists already, or its folder does not. Choose another with --out.")

    import numpy
    from qm import QuantumMachinesManager

    program = runpy.run_path(str(HERE / "program.py"))["shots"]
    manager = QuantumMachinesManager(host=arguments.host, port=arguments.port, cluster_name=arguments.cluster)
    machine = manager.open_qm(load_config(), close_other_machines=False)
    try:
        results = machine.execute(program).result_handles
        results.wait_for_all_values()
        bits = {name: results.get(tag).fetch_all(flat_struct=True) for tag, name in settings["bits"].items()}
    finally:
        machine.close()

    # numpy.savez takes names as keywords, and a bit could be called "file".
    with zipfile.ZipFile(arguments.out, "x") as archive:
        for name, values in bits.items():
            with archive.open(name + ".npy", "w") as entry:
                numpy.save(entry, numpy.asarray(values, dtype=numpy.uint8).ravel())


if __name__ == "__main__":
    main()
