using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>How a program's tolerance is shared out before its pulses have been emulated.</summary>
internal sealed class SizeBudget(QcstProgram program, Target? target)
{
    // The errors of gates and of echoed pulses add about as the sides of a right angle do, so this leaves the pulses 0.4.
    private const double ShareWithEchoedPulses = 0.92;
    private const double ShareWithExactPulses = 0.98;

    // Cavities on one qubit disturb each other's readings, and their pulses are held to a bound that overstates their error.
    private const double ShareWithSeveralCavities = 0.85;

    // A measurement's worst state up to max_fock may do several percent worse than any of the probes.
    private const double ShareOnProbes = 0.92;

    // What the optimiser spends adds to the pulses' error in no known way.
    private const double OptimisersShareWithEchoedPulses = 0.5;

    /// <summary>The discretisation error that the first size to be tried may have.</summary>
    public double ForGates =>
        program.Tolerance
        * (!IsEchoed ? ShareWithExactPulses : program.Modes > 1 ? ShareWithSeveralCavities : ShareWithEchoedPulses)
        * (program is { MaxFock: not null, IsTransfer: false } ? ShareOnProbes : 1);

    private bool IsEchoed => target is { Dispersive.IsEmpty: false };

    /// <summary>
    /// Gives the optimiser half of what a rung leaves, as a trace distance. An infidelity goes as the square of one.
    /// </summary>
    public QcstProgram WithOptimisationBudget(Candidate rung)
    {
        double most = IsEchoed ? OptimisersShareWithEchoedPulses * program.Tolerance : ForGates, used = rung.Error.Sound;
        double spare = program.IsTransfer ? Math.Sqrt(most) - Math.Sqrt(used) : most - used;
        bool open = program is { OptimisationBudget: null, Optimise: true, Definition.SpendsSpareError: true };
        return open && spare > 0 ? rung.Program with { OptimisationBudget = SpacingSearch.Rounded(spare / 2) } : rung.Program;
    }
}
