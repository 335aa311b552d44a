namespace Qcst.Circuits;

/// <summary>
/// The ancilla is D(Offset) · R(Turn) applied to the oscillator that its register holds, so rotations and displacements of
/// it cost no gate.
/// </summary>
internal readonly record struct AncillaFrame(double Turn, Complex Offset)
{
    // Exported circuits round their angles to five digits, so a quarter turn is recognised to that precision.
    private const double AngleSlack = 2e-5;

    public AncillaFrame Rotated(double theta) => new(Turn + theta, Offset * Phasor.Of(-theta));

    public AncillaFrame Displaced(Complex alpha) => this with { Offset = Offset + alpha };

    /// <summary>
    /// The frame, turned by at most an eighth so that this quadrature is one of the register's. Vacuum does not notice.
    /// </summary>
    public AncillaFrame AlignedWith(double angle) => this with { Turn = Turn - Math.IEEERemainder(angle + Turn, Math.PI / 2) };

    /// <summary>
    /// The ancilla's quadrature at this angle as ±q or ±p of the register plus a number, or null if it is neither.
    /// </summary>
    public RegisterQuadrature? Resolve(double angle)
    {
        double quarters = Math.Round((angle + Turn) / (Math.PI / 2));
        int quadrant = (int)(((quarters % 4) + 4) % 4);
        return Math.Abs(angle + Turn - (quarters * Math.PI / 2)) > AngleSlack
            ? null
            : new RegisterQuadrature(quadrant % 2 == 1, quadrant < 2 ? 1 : -1, Math.Sqrt(2) * (Offset * Phasor.Of(-angle)).Real);
    }
}

/// <summary>Sign · (p or q of a register) + Shift.</summary>
internal readonly record struct RegisterQuadrature(bool IsMomentum, int Sign, double Shift);
