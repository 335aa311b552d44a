using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>A Hermitian matrix on each sector, as its blocks on and above the diagonal of the qubit's levels.</summary>
internal sealed class Effect
{
    private const int Square = Chain.Levels * Chain.Levels;

    private readonly Slab[] blocks;

    public Effect(Sector[] sectors) => blocks = [.. sectors.SelectMany(sector => Enumerable.Range(0, Square)
        .Select(index => Math.DivRem(index, Chain.Levels))
        .Select(at => new Slab(at.Quotient > at.Remainder ? 0 : sector.SizeOf(at.Quotient), sector.SizeOf(at.Remainder))))];

    private Effect(Slab[] blocks) => this.blocks = blocks;

    public Slab this[int sector, int row, int column] => blocks[(sector * Square) + (row * Chain.Levels) + column];

    public static Effect Identity(Sector[] sectors) => Filled(sectors, (_, row, column) => row == column ? 1 : 0);

    /// <summary>How much the square of each element counts: as much as the average state can show it.</summary>
    public static Effect Weights(Sector[] sectors)
    {
        double[][] scales = [.. sectors.Select(sector => sector.Scales)];
        return Filled(sectors, (sector, row, column) => new Complex(1, 1) * (scales[sector][row] * scales[sector][column]));
    }

    public void Add(double factor, Effect other)
    {
        for (int k = 0; k < blocks.Length; k++)
        {
            blocks[k].Add(factor, other.blocks[k]);
        }
    }

    /// <summary>The real product of the numbers held.</summary>
    public double Dot(Effect other) =>
        blocks.Select((block, k) => ComplexSpans.Dot(block.Pairs, other.blocks[k].Pairs).Real).Sum();

    /// <summary>Each number held, times the one in its place in another.</summary>
    public Effect Times(Effect other) => new([.. blocks.Select((block, k) =>
    {
        var product = new Slab(block.Rows, block.Columns);
        double[] to = product.Data, left = block.Data, right = other.blocks[k].Data;
        for (int index = 0; index < to.Length; index++)
        {
            to[index] = left[index] * right[index];
        }

        return product;
    })]);

    /// <summary>Puts e^{i·angle·k} on the states before this effect.</summary>
    public void Turn(double angle)
    {
        for (int k = 0; angle != 0 && k < blocks.Length; k++)
        {
            int gap = (k % Square / Chain.Levels) - (k % Chain.Levels);
            blocks[k].Scale(0, gap == 0 ? 0 : blocks[k].Rows, Phasor.Of(gap * angle));
        }
    }

    public Effect BothTriangles() => new([.. blocks.Select((block, k) =>
        k % Square / Chain.Levels > k % Chain.Levels
            ? this[k / Square, k % Chain.Levels, k % Square / Chain.Levels].Adjoint()
            : block)]);

    public Slab[] Whole(Sector[] sectors)
    {
        var full = BothTriangles();
        return [.. sectors.Select((sector, index) =>
        {
            var whole = new Slab(sector.Size, sector.Size);
            for (int k = 0; k < Square; k++)
            {
                whole.Place(full.blocks[(index * Square) + k], sector.Start(k / Chain.Levels), sector.Start(k % Chain.Levels));
            }

            return whole;
        })];
    }

    private static Effect Filled(Sector[] sectors, Func<int, int, int, Complex> element)
    {
        var effect = new Effect(sectors);
        foreach (var (k, block) in effect.blocks.Index())
        {
            int top = sectors[k / Square].Start(k % Square / Chain.Levels), left = sectors[k / Square].Start(k % Chain.Levels);
            for (int index = 0; index < block.Rows * block.Columns; index++)
            {
                var (row, column) = Math.DivRem(index, block.Columns);
                block[row, column] = element(k / Square, top + row, left + column);
            }
        }

        return effect;
    }
}
