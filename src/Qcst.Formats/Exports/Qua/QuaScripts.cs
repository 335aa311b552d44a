namespace Qcst.Formats;

/// <summary>The Python beside a QUA program. It is the same for every schedule, so no user's text is ever in it.</summary>
internal static class QuaScripts
{
    public const string Hooks = """"
        """Your own steps, in QUA. qcst writes this file once, and never overwrites or verifies it."""
        from qm import qua


        def reset() -> None:
            """Runs after each shot's wait, and may take any time. Cool the qubit and empty the cavity here."""


        def prepare() -> None:
            """Makes the input state, and may take any time. It is not called if the program prepares its own.

            Each drive is at the target's frequency with its frame at 0, so the state is in the frame of these pulses.
            Leave the frequencies as you found them, and the qubit in its ground state.
            """


        def gate(name: str, element: str, cycles: int) -> None:
            """Plays the gate under test on a mode's element, in exactly this many cycles of 4 ns, under strict timing."""
            qua.wait(cycles, element)


        def finish() -> None:
            """Runs after a program that measures nothing, in its final frames. Your tomography goes here."""

        """";

    public const string Library = """"
        """The exported experiment as a QUA macro, with the pulses that it needs. Needs qm-qua 1.2.2 or later.

            experiment = Experiment(config)
            with program() as shots:
                experiment.macro()
                with stream_processing():
                    experiment.save_streams()
            job = manager.open_qm(experiment.config).execute(shots)
            experiment.write(job.result_handles, Path("shots.npz"))
        """
        import copy
        import hashlib
        import json
        import runpy
        import zipfile
        from pathlib import Path
        from typing import Any, Optional

        HERE = Path(__file__).resolve().parent
        MOST_DETUNING_HZ = 5e6
        MOST_STAMPS = 100_000


        class Mismatch(Exception):
            """The export does not fit the configuration, or the results do not fit the export."""


        def read(name: str) -> Any:
            return json.loads((HERE / name).read_text(encoding="utf-8-sig"))


        def from_json(value: Any, key: str = "") -> Any:
            """A configuration with the numbered ports and the tuples that JSON cannot hold."""
            if isinstance(value, dict):
                numbered = key not in ("elements", "operations", "pulses", "waveforms", "integration_weights", "mixers")
                return {int(name) if numbered and name.isdigit() else name: from_json(item, name) for name, item in value.items()}
            if not isinstance(value, list):
                return value
            if value and isinstance(value[0], str):
                return tuple(value)
            return [tuple(item) if isinstance(item, list) else from_json(item) for item in value]


        def local_oscillator(config: Any, element: Any) -> Optional[float]:
            """The frequency that an element is mixed with, if the configuration gives it."""
            try:
                if "RF_inputs" in element:
                    octave, port = element["RF_inputs"]["port"]
                    return float(config["octaves"][octave]["RF_outputs"][port]["LO_frequency"])
                if "MWInput" in element:
                    controller, module, port = element["MWInput"]["port"]
                    output = config["controllers"][controller]["fems"][module]["analog_outputs"][port]
                    if "upconverters" in output:
                        return float(output["upconverters"][element["MWInput"].get("upconverter", 1)]["frequency"])
                    return float(output["upconverter_frequency"])
                return float(element["mixInputs"]["lo_frequency"])
            except KeyError:
                return None


        def differences(config: Any, name: str, expected: Any) -> list[str]:
            """How an element differs from the one that the schedule was compiled for."""
            element = config["elements"].get(name)
            if element is None:
                return ["is missing"]
            found = []
            if abs((local_oscillator(config, element) or expected["lo_hz"]) - expected["lo_hz"]) > 0.5:
                found.append(f"has a local oscillator other than {expected['lo_hz']} Hz")
            if abs(element.get("intermediate_frequency", 0) - expected["oscillator_hz"]) > MOST_DETUNING_HZ:
                found.append(f"has an intermediate frequency far from {expected['oscillator_hz']} Hz")
            if element.get("sticky", {}).get("analog") or "hold_offset" in element:
                found.append("is sticky")
            if "readout" in expected:
                readout = expected["readout"]
                pulse = config["pulses"].get(element.get("operations", {}).get(readout["operation"]), {})
                if pulse.get("length") != readout["pulse_ns"] or element.get("time_of_flight") != readout["time_of_flight_ns"]:
                    found.append("does not read for {pulse_ns} ns after a flight of {time_of_flight_ns} ns".format(**readout))
                if not set(readout["weights"]) <= set(pulse.get("integration_weights", {})):
                    found.append(f"lacks the integration weights {ascii(readout['weights'])}")
            return found


