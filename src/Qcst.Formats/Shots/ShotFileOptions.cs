using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>What a file's numbers are, where their names do not say.</summary>
public enum DataKind
{
    /// <summary>Samples of Q: re and im of each mode, or a histogram of them.</summary>
    Husimi,

    /// <summary>Samples of quadratures: angle and x.</summary>
    Quadrature,

    /// <summary>The displaced parity at points: re and im, then the mean parity, or the shots and how many were even.</summary>
    Parity,

    /// <summary>The Wigner function at points, which is 2/π times the mean parity: re, im and W.</summary>
    Wigner,

    /// <summary>
    /// The characteristic function at points: re, im, its real part, and perhaps its imaginary part and the shots.
    /// </summary>
    Characteristic,

    /// <summary>Q at points: re and im, then Q, or the shots and how many found the vacuum.</summary>
    QPoints,
}

/// <summary>How <see cref="ShotFile.Load"/> is to read a file.</summary>
public sealed record ShotFileOptions
{
    /// <summary>What the file holds. Unnamed columns and grids are then named for it.</summary>
    public DataKind? Kind { get; init; }

    /// <summary>
    /// Names for the first columns, in order, in place of any that the file gives. The name _ leaves a column out.
    /// </summary>
    public ImmutableArray<string> Columns { get; init; } = [];

    /// <summary>Only the rows that have each of these values are kept. A value is a number, or text in a CSV file.</summary>
    public ImmutableArray<(string Column, string Value)> Keep { get; init; } = [];

    /// <summary>An analogue readout value above this reads 1.</summary>
    public double? Threshold { get; init; }

    /// <summary>Thresholds for single bits, or for all the bits of a qubit, by name.</summary>
    public ImmutableDictionary<string, double> Thresholds { get; init; } = ImmutableDictionary<string, double>.Empty;

    /// <summary>
    /// Says that the file holds quadratures with [q, p] = iħ, so that the vacuum has the variance ħ/2 in x. The columns re and im
    /// are then taken for q and p, and α = (q + ip)/√(2ħ).
    /// </summary>
    public double? Hbar { get; init; }

    /// <summary>A factor for x, re and im, such as the one that turns volts into √photons.</summary>
    public double? Scale { get; init; }

    /// <summary>Whether the file's phases have the opposite sign, so that each im, c_im and angle is negated.</summary>
    public bool Conjugate { get; init; }

    /// <summary>Whether a grid's first index runs along Im α, as in an image, and not along Re α.</summary>
    public bool Transposed { get; init; }

    /// <summary>For a grid that was saved without its axes: its points run evenly from minus this to this.</summary>
    public double? HalfWidth { get; init; }

    /// <summary>More names of columns that the caller needs, whose faults must be reported and not passed over.</summary>
    internal ImmutableArray<string> Wanted { get; init; } = [];

    /// <summary>The measurements that thresholds apply to, where there is no one schedule.</summary>
    internal ImmutableArray<Measure> Measures { get; init; } = [];

    /// <summary>Refuses options that contradict each other or are out of range, before the file is read.</summary>
    internal void Check(bool hasProgram)
    {
        (string, double?)[] sizes = [("ħ", Hbar), ("the scale", Scale), ("the half-width", HalfWidth)];
        foreach (var (name, value) in sizes)
        {
            if (value is not (null or (> 1e-30 and < 1e30)))
            {
                throw new QcstException(FormattableString.Invariant($"{name} is {value}"), "Give a positive number.");
            }
        }

        if (hasProgram && this is not { Hbar: null, Scale: null, Conjugate: false, Kind: null, HalfWidth: null })
        {
            throw new QcstException(
                "a program's shots have its own measurement, units and signs",
                "Leave out --measurement, --hbar, --scale, --conjugate and --half-width, or else the program.");
        }
    }
}
