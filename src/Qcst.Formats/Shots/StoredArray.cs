using System.Buffers.Binary;
using Qcst.Circuits;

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

/// <summary>A numeric array from a NumPy or HDF5 file, with its last index running fastest.</summary>
/// <param name="Name">Null if the file gives it none.</param>
/// <param name="Shape">The length along each index.</param>
/// <param name="Real">The values, or their real parts.</param>
/// <param name="Imaginary">Null unless the values are complex.</param>
internal sealed record StoredArray(string? Name, int[] Shape, double[] Real, double[]? Imaginary = null)
{
    /// <param name="name">The array's name.</param>
    /// <param name="shape">Its shape.</param>
    /// <param name="type">How its values are stored.</param>
    /// <param name="data">The bytes.</param>
    /// <param name="offsetOf">Where in them each value starts.</param>
    public static StoredArray Decode(string? name, int[] shape, StoredType type, ReadOnlyMemory<byte> data, Func<int, int> offsetOf)
    {
        int count = shape.Aggregate(1, (product, length) => product * length);
        var part = type.Kind == 'c' ? type with { Kind = 'f', Size = type.Size / 2 } : type;
        return new(name, shape, Parts(0), type.Kind == 'c' ? Parts(part.Size) : null);

        double[] Parts(int shift)
        {
            double[] values = new double[count];
            for (int index = 0; index < count; index++)
            {
                values[index] = part.Read(data.Span[(offsetOf(index) + shift)..]);
            }

            return values;
        }
    }

    public QcstException Error(string cause, string remedy) => new($"{(Name is null ? "the array" : Quoted.Text(Name))} {cause}", remedy);
}
