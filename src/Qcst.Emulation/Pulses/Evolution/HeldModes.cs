namespace Qcst.Emulation;

/// <summary>
/// A mode that is never driven again acts on the rest only through its photon number, which nothing but noise changes. A shot
/// may therefore draw that number and keep it in place of the mode's levels.
/// </summary>
internal static class HeldModes
{
    /// <summary>The weight of each photon number, and the branch that holds one of them, normalised.</summary>
    public static (double[] Weights, Func<int, PulseBranch> Holding) Count(PulseBranch branch, int mode)
    {
        var state = branch.State.Aligned(mode, 0);
        double[] weights = new double[FockBlock.Covering(state.Rows)[mode]];
        Array.ForEach(state.Rows, row => row.Block.AddPopulations(mode, LeanComplex.Norm(row.Factor), weights));
        return (weights, photons => branch with
        {
            Controller = branch.Controller.Holding(mode, photons),
            State = (state with
            {
                Rows = [.. state.Rows.Where(row => photons < row.Block.Levels[mode])
                    .Select(row => row with { Block = row.Block.Slice(mode, photons) })],
                Spectators = state.Spectators | (1UL << mode),
            }).Normalised().Pruned(),
        });
    }

    /// <summary>Draws the jumps of the held modes over a time that has just been evolved without them.</summary>
    public static PulseBranch Relaxed(PulseBranch branch, DeviceRates device, long length, ShotRandom random)
    {
        foreach (var (mode, held) in branch.Controller.Held)
        {
            var (down, up, _) = device.Modes[mode].Noise;
            int photons = held;
            double Rate() => (down * photons) + (up * (photons + 1));
            for (double left = length; (left += Math.Log(1 - random.NextDouble()) / Rate()) > 0;)
            {
                int after = photons + (random.NextDouble() * Rate() < down * photons ? -1 : 1);
                var state = branch.State;
                foreach (var (qubit, shift) in device.Modes[mode].Couplings)
                {
                    state = state.TurnQubit(qubit, left * (shift.Energy(photons) - shift.Energy(after)));
                }

                branch = branch with { Controller = branch.Controller.Holding(mode, photons = after), State = state };
            }
        }

        return branch;
    }
}
