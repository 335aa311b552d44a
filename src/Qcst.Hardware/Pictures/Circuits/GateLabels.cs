using System.Globalization;
using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>What a drawing writes on each wire of an operation.</summary>
internal static class GateLabels
{
    public const string Control = "●";
    public const string Crossing = "×";
    public const string Barrier = "┆";

    /// <summary>A label for each of the operation's qubits, then for each of its modes.</summary>
    public static string[] Of(Operation op, ImmutableArray<Bit> randomBits)
    {
        string gate = op switch
        {
            { Gate: Gate.Steer, Angle: null } => "optimised pulse",
            { Gate: Gate.Steer } => $"pulse chosen by {string.Join(", ", StateMap.Selectors(op))}",
            { Angle: { IsConstant: false } angle } => FedPhase(angle, randomBits),
            _ => Name(op) + Arguments(op),
        };
        string name = (op.Slot is null ? "" : "slot: ") + gate + (op.Result is { } result ? $"→{result}" : "");
        name = Quoted.Printable(op.Condition is { } bit ? $"if {bit.Name}: {name}" : name);
        bool inOrder = op.Qubits.Zip(op.Qubits.Skip(1)).All(pair => pair.First.Index < pair.Second.Index);
        IEnumerable<string> Register(string label) => op.Qubits.Select((_, place) => inOrder ? label : $"{label}[{place}]");
        return op switch
        {
            { Gate: Gate.Swap or Gate.ModeSwap, Condition: null } => [Crossing, Crossing],
            { Gate: Gate.Cx or Gate.CPhase } => [Control, name],
            { Gate: Gate.Acd or Gate.AcdStar } => [.. Register("j"), name],
            { Gate: Gate.Sum } => [$"{name} {Quadrature(op.Arguments[1])}", Quadrature(op.Arguments[2])],
            { Gate: Gate.Wait or Gate.Steer } => [.. Enumerable.Repeat(name, op.Qubits.Length + op.Modes.Length)],
            { Info.Qubits: GateInfo.Any } => [.. Register(name)],
            { Modes.IsEmpty: true } => [.. op.Qubits.Select(_ => name)],
            _ => [.. op.Qubits.Select(_ => Control), .. op.Modes.Select((_, place) => place == 0 ? name : $"{Name(op)} mode 2")],
        };
    }

    private static string Name(Operation op) => op.Gate switch
    {
        Gate.Cx => "X",
        Gate.Phase or Gate.CPhase or Gate.FeedPhase => "P",
        Gate.Measure or Gate.MeasureQuadrature or Gate.MeasurePhotons => "M",
        Gate.Release => "|0⟩",
        Gate.Prepare => op.Label ?? "prepare",
        Gate.InverseQft => "QFT†",
        Gate.AcdStar => "ACD*",
        Gate.Displace => "D",
        Gate.Rotate => "R",
        Gate.Squeeze => "S",
        Gate.BeamSplitter => "BS",
        Gate.Qft or Gate.Acd or Gate.Cd or Gate.Ecd or Gate.Sum => op.Info.Name.ToUpperInvariant(),
        _ => op.Info.Matrix is null ? op.Info.Name : op.Gate.ToString(),
    };

    private static string Arguments(Operation op) => op switch
    {
        { Angle.IsConstant: true } => $"({Number(op.Angle.Constant)})",
        { Gate: Gate.Sum } => $"({Number(op.Arguments[0])})",
        { Gate: Gate.MeasureQuadrature } => $"({Quadrature(op.Arguments[0])})",
        { Gate: Gate.MeasurePhotons } => "(n)",
        { Gate: Gate.Wait } => string.Create(CultureInfo.InvariantCulture, $"({op.Arguments[0]:0.###} ns)"),
        { Gate: Gate.Prepare } or { Arguments.IsEmpty: true } => "",
        { Gate: Gate.Acd or Gate.AcdStar or Gate.Cd or Gate.Ecd or Gate.Displace } => $"({Amplitude(op.Alpha)})",
        _ => $"({string.Join(',', op.Arguments.Select(Number))})",
    };

    /// <summary>Says where a fed-forward phase comes from, as in "phase from dither and 3 readouts".</summary>
    private static string FedPhase(Formula angle, ImmutableArray<Bit> randomBits)
    {
        var isRandom = angle.Variables.ToLookup(name => randomBits.Contains(new Bit(name)));
        string[] dither = isRandom[true].Any() ? ["dither"] : [];
        string[] readouts = isRandom[false].Count() is > 1 and var count ? [$"{count} readouts"] : [.. isRandom[false]];
        return $"phase from {string.Join(" and ", dither.Concat(readouts))}";
    }

    private static string Quadrature(double angle) =>
        Number(angle) switch
        {
            "0" => "q",
            "π/2" => "p",
            var other => $"x({other})",
        };

    private static string Amplitude(Complex alpha) => (Number(alpha.Real), Number(alpha.Imaginary)) switch
    {
        (var re, "0") => re,
        ("0", var im) => im + "i",
        var (re, im) => $"{re}{(alpha.Imaginary > 0 ? "+" : "")}{im}i",
    };

    /// <summary>Three digits, or π over a power of two.</summary>
    private static string Number(double value)
    {
        const int MostHalvings = 10;
        double size = Math.Abs(value);
        if (size < 1e-12)
        {
            return "0";
        }

        double exact = Math.Log2(Math.PI / size);
        int halvings = (int)Math.Round(exact);
        bool isFraction = halvings is >= 0 and <= MostHalvings && Math.Abs(exact - halvings) < 1e-9;
        string fraction = halvings == 0 ? "π" : $"π/{1 << halvings}";
        return (value < 0 ? "−" : "") + (isFraction ? fraction : size.ToString("g3", CultureInfo.InvariantCulture));
    }
}
