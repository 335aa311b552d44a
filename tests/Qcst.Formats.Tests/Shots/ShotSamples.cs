using System.Text;
using Qcst.Devices;

namespace Qcst.Formats.Tests;

internal static class ShotSamples
{
    /// <summary>One random bit and two measured ones, decoded as x = 0.5 d + m[0] + 2 m[1] folded into [−2, 2).</summary>
    public static Schedule Schedule { get; } = new(
        "bench", 10, ImmutableSortedDictionary<string, ImmutableArray<Complex>>.Empty,
        [new Measure(0, "q", "m[0]"), new Measure(5, "q", "m[1]")])
    {
        RandomBits = ["d"],
        Outputs = [new("x", new Formula { Linear = [new("d", 0.5), new("m[0]", 1), new("m[1]", 2)], Wrap = 4 })],
    };

    /// <summary>The table for the shots 011, 101, 001, 110 and 100, which every sample of raw bits holds.</summary>
    public static string Decoded => "x: -1 -1.5 -2 1.5 0.5";

    public static string PathOf(string name) => Repository.PathOf($"tests/Qcst.Formats.Tests/Shots/Files/{name}");

    public static string Show(ShotTable table) => string.Join(" | ", table.Names.Zip(table.Columns)
        .Concat(table.Counts is { } counts ? [("count", counts)] : [])
        .Select(column =>
            $"{column.Item1}: {string.Join(' ', column.Item2.Select(value => FormattableString.Invariant($"{value}")))}"));

    public static ShotTable Read(string text, Schedule? schedule = null) => Read(Encoding.UTF8.GetBytes(text), schedule);

    public static ShotTable Read(byte[] bytes, Schedule? schedule = null)
    {
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder.PathOf("shots"), bytes);
        return ShotFile.Read(folder.PathOf("shots"), schedule);
    }

    public static void AssertRefused(string message, Func<ShotTable> read)
    {
        var error = Assert.Throws<QcstException>(read);
        Assert.NotNull(error.File);
        Assert.Contains(message, error.Message);
    }

    /// <summary>
    /// Changes, inserts or cuts a few bytes many times over. Each result must be read as a whole table or refused.
    /// </summary>
    public static void Fuzz(byte[] sample, int trials)
    {
        var random = new Random(sample.Length);
        byte[] likely = [0, 1, 0xFF, 0x7F, .. "\n\",;#9-.[({"u8];
        using var folder = new ScratchFolder();
        for (int trial = 0; trial < trials; trial++)
        {
            List<byte> bytes = [.. sample];
            for (int count = random.Next(1, 4); count > 0; count--)
            {
                int at = random.Next(bytes.Count);
                bytes.RemoveRange(at, random.Next(12) switch { 0 => bytes.Count - at, 1 => 0, _ => 1 });
                bytes.Insert(at, random.Next(2) == 0 ? likely[random.Next(likely.Length)] : (byte)random.Next(256));
            }

            File.WriteAllBytes(folder.PathOf("shots"), [.. bytes]);
            var error = Record.Exception(() =>
            {
                var table = ShotFile.Read(folder.PathOf("shots"), trial % 2 == 0 ? Schedule : null);
                Assert.All(table.Columns, column => Assert.Equal(table.Rows, column.Count(double.IsFinite)));
            });
            Assert.True(error is null or QcstException, $"trial {trial}: {error}");
        }
    }
}
