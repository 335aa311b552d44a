using System.IO.Compression;
using System.Text;

namespace Qcst.Cli.Tests;

/// <summary>
/// Writes shots as the QUA runner does: an array of bytes for each bit, and one of 32-bit numbers for a scan's setting.
/// </summary>
internal static class QuaResults
{
    public static string Save(string path, IEnumerable<(string Name, IEnumerable<int> Values)> columns)
    {
        using var archive = ZipFile.Open(path, ZipArchiveMode.Create);
        foreach (var (name, values) in columns)
        {
            var (kind, width) = name == "setting" ? ("<i4", 4) : ("|u1", 1);
            byte[] data = [.. values.SelectMany(value => BitConverter.GetBytes(value).Take(width))];
            byte[] header = Encoding.ASCII.GetBytes(
                $"{{'descr': '{kind}', 'fortran_order': False, 'shape': ({data.Length / width},), }}".PadRight(117) + '\n');
            using var entry = archive.CreateEntry($"{name}.npy", CompressionLevel.NoCompression).Open();
            entry.Write([0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. data]);
        }

        return path;
    }
}
