using System.Globalization;
using Qcst.Circuits;
using static Qcst.Formats.QSharpText;

namespace Qcst.Formats;

/// <summary>Writes a circuit's operations as Q# statements.</summary>
internal sealed class QSharpStatements(QSharpNames names, QSharpTables tables, QSharpSlots slots)
{
    private int pulses;

    /// <summary>The statements, in numbered rounds if the circuit goes on after a measurement.</summary>
    public IEnumerable<string> Write(ImmutableArray<Operation> operations)
    {
        var rounds = Rounds(operations);
        return rounds.Count == 1
            ? Paragraph(rounds[0])
            : rounds.SelectMany((round, index) => Paragraph(round).Prepend($"// Round {Integer(index + 1)}").Append(""));
    }

    private static List<List<Operation>> Rounds(ImmutableArray<Operation> operations)
    {
        List<List<Operation>> rounds = [[]];
        bool measured = false;
        foreach (var op in operations)
        {
            bool tidying = op.Gate is Gate.Measure or Gate.Reset or Gate.Release or Gate.Barrier
                || op is { Gate: Gate.X, Condition: not null };
            if (measured && !tidying)
            {
                rounds.Add([]);
                measured = false;
            }

            rounds[^1].Add(op);
            measured |= op.Gate == Gate.Measure;
        }

        return rounds;
    }

    private IEnumerable<string> Paragraph(List<Operation> operations)
    {
        for (int index = 0; index < operations.Count;)
        {
            var op = operations[index];
            if (op.Condition is { } bit)
            {
                var run = operations.Skip(index).TakeWhile(next => next.Condition == bit).ToList();
                yield return Block($"if {names.Bit(bit.Name)} == One", run.SelectMany(Statements));
                index += run.Count;
            }
            else if (op.Gate == Gate.Measure)
            {
                bool reset = operations.ElementAtOrDefault(index + 1) is { Gate: Gate.Reset, Condition: null } next
                    && next.Qubits[0] == op.Qubits[0];
                yield return $"let {names.Bit(op.Result!)} = {(reset ? "MResetZ" : "M")}({names.Of(op.Qubits[0])});";
                index += reset ? 2 : 1;
            }
            else
            {
                foreach (string statement in Statements(operations[index++]))
                {
                    yield return statement;
                }
            }
        }
    }

    private IEnumerable<string> Statements(Operation op) => op switch
    {
        { Gate: Gate.Barrier } => ["Barrier();"],
        { Gate: Gate.Release } => [$"// {names.Of(op.Qubits[0])} is back in |0⟩."],
        { Gate: Gate.FeedPhase } => FeedPhase(op.Angle!, names.Of(op.Qubits[0])).Select(call => call + ";"),
        { Gate: Gate.Steer } => [Steering(op) + ";"],
        _ => [Application(op) + ";"],
    };

    private string Application(Operation op)
    {
        string[] angles = op.Gate == Gate.Prepare ? [] : [.. op.Arguments.Select(Angle)];
        string[] modes = [.. op.Modes.Select(mode => names.Modes[mode.Index])];
        string[] operands = op.Info.Qubits == GateInfo.Any && !op.Qubits.IsEmpty
            ? [names.Of(op.Qubits), .. modes]
            : [.. op.Qubits.Select(names.Of), .. modes];
        return op.Gate switch
        {
            _ when op.Slot is not null => Call(slots.Declare(op), modes),
            Gate.H or Gate.X or Gate.Y or Gate.Z or Gate.Rx or Gate.Ry or Gate.Rz or Gate.U or Gate.Reset or Gate.Rotate
                or Gate.ConditionalRotate => Call(op.Gate.ToString(), [.. angles, .. operands]),
            Gate.Wait => Call("Wait", Number(op.Arguments[0]), List(op.Qubits.Select(names.Of)), List(modes)),
            Gate.Phase => Call("R1", angles[0], operands[0]),
            Gate.Cx => Call("CNOT", operands),
            Gate.CPhase when op.Arguments[0] == Math.PI => Call("CZ", operands),
            Gate.CPhase => Call("Controlled R1", $"[{operands[0]}]", $"({angles[0]}, {operands[1]})"),
            Gate.Swap => Call("SWAP", operands),
            Gate.Qft => Call("QFT", operands),
            Gate.InverseQft => Call("Adjoint QFT", operands),
            Gate.Prepare => Preparation(op, operands[0]),
            Gate.Acd or Gate.Cd or Gate.Ecd => Call(op.Info.Name.ToUpperInvariant(), [Complex(op.Alpha), .. operands]),
            Gate.AcdStar => Call("ACDStar", [Complex(op.Alpha), .. operands]),
            Gate.Displace => Call("Displace", Complex(op.Alpha), operands[0]),
            _ => throw new QcstException(
                $"'{op.Info.Name}' has no form in Q#",
                "Q# takes qubit gates and measurements, and displacements and rotations of modes.")
            { Place = op.Place },
        };
    }

