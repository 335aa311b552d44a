using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>A qubit's level where data flow gives it: the value of a bit (0 if there is none), inverted or not.</summary>
internal readonly record struct KnownLevel(string? Bit, bool Inverted)
{
    /// <summary>The level after a flip that happens if a bit is 1, or always. Null if that depends on two bits.</summary>
    public KnownLevel? Flipped(string? condition) =>
        condition is null ? this with { Inverted = !Inverted }
        : Bit is null ? this with { Bit = condition }
        : Bit == condition ? this with { Bit = null }
        : null;

    /// <summary>angle · (level − ½).</summary>
    public PhaseSum Signed(double angle)
    {
        double forOne = Inverted ? -angle : angle;
        return Bit is null ? -forOne / 2 : PhaseSum.When(Bit, forOne) + (-forOne / 2);
    }
}

/// <summary>
/// How a qubit of the device differs from the circuit's: circuit = Phase(After) · Gate · Phase(Before) · device.
/// Gates gather here until something needs them played, so they fuse, and a qubit leaves |0⟩ as late as it can.
/// </summary>
internal sealed class QubitTrack(int index, Channel? drive)
{
    public int Index => index;

    public Channel? Drive => drive;

    public List<TrackedCoupling> Couplings { get; } = [];

    /// <summary>The modes that this qubit's readout turns, beyond what χ does.</summary>
    public List<(ModeTrack Mode, ReadoutTurn Turn)> ReadoutTurns { get; } = [];

    public PhaseSum Before { get; set; } = PhaseSum.Zero;

    public QubitMatrix Gate { get; private set; } = QubitMatrix.Identity;

    public PhaseSum After { get; private set; } = PhaseSum.Zero;

    /// <summary>The level of the device's qubit, or null if it may be in a superposition.</summary>
    public KnownLevel? Level { get; set; } = new KnownLevel(null, Inverted: false);

    /// <summary>When the qubit's last pulse or readout ends.</summary>
    public long Free { get; private set; }

    /// <summary>
    /// The time d, in samples, for which each coupled mode has undergone exp(−iχd(k − ½)n) by <see cref="Free"/>.
    /// A flip negates it. It has to be zero when the qubit is rotated, unless the level is known.
    /// </summary>
    public double Exposure { get; set; }

    public bool IsEntangling => Level is null && Couplings.Count > 0;

    /// <summary>Whether a pulse other than a flip is waiting.</summary>
    public bool OwesRotation => !Gate.KeepsLevels();

    /// <summary>Whether the device's qubit is upside down.</summary>
    public bool OwesFlip => Gate.IsFlip();

    /// <summary>How far the modes are thought to detune the qubit, in radians a sample.</summary>
    public double StarkShift => Couplings.Sum(coupling => coupling.Chi * coupling.Mode.Photons);

    public double ExposureAt(long time) => Exposure + time - Free;

    /// <summary>Adds one of the circuit's gates. Unless it keeps levels, <see cref="After"/> must be zero.</summary>
    public void Apply(QubitMatrix gate)
    {
        After = gate.IsFlip() ? -After : After;
        Gate = gate * Gate;
        Tidy();
    }

    /// <summary>Adds one of the circuit's phases.</summary>
    public void Apply(PhaseSum phase)
    {
        Gate = new QubitMatrix(1, 0, 0, Phasor.Of(phase.Constant)) * Gate;
        After += phase with { Constant = 0 };
        Tidy();
    }

    public void Advance(long time) => (Exposure, Free) = (ExposureAt(time), time);

    /// <summary>If the level is known, the exposure is a plain rotation of the modes, and moves into their frames.</summary>
    public void Settle()
    {
        if (Level is { } level)
        {
            Couplings.ForEach(coupling => coupling.Mode.Drift(level.Signed(coupling.Chi * Exposure)));
            (Exposure, Before) = (0, PhaseSum.Zero);
        }
    }

    /// <summary>
    /// Ends a stretch at one level, a flank after <see cref="Free"/>. Of exposure that is left, only the mean can be undone.
    /// </summary>
    public void EndStretch(double flank)
    {
        Exposure += flank;
        Settle();
        (Before, Exposure) = (Before + (StarkShift * Exposure), 0);
    }

    /// <summary>Starts a stretch at the end of a pulse.</summary>
    public void StartStretch(long end, double flank, KnownLevel? level) => (Free, Exposure, Level) = (end, flank, level);

    /// <summary>Records that <see cref="Gate"/> has been played, but for a last phase.</summary>
    public void Played(double phaseLeft) => (Before, Gate, After) = (After + phaseLeft, QubitMatrix.Identity, PhaseSum.Zero);

    /// <summary>Records an X on the device that the circuit does not have.</summary>
    public void Flipped(long start, long length)
    {
        Exposure = -ExposureAt(start);
        (Free, Level) = (start + length, Level?.Flipped(null));
        (Gate, Before) = (Gate * NativeGates.X, -Before);
    }

    /// <summary>Where the gate keeps levels, moves every phase into <see cref="Before"/> and leaves the gate as 1 or X.</summary>
    private void Tidy()
    {
        if (!OwesRotation)
        {
            var phase = OwesFlip ? -After + (Gate.M01 / Gate.M10).Phase : After + (Gate.M11 / Gate.M00).Phase;
            (Before, Gate, After) = (Before + phase, OwesFlip ? NativeGates.X : QubitMatrix.Identity, PhaseSum.Zero);
        }
    }
}
