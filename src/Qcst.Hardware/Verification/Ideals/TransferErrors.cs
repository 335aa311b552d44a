using MathNet.Numerics.LinearAlgebra;
using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>The transfer error: the probability that the mode is not left empty.</summary>
internal static class TransferErrors
{
    public static double Of(QcstProgram program, Circuit transfer, InputState input) => input.Components.Sum(part =>
    {
        using var final = GateEmulator.FinalState(transfer, part.State);
        return part.Weight * Math.Max(0, 1 - final.ModeFidelity(IdealStates.Emptied(program)));
    });

    public static (double Error, PureState State) WorstAtGateLevel(QcstProgram program, Circuit transfer, int top) =>
        Worst(top, state =>
        {
            using var final = GateEmulator.FinalState(transfer, state);
            return final.Project(IdealStates.Emptied(program));
        });

    /// <summary>The success probability is a quadratic form in the input, so the worst input is its lowest eigenvector.</summary>
    /// <param name="top">The highest Fock level.</param>
    /// <param name="stored">What the qubits hold where the mode is left empty.</param>
    public static (double Error, PureState State) Worst(int top, Func<PureState, Complex[]> stored)
    {
        var map = Matrix<Complex>.Build.DenseOfColumnArrays(
            Enumerable.Range(0, top + 1).Select(n => stored(NamedStates.Number(n))));
        var form = map.ConjugateTransposeThisAndMultiply(map).Evd(Symmetricity.Hermitian);
        int lowest = Enumerable.Range(0, top + 1).MinBy(k => form.EigenValues[k].Real);
        return (Math.Max(0, 1 - form.EigenValues[lowest].Real), PureState.FromFock(form.EigenVectors.Column(lowest).ToArray()));
    }
}
