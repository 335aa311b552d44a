using Newtonsoft.Json.Linq;
using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware.Tests;

/// <summary>Whole programs against values that independent programs computed.</summary>
public class ReferenceTests
{
    private static readonly JObject Reference = JObject.Parse(
        File.ReadAllText(Repository.PathOf("tests/reference/gate-level.json")));

    public static TheoryData<int> Rows(string table) => [.. Enumerable.Range(0, Reference[table]!.Count())];

    [Theory]
    [MemberData(nameof(Rows), "transfer")]
    public void TransferErrorsAndDistancesMatchToTheirPrintedDigits(int index)
    {
        var (row, program) = Row("transfer", index, Protocol.Transfer);
        AssertDigits((double)row["error"]!, 1 - Emulator.For(program).Exact().VacuumProbability!.Value.Value);

        var husimi = SizeSearch.Choose(program with { Protocol = Protocol.Husimi }, target: null, new VerifyOptions()).Program;
        var registers = Pipeline.Registers(husimi, target: null);
        AssertDigits(
            (double)row["distance_to_husimi"]!,
            Comparison.For(husimi, registers).ErrorOf(new GateReplay(Stage.InPlace("registers", registers))));
    }

    [Theory]
    [MemberData(nameof(Rows), "husimi")]
    public void HusimiProbabilitiesMatchWithAndWithoutATarget(int index)
    {
        var (row, program) = Row("husimi", index, Protocol.Husimi);
        var points = row["coordinates"]!.Select((value, j) => ((double)value, j)).ToList();
        var expected = points
            .SelectMany(re => points.Select(im => (new[] { re.Item1, im.Item1 }, (double)row["p_by_re_then_im"]![re.j]![im.j]!)))
            .ToList();
        AssertOutcomes(expected, Emulator.For(program), 1e-9);
        AssertOutcomes(expected, Emulator.For(program, TargetFile.Load("dispersive-register")), 1e-9);
        AssertOutcomes(expected, Emulator.For(program, TargetFile.Load("longitudinal-12"), Level.Pulse), 1e-6);
    }

    [Theory]
    [MemberData(nameof(Rows), "quadrature")]
    public void QuadratureProbabilitiesMatchOnAWholeRegisterAndOnTwoQubits(int index)
    {
        var (row, program) = Row("quadrature", index, Protocol.Quadrature);
        var expected = row["values"]!.Zip(row["p"]!, (x, p) => (new[] { (double)x }, (double)p)).ToList();
        AssertOutcomes(expected, Emulator.For(program), 1e-9);
        AssertOutcomes(expected, Emulator.For(program, TargetFile.Load("dispersive-pair")), 1e-9);
    }

    private static (JToken Row, QcstProgram Program) Row(string table, int index, Protocol protocol)
    {
        var row = Reference[table]![index]!;
        return (
            row,
            new QcstProgram(protocol)
            {
                Input = PureState.FromFock([
                    .. Reference["states"]![(string)row["state"]!]!.Select(c => new Complex((double)c[0]!, (double)c[1]!)),
                ]),
                Bits = (int)row["bits"]!,
                Spacing = (double)row["spacing"]!,
                Window = Enum.Parse<Window>((string)row["window"]!, ignoreCase: true),
                Angle = (double?)row["angle"] ?? 0,
            });
    }

    // Six digits, down to the 1e-14 that double precision leaves of a probability near 1.
    private static void AssertDigits(double expected, double actual) => Assert.Equal(expected, actual, (5e-6 * expected) + 1e-14);

    private static void AssertOutcomes(List<(double[] Values, double P)> expected, Emulator emulator, double tolerance)
    {
        var outcomes = emulator.Exact().Distribution.Outcomes;
        Assert.Equal(expected.Count, outcomes.Length);
        Assert.All(expected, point =>
            Assert.Equal(
                point.P,
                outcomes
                    .Single(outcome => outcome.Values.Zip(point.Values).All(pair => Math.Abs(pair.First - pair.Second) < 1e-9))
                    .Probability,
                tolerance));
    }
}
