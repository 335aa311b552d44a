using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// Window, ACD, inverse QFT and measurement, one bit at a time. The bit of largest weight goes first and yields the result's
/// lowest bit, and the QFT's controlled phases become phases fed forward from the bits already read.
/// </summary>
internal static class SemiclassicalReadout
{
    /// <param name="builder">Receives the rounds, each on a fresh qubit.</param>
    /// <param name="name">The stem of the qubits' and bits' names.</param>
    /// <param name="plan">The register that is stood in for.</param>
    /// <param name="mode">The mode that is displaced.</param>
    /// <param name="step">The ACD's argument.</param>
    /// <param name="centre">The momentum that reads as 0.</param>
    /// <returns>The ancilla's momentum, less that.</returns>
    public static Formula Emit(CircuitBuilder builder, string name, RegisterPlan plan, Mode mode, Complex step, double centre)
    {
        var chain =
            plan.Window == Window.Uniform || plan.Bits == 1
                ? null
                : new WindowChain(plan.Window.Amplitudes(plan.Bits, plan.Spacing));
        var memory = chain is null ? default : builder.AddQubit($"{name}_memory");

        // The result m + u so far, in lattice steps.
        var known = Dither.Draw(builder, name, plan.Dither).Terms(1);
        for (int round = 0; round < plan.Bits; round++)
        {
            int weight = plan.Size >> (round + 1);
            var qubit = builder.AddQubit($"{name}[{plan.Bits - 1 - round}]");
            if (chain is null)
            {
                builder.H(qubit);
            }
            else
            {
                chain.EmitBit(builder, round, qubit, memory);
            }

            var phase = new Formula(centre * plan.Size / plan.Period) { Linear = known }
                .Scaled(-2 * Math.PI * weight / plan.Size);
            var bit = Round(builder, qubit, mode, weight * step, phase, $"{name}_{round}");
            known = known.Add(new Term(bit.Name, round == plan.Bits - 1 ? -(1 << round) : 1 << round));
        }

        return new Formula { Linear = known }.Scaled(plan.Period / plan.Size);
    }

    /// <summary>
    /// Moves the branch of |1⟩ by <paramref name="separation"/> relative to that of |0⟩, adds a phase, and reads X.
    /// </summary>
    public static Bit Round(CircuitBuilder builder, Qubit qubit, Mode mode, Complex separation, Formula phase, string bit)
    {
        builder.Cd(qubit, mode, -separation / 2);
        if (!phase.IsConstant)
        {
            builder.Phase(qubit, phase);
        }
        else if (phase.Constant != 0)
        {
            builder.Phase(qubit, phase.Constant);
        }

        return builder.H(qubit).Measure(qubit, bit);
    }
}
