using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// A weak reading on one qubit: equal rounds at the phases of an <see cref="AdaptivePolicy"/>, offset by the dither.
/// </summary>
internal static class AdaptiveReadout
{
    /// <inheritdoc cref="SemiclassicalReadout.Emit"/>
    public static Formula Emit(CircuitBuilder builder, string name, RegisterPlan plan, Mode mode, Complex step)
    {
        var policy = AdaptivePolicy.For(plan);
        var dither = Dither.Draw(builder, name, plan.Dither);
        var bits = ImmutableArray<string>.Empty;
        foreach (var (round, phases) in policy.Phases.Index())
        {
            bool varies = phases.Any(phase => phase != phases[0]);
            var phase = new Formula(varies ? 0 : phases[0])
            {
                Linear = dither.Terms(2 * Math.PI),
                Table = varies ? new(bits, phases) : null,
            };
            var qubit = builder.AddQubit($"{name}[{round}]");
            bits = bits.Add(
                SemiclassicalReadout.Round(builder.H(qubit), qubit, mode, step, phase.Scaled(-1), $"{name}_{round}").Name);
        }

        var estimates = policy.Estimates(plan.Readings).Select(point => point * plan.Period / plan.Readings);
        return new Formula { Linear = dither.Terms(plan.Period), Table = new(bits, [.. estimates]), Wrap = plan.Period };
    }
}
