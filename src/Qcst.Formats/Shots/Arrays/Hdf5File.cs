using System.Reflection;
using System.Runtime.CompilerServices;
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
        SignatureOffsets.Any(offset =>
            bytes.AsSpan(Math.Min(offset, bytes.Length)) is [0x89, (byte)'H', (byte)'D', (byte)'F', ..]);

    /// <returns>Each array under its own name, or under its whole path if another has that name too.</returns>
    public static List<StoredArray> Read(byte[] bytes)
    {
        var reader = new Hdf5File();
        using (var file = Asking(() => H5File.Open(new WatchedStream(bytes))))
        {
            reader.Visit(file, "", 0);
        }

        var uses = reader.found.CountBy(item => item.Array.Name!).ToDictionary();
        return reader.found.ConvertAll(item => uses[item.Array.Name!] == 1 ? item.Array : item.Array with { Name = item.Path });
    }

    /// <summary>
    /// Runs a call that makes PureHDF read the file. It reports damage with exceptions of every type, Exception itself among
    /// them, so all are taken for damage but those that mean a broken installation or a full memory.
    /// </summary>
    private static T Asking<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (Exception error) when (!IsOurFault(error))
        {
            throw new QcstException(
                $"the HDF5 file is damaged, or uses a feature that is not read: {Quoted.Text(error.Message)}",
                "Save plain datasets, uncompressed or with gzip.");
        }
    }

    private static bool IsOurFault(Exception? error) =>
        error is FileNotFoundException or FileLoadException or BadImageFormatException or TypeLoadException
            or TypeInitializationException or MissingMemberException or DllNotFoundException or OutOfMemoryException
        || (error is not null && IsOurFault(error.InnerException));

    private static StoredField Field(string name, int offset, IH5DataType type) => new(name, TypeOf(type), offset, []);

    private static StoredType TypeOf(IH5DataType type) => type.Class switch
    {
        H5DataTypeClass.FixedPoint => new(type.FixedPoint.IsSigned ? 'i' : 'u', type.Size, IsBigEndian(type)),
        H5DataTypeClass.BitField => new('u', type.Size, IsBigEndian(type)),
        H5DataTypeClass.FloatingPoint => new('f', type.Size, IsBigEndian(type)),
        H5DataTypeClass.Enumerated => TypeOf(type.Enumeration.BaseType),
        H5DataTypeClass.Compound when type.Compound.Members is [{ Name: "r" or "real", Offset: 0 } re, { Name: "i" or "imag" } im]
            && TypeOf(re.Type) is { Kind: 'f' } part && part == TypeOf(im.Type) && type.Size == 2 * part.Size =>
            part with { Kind = 'c', Size = type.Size },
        _ => default,
    };

    private static bool IsBigEndian(IH5DataType type) =>
        Hidden(Hidden(Hidden(type, "_dataType"), "BitField"), "ByteOrder")!.ToString() == "BigEndian";

    /// <summary>
    /// PureHDF does not publish byte order or external storage, and ignoring either would give wrong numbers in silence.
    /// </summary>
    private static object? Hidden(object? owner, string name) =>
        owner?.GetType().GetMember(name, BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic) switch
        {
            [FieldInfo field] => field.GetValue(owner),
            [PropertyInfo property] => property.GetValue(owner),
            _ => throw new MissingMemberException(owner?.GetType().Name, name),
        };

    private void Visit(IH5Group group, string path, int depth)
    {
        foreach (var child in Asking(() => group.Children().Take(MostObjects + 1).ToList()))
        {
            if (++objects > MostObjects || depth > DeepestNesting)
            {
                throw new QcstException(
                    $"the file has more than {MostObjects} objects or {DeepestNesting} levels of groups",
                    "Save the shots in a file of their own.");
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
        var (type, space, storage) = Asking(() => (dataset.Type, dataset.Space, dataset.Layout));
        var fields = Asking<List<StoredField>>(() => type.Class == H5DataTypeClass.Compound && !TypeOf(type).IsNumeric
            ? [.. type.Compound.Members.Select(member => Field(member.Name, member.Offset, member.Type))]
            : [Field("", 0, type)]);
        if (space.Type == H5DataspaceType.Null || !fields.Exists(field => field.Type.IsNumeric))
        {
            return;
        }

        if (storage.Class == H5DataLayoutClass.VirtualStorage || Hidden(dataset, "InternalExternalFileList") is not null)
        {
            throw new QcstException($"{Quoted.Text(dataset.Name)} keeps its values in other files", "Copy them into this one.");
        }

        var layout = new StoredLayout(
            [.. space.Dimensions.Select(length => (int)Math.Min(length, int.MaxValue))], fields, type.Size);
        double chunk = storage.Class == H5DataLayoutClass.Chunked
            ? Asking(() => storage.Chunks).Aggregate(1.0, (size, length) => size * length)
            : 0;
        double storedBytes = (uint)type.Size * (chunk + StoredLayout.Count(layout.Shape));
        ShotColumns.RequireRoom(values += Math.Max(layout.MostValues, storedBytes / sizeof(double)));
        byte[] data = layout.Shape.Contains(0) ? [] : Asking(() => dataset.Read<byte[]>());
        if (!layout.FitsIn(data.Length))
        {
            throw new QcstException(
                $"the HDF5 file is damaged: the values of {Quoted.Text(dataset.Name)} do not fit its type and shape",
                "Save it again.");
        }

        found.AddRange(layout.Decode(dataset.Name, data).Select(array => (path + array.Name, array)));
    }

    /// <summary>
    /// Stops the library when damaged addresses lead it round in a circle, before it hangs or overflows the stack.
    /// </summary>
    private sealed class WatchedStream(byte[] bytes) : MemoryStream(bytes, writable: false)
    {
        private long readsLeft = 100_000 + (4L * bytes.Length);

        public override int Read(byte[] buffer, int offset, int count)
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            return --readsLeft > 0
                ? base.Read(buffer, offset, count)
                : throw new InvalidDataException("its addresses run in a circle");
        }
    }
}
