namespace Qcst.Devices.Tests;

public class TargetWarningsTests
{
    private static readonly Target Pair = TargetFile.Load("dispersive-pair");

    public static TheoryData<string> Shipped => [.. TargetFile.Shipped];

    [Theory]
    [MemberData(nameof(Shipped))]
    public void ShippedTargetsRaiseNoDoubt(string name) => Assert.Empty(TargetWarnings.For(TargetFile.Load(name)));

    [Theory]
    [InlineData(-32.8)]
    [InlineData(-0.0328)]
    [InlineData(-32.8e6)]
    [InlineData(1423)]
    [InlineData(1.423e9)]
    public void ChiInTheWrongUnitIsNamed(double chi) =>
        AssertOnly("dispersive[0].chi_hz: ", Pair with { Dispersive = [Pair.Dispersive[0] with { ChiHz = chi }] });

    [Theory]
    [InlineData(5.26)]
    [InlineData(5260)]
    [InlineData(5.26e9 * Math.Tau)]
    public void AFrequencyInTheWrongUnitIsNamed(double frequency) =>
        AssertOnly("modes[0].frequency_hz: ", Pair with { Modes = [Pair.Modes[0] with { FrequencyHz = frequency }] });

    [Fact]
    public void AT2ThatTheQubitsHeatingRulesOutIsNamed() =>
        AssertOnly("modes[0].t2_us: ", TargetFigures.Set(Pair, "qubits[0].thermal_population", 0.05));

    [Fact]
    public void AChiTooLargeForEchoedGatesIsNamedAsALimit()
    {
        Assert.Empty(TargetWarnings.Limits(Pair));
        Assert.Contains("polar", Assert.Single(TargetWarnings.Limits(TargetFigures.Set(Pair, "dispersive[0].chi_hz", -2.2e6))));
    }

    [Fact]
    public void ALifetimeInSecondsIsNamed() =>
        AssertOnly("modes[0].t1_us: ", Pair with { Modes = [Pair.Modes[0] with { Coherence = new Coherence(436e-6, null, 0) }] });

    [Fact]
    public void ADisconnectedGraphNamesTheQubitsLeftOut()
    {
        var register = TargetFile.Load("dispersive-register");
        var cut = register with { Channels = [.. register.Channels.Where(channel => channel.Name is not ("q1.q5" or "q4.q5"))] };
        Assert.Contains("joins 'q5' to 'q0'", AssertOnly("channels: ", cut), StringComparison.Ordinal);
    }

    [Fact]
    public void AModeOutOfReachIsNamed() => AssertOnly("modes[0]: ", Pair with { Dispersive = [] });

    private static string AssertOnly(string start, Target target)
    {
        string warning = Assert.Single(TargetWarnings.For(target));
        Assert.StartsWith(start, warning, StringComparison.Ordinal);
        return warning;
    }
}