    /// <summary>Each map of each gate has a pulse of its own, and they are numbered in order.</summary>
    private string Steering(Operation op)
    {
        var maps = StateMap.Of(op);
        var states = maps.SelectMany(map => map.Pairs).SelectMany(pair => pair.From.Concat(pair.To));
        pulses += maps.Length;
        return Call(
            "Steer",
            Integer(pulses - maps.Length),
            Integer(maps[0].Levels),
            tables.Refer("Amplitudes", "Complex", states.Select(Complex)),
            names.Bits(StateMap.Selectors(op)),
            names.Of(op.Qubits[0]),
            names.Modes[op.Modes[0].Index]);
    }

    /// <summary>A window is called by name only if the library's formula gives its amplitudes, whatever its label says.</summary>
    private string Preparation(Operation op, string register)
    {
        var amplitudes = op.Amplitudes;
        int count = amplitudes.Length;
        // The Gaussian window has q = λ/2 and 3λ/2 just above its middle, so those amplitudes are in the ratio exp(λ²).
        double spacing = count < 4 ? 0 : Math.Sqrt(Math.Log(amplitudes[count / 2].Real / amplitudes[(count / 2) + 1].Real));
        spacing = double.Parse(spacing.ToString("G10", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return op switch
        {
            _ when Follows(Window.Uniform) => Call("PrepareUniformWindow", register),
            _ when Follows(Window.Sine) => Call("PrepareSineWindow", register),
            _ when Follows(Window.Gaussian) => Call("PrepareGaussianWindow", Number(spacing), register),
            _ when amplitudes.All(c => Number(c.Imaginary) == "0.0") =>
                Call("PrepareRealState", tables.Refer("Amplitudes", "Double", amplitudes.Select(c => Number(c.Real))), register),
            _ => Call("PrepareState", tables.Refer("Amplitudes", "Complex", amplitudes.Select(Complex)), register),
        };

        bool Follows(Window window) =>
            amplitudes.Zip(window.Amplitudes(op.Qubits.Length, spacing)).All(pair => (pair.First - pair.Second).Magnitude < 1e-9);
    }

    private IEnumerable<string> FeedPhase(Formula angle, string target)
    {
        angle = angle.WithoutWrap();
        if (angle.Constant != 0)
        {
            yield return Call("R1", Angle(angle.Constant), target);
        }

        if (!angle.Linear.IsEmpty)
        {
            string angles = tables.Refer("Angles", "Double", angle.Linear.Select(term => Angle(term.Coefficient)));
            yield return Call("PhaseByBits", angles, names.Bits(angle.Linear.Select(term => term.Variable)), target);
        }

        if (angle.Table is { } table)
        {
            yield return Call(
                "PhaseByTable", tables.Refer("Angles", "Double", table.Values.Select(Angle)), names.Bits(table.Bits), target);
        }
    }
}
