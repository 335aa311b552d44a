namespace Qcst.Formats;

/// <summary>
/// The lab's own steps, as defcals in a file that the program includes. No length or qubit number is in that file, so it still
/// fits after a recompile.
/// </summary>
internal static class OpenPulseHooks
{
    public const string File = "hooks.inc", Path = $"openpulse/{File}";
    public const string Reset = "hook_reset_", Prepare = "hook_prepare_", Gate = "hook_gate_";

    public static string Template(ExportPlan plan)
    {
        string[] lines =
        [
            "// Your own steps. qcst writes this file once, and never overwrites or verifies it.",
            "// Declare waveforms in a cal block here, and play them on the frames of program.qasm.",
            "// A reset may take any time. A preparation and a gate under test must fit the gaps that program.qasm names.",
            .. plan.Lines.SelectMany(line => Of(line).Select(hook => $"defcal {hook}{line.Id} q {{ }}").Prepend("")),
        ];
        return string.Join('\n', lines) + '\n';
    }

    /// <summary>A hook, and silence for what it leaves of a gap.</summary>
    public static string Filling(string hook, LabLine line, string qubit, long length)
    {
        string call = $"{hook}{line.Id} {qubit};";
        return $"{call} delay[{length}dt - durationof({{ {call} }})] {qubit};";
    }

    private static string[] Of(LabLine line) => line.Readout is null ? [Reset, Prepare, Gate] : [Reset];
}
