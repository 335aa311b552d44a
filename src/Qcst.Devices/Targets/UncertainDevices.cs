namespace Qcst.Devices;

/// <summary>A few devices that stand for all those which a target's uncertainties allow. They are the same every time.</summary>
internal static class UncertainDevices
{
    private const int DevicesForRanking = 4;

    /// <summary>Whether the target gives any figure an uncertainty.</summary>
    public static bool AreGiven(Target target) => target.Uncertainties.Values.Any(deviation => deviation > 0);

    /// <summary>
    /// Devices over which Σ weight · shift² is the variance of anything that moves in proportion to the figures. That is exact if
    /// there are no more uncertain figures than <paramref name="most"/>. Otherwise each device moves several, with signs that
    /// make their cross terms vanish on average.
    /// </summary>
    /// <param name="target">The figures and their uncertainties.</param>
    /// <param name="most">The most devices to give.</param>
    /// <param name="withNoise">Whether the figures of noise, such as T1, move too.</param>
    public static ImmutableArray<(Target Device, double Weight)> Of(Target target, int most, bool withNoise)
    {
        var spread = new TargetSpread(withNoise ? target : WithExactNoise(target));
        int directions = spread.Figures.Length, devices = Math.Min(most, directions);
        var random = new Random(1);
        double Step(int device, int direction) => direction % devices != device ? 0 : (2 * random.Next(2)) - 1;
        return
        [
            .. Enumerable.Range(0, devices).Select(device =>
                (spread.At([.. Enumerable.Range(0, directions).Select(direction => Step(device, direction))]), 1.0)),
        ];
    }

    /// <summary>
    /// Devices with every noiseless figure one standard deviation off along each independent direction. The signs are rows of a
    /// Hadamard matrix, so that any two figures are off the same way as often as not, as far as so few devices allow.
    /// </summary>
    public static ImmutableArray<Target> Typical(Target target, int count)
    {
        var spread = new TargetSpread(WithExactNoise(target));
        static double Sign(int row, int column) => BitOperations.PopCount((uint)(row & column)) % 2 == 0 ? 1 : -1;

        // Column 0 of the matrix is all ones. Directions that must share a column have it with signs of their own.
        var random = new Random(1);
        int[] signs = [.. spread.Figures.Select(_ => (2 * random.Next(2)) - 1)];
        double Step(int row, int direction) => signs[direction] * Sign(row, 1 + (direction % Math.Max(1, count - 1)));
        return spread.Figures.IsEmpty
            ? []
            :
            [
                .. Enumerable.Range(0, count).Select(row =>
                    spread.At([.. spread.Figures.Select((_, direction) => Step(row, direction))])),
            ];
    }

    /// <summary>The mean error over a few typical devices, or the error on the target itself if it is exact.</summary>
    public static double ExpectedError(Target target, Func<Target, double> errorOn) =>
        Typical(target, DevicesForRanking).DefaultIfEmpty(target).Average(errorOn);

    public static Target WithExactNoise(Target target) => target with
    {
        Uncertainties = target.Uncertainties.RemoveRange(
            TargetFigures.Of(target).Where(figure => figure.IsNoise).Select(figure => figure.Path)),
    };
}
