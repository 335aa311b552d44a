namespace Qcst.Analysis;

/// <summary>One point or bin of the data, beside the fit.</summary>
/// <param name="X">Re α, or the value of a single output.</param>
/// <param name="Y">Im α, or the setting at which that output was taken.</param>
/// <param name="Data">What was seen.</param>
/// <param name="Fit">What the state predicts.</param>
/// <param name="Error">The standard deviation that the data should have.</param>
internal readonly record struct FitCell(double X, double Y, double Data, double Fit, double Error)
{
    public double Residual => (Data - Fit) / Error;

    /// <summary>
    /// A count as a share of <paramref name="whole"/>. Its error is at least one shot, or a stray would look wild.
    /// </summary>
    public static FitCell Counted(double x, double y, double count, double expected, double whole) =>
        new(x, y, count / whole, expected / whole, Math.Sqrt(Math.Max(expected, 1)) / whole);
}

/// <summary>Data and fit that belong on one pair of axes.</summary>
/// <param name="Quantity">What the cells' values are.</param>
/// <param name="X">The name of the cells' X.</param>
/// <param name="Y">The name of their Y.</param>
/// <param name="Cells">The cells.</param>
internal sealed record FitPanel(string Quantity, string X, string Y, FitCell[] Cells)
{
    /// <summary>False if the cells are curves along X, one for each Y.</summary>
    public bool IsPlane { get; init; } = true;

    /// <summary>Whether the quantity takes either sign.</summary>
    public bool IsSigned { get; init; }
}
