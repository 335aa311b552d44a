namespace Qcst.Testing;

internal static class Near
{
    public static void Equal(Complex expected, Complex actual, double tolerance) =>
        Assert.True((expected - actual).Magnitude <= tolerance, $"Expected {expected} within {tolerance}, and found {actual}.");
}
