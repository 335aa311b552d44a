using Qcst.Analysis;
using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>The Q function of each mode after a program that measures nothing.</summary>
internal static class FinalModePlates
{
    // With noise, Q is worked out for each trajectory, and so on fewer points.
    private const int Points = 72, NoisyPoints = 36;

    public static IEnumerable<Plate> Of(PicturedRun played)
    {
        var program = played.Program;
        var reference = Reference.For(program).Circuit;
        bool endsInInput = program.Definition.Yields == Yield.InputState;
        var quiet = played.QuietStates();
        List<(double, JointState)> ideal = [.. played.Input.Components.Select(part => (part.Weight, IdealEnd(part.State)))];
        foreach (var (index, mode) in reference.InputModes.Index())
        {
            var (ours, theirs) = (Reduce(quiet, index), Reduce(ideal, endsInInput ? index : mode.Index));
            var window = PlaneChart.SquareAround(ours.Concat(theirs).SelectMany(part => part.Corners), margin: 0);
            int points = played.IsNoisy ? NoisyPoints : Points;
            var (x, y) = (Steps.Between(window.Left, window.Right, points), Steps.Between(window.Top, window.Bottom, points));
            Field Husimi(List<Part> parts) => Field.Of(x, y, alpha => parts.Sum(part => part.Husimi(alpha)));
            double[] OfTrajectory(JointState final) => Husimi(Reduce([(1, final)], index)).Values;
            var found = played.IsNoisy ? new Field(x, y, played.Mean(OfTrajectory)) : Husimi(ours);
            yield return new Plate(
                PlaneChart.Comparison(played.Title, new(found, "Q(α)") { Smooth = true }, ResultPlates.Ideal, Husimi(theirs)),
                $"The state that is left in {reference.Modes[mode.Index].Name}, with everything else traced out.");
        }

        JointState IdealEnd(PureState input) => endsInInput
            ? new JointState([], input.Levels, input.Offsets, [.. input.Amplitudes])
            : GateEmulator.FinalState(reference, input).ToJointState();
    }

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
        public double Husimi(Complex alpha) => Weight * Rho.Husimi(alpha - Offset);

        public Complex[] Corners => [Offset - (Reach.Of(Rho) * new Complex(1, 1)), Offset + (Reach.Of(Rho) * new Complex(1, 1))];
    }
}
