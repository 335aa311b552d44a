using System.Text;
using static Qcst.Formats.Tests.ShotSamples;

namespace Qcst.Formats.Tests;

public class ShotOptionTests
{
    private const string Axes = "re: -1 -1 -1 1 1 1 | im: 0.5 1.5 2.5 0.5 1.5 2.5";
    private const string Tenths = "0.1 0.2 0.3 0.4 0 0.6";

    [Theory]
    [InlineData("grid-parity.npz", $"{Axes} | even: 1 2 3 4 0 6 | shots: 10 10 10 10 10 10")]
    [InlineData("grid-density.npz", $"{Axes} | q: {Tenths}")]
    [InlineData("grid-mesh.npz", $"{Axes} | parity: {Tenths}")]
    public void AGridBecomesARowForEachPoint(string name, string table) => Assert.Equal(table, Show(ShotFile.Read(PathOf(name))));

    [Fact]
    public void AComplexGridIsACharacteristicFunction()
    {
        var table = ShotFile.Read(PathOf("grid-characteristic.h5"));
        Assert.Equal<string>(["re", "im", "c_re", "c_im"], table.Names);
        Assert.Equal([-1, 2.5, 0.3, -0.6], table.Columns.Select(column => Math.Round(column[2], 9)));
    }

    [Theory]
    [InlineData(false, $"re: -2 -2 -2 2 2 2 | im: -2 0 2 -2 0 2 | wigner: {Tenths}")]
    [InlineData(true, "re: -2 -2 0 0 2 2 | im: -2 2 -2 2 -2 2 | wigner: 0.1 0.4 0.2 0 0.3 0.6")]
    public void AGridWithNoAxesTakesAHalfWidth(bool transposed, string table)
    {
        var options = new ShotFileOptions { Kind = DataKind.Wigner, HalfWidth = 2, Transposed = transposed };
        Assert.Equal(table, Show(ShotFile.Load(PathOf("grid-bare.npy"), options).Table));
        Assert.Equal(table, Show(Load("0.1,0.2,0.3\n0.4,0,0.6\n", options).Table));
    }

    [Theory]
    [InlineData("0.5,2,-0.25\n", DataKind.Parity, "re: 0.5 | im: 2 | parity: -0.25")]
    [InlineData("0.5,2,100,30\n", DataKind.QPoints, "re: 0.5 | im: 2 | shots: 100 | empty: 30")]
    [InlineData("0.5,2,0.1,0.2\n", DataKind.Characteristic, "re: 0.5 | im: 2 | c_re: 0.1 | c_im: 0.2")]
    [InlineData("0.5,2\n", DataKind.Quadrature, "angle: 0.5 | x: 2")]
    [InlineData("re,im,signal\n0.5,2,-0.25\n", DataKind.Parity, "re: 0.5 | im: 2 | parity: -0.25")]
    [InlineData("re\\im,2,3\n0.5,-0.25,0.1\n", DataKind.Parity, "re: 0.5 0.5 | im: 2 3 | parity: -0.25 0.1")]
    [InlineData("re,im,parity,q\n0.5,2,-0.25,0.1\n", DataKind.QPoints, "re: 0.5 | im: 2 | q: 0.1")]
    public void TheMeasurementNamesTheColumns(string text, DataKind kind, string table) =>
        Assert.Equal(table, Show(Load(text, new() { Kind = kind }).Table));

    [Fact]
    public void ColumnsAreRenamedOrLeftOutInOrder() => Assert.Equal(
        "x: 0.5 | angle: 2", Show(Load("0.5,7,2\n", new() { Columns = ["x", "_", "angle"] }).Table));

    [Theory]
    [InlineData("angle,x\n0.5,3\n", 4, "angle: -0.5 | x: 1.5")]
    [InlineData("re,im\n1,3\n", 2, "re: 0.5 | im: -1.5")]
    [InlineData("re,im,wigner\n1,3,0.125\n", 2, "re: 0.5 | im: -1.5 | wigner: 0.5")]
    [InlineData("re,im,c_im\n1,3,0.125\n", 2, "re: -0.5 | im: 1.5 | c_im: 0.125")]
    public void UnitsAndTheSignOfPhaseAreConverted(string text, double hbar, string table)
    {
        var read = Load(text, new() { Hbar = hbar, Conjugate = true }).Table;
        var rounded = read.Columns.Select(column => column.Select(x => Math.Round(x, 9)).ToImmutableArray());
        Assert.Equal(table, Show(read with { Columns = [.. rounded] }));
    }

