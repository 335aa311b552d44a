using System.IO.Compression;
using System.Text;
using static Qcst.Formats.Tests.ShotSamples;

namespace Qcst.Formats.Tests;

/// <summary>The sample files were written by NumPy and h5py, with Files/make.py.</summary>
public class ArrayShotTests
{
    [Theory]
    [InlineData("bits.npy")]
    [InlineData("bits-fortran.npy")]
    [InlineData("bits-row-per-bit.npy")]
    [InlineData("bits-value-field.npy")]
    [InlineData("bits-records.npy")]
    [InlineData("bits-unnamed.npz")]
    [InlineData("bits-qua.npz")]
    [InlineData("bits.h5")]
    [InlineData("bits-table.h5")]
    public void RawBitsAreDecoded(string name) => Assert.Equal(Decoded, Show(ShotFile.Read(PathOf(name), Schedule)));

    [Theory]
    [InlineData("bits.h5", "d: 0 1 0 1 1 | m[0]: 1 0 0 1 0 | m[1]: 1 1 1 0 0")]
    [InlineData("alpha.npy", "re: 0.5 -3 0 | im: -1.25 0.125 2")]
    [InlineData("alpha.h5", "re: 0.5 -3 0 | im: -1.25 0.125 2")]
    [InlineData("histogram.npz", "re: -1 -1 -1 1 1 1 | im: 0.5 1.5 2.5 0.5 1.5 2.5 | count: 1 2 3 4 0 6")]
    [InlineData("histogram.h5", "re: -1 -1 -1 1 1 1 | im: 0.5 1.5 2.5 0.5 1.5 2.5 | count: 1 2 3 4 0 6")]
    public void WithoutAScheduleValuesComeAsTheyAre(string name, string table) =>
        Assert.Equal(table, Show(ShotFile.Read(PathOf(name))));

    [Theory]
    [InlineData("kinds.npz")]
    [InlineData("kinds.h5")]
    public void EveryKindOfNumberReadsInEitherByteOrder(string name)
    {
        var columns = ShotFile.Read(PathOf(name)).Columns;

        Assert.All(columns, column => Assert.Equal<double>([1, 0], column[..2]));
        Assert.Equal([1, -2, 200, -2, 200, -2, 200, -2.5, -2.5, -2.5, -2.5], columns.Select(column => column[2]));
    }

    [Theory]
    [InlineData("pickle.npy", "pickled")]
    [InlineData("circular.h5", "holds no shots")]
    [InlineData("external.h5", "other files")]
    [InlineData("huge.h5", "more numbers than the limit")]
    [InlineData("alpha.npy", "from another program")]
    public void AFileThatCannotBeUsedIsRefused(string name, string message) =>
        AssertRefused(message, () => ShotFile.Read(PathOf(name), Schedule));

    [Theory]
    [InlineData("'<f8'", "(99999999999, 99999999999)", "more numbers than the limit")]
    [InlineData("'<f8'", "(3,)", "cut short")]
    [InlineData("'<f8'", "(2,)", "shot 2: NaN is not a finite number")]
    [InlineData("'<U1'", "(2,)", "'<U1' is not read")]
    [InlineData("[('a', [('b', '<f8')])]", "(2,)", "is not read")]
    [InlineData("'|u1'", "(2, 2, 2)", "shape (2, 2, 2)")]
    public void ABadArrayIsNamed(string type, string shape, string message)
    {
        byte[] header = Encoding.ASCII.GetBytes($"{{'descr': {type}, 'fortran_order': False, 'shape': {shape}, }}\n");

        byte[] data = [.. new byte[8], .. BitConverter.GetBytes(double.NaN)];
        AssertRefused(message, () => Read([0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. data]));
    }

    [Fact]
    public void AnArchiveThatClaimsTooMuchOrIsDamagedIsRefused()
    {
        byte[] bomb = File.ReadAllBytes(PathOf("bits-unnamed.npz")), flipped = [.. bomb];
        BitConverter.GetBytes(4_000_000_000).AsSpan(0, 4).CopyTo(bomb.AsSpan(bomb.AsSpan().IndexOf("PK\u0001\u0002"u8) + 24));
        flipped[flipped.AsSpan().IndexOf("NUMPY"u8) + 127] ^= 1;

        AssertRefused("unpacks beyond the limit", () => Read(bomb));
        AssertRefused("damaged", () => Read(flipped));
    }

    [Fact]
    public void AnEmptyGridHoldsNoShots()
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (string name in new[] { "re", "im", "q" })
            {
                var header = "{'descr': '<f8', 'fortran_order': False, 'shape': (0, 0)}"u8;
                using var entry = archive.CreateEntry($"{name}.npy").Open();
                entry.Write([0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header]);
            }
        }

        AssertRefused("holds no shots", () => Read(bytes.ToArray()));
    }

    [Fact]
    public void AWorkbookIsRecognised()
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            archive.CreateEntry("xl/workbook.xml");
        }

        AssertRefused("save the sheet as CSV", () => Read(bytes.ToArray()));
    }

    [Theory]
    [InlineData("bits-fortran.npy")]
    [InlineData("bits-value-field.npy")]
    [InlineData("bits-qua.npz")]
    [InlineData("bits.h5")]
    [InlineData("bits-table.h5")]
    public void DamagedFilesAreReadOrRefused(string name) => Fuzz(File.ReadAllBytes(PathOf(name)), 400);
}