        def add_pulses(config: Any) -> Any:
            """A copy of your configuration with the experiment's pulses added. Nothing of yours is changed."""
            expected = read("settings.json")["elements"]
            faults = [f"{ascii(name)} {fault}" for name in expected for fault in differences(config, name, expected[name])]
            if faults:
                raise Mismatch(f"the element {', and '.join(faults)}. Update the target's lab section and compile again.")
            elements = [config["elements"][name] for name in expected]
            cores = [core for element in elements if (core := element.get("core") or element.get("thread"))]
            if len(set(cores)) < len(cores):
                raise Mismatch("two of the elements share a core, so they cannot play at once. Give each its own.")
            merged, ours = copy.deepcopy(config), read("pulses.json")
            additions = [(merged.setdefault(kind, {}), ours.get(kind, {})) for kind in ("pulses", "waveforms")]
            for name, element in ours.get("elements", {}).items():
                additions.append((merged["elements"][name].setdefault("operations", {}), element["operations"]))
            for theirs, added in additions:
                if taken := sorted(set(theirs) & set(added)):
                    raise Mismatch(f"the configuration has {taken[0]} already. Give it without the pulses of another export.")
                theirs.update(added)
            return merged


        class Experiment:
            """Builds program.py and saves its results. With no configuration of yours, it uses the stand-alone one."""

            def __init__(self, config: Any = None, time_stamps: bool = False, analogue: bool = False) -> None:
                self.settings = read("settings.json")
                if self.settings["placeholders"]:
                    raise Mismatch(f"{ascii(self.settings['placeholders'])} are placeholders, or lack a threshold. "
                                   "Describe them under lab.qua in the target and compile again.")
                if (config is None) == ("elements" in self.settings):
                    raise Mismatch("this export is added to your own configuration. Give that with --config." if config is None
                                   else "this export has a configuration of its own. Leave yours out.")
                self.config = from_json(read("config.json")) if config is None else add_pulses(config)
                self.time_stamps, self.analogue = time_stamps, analogue
                self.hooks = runpy.run_path(str(HERE / "hooks.py"))
                self.streams: dict[str, Any] = {}
                self.columns: dict[str, tuple[str, str]] = {}
                self.stamped: dict[str, str] = {}

                from qm import qua
                self.qua = qua

            def macro(self) -> None:
                """All the shots. Call it inside `with program()`. It leaves your elements at their own frequencies."""
                self.streams.clear()
                runpy.run_path(str(HERE / "program.py"))["experiment"](self)
                for name, expected in self.settings.get("elements", {}).items():
                    if "readout" not in expected:
                        self.qua.update_frequency(name, round(self.config["elements"][name].get("intermediate_frequency", 0)))

            def save_streams(self) -> None:
                """Call it inside `with stream_processing()`."""
                for tag, stream in self.streams.items():
                    stream.save_all(tag)

            def write(self, results: Any, path: Path) -> None:
                """Saves an array for each bit in a .npz file, and any time stamps beside it as NAME.stamps.json."""
                import numpy

                results.wait_for_all_values()
                fetched = {tag: numpy.ravel(results.get(tag).fetch_all(flat_struct=True)) for tag in self.streams}

                # numpy.savez takes names as keywords, and a bit could be called "file".
                with zipfile.ZipFile(path, "x") as archive:
                    for tag, (name, kind) in self.columns.items():
                        with archive.open(name + ".npy", "w") as entry:
                            numpy.save(entry, fetched[tag].astype(kind))
                if self.time_stamps:
                    text = (HERE / "program.py").read_text(encoding="utf-8-sig")
                    cycles = {name: fetched[tag][:MOST_STAMPS].astype("int64").tolist() for name, tag in self.stamped.items()}
                    stamps = {
                        "format": "qcst-time-stamps", "version": 1, "program_sha256": hashlib.sha256(text.encode()).hexdigest(),
                        "cycles": cycles,
                    }
                    path.with_suffix(".stamps.json").write_text(json.dumps(stamps), encoding="utf-8")
                if any(len(fetched[tag]) != self.settings["shots"] for tag in self.columns):
                    raise Mismatch(f"{path} does not hold all {self.settings['shots']} shots. The job was stopped, or lost data.")

            # The rest is what program.py calls.

            def reset(self) -> None:
                self.hooks["reset"]()

            def prepare(self) -> None:
                self.hooks["prepare"]()

            def gate(self, index: int, element: str, cycles: int) -> None:
                self.hooks["gate"](self.settings["gates"][index], element, cycles)

