using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// The state on one path through a circuit's measurements. From the slowest index to the fastest: the parts of a mixture, columns
/// that evolve side by side, the entangled qubits, the modes still in Fock levels, and the modes on grids.
/// </summary>
internal sealed class Branch(Amplitudes data, ImmutableArray<ModeAxis> axes, double[] record, GridSizes sizes) : IDisposable
{
    public Amplitudes Data { get; private set; } = data;

    public ImmutableArray<ModeAxis> Axes { get; set; } = axes;

    /// <summary>The value of each bit and reading so far.</summary>
    public double[] Record { get; } = record;

    public GridSizes Sizes { get; } = sizes;

    /// <summary>How many vectors the state is an incoherent sum of, for the qubits and modes that were traced out.</summary>
    public int Parts { get; set; } = 1;

    public int Columns { get; set; } = 1;

    public int Qubits { get; set; }

    /// <summary>A global phase that is not in <see cref="Data"/>.</summary>
    public double Phase { get; set; }

    /// <summary>The number of amplitudes for each value of the qubits.</summary>
    public int RowLength => Stride(-1);

    public ModeAxis this[int mode]
    {
        get => Axes[PlaceOf(mode)];
        set => Axes = Axes.SetItem(PlaceOf(mode), value);
    }

    /// <summary>The start of a run. Modes past the state's last, and ancillas, are in vacuum.</summary>
    public static Branch Start(Circuit circuit, PureState input, int variables, GridSizes sizes)
    {
        var held = circuit.InputModes.Zip(input.Levels, input.Offsets)
            .Select(mode => new ModeAxis(mode.First.Index, mode.Second) { Offset = mode.Third }).ToList();
        var empty = Enumerable.Range(0, circuit.Modes.Length).Except(held.Select(axis => axis.Mode))
            .Select(mode => new ModeAxis(mode, 1));
        return new Branch(Amplitudes.Of(input.Amplitudes.AsSpan()), [.. held, .. empty], new double[variables], sizes);
    }

    /// <summary>A branch of this shape and record with other amplitudes.</summary>
    public Branch With(Amplitudes amplitudes, GridSizes? grids = null) =>
        new(amplitudes, Axes, [.. Record], grids ?? Sizes) { Parts = Parts, Columns = Columns, Qubits = Qubits, Phase = Phase };

    /// <summary>A branch that takes over the amplitudes, and so outlives this one's disposal.</summary>
    public Branch Move()
    {
        var moved = With(Data);
        Data = new Amplitudes(0);
        return moved;
    }

    /// <summary>One part of the mixture, scaled.</summary>
    public Branch Part(int part, double scale)
    {
        var single = With(new Amplitudes(Data.Length / Parts));
        RowAlgebra.Gather(Data.Planes, RowBlock.Of(single.Data, single.Data.Length), _ => (part, scale));
        single.Parts = 1;
        return single;
    }

    public int PlaceOf(int mode)
    {
        int place = 0;
        while (Axes[place].Mode != mode)
        {
            place++;
        }

        return place;
    }

    /// <summary>The distance between neighbouring points of the axis at a place.</summary>
    public int Stride(int place)
    {
        int stride = 1;
        for (int later = place + 1; later < Axes.Length; later++)
        {
            stride *= Axes[later].Size;
        }

        return stride;
    }

    /// <summary>Whether an operation with this condition happens.</summary>
    public bool Allows(int? condition) => condition is not { } bit || Record[bit] != 0;

    public void Replace(Amplitudes amplitudes)
    {
        Data.Dispose();
        Data = amplitudes;
    }

    /// <summary>Turns [outer][a][b][inner] into [outer][b][a][inner].</summary>
    public void Transpose(int a, int b, int inner)
    {
        if (a > 1 && b > 1)
        {
            Replace(TransposeKernel.Apply(Data, a, b, inner));
        }
    }

    /// <summary>The weight of each pattern of the qubits in a mask, with their bits gathered.</summary>
    public double[] QubitWeights(int mask)
    {
        double[] rows = RowAlgebra.Weights(RowBlock.Of(Data, RowLength)),
            weights = new double[1 << BitOperations.PopCount((uint)mask)];
        for (int row = 0; row < rows.Length; row++)
        {
            weights[Bits.Extract(row, mask)] += rows[row];
        }

        return weights;
    }

    /// <summary>
    /// The rows where the qubits in a mask have a pattern, scaled, as the amplitudes of a state without those qubits.
    /// </summary>
    public Amplitudes Slice(int mask, int pattern, double scale)
    {
        var slice = new Amplitudes(Data.Length >> BitOperations.PopCount((uint)mask));
        int value = Bits.Deposit(pattern, mask);
        RowAlgebra.Gather(Data.Planes, RowBlock.Of(slice, RowLength), row => (Bits.Deposit(row, ~mask) | value, scale));
        return slice;
    }

    public void Dispose() => Data.Dispose();
}
