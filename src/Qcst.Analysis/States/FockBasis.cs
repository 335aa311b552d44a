namespace Qcst.Analysis;

/// <summary>
/// The order of the number states in a fit. Those of two modes go by their larger photon number, so that the matrix on fewer
/// levels is a corner of the matrix on more, as it is for one mode.
/// </summary>
internal readonly record struct FockBasis(int Modes)
{
    public static FockBasis OneMode { get; } = new(1);

    public static FockBasis TwoModes { get; } = new(2);

    /// <summary>The levels that make room for a faint tail: one of each parity, or one in each of two modes.</summary>
    public int SpareLevels => 2 / Modes;

    /// <summary>The number of states with fewer than this many photons in each mode.</summary>
    public int Size(int levels) => Modes == 1 ? levels : levels * levels;

    /// <summary>The inverse of <see cref="Size"/>.</summary>
    public int LevelsOf(int size) => Modes == 1 ? size : (int)Math.Round(Math.Sqrt(size));

    /// <summary>The photons in each mode. A single mode has none in the second.</summary>
    public (int First, int Second) Photons(int index)
    {
        if (Modes == 1)
        {
            return (index, 0);
        }

        int shell = (int)Math.Sqrt(index), place = index - (shell * shell);
        return place < shell ? (shell, place) : (place - shell, shell);
    }

    public int TotalPhotons(int index) => Photons(index).First + Photons(index).Second;

    /// <summary>Where a state stands here, from its place in the usual order, in which the second mode varies fastest.</summary>
    public int OwnIndex(int usual, int size)
    {
        var (first, second) = Math.DivRem(usual, LevelsOf(size));
        return Modes == 1 ? usual
            : second < first ? (first * first) + second
            : (second * second) + second + first;
    }
}
