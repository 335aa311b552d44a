using Qcst.Analysis;

namespace Qcst.Hardware;

internal static class Reach
{
    // The top level is the one up to which this much of the state lies. Q fades within this distance beyond its ring.
    private const double Held = 0.995, Tail = 2.2;

    /// <summary>The |α| beyond which a state's Q function is too faint to see.</summary>
    public static double Of(DensityMatrix rho)
    {
        int top = 0;
        for (double held = rho[0, 0].Real; held < Held && top + 1 < rho.Levels; held += rho[top, top].Real)
        {
            top++;
        }

        return Math.Sqrt(top) + Tail;
    }
}
