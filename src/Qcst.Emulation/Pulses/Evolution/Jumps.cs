namespace Qcst.Emulation;

/// <summary>The Lindblad operators, applied to a state.</summary>
internal static class Jumps
{
    /// <summary>Σ element(k) |k + step⟩⟨k| on a qubit. The result may have no rows.</summary>
    public static RowState OnQubit(RowState state, int qubit, int step, Func<int, double> element) => state with
    {
        Rows = [.. state.Rows.Where(row => element(row.Pattern[qubit]) != 0).Select(row =>
            row.Times(element(row.Pattern[qubit])) with { Pattern = row.Pattern.With(qubit, row.Pattern[qubit] + step) })],
    };

    /// <summary>√rate (a − centre).</summary>
    public static RowState Lowered(RowState state, int mode, Complex centre, double rate) =>
        OnMode(state, mode, rate, offset => new ModeOperator(offset - centre, Lower: 1));

    /// <summary>√rate (a − centre)†.</summary>
    public static RowState Raised(RowState state, int mode, Complex centre, double rate) =>
        OnMode(state, mode, rate, offset => new ModeOperator(Complex.Conjugate(offset - centre), Raise: 1));

    /// <summary>1 − ΣL†L/2, for slight chances of both of those.</summary>
    public static RowState Spared(RowState state, int mode, Complex centre, double down, double up) =>
        OnMode(state, mode, 1, offset =>
        {
            var away = offset - centre;
            var photons = ModeOperator.Hermitian(away) with { Number = 1, Constant = LeanComplex.Norm(away) };
            return new ModeOperator(1 - (up / 2)) + (-(down + up) / 2 * photons);
        });

    private static RowState OnMode(RowState state, int mode, double rate, Func<Complex, ModeOperator> inFrame) =>
        state.Rework((row, work) =>
            work.Apply(row, mode, line => line.Multiply(inFrame(row.Offsets[mode]))).Times(Math.Sqrt(rate)));
}
