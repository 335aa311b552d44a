using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>A reading on one qubit: rounds at the phases of a <see cref="RoundsPolicy"/>, offset by the dither.</summary>
internal static class RoundsReadout
{
    /// <summary>Adds the rounds as <see cref="SemiclassicalReadout.Emit"/> does, and gives the ancilla's momentum.</summary>
    public static Formula Emit(CircuitBuilder builder, string name, RegisterPlan plan, Mode mode, Complex step)
    {
        var linear = plan.Style == RegisterStyle.LinearRounds ? new LinearPhases(plan.Multiples) : null;

        // The dither moves θ through one step of the lattice that the rounds have by themselves.
        var shift = new Formula { Linear = Dither.Draw(builder, name, plan.Dither).Terms(2 * Math.PI / plan.UnditheredReadings) };
        var estimate = shift;
        var bits = ImmutableArray<string>.Empty;
        foreach (var (round, multiple) in plan.Multiples.Index())
        {
            var phase = linear is null
                ? LookedUp(RoundsPolicy.For(plan).Phases[round], bits) with { Linear = shift.Linear }
                : WithinATurn(estimate.Scaled(multiple) with { Constant = linear.Offset(round) });
            var qubit = builder.AddQubit($"{name}[{round}]");
            var bit = SemiclassicalReadout.Round(
                builder.H(qubit), qubit, mode, multiple * step, phase.Scaled(-1), $"{name}_{round}");
            bits = bits.Add(bit.Name);
            estimate = estimate with { Linear = estimate.Linear.Add(new Term(bit.Name, linear?.Gains[round] ?? 0)) };
        }

        double scale = plan.Period / (2 * Math.PI);
        if (linear is { EndsOnLattice: true })
        {
            return estimate.Scaled(scale);
        }

        var estimates = RoundsPolicy.For(plan).Estimates(plan.Readings).Select(point => point * plan.Period / plan.Readings);
        return shift.Scaled(scale) with { Table = new(bits, [.. estimates]), Wrap = plan.Period };
    }

    private static Formula LookedUp(ImmutableArray<double> phases, ImmutableArray<string> bits) =>
        phases.Any(phase => phase != phases[0]) ? new Formula { Table = new(bits, phases) } : new Formula(phases[0]);

    /// <summary>A bit that turns the phase by whole turns need not be fed forward.</summary>
    private static Formula WithinATurn(Formula phase) => phase with
    {
        Linear = [.. phase.Linear.Where(term => Math.Abs(Math.IEEERemainder(term.Coefficient, 2 * Math.PI)) > 1e-12)],
    };
}