    [Fact]
    public void AHeraldSelectsShotsAndTheShareIsReported()
    {
        const string Text = "d,m[0],m[1],Herald,count\n0,1,1,0,3\n1,0,1,1,1\n0,0,1,0,4\n";
        var kept = Load(Text, new() { Keep = [("herald", "0")] }, Schedule);
        Assert.Equal(("x: -1 -2 | count: 3 4", 7.0 / 8), (Show(kept.Table), kept.KeptShare));
        Assert.Empty(kept.Notes);

        var all = Load(Text, new(), Schedule);
        Assert.Equal((3, null), (all.Table.Rows, all.KeptShare));
        Assert.Contains("--keep herald=0", Assert.Single(all.Notes));
    }

    [Fact]
    public void TextSelectsRowsToo() => Assert.Equal(
        "state: 1 | re: 3 | im: 4",
        Show(Load("state,re,im\ncat,1,2\nfock 1,3,4\n", new() { Keep = [("state", "fock 1")] }).Table));

    [Theory]
    [InlineData("d,m[0],m[1],flag,t\n0,1,1,1,\n1,0,1,0,NaN\n", true, "x: -1 -1.5")]
    [InlineData("d,m[0],m[1],m[0]_i,m[0]_i\n0,1,1,0.2,late\n1,0,1\n", true, "x: -1 -1.5")]
    [InlineData("re,im,fridge\n0.5,1,0.01\n2,3,\n", false, "re: 0.5 2 | im: 1 3")]
    public void ExtraColumnsAreLeftOutWhateverTheyHold(string text, bool withSchedule, string table)
    {
        var loaded = Load(text, new(), withSchedule ? Schedule : null);
        Assert.Equal(table, Show(loaded.Table));
        Assert.Contains("left out", Assert.Single(loaded.Notes));
    }

    [Theory]
    [InlineData("d,m[0],m[1]\n0,0.31,0.4\n1,-0.2,0.11\n")]
    [InlineData("d,m[0],m[1],m[0]_i,m[1]_i\n0,0,0,0.31,0.4\n1,1,0,-0.2,0.11\n")]
    [InlineData("0,0.31,0.4\n1,-0.2,0.11\n")]
    public void AThresholdMakesBitsOfAnalogueValues(string text)
    {
        Assert.Equal("x: -1 -1.5", Show(Load(text, new() { Threshold = 0.1 }, Schedule).Table));
        var named = ImmutableDictionary<string, double>.Empty.Add("q", 0.35).Add("m[1]", 0.1);
        Assert.Equal("x: -2 -1.5", Show(Load(text, new() { Threshold = 9, Thresholds = named }, Schedule).Table));
    }

    [Fact]
    public void OptionsThatDoNotSuitTheFileAreRefused()
    {
        const string Bits = "d,m[0],m[1],herald\n0,1,1,0\n";
        Refused("'flag', which the file does not have", Bits, new() { Keep = [("flag", "0")] }, Schedule);
        Refused("no shot is left", Bits, new() { Keep = [("herald", "1")] }, Schedule);
        Refused("no analogue readout values", Bits, new() { Threshold = 0 }, Schedule);
        Refused("no bit or qubit", Bits, new() { Thresholds = ImmutableDictionary<string, double>.Empty.Add("q7", 0) }, Schedule);
        Refused("its own measurement, units and signs", Bits, new() { Hbar = 2 }, Schedule);
        Refused("3 columns are named, and the file has 2", "1.5,2\n", new() { Columns = ["a", "b", "c"] });
        Refused("2 unnamed columns", "1.5,2\n", new() { Kind = DataKind.Parity });
        Refused("nothing to convert", "1.5,2\n", new() { Hbar = 2 });
        Refused("ħ is -2", "re,im\n1.5,2\n", new() { Hbar = -2 });
        Refused("give --measurement", "re\\im,2,3\n0.5,-0.25,0.1\n", new());

        static void Refused(string words, string text, ShotFileOptions options, Devices.Schedule? schedule = null) =>
            Assert.Contains(words, Assert.Throws<QcstException>(() => Load(text, options, schedule)).Message);
    }

    private static LoadedShots Load(string text, ShotFileOptions options, Devices.Schedule? schedule = null)
    {
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder.PathOf("shots"), Encoding.UTF8.GetBytes(text));
        return ShotFile.Load(folder.PathOf("shots"), options, schedule);
    }
}
