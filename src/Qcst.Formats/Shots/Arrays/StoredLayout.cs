using System.Buffers.Binary;

namespace Qcst.Formats;

/// <summary>How one number is stored, in NumPy's terms.</summary>
/// <param name="Kind">b for a truth value, i and u for integers, f for a float, c for a complex number.</param>
/// <param name="Size">In bytes.</param>
/// <param name="BigEndian">The byte order.</param>
internal readonly record struct StoredType(char Kind, int Size, bool BigEndian)
{
    public bool IsNumeric => (Kind, Size) is ('b', 1) or ('i' or 'u', 1 or 2 or 4 or 8) or ('f', 2 or 4 or 8) or ('c', 8 or 16);

    /// <summary>The real number at the start of some bytes.</summary>
    public double Read(ReadOnlySpan<byte> bytes)
    {
        Span<byte> word = stackalloc byte[sizeof(ulong)];
        bytes[..Size].CopyTo(word);
        if (BigEndian)
        {
            word[..Size].Reverse();
        }

        ulong raw = BinaryPrimitives.ReadUInt64LittleEndian(word);
        int unused = 64 - (8 * Size);
        return (Kind, Size) switch
        {
            ('f', 2) => (double)BitConverter.UInt16BitsToHalf((ushort)raw),
            ('f', 4) => BitConverter.UInt32BitsToSingle((uint)raw),
            ('f', _) => BitConverter.UInt64BitsToDouble(raw),
            ('i', _) => (long)(raw << unused) >> unused,
            _ => (double)raw,
        };
    }
}

/// <summary>A part of each record. An array of plain numbers has one field, with an empty name.</summary>
/// <param name="Name">The field's name.</param>
/// <param name="Type">How its numbers are stored.</param>
/// <param name="Offset">Where it starts in the record, in bytes.</param>
/// <param name="Shape">Empty unless the field is itself an array.</param>
internal sealed record StoredField(string Name, StoredType Type, int Offset, int[] Shape);

/// <summary>How the records of an array lie in a file.</summary>
/// <param name="Shape">The length along each index.</param>
/// <param name="Fields">The parts of a record.</param>
/// <param name="RecordBytes">The size of a record.</param>
/// <param name="FirstIndexFastest">True for Fortran's order.</param>
internal sealed record StoredLayout(int[] Shape, List<StoredField> Fields, int RecordBytes, bool FirstIndexFastest = false)
{
    /// <summary>
    /// A bound on the numbers in the array and on each of its lengths, so that an empty one cannot hide a huge length.
    /// </summary>
    public double MostValues => Fields.Sum(part => Count(Shape.Concat(part.Shape).Select(length => Math.Max(1, length))));

    public static double Count(IEnumerable<int> shape) => shape.Aggregate(1.0, (product, length) => product * length);

    /// <summary>Whether every number lies inside its record, and every record inside so many bytes.</summary>
    public bool FitsIn(int bytes) => Count(Shape) * RecordBytes <= bytes && Fields.TrueForAll(field => !field.Type.IsNumeric
        || (field.Offset >= 0 && field.Offset + (field.Type.Size * Count(field.Shape)) <= RecordBytes));

    /// <summary>
    /// An array for each numeric field. Quantum Machines' records, a value and perhaps a timestamp, give just the value.
    /// </summary>
    public List<StoredArray> Decode(string? name, ReadOnlyMemory<byte> data)
    {
        var numeric = Fields.FindAll(field => field.Type.IsNumeric);
        return numeric.FindAll(field => field.Name != "timestamp") is [{ Name: "" or "value" } only]
            ? [Decode(name, only, data)]
            : numeric.ConvertAll(field => Decode(field.Name, field, data));
    }

    private StoredArray Decode(string? name, StoredField field, ReadOnlyMemory<byte> data)
    {
        int inner = (int)Count(field.Shape);
        var part = field.Type.Kind == 'c' ? field.Type with { Kind = 'f', Size = field.Type.Size / 2 } : field.Type;
        return new(
            name,
            [.. Shape, .. field.Shape],
            Parts(field.Offset),
            field.Type.Kind == 'c' ? Parts(field.Offset + part.Size) : null);

        double[] Parts(int offset)
        {
            var bytes = data.Span;
            double[] values = new double[(int)Count(Shape) * inner];
            for (int index = 0; index < values.Length; index++)
            {
                var (record, within) = Math.DivRem(index, inner);
                values[index] = part.Read(bytes[(offset + (Place(record) * RecordBytes) + (within * field.Type.Size))..]);
            }

            return values;
        }
    }

    private int Place(int record)
    {
        if (!FirstIndexFastest)
        {
            return record;
        }

        int place = 0;
        for (int axis = Shape.Length - 1; axis >= 0; axis--)
        {
            place = (place * Shape[axis]) + (record % Shape[axis]);
            record /= Shape[axis];
        }

        return place;
    }
}
