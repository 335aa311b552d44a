namespace Qcst.Emulation;

/// <summary>
/// Random numbers fixed by a seed and a shot's number (SplitMix64), so that shots do not depend on the thread count.
/// </summary>
internal sealed class ShotRandom(long seed, long shot)
{
    private const ulong Step = 0x9E3779B97F4A7C15;
    private ulong state = Mix(Mix((ulong)seed + Step) + (ulong)shot);

    /// <summary>Uniform on [0, 1).</summary>
    public double NextDouble() => (Mix(state += Step) >> 11) / (double)(1UL << 53);

    /// <summary>A stream that goes on as this one would.</summary>
    public ShotRandom Copy() => new(0, 0) { state = state };

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
