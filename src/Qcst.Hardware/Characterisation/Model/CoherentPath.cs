using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>
/// What pulses and waits do to any coherent state, for one history of the qubit's level. The state e^{αa†}|0⟩ becomes
/// exp(constant + slope · α) times that of amplitude factor · α + offset. Kerr is taken at the photon number of one guiding
/// state.
/// </summary>
internal sealed class CoherentPath(DeviceFigures figures, Pairing pair, Complex guide)
{
    // Where the environment took a share of the photons, with the amplitude then.
    private readonly List<(double Share, Complex Factor, Complex Offset)> losses = [];
    private Complex factor = 1, offset, constant, slope;

    public void Displace(CavityPush push, int level)
    {
        double frequency = figures.Frequency(pair, level);
        var whole = push.Displacement * figures[Quantity.ModeGain, pair.Mode];
        var step = whole * push.Shape.Reach(frequency);
        constant += new Complex(-step.Norm() / 2, whole.Norm() * push.Shape.Curl(frequency)) - (Complex.Conjugate(step) * offset);
        slope -= Complex.Conjugate(step) * factor;
        offset += step;
    }

    public void Turn(double angle) => Scale(Phasor.Of(-angle));

    public void Wait(double nanoseconds, double kerrNs, int level)
    {
        double photons = ((factor * guide) + offset).Norm(), shear = figures.Shear(pair, level) * kerrNs;
        double angle = (figures.Frequency(pair, level) * nanoseconds) + (shear * photons);

        // The turn counts Kerr's energy twice.
        constant += new Complex(0, shear * photons * photons / 2);

        // Dephasing moves the state across the direction that the probe sees, so all that shows of it is a shrinking mean.
        double rate = figures[Quantity.Loss, pair.Mode] + (2 * Math.Max(0, figures[Quantity.ModeDephasing, pair.Mode]));
        double left = Math.Exp(-rate * nanoseconds / 2);
        var halfTurn = Phasor.Of(-angle / 2);
        Scale(halfTurn);
        losses.Add((1 - (left * left), factor, offset));
        Scale(left * halfTurn);
    }

    /// <summary>The operator whose mean is the overlap of this path with another that waited at the same times.</summary>
    public NormalGaussian Overlap(CoherentPath bra)
    {
        var sum = new NormalGaussian(-1, Complex.Conjugate(bra.slope), slope, constant + Complex.Conjugate(bra.constant));
        void Add(double share, Complex ketFactor, Complex ketOffset, Complex braFactor, Complex braOffset)
        {
            (braFactor, braOffset) = (share * Complex.Conjugate(braFactor), share * Complex.Conjugate(braOffset));
            sum = new(
                sum.Number + (ketFactor * braFactor),
                sum.Raising + (ketOffset * braFactor),
                sum.Lowering + (ketFactor * braOffset),
                sum.Constant + (ketOffset * braOffset));
        }

        foreach (var (ours, theirs) in losses.Zip(bra.losses))
        {
            Add(ours.Share, ours.Factor, ours.Offset, theirs.Factor, theirs.Offset);
        }

        Add(1, factor, offset, bra.factor, bra.offset);
        return sum;
    }

    private void Scale(Complex by) => (factor, offset) = (factor * by, offset * by);
}
