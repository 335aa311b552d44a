namespace Qcst.Circuits;

/// <summary>The gate that a calibration leaves a slot for.</summary>
/// <param name="Gate">The gate.</param>
/// <param name="Keys">The names of its arguments in a program file. One name for two arguments is a complex number.</param>
/// <param name="Limit">The largest size of its first argument.</param>
internal sealed record TestedGate(Gate Gate, ImmutableArray<string> Keys, double Limit = 1e6)
{
    /// <summary>The name of the slot.</summary>
    public const string SlotName = "under_test";

    public bool IsComplex => Keys.Length < GateInfo.Of(Gate).Arguments;

    /// <summary>The slot, holding the program's actual gate.</summary>
    public Operation Slot(QcstProgram program) =>
        new(Gate, [], [.. Enumerable.Range(0, program.Modes).Select(k => new Mode(k))], program.Calibration!.Actual)
        {
            Slot = SlotName,
        };

    public ProgramFault? Fault(QcstProgram program, bool needsProbe)
    {
        var gate = GateInfo.Of(Gate);
        return program switch
        {
            { Calibration: null } => new("gate", "a calibration needs its gate under test", "Add 'gate'."),
            { Calibration: var given } when given.Actual.Length != gate.Arguments || given.Expected.Length != gate.Arguments =>
                new("gate", $"'{gate.Name}' takes {gate.Arguments} numbers",
                    "Give that many, for the actual and the expected gate."),
            { Input: null } when needsProbe => new("input", "a calibration needs its probe", "Add a coherent 'input'."),
            _ when program.Modes != gate.Modes =>
                new("input", $"the probe of '{gate.Name}' has {gate.Modes} modes", "Give a state of that many."),
            _ => null,
        };
    }
}
