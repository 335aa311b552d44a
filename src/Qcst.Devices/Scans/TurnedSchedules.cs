using Qcst.Circuits;

namespace Qcst.Devices;

/// <summary>
/// Recognises schedules that differ only in the phase of one mode's drives. Nothing else on a device picks a direction in phase
/// space, noise included, so such schedules make the same measurement, turned.
/// </summary>
internal static class TurnedSchedules
{
    private const double Rounding = 1e-9;

    /// <summary>
    /// The angle θ for which the second schedule does to e^{iθn}|ψ⟩ what the first does to |ψ⟩, where n counts the photons of
    /// the target's first mode. Null if there is none.
    /// </summary>
    public static double? Between(Schedule first, Schedule second, Target target)
    {
        bool Turns(Play play) => target.ChannelNamed(play.Channel)?.Mode is { } mode && target.ModeIndex(mode) == 0;
        if (!HaveTheSameParts(first, second))
        {
            return null;
        }

        var pairs = first.Instructions.Zip(second.Instructions).ToList();
        var lead = pairs.Find(pair => pair is (Play { Amplitude: not 0 } play, Play) && Turns(play));

        // A device sees the conjugate of the signal.
        double angle = lead is (Play ours, Play theirs) ? (Factor(ours) * Complex.Conjugate(Factor(theirs))).Phase : 0;
        bool alike = pairs.TrueForAll(pair => pair switch
        {
            (Play a, Play b) => SameButForFactor(a, b) && Close(Factor(a) * Phasor.Of(Turns(a) ? -angle : 0), Factor(b)),
            (ShiftPhase a, ShiftPhase b) => (a.Time, a.Channel) == (b.Time, b.Channel) && Close(a.Phase, b.Phase),
            (Measure a, Measure b) => a == b,

            // A gate under test has a direction of its own.
            _ => false,
        });
        return alike ? angle : null;
    }

    private static bool HaveTheSameParts(Schedule a, Schedule b) =>
        a.Duration == b.Duration
        && a.Instructions.Length == b.Instructions.Length
        && a.RandomBits.SequenceEqual(b.RandomBits)
        && a.DetuningsHz.SequenceEqual(b.DetuningsHz)
        && Alike(a.Outputs, b.Outputs, (x, y) => x.Name == y.Name && Close(x.Value, y.Value))
        && Alike(a.Waveforms, b.Waveforms, (x, y) => x.Key == y.Key && Alike(x.Value, y.Value, Close));

    private static Complex Factor(Play play) => play.Amplitude * Phasor.Of(play.Phase);

    private static bool SameButForFactor(Play a, Play b) =>
        (a.Time, a.Channel, a.Waveform) == (b.Time, b.Channel, b.Waveform) && a.Conditions.SequenceEqual(b.Conditions);

    private static bool Close(Formula a, Formula b) =>
        Close(a.Constant, b.Constant)
        && a.Wrap == b.Wrap
        && Alike(a.Linear, b.Linear, (x, y) => x.Variable == y.Variable && Close(x.Coefficient, y.Coefficient))
        && (a.Table?.Bits ?? []).SequenceEqual(b.Table?.Bits ?? [])
        && Alike(a.Table?.Values ?? [], b.Table?.Values ?? [], (x, y) => Close(x, y));

    private static bool Close(Complex a, Complex b) => (a - b).Magnitude < Rounding;

    private static bool Alike<T>(IReadOnlyCollection<T> a, IReadOnlyCollection<T> b, Func<T, T, bool> alike) =>
        a.Count == b.Count && a.Zip(b, alike).All(same => same);
}
