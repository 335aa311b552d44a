namespace Qcst.Formats;

/// <summary>The Python beside a Qblox export. It is the same for every schedule, so no user's text is ever in it.</summary>
internal static class QbloxScripts
{
    public const string Hooks = """"
        """Your own steps. qcst writes this file once, and never overwrites or verifies it.

        Samples are I + iQ as the sequencer plays them, one a nanosecond, as fractions of its full output.
        """
        from typing import Sequence


        def reset(sequencer: str) -> tuple[Sequence[str], dict[int, Sequence[float]]]:
            """Lines of Q1ASM that follow each shot's wait on this sequencer, and their waveforms by an index from 1000 to 1023.

            They may take any time, since all sequencers wait for each other afterwards. Write to no register but R3.
            """
            return [], {}


        def prepare(channel: str, ns: int) -> Sequence[complex]:
            """At most this many samples that make the input state. It is not called if the program prepares its own."""
            return []


        def gate(name: str, channel: str, ns: int) -> Sequence[complex]:
            """At most this many samples of the gate under test."""
            return []

        """";

    public const string Runner = """"
        """Runs the sequences on a Qblox Cluster, and saves the acquisitions as JSON: one for each bit, with a bin a shot."""
        import argparse
        import json
        import math
        import re
        import runpy
        import sys
        from pathlib import Path
        from typing import Any

        HERE = Path(__file__).resolve().parent
        NOT_MEASURED = {"threshold": 0, "avg_cnt": 1, "path0": 0, "path1": 0, "rotated": -1e9}
        Columns = dict[str, list[float]]


        def read(name: str) -> Any:
            return json.loads((HERE / name).read_text(encoding="utf-8-sig"))


        def generator_states(settings: Any) -> list[int]:
            """Repeats the xorshift generator that the sequencers run: the seed, then its state in each shot."""
            states = [settings["seed"]]
            for _ in range(settings["shots"]):
                state = states[-1] ^ ((states[-1] << 13) & 0xFFFFFFFF)
                state ^= state >> 17
                states.append(state ^ ((state << 5) & 0xFFFFFFFF))
            return states


        def with_hooks(settings: Any) -> list[Any]:
            """Each sequencer's sequence, with the steps of hooks.py put in at the comments that mark their places."""
            hooks = runpy.run_path(str(HERE / "hooks.py"))
            resets = [hooks["reset"](Path(entry["file"]).stem) for entry in settings["sequencers"]]
            sequences = []
            for entry, (lines, waves) in zip(settings["sequencers"], resets):
                sequence = read(entry["file"])
                waveforms = sequence["waveforms"]
                waveforms.update({f"reset_{index}": {"index": index, "data": list(data)} for index, data in waves.items()})

                def play(match: "re.Match[str]") -> str:
                    kind, gate, ns = match[1], int(match[2]), int(match[3])
                    samples = list(hooks[kind](*([settings["gates"][gate]] if kind == "gate" else []), entry["name"], ns))
                    if len(samples) > ns or any(abs(sample) > 1 for sample in samples):
                        sys.exit(f"Not run: the {kind} hook gives more than {ns} samples, or one above 1.")
                    if not samples:
                        return match[0]
                    names = [f"{kind}{gate}_{ns}_{part}" for part in "iq"]
                    for name, data in zip(names, ([complex(s).real for s in samples], [complex(s).imag for s in samples])):
                        waveforms.setdefault(name, {"index": len(waveforms) - len(waves), "data": data})
                    first, second = (waveforms[name]["index"] for name in names)
                    return f"    set_awg_gain 32767,32767\n    play {first},{second},"

                program = re.sub(r"# hook (prepare|gate) (\d+) (\d+)\n    upd_param ", play, sequence["program"])
                if any(own for own, _ in resets):
                    program = program.replace("# hook reset", "\n".join([*lines, "    wait_sync 4"]))
                sequences.append({**sequence, "program": program})
            return sequences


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


        def resumed(sequence: Any, registers: dict[str, int]) -> Any:
            """A sequence that starts with these values in those registers that it sets before its loop."""
            opening, label, loop = sequence["program"].partition("\nshot:")
            for register, value in registers.items():
                opening = re.sub(rf"move \d+,{register}$", f"move {value},{register}", opening, flags=re.MULTILINE)
            return {**sequence, "program": opening + label + loop}


