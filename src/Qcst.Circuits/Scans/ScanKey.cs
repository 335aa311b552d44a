namespace Qcst.Circuits;

/// <summary>Something in a program that a scan can vary.</summary>
/// <param name="Name">Its name under "scan".</param>
/// <param name="With">A program with it set to a value.</param>
internal sealed record ScanKey(string Name, Func<QcstProgram, double, QcstProgram> With)
{
    /// <summary>The key that says whether a characteristic function's real part (0) or imaginary part (1) is read.</summary>
    public const string Part = "part";

    /// <summary>What can be varied in this program.</summary>
    public static IEnumerable<ScanKey> In(QcstProgram program)
    {
        var keys = program.Definition.Keys;
        if (keys.Contains("angle"))
        {
            yield return new("angle", (whole, value) => whole with { Angle = value });
        }

        if (keys.Contains("squeezing") && program is { IsTransfer: false, Build.IsPolar: false })
        {
            yield return new("squeezing", (whole, value) => whole with { Squeezing = value });
        }

        if (program.Calibration is not null)
        {
            yield return new(
                "slot_ns", (whole, value) => whole with { Calibration = whole.Calibration! with { SlotNs = value } });
        }

        if (program.Definition is PointProtocol { HasParts: true })
        {
            yield return new(Part, (whole, value) => whole with { Scan = [new ScanAxis(Part, [value])] });
        }

        var gates = (program.Circuit?.Operations ?? []).Where(op => !op.Arguments.IsEmpty).Select(op => op.Info).Distinct();
        foreach (var key in gates.Where(gate => gate.Arguments != GateInfo.Any).SelectMany(OfGate))
        {
            yield return key;
        }
    }

    /// <summary>A gate's name stands for its first number. A displacement has two, as NAME.re and NAME.im.</summary>
    private static ScanKey[] OfGate(GateInfo gate) =>
        gate.Gate is Gate.Displace or Gate.Cd or Gate.Ecd or Gate.Acd or Gate.AcdStar
            ? [Argument($"{gate.Name}.re", gate.Gate, 0), Argument($"{gate.Name}.im", gate.Gate, 1)]
            : [Argument(gate.Name, gate.Gate, 0)];

    private static ScanKey Argument(string name, Gate gate, int place) => new(name, (whole, value) =>
    {
        Operation Set(Operation op) => op.Gate == gate ? op with { Arguments = op.Arguments.SetItem(place, value) } : op;
        var circuit = whole.Circuit! with { Operations = [.. whole.Circuit.Operations.Select(Set)] };

        // Gates that were synthesised for other numbers no longer serve.
        return whole with { Circuit = circuit, Playable = null };
    });
}
