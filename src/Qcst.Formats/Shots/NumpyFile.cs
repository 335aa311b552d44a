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
        try
        {
            using var archive = new ZipArchive(new MemoryStream(bytes));
            var entries = archive.Entries.Where(entry => entry.Name.EndsWith(".npy", StringComparison.Ordinal)).ToList();
            if (entries.Count == 0)
            {
                throw new QcstException("the file is a zip archive without NumPy arrays", "If it is a workbook, save the sheet as CSV.");
            }

            if (entries.Count > MostArrays || entries.Sum(entry => (double)(ulong)entry.Length) > ShotFile.MostBytes)
            {
                throw new QcstException(
                    $"the archive unpacks beyond the limit of {ShotFile.MostBytes >> 20} MB or {MostArrays} arrays", "Split it into several files.");
            }

            var file = new NumpyFile();
            entries.ForEach(entry => file.Add(entries is [{ Name: "arr_0.npy" }] ? null : entry.Name[..^4], Unpack(entry), entries.Count > 1));
            return file.arrays;
        }
        catch (Exception error) when (error is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw new QcstException("the zip archive is damaged or cut short", Resave);
        }
    }

    /// <summary>Unpacks no more than the entry says it holds. ZipArchive does not check the sum itself.</summary>
    private static byte[] Unpack(ZipArchiveEntry entry)
    {
        using var stream = entry.Open();
        byte[] content = new byte[entry.Length];
        stream.ReadExactly(content);
        return Crc32.HashToUInt32(content) == entry.Crc32 ? content : throw new InvalidDataException();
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
            double.TryParse(length.TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out double value) ? (int)Math.Min(value, int.MaxValue) : throw Malformed()),
    ];

    private static double Count(IEnumerable<int> shape) => shape.Aggregate(1.0, (product, length) => product * length);

    private static List<Field> Fields(string description)
    {
        var matches = (description.StartsWith('[') ? NamedField().Matches(description) : NamedField().Matches($"('', {description})")).ToList();
        if (description.Contains("|O", StringComparison.Ordinal))
        {
            throw new QcstException("the array holds pickled Python objects, which are never loaded", "Save it as numbers, with numpy.asarray(x, dtype=float).");
        }

        if (matches.Count == 0 || (description.StartsWith('[') && NamedField().Replace(description, "").Trim('[', ']', ',', ' ') != ""))
        {
            throw new QcstException($"the NumPy type {Quoted.Text(description)} is not read", "Save plain numbers, or records of plain numbers.");
        }

        return matches.ConvertAll(match =>
        {
            char kind = match.Groups["kind"].Value[0];
            int size = int.Parse(match.Groups["size"].Value, CultureInfo.InvariantCulture) * (kind == 'U' ? 4 : 1);
            return new Field(match.Groups["name"].Value, new(kind, size, match.Groups["order"].Value == ">"), Shape(match.Groups["shape"].Value));
        });
    }

    /// <summary>Where an element lies in a file whose first index runs fastest.</summary>
    private static int FortranIndex(int index, int[] shape)
    {
        int stored = 0;
        for (int axis = shape.Length - 1; axis >= 0; axis--)
        {
            stored = (stored * shape[axis]) + (index % shape[axis]);
            index /= shape[axis];
        }

        return stored;
    }

    private void Add(string? name, byte[] bytes, bool skipText)
    {
        var (header, start) = Header(bytes);
        var keys = HeaderKeys().Match(header) is { Success: true } match ? match.Groups : throw Malformed();
        var (fields, shape) = (Fields(keys["descr"].Value), Shape(keys["shape"].Value));
        double record = fields.Sum(field => field.Bytes);
        ShotColumns.RequireRoom(values += Count(shape.Select(length => Math.Max(1, length))) * fields.Sum(field => Count(field.Shape.Select(length => Math.Max(1, length)))));
        if (Count(shape) * record > bytes.Length - start)
        {
            throw new QcstException($"the file is cut short: the shape ({string.Join(", ", shape)}) needs more data than it has", Resave);
        }

        if (!skipText && !fields.Exists(field => field.Type.IsNumeric))
        {
            throw new QcstException($"the NumPy type {Quoted.Text(keys["descr"].Value)} is not a kind of number that is read", "Save booleans, integers, or floats of up to 64 bits.");
        }

        // Quantum Machines' results are records of a value and perhaps a timestamp.
        bool valueOnly = fields.Exists(field => field.Name == "value") && fields.TrueForAll(field => field.Name is "value" or "timestamp" or "");
        bool fortran = keys["fortran"].Value == "True";
        foreach (var field in fields)
        {
            int first = start, inner = (int)Count(field.Shape);
            start += (int)field.Bytes;
            if (field.Type.IsNumeric && (!valueOnly || field.Name == "value"))
            {
                arrays.Add(StoredArray.Decode(valueOnly || field.Name == "" ? name : field.Name, [.. shape, .. field.Shape], field.Type, bytes, index =>
                    first + ((fortran ? FortranIndex(index / inner, shape) : index / inner) * (int)record) + (index % inner * field.Type.Size)));
            }
        }
    }

    [GeneratedRegex("""
        \A(?=.*'descr':\s*(?<descr>'[^']*'|\[.*\]))(?=.*'fortran_order':\s*(?<fortran>True|False))(?=.*'shape':\s*\((?<shape>[^()]{0,200})\))
        """, RegexOptions.ExplicitCapture)]
    private static partial Regex HeaderKeys();

    [GeneratedRegex("""
        \('(?<name>[^']{0,200})',\ *'(?<order>[<>|=])(?<kind>[a-zA-Z])(?<size>[0-9]{1,6})(\[\w+\])?'(,\ *\((?<shape>[^()]{0,200})\))?\)
        """, RegexOptions.ExplicitCapture)]
    private static partial Regex NamedField();

    private sealed record Field(string Name, StoredType Type, int[] Shape)
    {
        public double Bytes => Type.Size * Count(Shape);
    }
}