        def rotated(entry: Any, bins: Any) -> list[float]:
            """The values that were compared with the threshold. Sources differ on the rotation's sign, so the bits decide it."""
            angle = math.radians(entry["parameters"]["thresholded_acq_rotation"])
            threshold = entry["parameters"]["thresholded_acq_threshold"]
            paths = list(zip(bins["integration"]["path0"], bins["integration"]["path1"]))
            both = [[i * math.cos(angle) + sign * q * math.sin(angle) for i, q in paths] for sign in (-1, 1)]
            return max(both, key=lambda values: sum((value >= threshold) == bit for value, bit in zip(values, bins["threshold"])))


        def acquire(cluster: Any, settings: Any, sequences: list[Any], states: list[int]) -> dict[str, Columns]:
            """Plays the shots in batches that fit the modules' bins. A bin that is not written stays NaN."""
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
            shots, shots_in_round = settings["shots"], sum(setting["repeats"] for setting in settings.get("scan", [])) or 1
            results = {name: {key: [math.nan] * shots for key in NOT_MEASURED} for name in settings["bits"].values()}
            for first in range(0, shots, settings["batch"]):
                count = min(settings["batch"], shots - first)
                for (module, entry), sequence in zip(entries, sequences):
                    sequencer = module.sequencers[entry["sequencer"]]
                    sequencer.sequence(resumed(sequence, {"R0": count, "R2": states[first], "R63": first % shots_in_round}))
                    if entry["inputs"]:
                        sequencer.delete_acquisition_data(all=True)
                    module.arm_sequencer(entry["sequencer"])
                minutes = 1 + int(count * settings["shot_ns"] / 30e9)
                cluster.start_sequencer()
                try:
                    for module, entry in entries:
                        status = module.get_sequencer_status(entry["sequencer"], minutes)
                        if status.err_flags:
                            sys.exit(f"{entry['file']} failed: {status}")
                        if entry["inputs"] and read(entry["file"])["acquisitions"]:
                            module.get_acquisition_status(entry["sequencer"], minutes)
                            for tag, data in module.get_acquisitions(entry["sequencer"]).items():
                                bins = data["acquisition"]["bins"]
                                found = {**bins, **bins["integration"], "rotated": rotated(entry, bins)}
                                for k in (k for k in range(count) if bins["avg_cnt"][k] >= 1):
                                    for key, column in results[settings["bits"][tag]].items():
                                        column[first + k] = float(found[key][k])
                finally:
                    cluster.stop_sequencer()
            return results


        def run(cluster: Any, settings: Any, analogue: bool = False) -> dict[str, Any]:
            """The acquisitions, with the random bits in the same form. A bit that a shot's setting lacks is 0."""
            states = generator_states(settings)
            results = acquire(cluster, settings, with_hooks(settings), states)
            for place, name in enumerate(settings["random_bits"]):
                results[name].update(threshold=[state >> place & 1 for state in states[1:]], avg_cnt=[1] * settings["shots"])
            saved: dict[str, Any] = {}
            if "scan" in settings:
                order = [index for index, setting in enumerate(settings["scan"]) for _ in range(setting["repeats"])]
                saved["setting"] = {"values": order * (settings["shots"] // len(order))}
                for shot, index in enumerate(saved["setting"]["values"]):
                    for name in results.keys() - settings["scan"][index]["bits"]:
                        for key, value in NOT_MEASURED.items():
                            results[name][key][shot] = value
            for index, (name, columns) in enumerate(results.items()):
                bins: dict[str, Any] = {"threshold": columns["threshold"], "avg_cnt": columns["avg_cnt"]}
                saved[name] = {"index": index, "acquisition": {"bins": bins}}
                if name not in settings["random_bits"]:
                    bins["integration"] = {"path0": columns["path0"], "path1": columns["path1"]}
                    if analogue:
                        saved[f"{name}_i"] = {"values": columns["rotated"]}
            return saved


        def main() -> None:
            settings = read("settings.json")
            if settings["placeholders"]:
                sys.exit(f"Not run: {ascii(settings['placeholders'])} are placeholders. "
                         "Describe them under lab.qblox in the target and compile again.")
            parser = argparse.ArgumentParser(description=__doc__)
            parser.add_argument("--host", required=True, help="the address of the Cluster")
            parser.add_argument("--analogue", action="store_true", help="also save each readout's value before its threshold")
            parser.add_argument("--out", type=Path, default=Path("shots.json"))
            arguments = parser.parse_args()
            if arguments.out.exists() or not arguments.out.parent.is_dir():
                sys.exit(f"Not run: {arguments.out} exists already, or its folder does not. Choose another with --out.")

            from qblox_instruments import Cluster

            cluster = Cluster("cluster", arguments.host)
            try:
                arguments.out.write_text(json.dumps(run(cluster, settings, arguments.analogue)), encoding="utf-8")
            finally:
                cluster.close()


        if __name__ == "__main__":
            main()

        """";
}
