using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// A register that stands in for an oscillator. It holds either the position amplitudes at q_j = (j − (N−1)/2) λ or the
/// momentum amplitudes at p = 2π m/(Nλ), for m the value as a signed number, and changes basis on demand.
/// </summary>
internal sealed class AncillaRegister
{
    private readonly CircuitBuilder builder;

    public AncillaRegister(CircuitBuilder builder, string name, RegisterPlan plan)
    {
        (this.builder, Plan, Register) = (builder, plan, builder.AddRegister(name, plan.Bits));
        var window = plan.Window.Amplitudes(plan.Bits, plan.Spacing).Select(c => (Complex)c);
        builder.Add(Operation.Preparing(Register.Qubits, window, $"{plan.Window.Name()} window"));
    }

    public RegisterPlan Plan { get; }

    public Register Register { get; }

    public bool HoldsMomentum { get; private set; }

    /// <summary>The step of the held quadrature between neighbouring values.</summary>
    public double Step => HoldsMomentum ? Plan.Period / Plan.Size : Plan.Spacing;

    /// <summary>The held quadrature when every bit is 0.</summary>
    public double Origin => HoldsMomentum ? 0 : -Step * (Plan.Size - 1) / 2;

    /// <summary>What bit k adds to the held quadrature.</summary>
    public double Weight(int k) => Step * (HoldsMomentum && k == Plan.Bits - 1 ? -(1 << k) : 1 << k);

    public void Hold(bool momentum)
    {
        if (momentum && !HoldsMomentum)
        {
            builder.InverseQft(Register);
            HoldsMomentum = true;
            Centre(+1);
        }
        else if (!momentum && HoldsMomentum)
        {
            Centre(-1);
            builder.Qft(Register);
            HoldsMomentum = false;
        }
    }

    /// <summary>Σ |x⟩⟨x| D(αx) over the values x of the held quadrature.</summary>
    public Operation Displacing(Mode mode, Complex alpha) =>
        Operation.Displacing(HoldsMomentum ? Gate.AcdStar : Gate.Acd, Register.Qubits, mode, alpha * Step);

    /// <summary>exp(i · strength · x) for the held quadrature x, up to a global phase.</summary>
    public IEnumerable<Operation> Phasing(double strength) =>
        Register.Qubits.Select(
            (qubit, k) => Operation.On(Gate.Phase, qubit, Math.IEEERemainder(strength * Weight(k), 2 * Math.PI)));

    /// <summary>Measures q or p, and returns its value.</summary>
    public Formula Measure(bool momentum, string name)
    {
        var dither = Dither.None;
        if (momentum && !HoldsMomentum)
        {
            // No centring here: a measurement does not see it.
            dither = Dither.Draw(builder, name, Plan.Dither);
            foreach (var (k, qubit) in Register.Qubits.Index().Where(_ => Plan.Dither > 0))
            {
                builder.Phase(qubit, new Formula { Linear = dither.Terms(-2 * Math.PI * (1 << k) / Plan.Size) });
            }

            builder.InverseQft(Register);
            HoldsMomentum = true;
        }

        Hold(momentum);
        var terms = Register.Qubits.Select((qubit, k) => new Term(builder.Measure(qubit, $"{name}_{k}").Name, Weight(k)));
        return new Formula(Origin) { Linear = [.. terms, .. dither.Terms(Step)] };
    }

    /// <summary>
    /// The QFT counts position from q_0 and not from 0, which leaves a phase e^{i p q_0} on the momentum amplitudes.
    /// </summary>
    private void Centre(int sign)
    {
        foreach (var phase in Phasing(sign * Plan.Spacing * (Plan.Size - 1) / 2))
        {
            builder.Add(phase);
        }
    }
}
