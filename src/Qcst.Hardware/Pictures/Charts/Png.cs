using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using OxyPlot;

namespace Qcst.Hardware;

/// <summary>Writes PNG with a palette. OxyPlot's own encoder does not compress, which makes a map ten times as large.</summary>
internal static class Png
{
    /// <param name="rows">Indexes into the palette, from the top row down.</param>
    /// <param name="palette">At most 256 colours.</param>
    public static OxyImage Encode(IReadOnlyList<byte[]> rows, OxyPalette palette)
    {
        const byte bitDepth = 8, indexedColour = 3, noFilter = 0;
        using var pixels = new MemoryStream();
        using (var zip = new ZLibStream(pixels, CompressionLevel.SmallestSize))
        {
            zip.Write([.. rows.SelectMany(row => row.Prepend(noFilter))]);
        }

        return new OxyImage(
        [
            0x89, .. "PNG\r\n\u001a\n"u8,
            .. Chunk("IHDR"u8, [.. Word((uint)rows[0].Length), .. Word((uint)rows.Count), bitDepth, indexedColour, 0, 0, 0]),
            .. Chunk("PLTE"u8, [.. palette.Colors.SelectMany(colour => new[] { colour.R, colour.G, colour.B })]),
            .. Chunk("IDAT"u8, pixels.ToArray()),
            .. Chunk("IEND"u8, []),
        ]);
    }

    private static byte[] Chunk(ReadOnlySpan<byte> name, byte[] data) =>
        [.. Word((uint)data.Length), .. name, .. data, .. Word(Crc32.HashToUInt32([.. name, .. data]))];

    private static byte[] Word(uint value)
    {
        byte[] bytes = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
