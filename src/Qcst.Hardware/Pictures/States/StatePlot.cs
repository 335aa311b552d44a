using Qcst.Analysis;

namespace Qcst.Hardware;

/// <summary>A state of one mode: Q, the Wigner function and the density matrix.</summary>
internal static class StatePlot
{
    private const int Points = 121;
    private const double Side = 280;

    public static string Draw(DensityMatrix rho)
    {
        var (axis, levels) = (Steps.Between(-Reach.Of(rho), Reach.Of(rho), Points), new Steps(0, 1, rho.Levels));
        PlaneChart Function(string title, string label, Func<Complex, double> function, bool signed)
        {
            var field = Field.Of(axis, axis, function);
            return PlaneChart.PhaseSpace(title, field.Bounds) with
            {
                Map = new(field, label, signed) { Smooth = true },
                Side = Side,
            };
        }

        PlaneChart Elements(string title, string symbol, Func<Complex, double> part)
        {
            var field = Field.Of(levels, levels, place => part(rho[(int)place.Imaginary, (int)place.Real]));
            double largest = Enumerable.Range(0, rho.Levels).Max(n => rho[n, n].Real);
            return new(title, "n (photons)", "m (photons)", field.Bounds)
            {
                Map = new(field, $"{symbol} ⟨m|ρ|n⟩", Signed: true) { Limit = largest },
                Side = Side,
                LeastStep = 1,
            };
        }

        return Picture.Rows(
            [
                Function("Husimi function", "Q(α)", rho.Husimi, signed: false),
                Function("Wigner function", "W(α)", rho.Wigner, signed: true),
            ],
            [
                Elements("Density matrix, real part", "Re", z => z.Real),
                Elements("Density matrix, imaginary part", "Im", z => z.Imaginary),
            ]);
    }
}
