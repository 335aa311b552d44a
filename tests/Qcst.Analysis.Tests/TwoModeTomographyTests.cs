namespace Qcst.Analysis.Tests;

public class TwoModeTomographyTests
{
    // ⟨m, n|ψ⟩ at 3m + n, for an entangled state with no symmetry between the modes or under conjugation.
    private static readonly PureState Entangled =
        new([2, 3], [0.5, new Complex(0, 0.3), 0, 0.2, -0.6, new Complex(0.1, 0.5)], [0, 0]);

    [Theory]
    [InlineData(true, 0.99)]
    [InlineData(false, 0.92)]
    public void AnEntangledStateIsFoundFromJointSamples(bool pure, double least)
    {
        var fit = Tomography.Fit(Shots(3000), new() { Pure = pure });
        int levels = fit.State.LevelsPerMode;
        Assert.Equal((2, 3), (fit.State.Modes, levels));
        Assert.Empty(fit.Warnings);
        var fidelity = fit.EstimateFidelity(Entangled);
        Assert.InRange(fidelity.Value, least, 1);
        Assert.True(fidelity.Covers(1));

        // |0, 1⟩⟨1, 2| has the weight 0.3i · (0.1 − 0.5i).
        var element = fit.Elements[1][levels + 2];
        Assert.Equal(0.15, element.Re.Value, 4 * element.Re.StandardError);
        Assert.Equal(0.03, element.Im.Value, 4 * element.Im.StandardError);
        Assert.Equal(element.Value, fit.State[1, levels + 2]);
        Assert.Equal(0.66, fit.State.Marginal(0).MeanPhotons, 0.06);
        Assert.Equal(0.97, fit.State.Marginal(1).MeanPhotons, 0.06);
    }

    [Fact]
    public void WhatTwoModesCannotDoIsRefused()
    {
        var shots = Shots(200);
        Assert.Contains("1 to 11", Assert.Throws<QcstException>(() => Tomography.Fit(shots, new() { Levels = 12 })).Remedy);
        Assert.Contains("one mode", Assert.Throws<QcstException>(() => Tomography.Fit(shots, new() { Efficiency = 0.9 })).Cause);
        var fit = Tomography.Fit(shots, new() { Levels = 2 });
        Assert.Contains("two modes", Assert.Throws<QcstException>(() => fit.State.Fidelity(TestStates.Skew)).Remedy);
    }

    /// <summary>
    /// By rejection from the sum of the number states' own Q functions, which Cauchy-Schwarz makes an envelope.
    /// </summary>
    private static ShotTable Shots(int count)
    {
        var samples = new Samples(1);
        InputState Flat(int levels) => new(Enumerable.Range(0, levels).Select(n => (1.0, NamedStates.Number(n))));
        var (first, second) = (Flat(2), Flat(3));
        return Samples.Table("re_1,im_1,re_2,im_2", Enumerable.InfiniteSequence(0, 0)
            .Select(_ => (A: samples.Husimi(first), B: samples.Husimi(second)))
            .Where(pair =>
            {
                Complex[] ket =
                    [.. Enumerable.Range(0, 6).Select(k => Samples.Coherent(k / 3, pair.A) * Samples.Coherent(k % 3, pair.B))];
                var overlap = ket.Zip(Entangled.Amplitudes, (c, amplitude) => Complex.Conjugate(c) * amplitude)
                    .Aggregate(Complex.Add);
                return samples.Uniform(0, ket.Sum(c => c.Norm())) < overlap.Norm();
            })
            .Take(count).Select(pair => new[] { pair.A.Real, pair.A.Imaginary, pair.B.Real, pair.B.Imaginary }));
    }
}
