using Qcst.Circuits;
using static Qcst.Compiler.ComplexVectors;

namespace Qcst.Compiler;

/// <summary>Traces out all but a few wires.</summary>
internal static class Reduction
{
    private const double DroppedWeight = 1e-10;
    private const int MostColumns = 128;
    private const long MostAmplitudes = 1 << 22;

    /// <summary>Few columns v, heaviest first, whose Σ |v⟩⟨v| is the normalised state of a qubit and some modes.</summary>
    /// <param name="parts">The states of a mixture, of which some have weight.</param>
    /// <param name="qubit">The qubit to keep, or null for a fresh one in |0⟩.</param>
    /// <param name="modes">The modes to keep, in their new order.</param>
    /// <exception cref="OutOfRoomException">That takes too many columns.</exception>
    public static FockState To(IReadOnlyList<FockState> parts, Qubit? qubit, IReadOnlyList<Mode> modes)
    {
        int[] axes = [.. qubit is { } kept ? [FockState.AxisOf(kept)] : Array.Empty<int>(), .. modes.Select(parts[0].AxisOf)];
        int[] levels = [.. axes.Select(axis => parts.Max(part => part.Shape[axis]))];
        var columns = Factor(Rows(parts, axes, levels)).OrderByDescending(Weight).ToList();
        double norm = Math.Sqrt(columns.Sum(Weight));
        return new FockState(
            1,
            [columns.Count, .. qubit is null ? [1] : Array.Empty<int>(), .. levels],
            [.. columns.SelectMany(column => column).Select(amplitude => amplitude / norm)]);
    }

    /// <summary>For each level of the kept wires, its amplitudes over all the rest.</summary>
    private static Complex[][] Rows(IReadOnlyList<FockState> parts, int[] axes, int[] levels)
    {
        int Others(FockState part) => axes.Aggregate(part.Amplitudes.Length, (size, axis) => size / part.Shape[axis]);
        int height = levels.Aggregate(1, (size, count) => size * count), width = parts.Sum(Others), start = 0;
        if ((long)height * width > MostAmplitudes)
        {
            throw new OutOfRoomException();
        }

        Complex[][] rows = [.. Enumerable.Range(0, height).Select(_ => new Complex[width])];
        foreach (var part in parts)
        {
            // The array meets the other wires' levels in the same order for every row.
            int[] filled = new int[height];
            Func<int, int>[] levelOn = [.. axes.Select(part.LevelOn)];
            for (int place = 0; place < part.Amplitudes.Length; place++)
            {
                int row = 0;
                for (int wire = 0; wire < levels.Length; wire++)
                {
                    row = (row * levels[wire]) + levelOn[wire](place);
                }

                rows[row][start + filled[row]++] = part.Amplitudes[place];
            }

            start += Others(part);
        }

        return rows;
    }

    /// <summary>A pivoted Cholesky factorisation of MM†, which takes the heaviest row of M out of all the rows in turn.</summary>
    private static List<Complex[]> Factor(Complex[][] rows)
    {
        var columns = new List<Complex[]>();
        double total = rows.Sum(Weight);
        while (rows.Sum(Weight) > DroppedWeight * total)
        {
            var heaviest = rows.MaxBy(Weight)!;
            double norm = Math.Sqrt(Weight(heaviest));
            Complex[] direction = [.. heaviest.Select(amplitude => amplitude / norm)];
            Complex[] column = [.. rows.Select(row => RemoveComponent(row, direction))];
            columns.Add(columns.Count < MostColumns ? column : throw new OutOfRoomException());
        }

        return columns;
    }
}
