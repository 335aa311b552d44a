using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>Why a program's registers miss the ideal, and what would help.</summary>
internal static class LatticeCause
{
    /// <summary>One or two sentences, without the last full stop.</summary>
    public static string Of(QcstProgram program, Comparison comparison, double error)
    {
        if (!program.NeedsRegisters || program.Spacing is null)
        {
            return "Raise the tolerance";
        }

        double beyond = OffLattice(program, comparison);
        if (program.Build.IsPolar)
        {
            return beyond > error / 3
                ? FormattableString.Invariant($"{100 * beyond:G2}% of Q lies beyond the last ring. More 'bits' would help")
                : "More 'levels' would help if the state has more, and otherwise more 'bits' with a smaller 'spacing'";
        }

        if (beyond > error / 3)
        {
            bool canCentre = program is { Centre.IsEmpty: true, MaxFock: null } && Centring.Places(program) > 0;
            string centre = canCentre ? ", or a 'centre'" : "";
            return FormattableString.Invariant($"{100 * beyond:G2}% of the state lies beyond the lattice, and folds back in. ")
                + $"A smaller 'spacing' with more 'bits' would help{centre}";
        }

        return program.WeakAxis is null
            ? "The registers span too little to resolve the state. More 'bits' would help, and so may a wider 'spacing'"
            : "The readings are too blunt for the state. More 'bits', or more measurements on the 'weak_axis', would help";
    }

    /// <summary>The largest weight that an input has outside the lattice. A transfer's is that of Husimi sampling.</summary>
    private static double OffLattice(QcstProgram program, Comparison comparison)
    {
        if (comparison is OutcomeComparison outcomes)
        {
            return outcomes.Probes.Max(probe => 1 - probe.Ideal.Weights.Values.Sum());
        }

        var sampling = program with { Protocol = Protocol.Husimi, Bits = Math.Clamp(program.Bits!.Value, 5, 8), Centre = [] };
        return !program.IsTransfer || program.Modes > 1
            ? 0
            : MeasurementProbes.For(sampling)
                .Max(probe => 1 - IdealOutcomes.For(sampling, probe).Outcomes.Sum(point => point.Probability));
    }
}
