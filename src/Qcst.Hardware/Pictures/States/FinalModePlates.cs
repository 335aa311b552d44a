using Qcst.Analysis;
using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>The Q function of each mode after a program that measures nothing.</summary>
internal static class FinalModePlates
{
    private const int Points = 72;

    public static IEnumerable<Plate> Of(QcstProgram program, InputState input, PulseEmulator pulses)
    {
        var reference = Reference.For(program).Circuit;
        var emulated = Run(input, state => pulses.FinalState(program.StartsEmpty ? IdealStates.Emptied(program) : state));
        var ideal = Run(input, state => program.IsTransfer
            ? new JointState([], state.Levels, state.Offsets, [.. state.Amplitudes])
            : GateEmulator.FinalState(reference, state).ToJointState());
        foreach (var (index, mode) in reference.InputModes.Index())
        {
            var (ours, theirs) = (Reduce(emulated, index), Reduce(ideal, program.IsTransfer ? index : mode.Index));
            var window = PlaneChart.SquareAround(ours.Concat(theirs).SelectMany(part => part.Corners), margin: 0);
            Field Husimi(List<Part> parts) => Field.Of(
                Steps.Between(window.Left, window.Right, Points),
                Steps.Between(window.Top, window.Bottom, Points),
                alpha => parts.Sum(part => part.Weight * part.Rho.Husimi(alpha - part.Offset)));
            yield return new Plate(
                PlaneChart.Comparison(
                    ResultPlates.Emulated, new(Husimi(ours), "Q(α)") { Smooth = true }, ResultPlates.Ideal, Husimi(theirs)),
                $"The state that is left in {reference.Modes[mode.Index].Name}, with everything else traced out.");
        }
    }

    private static List<(double Weight, JointState State)> Run(InputState input, Func<PureState, JointState> run) =>
        [.. input.Components.Select(part => (part.Weight, run(part.State)))];

    /// <summary>Each state's offset stays outside its density matrix, so that a bright state needs few levels.</summary>
    private static List<Part> Reduce(List<(double Weight, JointState State)> mixture, int mode) => mixture.ConvertAll(part =>
    {
        var state = part.State;
        var rows = state.Amplitudes.Chunk(state.ModeSize).Select(row => (Weight: row.Sum(Phasor.Norm), Row: row))
            .Where(row => row.Weight > 1e-30);
        var centred = new InputState(
            rows.Select(row =>
                (row.Weight, new PureState(state.ModeLevels, row.Row, [.. state.Offsets.Select(_ => Complex.Zero)]))));
        return new Part(part.Weight, DensityMatrix.Of(centred.Marginal(mode)), state.Offsets[mode]);
    });

    private sealed record Part(double Weight, DensityMatrix Rho, Complex Offset)
    {
        public Complex[] Corners => [Offset - (Reach.Of(Rho) * new Complex(1, 1)), Offset + (Reach.Of(Rho) * new Complex(1, 1))];
    }
}
