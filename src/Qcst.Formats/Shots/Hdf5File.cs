using PureHDF;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Reads the numeric datasets of an HDF5 file, from every group.</summary>
internal sealed class Hdf5File
{
    private const int MostObjects = 4096;
    private const int DeepestNesting = 16;

    private static readonly int[] SignatureOffsets = [0, 512, 1024, 2048];

    private readonly List<(string Path, StoredArray Array)> found = [];
    private int objects;
    private double values;

    /// <summary>The signature stands at the start, or after a user block such as MATLAB's.</summary>
    public static bool Recognises(byte[] bytes) =>
        SignatureOffsets.Any(offset => bytes.AsSpan(Math.Min(offset, bytes.Length)) is [0x89, (byte)'H', (byte)'D', (byte)'F', ..]);

    /// <returns>Each array under its own name, or under its whole path if another has that name too.</returns>
    public static List<StoredArray> Read(byte[] bytes)
    {
        var reader = new Hdf5File();
        try
        {
            using var file = H5File.Open(new MemoryStream(bytes));
            reader.Visit(file, "", 0);
        }
        catch (Exception error) when (error is not QcstException)
        {
            // PureHDF reports a damaged file with exceptions of every type, Exception itself among them.
            throw new QcstException(
                $"the HDF5 file is damaged, or uses a feature that is not read: {Quoted.Text(error.Message)}",
                "Save plain datasets, uncompressed or with gzip.");
        }

        var uses = reader.found.CountBy(item => item.Array.Name!).ToDictionary();
        return reader.found.ConvertAll(item => uses[item.Array.Name!] == 1 ? item.Array : item.Array with { Name = item.Path });
    }

    private static StoredType? TypeOf(IH5DataType type) => type.Class switch
    {
        H5DataTypeClass.FixedPoint => new(type.FixedPoint.IsSigned ? 'i' : 'u', type.Size, false),
        H5DataTypeClass.FloatingPoint => new('f', type.Size, false),
        H5DataTypeClass.Enumerated or H5DataTypeClass.BitField => new('u', type.Size, false),
        _ => null,
    };

    private void Visit(IH5Group group, string path, int depth)
    {
        foreach (var child in group.Children())
        {
            if (++objects > MostObjects || depth > DeepestNesting)
            {
                throw new QcstException($"the file has more than {MostObjects} objects or {DeepestNesting} levels of groups", "Save the shots in a file of their own.");
            }

            if (child is IH5Group inner)
            {
                Visit(inner, $"{path}{child.Name}/", depth + 1);
            }
            else if (child is IH5Dataset dataset)
            {
                Add(dataset, path);
            }
        }
    }

    private void Add(IH5Dataset dataset, string path)
    {
        if (TypeOf(dataset.Type) is not { IsNumeric: true } type)
        {
            return;
        }

        ShotColumns.RequireRoom(values += dataset.Space.Dimensions.Aggregate(1.0, (product, length) => product * Math.Max(1, length)));
        int[] shape = [.. dataset.Space.Dimensions.Select(length => (int)length)];
        found.Add((path + dataset.Name, StoredArray.Decode(dataset.Name, shape, type, dataset.Read<byte[]>(), index => index * type.Size)));
    }
}
