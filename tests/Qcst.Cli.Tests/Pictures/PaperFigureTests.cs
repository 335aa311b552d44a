using System.Globalization;
using System.Text.RegularExpressions;
using Qcst.Hardware;

namespace Qcst.Cli.Tests;

public sealed partial class PaperFigureTests(PaperFigureTests.QuickRun run) : IClassFixture<PaperFigureTests.QuickRun>
{
    [Theory]
    [InlineData("M", -0.5, 0.1, 4)]
    [InlineData("|α|", -1, 0.15, 5)]
    public void TheErrorsFallAsThePaperSays(string resource, double exponent, double tolerance, int fits)
    {
        var found = Exponent().Matches(run.Printed).Where(match => match.Groups[1].Value == resource).ToList();
        Assert.Equal(fits, found.Count);
        Assert.All(
            found, match => Assert.Equal(exponent, double.Parse(match.Groups[2].Value, CultureInfo.InvariantCulture), tolerance));
    }

    [Fact]
    public void OneShotReadsARotationToTheVacuumNoiseOverTheProbe() =>
        Assert.All(run.Rows("single-shot"), row => Assert.InRange(row[1] * row[0] / Math.Sqrt(0.5), 0.75, 1.25));

    [Fact]
    public void TheUniformWindowGivesTheFejerKernel() => Assert.All(run.Rows("windows"), row =>
        Assert.Equal(Math.Abs(row[0]) < 1e-9 ? 1 : Math.Pow(Math.Sin(4 * row[0]) / (8 * Math.Sin(row[0] / 2)), 2), row[1], 1e-5));

    [Fact]
    public void TheStoredAmplitudesSquareToTheHusimiFunction() => Assert.All(run.Rows("stored-amplitudes"), row =>
    {
        var square = new Complex(row[0], -row[1]) * new Complex(row[0], -row[1]);
        var sum = 0.5 + (Complex.ImaginaryOne * square / 2) + (square * square / (2 * Math.Sqrt(24)));
        Assert.Equal(Math.Exp(-square.Magnitude) * sum.Norm() / Math.PI, row[2], 1e-4);
    });

    [Fact]
    public void EveryFigureHasItsDataAndItsPlaceInTheManual()
    {
        string[] names =
        [
            .. Directory.GetFiles(run.Scratch.Root, "*.svg").Select(path => Path.GetFileNameWithoutExtension(path)),
        ];
        Assert.Equal(7, names.Length);
        Assert.All(names, name =>
        {
            Assert.NotEmpty(SvgText.Labels(File.ReadAllText(run.Scratch.PathOf($"{name}.svg"))));
            Assert.All(run.Rows(name).SelectMany(row => row), value => Assert.True(double.IsFinite(value)));
            Assert.Contains($"(images/{name}.svg)", File.ReadAllText(Repository.PathOf("docs/paper-figures.md")));
        });
    }

    [Fact]
    public void AnExactPowerLawGivesItsExponent()
    {
        // Mean squared errors of 4/M and 9/M.
        var scaling = new ErrorScaling([1, 10, 100], [[4, 0.4, 0.04], [9, 0.9, 0.09]]);
        Assert.Equal("-0.500 ± 0.000", scaling.ExponentText);
        Assert.Equal(Math.Sqrt(6.5), scaling.Errors.First().Value, 1e-12);
        Assert.Equal(0.5, scaling.Errors.First().Uncertainty, 1e-12);
    }

    [GeneratedRegex(@"exponent in (\S+) .* (\S+) ±")]
    private static partial Regex Exponent();

    public sealed class QuickRun : IDisposable
    {
        public QuickRun() => Printed = Tool.Succeed("figures", "--quick", "--out", Scratch.Root).Out;

        internal ScratchFolder Scratch { get; } = new();

        internal string Printed { get; }

        public void Dispose() => Scratch.Dispose();

        internal List<double[]> Rows(string name) => [.. File.ReadLines(Scratch.PathOf($"{name}.csv")).Skip(1)
            .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
    }
}
