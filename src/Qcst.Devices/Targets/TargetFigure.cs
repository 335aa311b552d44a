namespace Qcst.Devices;

/// <summary>One measurable figure of a target, named by its path in the file, such as "dispersive[0].chi_hz".</summary>
/// <param name="Path">Its path.</param>
/// <param name="Value">Its value in the file's unit, or null for a time or an anharmonicity that the target leaves out.</param>
/// <param name="With">The target that it was listed from, or one with the same elements, with this figure replaced.</param>
internal sealed record TargetFigure(string Path, double? Value, Func<Target, double, Target> With)
{
    /// <summary>Whether it acts only when noise is emulated.</summary>
    public bool IsNoise { get; init; }

    /// <summary>The least value that a device can have.</summary>
    public double Least { get; init; } = double.NegativeInfinity;

    /// <summary>The greatest value that a device can have.</summary>
    public double Most { get; init; } = double.PositiveInfinity;
}
