using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>A numeric array from a NumPy or HDF5 file, with its last index running fastest.</summary>
/// <param name="Name">Null if the file gives it none.</param>
/// <param name="Shape">The length along each index.</param>
/// <param name="Real">The values, or their real parts.</param>
/// <param name="Imaginary">Null unless the values are complex.</param>
internal sealed record StoredArray(string? Name, int[] Shape, double[] Real, double[]? Imaginary = null)
{
    public QcstException Error(string cause, string remedy) =>
        new($"{(Name is null ? "the array" : Quoted.Text(Name))} {cause}", remedy);
}
