using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>From a program with every choice made to its circuit on registers.</summary>
internal static class ProgramLowering
{
    /// <summary>The circuit with oscillator ancillas that gets lowered.</summary>
    public static Circuit Source(QcstProgram program) => program.Protocol switch
    {
        Protocol.Circuit => program.Circuit!,
        Protocol.Quadrature => Protocols.Quadrature(program.Angle),
        Protocol.CalibrateDisplacement => Protocols.DisplacementCalibration(program, onLattice: true),
        _ when program.IsTransfer => Protocols.Transfer(program.Modes, program.Squeezing),
        _ => Protocols.Sampling(program),
    };

    /// <summary>The protocol done exactly. An ideal transfer back first has its ancillas filled by a transfer.</summary>
    public static Circuit Ideal(QcstProgram program) => program.Protocol switch
    {
        Protocol.Quadrature => Protocols.SharpQuadrature(program.Angle),
        Protocol.CalibrateDisplacement => Protocols.DisplacementCalibration(program, onLattice: false),
        Protocol.TransferBack or Protocol.RoundTrip => RoundTrip(Source(program)),
        _ => program.SamplesHusimi ? Protocols.IdealSampling(program) : Source(program),
    };

    /// <summary>Whether a circuit has anything for a register to stand in for.</summary>
    public static bool NeedsRegisters(Circuit circuit) =>
        circuit.Operations.Any(op =>
            op.Gate == Gate.MeasureQuadrature || op.Modes.Any(mode => circuit.Modes[mode.Index].IsAncilla));

    /// <summary>The lowering of <see cref="Source"/>, with fresh qubits for every register.</summary>
    public static Lowered Lower(QcstProgram program)
    {
        var source = Source(program);
        var lowered = AncillaLowering.Run(Pointers.Insert(source), mode => PlanFor(program, source, mode));
        return Pointers.WithSharpReference(lowered, source);
    }

    /// <summary>A transfer, then its inverse, which leaves the registers in their windows again.</summary>
    public static Circuit RoundTrip(Circuit transfer) =>
        transfer with { Operations = [.. transfer.Operations, new Operation(Gate.Barrier, [], [], []), .. Undo(transfer)] };

    /// <summary>Loads what an ideal transfer would leave in the registers, then runs the transfer backwards.</summary>
    /// <param name="transfer">The lowered transfer of one mode.</param>
    /// <param name="state">The state to be written, with any squeezing of the transform undone.</param>
    public static Circuit TransferBack(Lowered transfer, PureState state)
    {
        var (re, im) = (transfer.Stored[0], transfer.Stored[1]);
        Complex[] amplitudes =
        [
            .. im.Coordinates.SelectMany(y => re.Coordinates.Select(x => state.CoherentOverlap(new Complex(x, y) / 2))),
        ];
        double norm = Math.Sqrt(amplitudes.Sum(c => c.Norm()));
        if (!(norm > 1e-100))
        {
            throw new QcstException("the state lies wholly outside the registers' lattice", "Use a smaller spacing.")
            {
                Place = "spacing",
            };
        }

        var load = Operation.Preparing([.. re.Register.Qubits, .. im.Register.Qubits], amplitudes.Select(c => c / norm), "state");
        return transfer.Circuit with { Operations = [load, .. Undo(transfer.Circuit)] };
    }

    /// <summary>
    /// The plan of the weak axis. Its ancilla's SUM gate is √2 weaker than the paper's, so the ancilla's step is √2 λ.
    /// </summary>
    public static RegisterPlan WeakPlan(QcstProgram program)
    {
        var weak = program.WeakAxis!;
        var style = program.Construction != Construction.Adaptive ? StyleOf(program)
            : weak.Lookup ? RegisterStyle.AdaptiveRounds
            : RegisterStyle.FixedRounds;
        return new RegisterPlan(weak.Measurements, Math.Sqrt(2) * weak.Spacing, Window.Gaussian, weak.Dither, style);
    }

    /// <summary>The plan that the program's bits, spacing, window and dither describe.</summary>
    public static RegisterPlan MainPlan(QcstProgram program)
    {
        // A displacement calibration's SUM gates carry its gain, and the program's spacing is that of the LCD itself.
        double scale = program.Protocol == Protocol.CalibrateDisplacement ? Math.Sqrt(8) * program.Calibration!.Deviation : 1;
        return new RegisterPlan(
            program.Bits!.Value,
            scale * program.Spacing!.Value,
            program.Window!.Value,
            program.Dither ?? 0,
            StyleOf(program));
    }

    private static RegisterPlan PlanFor(QcstProgram program, Circuit source, Mode ancilla)
    {
        // Each mode has two ancillas, and the weak axis is the first of them.
        if (program.WeakAxis is not null && (ancilla.Index - program.Modes) % 2 == 0)
        {
            return WeakPlan(program);
        }

        // A user's own ancilla starts in vacuum, so the program's window is only for the pointers that follow them.
        bool isUsers = program.Protocol == Protocol.Circuit && ancilla.Index < source.Modes.Length;
        return isUsers ? MainPlan(program) with { Window = Window.Gaussian } : MainPlan(program);
    }

    private static RegisterStyle StyleOf(QcstProgram program) =>
        program.Construction is Construction.Semiclassical or Construction.Adaptive
            ? RegisterStyle.BitByBit
            : RegisterStyle.Whole;

    private static IEnumerable<Operation> Undo(Circuit transfer) =>
        transfer.Operations.Where(op => op.Gate != Gate.Prepare).Reverse().Select(op => op.Info.Invert!(op));
}
