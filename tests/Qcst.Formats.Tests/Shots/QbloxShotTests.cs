using System.Text;
using static Qcst.Formats.Tests.ShotSamples;

namespace Qcst.Formats.Tests;

public class QbloxShotTests
{
    [Fact]
    public void BinsAreShotsAndSpareBinsAreLeftOut() => Assert.Equal(Decoded, Show(Read(Saved(), Schedule)));

    [Fact]
    public void CommentsAndTrailingCommasAreAllowed() =>
        Assert.Equal(Decoded, Show(Read($"// Cooldown 3\n{Saved("1, /* late */ 1, 1, 0, 0,")}", Schedule)));

    [Theory]
    [InlineData("1, NaN, 1, 0, 0", "1, 0, 1, 1, 1", "bin 1 of 'm[1]' was never written")]
    [InlineData("1, 1, 0.25, 0, 0", "1, 1, 4, 1, 1", "bin 2 of 'm[1]' is an average")]
    [InlineData("1, 1, 1, 0, 0", "2, 2, 2, 2, 2", "bin 0 of 'm[1]' is an average")]
    [InlineData("1, 1, 1, 0, NaN", "1, 1, 1, 1, 0", "'d' has 5 values, and 'm[1]' has 4")]
    [InlineData("1, \"1\"", "1, 1", "something other than a number")]
    public void BinsThatAreNotSingleShotsAreRefused(string threshold, string repeats, string message) =>
        AssertRefused(message, () => Read(Saved(threshold, repeats), Schedule));

    [Fact]
    public void OtherJsonIsRefused()
    {
        AssertRefused("no Qblox acquisition", () => Read("""{"format": "qcst-program"}"""));
        AssertRefused("cut short", () => Read(Saved()[..^3]));
        AssertRefused("nested deeper", () => Read("{\"a\":" + new string('[', 100_000)));
        AssertRefused("from another program", () => Read(Saved().Replace("m[1]", "other", StringComparison.Ordinal), Schedule));
    }

    [Fact]
    public void DamagedFilesAreReadOrRefused() => Fuzz(Encoding.UTF8.GetBytes(Saved()), 600);

    private static string Saved(string threshold = "1.0, 1.0, 1.0, 0.0, 0.0, NaN", string repeats = "1, 1, 1, 1, 1, 0") => $$"""
        { {{Acquisition("d", "0, 1, 0, 1, 1", "1, 1, 1, 1, 1")}},
          "sequencer0": { {{Acquisition("m[1]", threshold, repeats)}} },
          "sequencer1": { {{Acquisition("m[0]", "1.0, 0.0, 0.0, 1.0, 0.0, NaN, null", "1, 1, 1, 1, 1, 0, 0")}} } }
        """;

    private static string Acquisition(string name, string threshold, string repeats) =>
        $$"""
            "{{name}}": { "index": 0, "acquisition": {
                "scope": { "path0": { "data": [0.1, NaN], "out-of-range": false, "avg_cnt": 0 } },
                "bins": { "integration": { "path0": [3.5], "path1": [NaN] },
                    "threshold": [{{threshold}}], "avg_cnt": [{{repeats}}] } } }
            """;
}
