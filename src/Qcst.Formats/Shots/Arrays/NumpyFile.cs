using System.Buffers.Binary;
using System.Globalization;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using System.Text.RegularExpressions;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Reads NumPy's .npy and .npz files. Nothing is ever unpickled.</summary>
internal sealed partial class NumpyFile
{
    private const int MostArrays = 4096;
    private const int LongestHeader = 1 << 16;
    private const string Resave = "Save it again with numpy.save or numpy.savez.";

    private readonly List<StoredArray> arrays = [];
    private double values;

    public static List<StoredArray> ReadArray(byte[] bytes)
    {
        var file = new NumpyFile();
        file.Add(null, bytes, skipText: false);
        return file.arrays;
    }

    public static List<StoredArray> ReadArchive(byte[] bytes)
    {
        using var archive = Unzipping(() => new ZipArchive(new MemoryStream(bytes)));
        var entries = Unzipping(() => archive.Entries)
            .Where(entry => entry.Name.EndsWith(".npy", StringComparison.Ordinal)).ToList();
        if (entries.Count == 0)
        {
            throw new QcstException(
                "the file is a zip archive without NumPy arrays", "If it is a workbook, save the sheet as CSV.");
        }

        if (entries.Count > MostArrays || entries.Sum(entry => (double)(ulong)entry.Length) > ShotFile.MostBytes)
        {
            throw new QcstException(
                $"the archive unpacks beyond the limit of {ShotFile.MostBytes >> 20} MB or {MostArrays} arrays",
                "Split it into several files.");
        }

        var file = new NumpyFile();
        foreach (var entry in entries)
        {
            string? name = entries is [{ Name: "arr_0.npy" }] ? null : entry.Name[..^4];
            file.Add(name, Unpack(entry), skipText: entries.Count > 1);
        }

        return file.arrays;
    }

    /// <summary>Runs one call of the zip library. A bad offset in the archive shows as a seek outside the stream.</summary>
    private static T Unzipping<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or ArgumentOutOfRangeException
            || error.GetType() == typeof(IOException))
        {
            throw Damaged();
        }
    }

    private static QcstException Damaged() => new("the zip archive is damaged or cut short", Resave);

    /// <summary>Unpacks no more than the entry says it holds. ZipArchive does not check the sum itself.</summary>
    private static byte[] Unpack(ZipArchiveEntry entry)
    {
        byte[] content = new byte[entry.Length];
        using var stream = Unzipping(entry.Open);
        int length = Unzipping(() => stream.ReadAtLeast(content, content.Length, throwOnEndOfStream: false));
        return length == content.Length && Crc32.HashToUInt32(content) == entry.Crc32 ? content : throw Damaged();
    }

    private static QcstException Malformed() => new("the NumPy header is malformed", Resave);

    private static (string Header, int DataStart) Header(byte[] bytes)
    {
        var (start, length) = bytes switch
        {
            [0x93, _, _, _, _, _, 1, _, _, _, ..] => (10, BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(8))),
            [0x93, _, _, _, _, _, 2 or 3, _, _, _, _, _, ..] => (12, BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(8))),
            _ => throw Malformed(),
        };
        return length > Math.Min(LongestHeader, bytes.Length - start) ? throw Malformed()
            : ((bytes[6] == 3 ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes, start, (int)length), start + (int)length);
    }

    private static int[] Shape(string lengths) =>
    [
        .. lengths.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Select(length =>
            double.TryParse(length.TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out double value)
                ? (int)Math.Min(value, int.MaxValue)
                : throw Malformed()),
    ];

    private static (List<StoredField> Fields, int RecordBytes) Fields(string description)
    {
        if (description.Contains("'|O", StringComparison.Ordinal))
        {
            throw new QcstException(
                "the array holds pickled Python objects, which are never loaded",
                "Save it as numbers, with numpy.asarray(x, dtype=float).");
        }

        string list = description.StartsWith('[') ? description : $"('', {description})";
        var fields = new List<StoredField>();
        double offset = 0;
        foreach (var groups in NamedField().Matches(list).Select(match => match.Groups))
        {
            char kind = groups["kind"].Value[0];
            int size = int.Parse(groups["size"].Value, CultureInfo.InvariantCulture) * (kind == 'U' ? 4 : 1);
            fields.Add(new(
                groups["name"].Value, new(kind, size, groups["order"].Value == ">"), (int)offset, Shape(groups["shape"].Value)));
            offset += size * StoredLayout.Count(fields[^1].Shape);
        }

        return offset <= ShotFile.MostBytes && NamedField().Replace(list, "").Trim('[', ']', ',', ' ') == ""
            ? (fields, (int)offset)
            : throw NotNumbers(description);
    }

    private static QcstException NotNumbers(string description) => new(
        $"the NumPy type {Quoted.Text(description.Trim('\''))} is not read",
        "Save booleans, integers, floats of up to 64 bits or complex numbers, or flat records of them.");

    private void Add(string? name, byte[] bytes, bool skipText)
    {
        var (header, start) = Header(bytes);
        var keys = HeaderKeys().Match(header) is { Success: true } match ? match.Groups : throw Malformed();
        var (fields, recordBytes) = Fields(keys["descr"].Value);
        var layout = new StoredLayout(Shape(keys["shape"].Value), fields, recordBytes, keys["fortran"].Value == "True");
        ShotColumns.RequireRoom(values += layout.MostValues);
        if (StoredLayout.Count(layout.Shape) * recordBytes > bytes.Length - start)
        {
            throw new QcstException(
                $"the file is cut short: the shape ({string.Join(", ", layout.Shape)}) needs more data than it has", Resave);
        }

        var found = layout.Decode(name, bytes.AsMemory(start));
        arrays.AddRange(found.Count > 0 || skipText ? found : throw NotNumbers(keys["descr"].Value));
    }

    [GeneratedRegex("""
        \A(?=.*'descr':\s*(?<descr>'[^']*'|\[.*\]))
        (?=.*'fortran_order':\s*(?<fortran>True|False))
        (?=.*'shape':\s*\((?<shape>[^()]{0,200})\))
        """, RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex HeaderKeys();

    [GeneratedRegex("""
        \('(?<name>[^']{0,200})',\ *'(?<order>[<>|=])(?<kind>[a-zA-Z])(?<size>[0-9]{1,6})(\[\w+\])?'
        (,\ *\((?<shape>[^()]{0,200})\))?\)
        """, RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex NamedField();
}
