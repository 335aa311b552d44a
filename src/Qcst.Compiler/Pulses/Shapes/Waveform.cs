namespace Qcst.Compiler;

/// <summary>Samples, and the stem of the name that a schedule gives them.</summary>
internal sealed record Waveform(string Stem, ImmutableArray<Complex> Samples)
{
    public int Length => Samples.Length;
}
