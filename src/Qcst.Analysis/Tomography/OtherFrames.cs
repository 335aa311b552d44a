using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>
/// Data taken with the opposite sign of phase, or in a turned frame, is that of a perfectly good state. Only the wanted state can
/// show it up.
/// </summary>
internal static class OtherFrames
{
    private const int Angles = 360;

    public static IEnumerable<string> Warnings(DensityMatrix state, InputState wanted, Estimate fidelity)
    {
        if (state.Modes > 1)
        {
            yield break;
        }

        var target = StateFunctions.Factor(wanted, state.Basis, state.Levels).TimesOwnAdjoint();
        var (rho, mirror) = (state.Matrix, SplitMatrix.Of(state.Levels, state.Levels, (m, n) => state[n, m]));
        double turn = BestTurn(rho, target), mirrorTurn = BestTurn(mirror, target);
        (SplitMatrix Rho, string Change, string Remedy)[] frames =
        [
            (mirror, "With the opposite sign of phase", "If the data has that convention, give --conjugate."),
            (rho.Turned(turn), Invariant($"Turned by {turn:F2} rad"), "Check the phase of the frame, and any detuning."),
            (
                mirror.Turned(mirrorTurn),
                Invariant($"With the opposite sign of phase and turned by {mirrorTurn:F2} rad"),
                "If the axes are exchanged, give --columns im,re or, for a grid, --transpose. If not, see --conjugate."),
        ];
        double[] fidelities = Array.ConvertAll(frames, frame => new DensityMatrix(frame.Rho).Fidelity(wanted));

        // The simplest change is named if it does about as well as the best.
        int chosen = Array.FindIndex(fidelities, value => value > fidelities.Max() - 0.02);
        double better = fidelities[chosen];
        if (better > Math.Max(fidelity.High, fidelity.Value + 0.05) && 1 - better < 0.6 * (1 - fidelity.Value))
        {
            yield return Invariant($"{frames[chosen].Change}, the fidelity would be {better:F3} and not {fidelity.Value:F3}. ")
                + frames[chosen].Remedy;
        }
    }

    /// <summary>The smallest turn that gives the largest overlap. Each diagonal of ρ adds one harmonic to that.</summary>
    private static double BestTurn(SplitMatrix rho, SplitMatrix target)
    {
        Complex[] harmonics = [.. Enumerable.Range(0, rho.Rows).Select(d =>
            Enumerable.Range(0, rho.Rows - d).Aggregate(Complex.Zero, (sum, n) => sum + (rho[n + d, n] * target[n, n + d])))];
        double Overlap(double angle) => harmonics.Select((harmonic, d) => (harmonic * Phasor.Of(d * angle)).Real).Sum();
        return Enumerable.Range(-Angles / 2, Angles).Select(step => step * Math.Tau / Angles)
            .MaxBy(angle => Overlap(angle) - (1e-9 * Math.Abs(angle)));
    }
}
