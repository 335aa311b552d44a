namespace Qcst.Emulation.Tests;

public class SimdTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void PhasesAreRightToRounding(int lanes)
    {
        var grid = Grid.Of(256);
        using var wave = Amplitudes.Of([.. Enumerable.Repeat(Complex.One, grid.Points)]);
        var values = Simd.WithLanes(lanes, () =>
        {
            PhaseKernel.Apply(wave, grid, momentum: false, power: 1, _ => 0.37);
            return wave.ToArray();
        });

        Assert.All(Enumerable.Range(0, grid.Points), k =>
            Assert.Equal(0, (values[k] - Phasor.Of(0.37 * grid.Step * GateFixtures.Signed(k, grid.Points))).Magnitude, 4e-15));
    }

    [Theory]
    [InlineData(2, 6, 2)]
    [InlineData(4, 16, 4)]
    [InlineData(8, 16, 8)]
    [InlineData(8, 12, 1)]
    public void TheWidthIsTheForcedOneIfItDividesTheLength(int lanes, int length, int expected) =>
        Assert.Equal(expected, Simd.WithLanes(lanes, () =>
        {
            var kernel = default(WidthProbe);
            Simd.Run(ref kernel, length);
            return kernel.Lanes;
        }));

    private struct WidthProbe : ISimdKernel
    {
        public int Lanes;

        public void Run<T>()
            where T : struct, ILanes<T> => Lanes = (int)T.All(1).Sum();
    }
}