            def finish(self) -> None:
                self.hooks["finish"]()

            def hold(self, cycles: int, values: list[Any], *elements: str) -> None:
                """A wait whose length is computed from the values, so that the elements cannot go on until they have them."""
                numbers = [self.qua.Cast.to_int(value) for value in values]
                self.qua.wait(cycles + 0 * sum(numbers[1:], numbers[0]), *elements)

            def stamp(self, element: str) -> Any:
                if not self.time_stamps:
                    return None
                return self.stream(self.stamped.setdefault(element, f"qcst_stamps_{len(self.stamped)}"))

            def save(self, tag: str, bit: Any, value: Any = None) -> None:
                name = self.settings["bits"][tag]
                self.keep(bit, tag, name, "uint8")
                if self.analogue and value is not None:
                    self.keep(value, f"qcst_value_{tag}", f"{name}_i", "float64")

            def save_setting(self, setting: Any) -> None:
                self.keep(setting, "qcst_setting", "setting", "int32")

            def keep(self, variable: Any, tag: str, name: str, kind: str) -> None:
                self.columns[tag] = (name, kind)
                self.qua.save(variable, self.stream(tag))

            def stream(self, tag: str) -> Any:
                if tag not in self.streams:
                    self.streams[tag] = getattr(self.qua, "declare_output_stream", self.qua.declare_stream)()
                return self.streams[tag]

        """";

    public const string Runner = """"
        """Runs program.py on an OPX, and saves an array for each bit in a .npz file. Needs qm-qua 1.2.2 or later."""
        import argparse
        import json
        import runpy
        import sys
        from pathlib import Path
        from typing import Any

        LIBRARY = runpy.run_path(str(Path(__file__).resolve().parent / "qcst_qua.py"))


        def load(path: Path) -> Any:
            """A configuration saved as JSON, or the `config` of a Python file."""
            if not path.is_file():
                sys.exit(f"Not run: there is no file {path}.")
            if path.suffix == ".py":
                sys.path.insert(0, str(path.resolve().parent))
                config = runpy.run_path(str(path)).get("config")
            else:
                config = LIBRARY["from_json"](json.loads(path.read_bytes()))
            if not isinstance(config, dict) or "elements" not in config:
                sys.exit(f"Not run: {path} holds no QUA configuration. For QUAM, give a Python file that sets "
                         "config = machine.generate_config().")
            return config


        def run(arguments: Any) -> None:
            config = load(arguments.config) if arguments.config else None
            experiment = LIBRARY["Experiment"](config, arguments.time_stamps, arguments.analogue)

            from qm import QuantumMachinesManager, qua

            with qua.program() as shots:
                experiment.macro()
                if experiment.streams:
                    with qua.stream_processing():
                        experiment.save_streams()
            octave = {"octave_calibration_db_path": str(arguments.octave_calibration)} if arguments.octave_calibration else {}
            manager = QuantumMachinesManager(host=arguments.host, port=arguments.port, cluster_name=arguments.cluster, **octave)
            machine = manager.open_qm(experiment.config, close_other_machines=False)
            try:
                job = machine.execute(shots)
                experiment.write(job.result_handles, arguments.out)
                report = job.execution_report()
                if report.has_errors():
                    sys.exit(f"Saved, but the instrument reports errors, so the shots may be wrong: {report}")
            finally:
                machine.close()


        def main() -> None:
            parser = argparse.ArgumentParser(description=__doc__)
            parser.add_argument("--host", required=True, help="the address of the OPX")
            parser.add_argument("--port", type=int)
            parser.add_argument("--cluster", help="the name of its cluster")
            parser.add_argument("--config", type=Path, help="your configuration: JSON, or a Python file that sets `config`")
            parser.add_argument("--octave-calibration", type=Path, help="the folder of your Octave's calibration_db.json")
            parser.add_argument("--time-stamps", action="store_true", help="also save when the pulses played, for `qcst timing`")
            parser.add_argument("--analogue", action="store_true", help="also save each readout's value before its threshold")
            parser.add_argument("--out", type=Path, default=Path("shots.npz"))
            arguments = parser.parse_args()
            if arguments.out.exists() or not arguments.out.parent.is_dir():
                sys.exit(f"Not run: {arguments.out} exists already, or its folder does not. Choose another with --out.")
            try:
                run(arguments)
            except LIBRARY["Mismatch"] as mismatch:
                sys.exit(f"Stopped: {mismatch}")


        if __name__ == "__main__":
            main()

        """";
}
