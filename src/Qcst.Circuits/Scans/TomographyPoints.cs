namespace Qcst.Circuits;

/// <summary>
/// Points of phase space that determine every state on some levels. They lie on evenly spaced rings, one more than there are
/// levels. The settings of a ring differ only by a turn, so one POVM serves them all.
/// </summary>
/// <remarks>The constants are those that gave a linear estimate of ρ the least summed variance, on 2 to 24 levels.</remarks>
internal static class TomographyPoints
{
    // A state of d levels has d² − 1 unknowns. More settings than this for each gain about one percent.
    private const int SettingsForEachElement = 2;

    // The highest level's Wigner function fades at about √d, and points so far out say little.
    private const double Inset = 0.55;

    // A ring's points go as this power of its radius. With 1 they would fill the disc evenly, but the middle says more.
    private const double Crowding = 0.6;

    // Each ring starts this share of a step further round than the last, so that no two line up.
    private static readonly double GoldenShare = (3 - Math.Sqrt(5)) / 2;

    /// <summary>Where to read the parity.</summary>
    public static ImmutableArray<Complex> ForWigner(int levels) => Rings(levels, Settings(levels), reach: 1, Math.Tau);

    /// <summary>
    /// Where to read both parts of ⟨D(β)⟩. It reaches twice as far as the Wigner function, and its value at −β is the conjugate,
    /// so half of each ring is enough.
    /// </summary>
    public static ImmutableArray<Complex> ForCharacteristic(int levels) => Rings(levels, Settings(levels) / 2, reach: 2, Math.PI);

    /// <summary>How many settings either protocol takes, but for rounding in each ring.</summary>
    public static int Settings(int levels) => SettingsForEachElement * AtLeastTwo(levels) * AtLeastTwo(levels);

    private static int AtLeastTwo(int levels) => Math.Max(2, levels);

    private static ImmutableArray<Complex> Rings(int levels, int points, double reach, double arc)
    {
        int rings = AtLeastTwo(levels) + 1;
        double edge = reach * (Math.Sqrt(AtLeastTwo(levels)) - Inset);
        double[] radii = [.. Enumerable.Range(0, rings).Select(ring => edge * (ring + 0.5) / rings)];
        double total = radii.Sum(radius => Math.Pow(radius, Crowding));
        IEnumerable<Complex> Ring(double radius, int ring)
        {
            int count = Math.Max(1, (int)Math.Round(points * Math.Pow(radius, Crowding) / total));
            return Enumerable.Range(0, count).Select(step => radius * Phasor.Of(arc * (step + (ring * GoldenShare)) / count));
        }

        return [.. radii.SelectMany(Ring)];
    }
}
