using System.Diagnostics;
using System.Runtime.Intrinsics;
using System.Text.Json;

namespace Qcst.Analysis.Tests;

/// <summary>The runtime picks its vector width when it starts, so each narrower one needs a process of its own.</summary>
public class VectorWidthTests
{
    [Theory]
    [InlineData("DOTNET_EnableAVX512", 256)]
    [InlineData("DOTNET_EnableAVX2", 128)]
    [InlineData("DOTNET_EnableHWIntrinsic", 64)]
    public void FitsAgreeOnNarrowerVectors(string switchedOff, int mostBits)
    {
        var start =
            new ProcessStartInfo("dotnet", [typeof(VectorWidthTests).Assembly.Location]) { RedirectStandardOutput = true };
        start.Environment[switchedOff] = "0";
        using var child = Process.Start(start)!;

        var narrow = JsonSerializer.Deserialize<Fits>(child.StandardOutput.ReadToEnd())!;

        var own = Fits.Make();
        Assert.InRange(narrow.Bits, 64, mostBits);
        Assert.Equal(own.Figures, narrow.Figures, (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.All(narrow.Fidelities, fidelity => Assert.InRange(fidelity, 0.93, 1));
    }

    internal static void Main() => Console.WriteLine(JsonSerializer.Serialize(Fits.Make()));

    private sealed record Fits(int Bits, double[] Figures, double[] Fidelities)
    {
        public static Fits Make()
        {
            var samples = new Samples(1);
            StateEstimate[] fits =
            [
                Tomography.Fit(samples.HusimiShots(1500, TestStates.Skew), new() { Levels = 9, Pure = true }),
                Tomography.Fit(samples.QuadratureShots(1500, TestStates.Skew, 6, 0.9), new() { Levels = 3, Efficiency = 0.9 }),
            ];
            return new(
                Vector512.IsHardwareAccelerated ? 512
                    : Vector256.IsHardwareAccelerated ? 256
                    : Vector128.IsHardwareAccelerated ? 128 : 64,
                [.. fits.SelectMany(fit => new[] { fit.LogLikelihood, fit.State[1, 2].Real, fit.State[1, 2].Imaginary })],
                [.. fits.Select(fit => fit.State.Fidelity(TestStates.Skew))]);
        }
    }
}
