using System.Globalization;
using System.Text;
using static Qcst.Formats.Tests.ShotSamples;

namespace Qcst.Formats.Tests;

public class CsvShotTests
{
    private const string Clean = "re,im\n0.5,-0.11\n2,1e-05\n";
    private const string Table = "re: 0.5 2 | im: -0.11 1E-05";

    [Theory]
    [InlineData(Clean)]
    [InlineData("\uFEFFre,im\r\n0.5,-1.1E-1\r\n2,1e-05")]
    [InlineData("re,im\r0.5,-0.11\r2,1e-05\r")]
    [InlineData("sep=;\nRe;IM\n0,5;-0,11\n2;1,0E-05\n")]
    [InlineData("re\tim\n0,5\t\u22120,11\n2\t1e-05\n")]
    [InlineData("\"re\",\"im\"\n\"0,5\",\"-0,11\"\n\"2\",\"1e-05\"\n")]
    [InlineData(" re , im ,\n 0.5 , -0.11 ,\n 2 , 1e-05 ,\n")]
    [InlineData("Husimi run, cooldown B\n\nre,im\n0.5,-0.11\n,\n\n2,1e-05\n\n")]
    [InlineData("Run 3; 12 May;\nre;im\n(a.u.);(a.u.)\n0,5;-0,11\n2;1e-05\n")]
    [InlineData("# 5\" dewar, \"left\nre,im\n0.5,-0.11\n# paused\n2,1e-05\n")]
    [InlineData("# re im\n5.0e-01  -1.1e-01\n2.0e+00   1.0e-05\n")]
    [InlineData(",re,im\n0,0.5,-0.11\n1,2,1e-05\n")]
    [InlineData("#,re,im,Remarks\n1,0.5,-0.11,\"fine, really\"\n2,2,1e-05\n")]
    [InlineData("shot;time;re;im\n1;10:00:01;0,5;-0,11\n2;10:00:02;2;1e-05\n")]
    public void AFileAsPeopleSaveItReadsLikeACleanOne(string text) => Assert.Equal(Table, Show(Read(text)));

