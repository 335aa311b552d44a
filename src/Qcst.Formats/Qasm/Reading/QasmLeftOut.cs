namespace Qcst.Formats;

/// <summary>The parts of OpenQASM 3 that are not read, each with what to write instead.</summary>
internal static class QasmLeftOut
{
    private const string NoPulses = "Remove it: pulses come from the target.";
    private const string FixedTimes = "Give each delay a duration in ns, us, ms or s.";
    private const string NoComplex = "Use floats for the magnitude and the phase.";

    private static readonly Dictionary<string, string> Remedies = new()
    {
        ["array"] = "Use separate variables, or loop over a set such as {0.1, 0.5}.",
        ["sizeof"] = "Write the size.",
        ["complex"] = NoComplex,
        ["im"] = NoComplex,
        ["real"] = NoComplex,
        ["imag"] = NoComplex,
        ["stretch"] = FixedTimes,
        ["durationof"] = FixedTimes,
        ["dt"] = FixedTimes,
        ["box"] = "Put barriers round its statements.",
        ["cal"] = NoPulses,
        ["defcalgrammar"] = NoPulses,
        ["extern"] = "Write the function with 'def'.",
        ["input"] = "Make it a 'const' with a value.",
        ["output"] = "Remove the word: every variable that depends on a measurement is an output.",
        ["readonly"] = "Pass a number or a bit register.",
        ["mutable"] = "Pass a number or a bit register.",
        ["qreg"] = "Declare it like 'qubit[2] q;'.",
        ["creg"] = "Declare it like 'bit[2] c;'.",
        ["nop"] = "Remove it.",
        ["pragma"] = "Remove the line.",
        ["#"] = "Remove the pragma, or start a comment with //.",
        ["@"] = "Remove the annotation.",
        ["$"] = "Declare the qubits: the compiler chooses the physical ones.",
    };

    public static void Refuse(QasmToken token)
    {
        if (Remedies.TryGetValue(token.Text, out string? remedy))
        {
            throw token.Error($"{token.Shown} is a part of OpenQASM that is not read", remedy);
        }
    }
}
