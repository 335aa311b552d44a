using System.Text;
using Qcst.Files;

namespace Qcst.Devices.Tests;

public class TextFileTests
{
    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    [Theory]
    [InlineData("{\"t1_us\": 50 // 50 µs\r\n}")]
    [InlineData("/* 50 µs\n ± 2 “µs” */ qubit q;")]
    [InlineData("{\"name\": \"a\\\"\", \"description\" : \"a \\\"50 µs\\\" cavity – 20 °C\"}")]
    [InlineData("{\"provenance\": [{\"source\": \"Müller\"}]}")]
    [InlineData("re,im\n # after 5 µs\n1,2\n")]
    public void ACodePageOpensWhereOnlyRemarksAreInDoubt(string text) =>
        Assert.Equal(text, TextFile.Decode(Western.GetBytes(text), "a"));

    [Theory]
    [InlineData("// µ\n{\"name\": \"µ\"}")]
    [InlineData("\n{\"name\": \"see // µ\"}")]
    [InlineData("\n{\"description\": \"a\", \"name\": \"µ\"}")]
    [InlineData("/* µ */\ndelay[1µs] q;")]
    [InlineData("\nrun # µ,im")]
    public void ElsewhereTheByteAndItsLineAreNamed(string text) => Assert.StartsWith(
        "a: line 2: the text is not UTF-8 (byte 0xB5)",
        Assert.Throws<QcstException>(() => TextFile.Decode(Western.GetBytes(text), "a")).Message);

    [Theory]
    [InlineData("表示")]
    [InlineData("性能")]
    public void AJapaneseSecondByteIsNoEscape(string description)
    {
        var japanese = CodePagesEncodingProvider.Instance.GetEncoding(932)!;
        string text = TextFile.Decode(japanese.GetBytes($"{{\"description\": \"{description}\", \"bits\": 3}}"), "a");
        Assert.Equal(3, JsonFile.Parse(text, "a")["bits"].Number());
    }

    [Fact]
    public void AFileThatTwoEditorsWroteKeepsBoth() =>
        Assert.Equal("rx(π) q; // 5 µs", TextFile.Decode([.. "rx(π) q; "u8, .. Western.GetBytes("// 5 µs")], "a"));

    [Fact]
    public void ABusyFileIsTriedAgainAndThenNamed()
    {
        int refusals = 3;
        void Attempt() => _ = refusals-- > 0 ? throw new IOException("sharing violation", unchecked((int)0x80070020)) : 0;
        BusyFiles.Retry("a", Attempt, TimeSpan.Zero);
        Assert.Equal(-1, refusals);

        refusals = int.MaxValue;
        var refusal = Assert.Throws<QcstException>(() => BusyFiles.Retry("a", Attempt, TimeSpan.Zero));
        Assert.Contains("open in another program", refusal.Cause);
    }

    [Fact]
    public void AMissingAssemblyIsNotBlamedOnTheFileBeingWritten()
    {
        using var scratch = new ScratchFolder();
        Assert.Throws<FileNotFoundException>(() =>
            AtomicFile.Write(scratch.PathOf("a"), _ => System.Reflection.Assembly.Load("Qcst.Absent")));
        Assert.Empty(Directory.GetFiles(scratch.Root));
    }
}