    [Fact]
    public void Utf16ReadsLikeUtf8()
    {
        Assert.Equal(Table, Show(Read([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Clean)])));
        Assert.Equal(Table, Show(Read(Encoding.BigEndianUnicode.GetBytes(Clean))));
    }

    [Theory]
    [InlineData("x\n0,5\n-2\n1,25\n", "x: 0.5 -2 1.25")]
    [InlineData("0.5,1\n2,3\n", "column1: 0.5 2 | column2: 1 3")]
    [InlineData("M0,M1\nTrue,0\nfalse,1\n", "m0: 1 0 | m1: 0 1")]
    [InlineData("re,im,Counts\n-1,0.5,3\n1,0.5,0\n", "re: -1 1 | im: 0.5 0.5 | count: 3 0")]
    [InlineData("re\\im,0.5,1.5\n-1,1,2\n1,3,4\n", "re: -1 -1 1 1 | im: 0.5 1.5 0.5 1.5 | count: 1 2 3 4")]
    [InlineData("im\\re;-1;1\n0,5;1;3\n1,5;2;4\n", "re: -1 -1 1 1 | im: 0.5 1.5 0.5 1.5 | count: 1 2 3 4")]
    public void OtherLayoutsRead(string text, string table) => Assert.Equal(table, Show(Read(text)));

    [Theory]
    [InlineData("re,im\n1,2\n\nNaN,3\n", "line 4: 'NaN' in column 're' is not a finite number")]
    [InlineData("re,im\n1,2\n3,\n", "line 3: the cell in column 'im' is empty")]
    [InlineData("x\n\"\"\n1.5\n", "line 2: the cell in column 'x' is empty")]
    [InlineData("re,im\n#DIV/0!,2\n3,4\n", "line 2: '#DIV/0!'")]
    [InlineData("x\nabout half\n1.5\n", "line 2: 'about half'")]
    [InlineData("re,im\n1,2\n3\n", "line 3: the row has 1 cells")]
    [InlineData("re,im\n0,5,1,25\n", "decimal commas")]
    [InlineData("run\n0,1\n1,1\n", "may be a decimal comma")]
    [InlineData("re;im\n1.234;2\n0,5;1\n", "may group thousands")]
    [InlineData(",0.5,1.5\n-1,1,2\n", @"re\im")]
    [InlineData("re,re\n1,2\n", "two columns are named 're'")]
    [InlineData("re,im,count\n1,2,-3\n", "line 2: -3 in 'count' is negative")]
    [InlineData("run,re,im\na,1,2\nb,3,4\nTotal,4,6\n", "line 4: the row 'Total' sums up the others")]
    [InlineData("re,im\n", "holds no shots")]
    [InlineData("", "holds no shots")]
    public void AFaultOrAnAmbiguityIsNamed(string text, string message) => AssertRefused(message, () => Read(text));

    [Theory]
    [InlineData("M[1],d,m[0]\n1,0,1\n1,1,0\n1,0,0\n0,1,1\n0,1,0\n")]
    [InlineData("0,1,1\n1,0,1\n0,0,1\n1,1,0\n1,0,0\n")]
    [InlineData("1 0 1 1\n2 1 0 1\n3 0 0 1\n4 1 1 0\n5 1 0 0\n")]
    [InlineData("x,d,m[0],m[1]\n-1,0,1,1\n-1.5,1,0,1\n-2,0,0,1\n1.5,1,1,0\n0.5,1,0,0\n")]
    [InlineData("X\n-1\n-1.5\n-2\n1.5\n0.5\n")]
    [InlineData("-1\n-1.5\n-2\n1.5\n0.5\n")]
    public void BitsOrOutputsGiveTheSchedulesOutputs(string text) => Assert.Equal(Decoded, Show(Read(text, Schedule)));

    [Theory]
    [InlineData("d,m[0]\n0,1\n", "from another program")]
    [InlineData("d,m[0],m[1],m[2]\n0,1,1,0\n", "from another program: the file has the bits 'm[2]'")]
    [InlineData("0,1,1,0\n", "from another program: the file has 4 unnamed bits")]
    [InlineData("re,im\n0.5,1\n", "from another program")]
    [InlineData("d,m[0],m[1],x\n0,1,1,-1\n1,0,0,2.5\n", "from another program: at line 3")]
    [InlineData("d,m[0],m[1]\n0,1,1\n0,0.4,1\n", "line 3: 0.4 in 'm[0]' is not a bit")]
    public void ShotsThatDoNotFitTheScheduleAreRefused(string text, string message) =>
        AssertRefused(message, () => Read(text, Schedule));

    [Fact]
    public void EveryDoubleSurvivesWritingInAnyLocale()
    {
        var random = new Random(3);
        double[] values =
        [
            -0.0,
            1e-5,
            2,
            double.Epsilon,
            double.MaxValue,
            .. Enumerable
                .Range(0, 2000)
                .Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue)))
                .Where(double.IsFinite),
        ];
        using var writer = new StringWriter(new NumberFormatInfo { NumberDecimalSeparator = ",", NegativeSign = "\u2212" });

        ShotFile.WriteCsv(writer, ["re", "im"], values.Select(value => new Shot([value, -value], [])));

        Assert.StartsWith("re,im\n-0,0\n1E-05,-1E-05\n2,-2\n", writer.ToString());
        Assert.Equal(
            values.Select(BitConverter.DoubleToInt64Bits),
            Read(writer.ToString()).Columns[0].Select(BitConverter.DoubleToInt64Bits));
    }

    [Fact]
    public void HostileNamesStayInertAndReadBack()
    {
        string[] names = ["#a", "=cmd|'/c calc'!a1", "+1", "-x", "@sum(a1)", "\t=1", "a,\"b\"\nc", "a;=b", "nan", "'q", "c0[1]"];
        using var writer = new StringWriter();

        ShotFile.WriteCsv(writer, names, [new Shot([.. names.Select((_, k) => k + 0.5)], [])]);

        Assert.StartsWith(
            "'#a,\"'=cmd|'/c calc'!a1\",'+1,'-x,'@sum(a1),\"'\t=1\",\"a,\"\"b\"\"\nc\",\"a;=b\",'nan,''q,c0[1]\n0.5,",
            writer.ToString());
        Assert.Equal(names, Read(writer.ToString()).Names);
    }

    [Fact]
    public void EachShotIsWrittenBeforeTheNextIsAskedFor()
    {
        using var writer = new StringWriter();

        ShotFile.WriteCsv(writer, ["n"], Enumerable.Range(0, 3).Select(_ => new Shot([writer.ToString().Count('\n')], [])));

        Assert.Equal("n\n1\n2\n3\n", writer.ToString());
    }

    [Theory]
    [InlineData("Title\n# note\n,\"re\",im\n0,0.5,-0.11\n1,2,1e-05\n")]
    [InlineData("d;m[0];m[1];count\n0;1;1;2,5\n1;0;1;4\n")]
    [InlineData("re\\im 0.5 1.5\n-1 1 2\n1 3 4\n")]
    public void DamagedFilesAreReadOrRefused(string text) => Fuzz(Encoding.UTF8.GetBytes(text), 600);
}
