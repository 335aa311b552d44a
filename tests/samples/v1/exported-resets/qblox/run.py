"""Runs the sequences on a Qblox Cluster, and saves the acquisitions as JSON: one for each bit, with a bin a shot."""
import argparse
import json
import sys
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent


def read(name: str) -> Any:
    return json.loads((HERE / name).read_text(encoding="utf-8"))


def random_bits(settings: Any) -> dict[str, Any]:
    """Repeats the xorshift generator that the sequencers ran, and gives its bits the form of acquisitions."""
    state, states = settings["seed"], []
    for _ in range(settings["shots"]):
        state ^= (state << 13) & 0xFFFFFFFF
        state ^= state >> 17
        state ^= (state << 5) & 0xFFFFFFFF
        states.append(state)
    return {
        name: {"acquisition": {"bins": {"threshold": [s >> k & 1 for s in states], "avg_cnt": [1] * len(states)}}}
        for k, name in enumerate(settings["random_bits"])
    }


def configure(module: Any, entry: Any) -> None:
    sequencer = module.sequencers[entry["sequencer"]]
    for direction, ports in (("out", entry["outputs"]), ("in", entry["inputs"])):
        if ports:
            sequencer.connect_sequencer(direction + "_".join(map(str, ports)))
    if module.is_rf_type:
        oscillator = "out0_in0" if module.is_qrm_type else f"out{entry['outputs'][0]}"
        module.parameters[oscillator + "_lo_freq"].set(entry["lo_hz"])
        module.parameters[oscillator + "_lo_en"].set(True)
        # The first two markers close the switches in front of the RF outputs.
        sequencer.marker_ovr_en(True)
        sequencer.marker_ovr_value(3)
    for name, value in entry["parameters"].items():
        sequencer.parameters[name].set(value)
    sequencer.sequence(read(entry["file"]))
    if entry["inputs"]:
        sequencer.delete_acquisition_data(all=True)


def run(cluster: Any, settings: Any) -> dict[str, Any]:
    entries = [(getattr(cluster, f"module{entry['slot']}"), entry) for entry in settings["sequencers"]]
    for module in cluster.get_connected_modules().values():
        # Any other sequencer that is left waiting for the others would hold them all up.
        for sequencer in module.sequencers:
            sequencer.sync_en(False)
    for module in {entry["slot"]: module for module, entry in entries}.values():
        module.disconnect_outputs()
        if module.is_qrm_type:
            module.disconnect_inputs()
    for module, entry in entries:
        configure(module, entry)
        module.arm_sequencer(entry["sequencer"])
    results = random_bits(settings)
    minutes = 1 + int(settings["shots"] * settings["shot_ns"] / 30e9)
    cluster.start_sequencer()
    try:
        for module, entry in entries:
            status = module.get_sequencer_status(entry["sequencer"], minutes)
            if status.err_flags:
                sys.exit(f"{entry['file']} failed: {status}")
            if entry["inputs"]:
                module.get_acquisition_status(entry["sequencer"], minutes)
                for name, data in module.get_acquisitions(entry["sequencer"]).items():
                    bins = data["acquisition"]["bins"]
                    results[settings["bits"][name]] = {"index": data["index"], "acquisition": {"bins": bins}}
    finally:
        cluster.stop_sequencer()
    return results


def main() -> None:
    settings = read("settings.json")
    if settings["placeholders"]:
        sys.exit(f"Not run: {ascii(settings['placeholders'])} are placeholders. "
                 "Describe them under lab.qblox in the target and compile again.")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--host", required=True, help="the address of the Cluster")
    parser.add_argument("--out", type=Path, default=Path("shots.json"))
    arguments = parser.parse_args()
    if arguments.out.exists() or not arguments.out.parent.is_dir():
        sys.exit(f"Not run: {arguments.out} exists already, or its folder does not. Choose another with --out.")

    from qblox_instruments import Cluster

    cluster = Cluster("cluster", arguments.host)
    try:
        arguments.out.write_text(json.dumps(run(cluster, settings)), encoding="utf-8")
    finally:
        cluster.close()


if __name__ == "__main__":
    main()
