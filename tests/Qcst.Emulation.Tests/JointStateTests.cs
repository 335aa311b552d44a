namespace Qcst.Emulation.Tests;

/// <summary>The pieces that both engines share.</summary>
public class JointStateTests
{
    private static readonly Complex I = Complex.ImaginaryOne;

    [Fact]
    public void ModeFidelityAllowsForOffsetsAndTracesOutQubits()
    {
        Complex offset = 20 + (3 * I), probe = 20.3 + (2.6 * I);
        var state = new JointState([2], [2], [offset], [0.6, 0, 0, 0.8 * I]);
        double apart = (probe - offset).Norm();

        Assert.Equal(Math.Exp(-apart) * (0.36 + (0.64 * apart)), state.ModeFidelity(PureState.Coherent(probe)), 1e-13);
    }

    [Fact]
    public void ModesPastTheLastOfAStateMustBeInVacuum()
    {
        var state = new JointState([], [2, 2], [0, 0], [0, 0.6, 0.8, 0]);

        Assert.Equal(0.64, state.ModeFidelity(PureState.FromFock(0, 1)), 1e-15);
        Assert.Equal(0.36, state.ModeFidelity(PureState.Vacuum.Beside(PureState.FromFock(0, 1))), 1e-15);
    }

    [Fact]
    public void FidelityPlacesQubitsAmongTransmons()
    {
        var ours = new JointState([2, 2], [1], [0], [0, 0.6, 0.8 * I, 0]);
        var theirs = new JointState([3, 1, 2], [1], [0], [0, 0.8 * I, 0, 0.6, 0, 0]);

        Assert.Equal(1, ours.Fidelity(theirs, [2, 0]), 1e-15);
        Assert.Equal(0, ours.Fidelity(theirs, [0, 2]), 1e-15);
        Assert.Equal(Math.Pow(0.64, 2), ours.Fidelity(theirs, [1, 0]), 1e-15);
    }

    [Fact]
    public void DisplacementElementsMatchTheExponential()
    {
        const int Rows = 30, Columns = 4;
        Complex alpha = 1.3 - (0.8 * I);
        var oracle = new FockOracle(GateFixtures.OnModes(1, (builder, modes) => builder.Displace(modes[0], alpha)), 60);
        var matrix = Fock.Displacement(alpha, Rows, Columns);
        for (int n = 0; n < Columns; n++)
        {
            var column = oracle.FinalState(GateFixtures.Number(n));

            Assert.All(Enumerable.Range(0, Rows), m => Assert.Equal(0, (matrix[(m * Columns) + n] - column[m]).Magnitude, 1e-13));
        }
    }

    [Fact]
    public void ShotRandomIsUniformAndUnrelatedBetweenShotsAndSeeds()
    {
        const int Shots = 40_000;
        double limit = 4 / Math.Sqrt(Shots);

        Assert.Equal(0, Enumerable.Range(0, Shots).Average(shot => Centred(1, shot)), limit);
        Assert.Equal(1, Enumerable.Range(0, Shots).Average(shot => Centred(1, shot) * Centred(1, shot)), limit);
        Assert.Equal(0, Enumerable.Range(0, Shots).Average(shot => Centred(1, shot) * Centred(1, shot + 1)), limit);
        Assert.Equal(0, Enumerable.Range(0, Shots).Average(shot => Centred(1, shot + 1) * Centred(2, shot)), limit);

        static double Centred(long seed, long shot) => (new ShotRandom(seed, shot).NextDouble() - 0.5) * Math.Sqrt(12);
    }
}
