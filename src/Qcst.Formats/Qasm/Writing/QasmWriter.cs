using System.Globalization;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>
/// Writes a circuit in hybridlane's dialect of OpenQASM 3, as one readout group that starts from |0⟩ and vacuum.
/// </summary>
internal sealed class QasmWriter
{
    private static readonly Dictionary<Gate, string> Names = QasmGates.Identical.ToDictionary(row => row.Gate, row => row.Name);

    private readonly Circuit circuit;
    private readonly bool strict;
    private readonly QasmVariables variables;

    private QasmWriter(Circuit circuit, bool strict) =>
        (this.circuit, this.strict, variables) = (circuit, strict, new QasmVariables(circuit));

    /// <param name="circuit">Any circuit whose phases are fed forward bit by bit, not through a table.</param>
    /// <param name="strict">Writes plain OpenQASM 3, with the modes declared as qubits.</param>
    /// <exception cref="QcstException">Names the operation that the dialect cannot hold.</exception>
    public static string Write(Circuit circuit, bool strict = false) =>
        string.Concat(new QasmWriter(circuit, strict).Lines().Select(line => line + "\n"));

    private static string Number(double value) => (value + 0.0).ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');

    private static string Statement(string name, Operation op, params double[] numbers)
    {
        var operands = op.Qubits.Select(qubit => $"q[{qubit.Index}]").Concat(op.Modes.Select(mode => $"m[{mode.Index}]"));
        string arguments = numbers.Length == 0 ? "" : $"({string.Join(", ", numbers.Select(Number))})";
        return $"{name}{arguments} {string.Join(", ", operands)};";
    }

    private static QcstException Refusal(Operation op, string what) =>
        new($"OpenQASM has no form for {what}", "Use the Q# or the schedule for this circuit.") { Place = op.Place };

    private IEnumerable<string> Lines()
    {
        (string Type, int Size, string Name)[] registers =
            [("qubit", circuit.Qubits.Length, "q"), (strict ? "qubit" : "qumode", circuit.Modes.Length, "m")];
        registers = [.. registers.Where(register => register.Size > 0)];
        var preparation = circuit.Operations
            .TakeWhile(op => op.Result is null && op.Gate != Gate.Reset && circuit.RandomBits.IsEmpty).ToList();
        return
        [
            "OPENQASM 3.0;", "include \"stdgates.inc\";", "include \"cvstdgates.inc\";", "",
            .. strict ? ["defcal measure_x m -> float {}", "defcal measure_n m -> uint {}", ""] : Array.Empty<string>(),
            .. registers.Select(register => $"{register.Type}[{register.Size}] {register.Name};"),
            "", "def state_prep() {",
            .. registers.Select(register => $"    reset {register.Name};"),
            .. preparation.SelectMany(Statements).Select(line => "    " + line),
            "}", "", "state_prep();",
            .. variables.BitDeclarations,
            .. circuit.RandomBits.SelectMany(CoinFlip),
            .. circuit.Operations.Skip(preparation.Count).SelectMany(Statements),
            .. variables.Computed.Select(output => $"// output {Quoted.Printable($"{output.Name} = {Renamed(output.Value)}")}"),
        ];
    }

    private Formula Renamed(Formula formula) => formula.Renamed(result => variables[result]);

    private string[] CoinFlip(Bit bit) => circuit.Qubits.IsEmpty
        ? throw new QcstException(
            $"OpenQASM has no form for the random bit '{bit.Name}' in a circuit without qubits", "Add a qubit to draw it from.")
        : ["h q[0];", $"{variables[bit.Name]} = measure q[0];", "reset q[0];"];

    private IEnumerable<string> Statements(Operation op)
    {
        var lines = op.Gate == Gate.FeedPhase ? FeedPhase(op) : QasmDecompositions.Expand(op).SelectMany(Named);
        return op switch
        {
            { Slot: { } slot } => lines.Prepend($"// The gate under test {Quoted.Text(slot)}:"),
            { Condition: not null, Gate: Gate.Reset } => throw Refusal(op, "a conditional reset"),
            { Condition: { } bit, Gate: not Gate.Barrier } => lines.Select(line => $"if ({variables[bit.Name]}) {line}"),
            _ => lines,
        };
    }

    private IEnumerable<string> FeedPhase(Operation op)
    {
        var angle = op.Angle!.WithoutWrap();
        if (angle.Table is not null || (op.Condition is not null && !angle.IsConstant))
        {
            throw Refusal(op, "a 'feed_phase' that depends on several bits together");
        }

        var terms = angle.Linear.Select(term => $"if ({variables[term.Variable]}) {Statement("u1", op, term.Coefficient)}");
        return angle.Constant == 0 ? terms : terms.Prepend(Statement("u1", op, angle.Constant));
    }

    private string[] Named(Operation op) => op.Gate switch
    {
        _ when Names.TryGetValue(op.Gate, out string? name) => [Statement(name, op, [.. op.Arguments])],
        Gate.U => [Statement("u3", op, [.. op.Arguments])],
        Gate.CPhase when op.Arguments[0] == Math.PI => [Statement("cz", op)],
        Gate.CPhase =>
            [Statement("crz", op, op.Arguments[0]), Statement("u1", op with { Qubits = [op.Qubits[0]] }, op.Arguments[0] / 2)],
        Gate.Displace or Gate.Cd => [Statement(op.Gate == Gate.Cd ? "cv_cd" : "cv_d", op, op.Alpha.Magnitude, op.Alpha.Phase)],
        Gate.Squeeze or Gate.ConditionalSqueeze =>
            [Statement(op.Gate == Gate.Squeeze ? "cv_sq" : "cv_cs", op, op.Arguments[0], op.Arguments[1] / 2)],
        Gate.Sum or Gate.ConditionalSum => [Statement(op.Gate == Gate.Sum ? "cv_sum" : "cv_csum", op, -op.Arguments[0])],
        Gate.Reset => [Statement("reset", op)],
        Gate.Barrier => ["barrier;"],
        Gate.Wait => [Statement($"delay[{Number(op.Arguments[0])}ns]", op)],
        Gate.Measure => [$"{variables[op.Result!]} = {Statement("measure", op)}"],
        Gate.MeasureQuadrature => [Reading("float", "measure_x", op)],
        Gate.MeasurePhotons => [Reading("uint", "measure_n", op)],
        _ => throw Refusal(op, $"'{op.Info.Name}'"),
    };

    private string Reading(string type, string keyword, Operation op) =>
        $"{type} {variables[op.Result!]} = {(strict ? $"{keyword}(m[{op.Modes[0].Index}]);" : Statement(keyword, op))}";
}
