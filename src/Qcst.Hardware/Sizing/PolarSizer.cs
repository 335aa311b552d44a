using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;
using static System.FormattableString;

namespace Qcst.Hardware;

/// <summary>Makes the open choices of a polar program: its levels, its rings, and how good its pulses must be.</summary>
internal static class PolarSizer
{
    /// <summary>The share of the tolerance that the gates may take. The pulses' error adds to it about in squares.</summary>
    private const double ShareForGates = 0.6;

    /// <summary>With fewer, a state that is not quite the expected one would be misread.</summary>
    private const int FewestLevels = 4;

    /// <summary>An infidelity ε in all the pulses together moves the worst probe's outputs by about this times √ε.</summary>
    private const double UsualDistance = 0.6;

    private static readonly int[] RingBits = [3, 4, PolarCells.MostRingBits];

    /// <summary>How far the last ring may reach past the top level's own radius.</summary>
    private static readonly double[] Margins = [1.0, 1.35, 1.7];

    /// <summary>The program as asked and as a polar one, in the order in which the device makes them likely to do well.</summary>
    public static QcstProgram[] Requests(QcstProgram program, Target? target)
    {
        var polar = program with { Construction = Construction.Polar, Bits = null, Spacing = null, Window = null };
        var other = program with { ShunsPolar = true };
        bool isOpen = program is { SamplesHusimi: true, Construction: null, Multiples.IsEmpty: true, WeakAxis: null }
            && !program.ShunsPolar
            && target is not null && HasReader(target) && ProgramRules.Fault(polar) is null
            && !FixesSize(program, target);
        return (isOpen ? Regimes.Of(target!) : Regime.Uncoupled) switch
        {
            Regime.Strong => [polar, other],
            Regime.Intermediate => [other, polar],
            _ => [program],
        };
    }

    /// <summary>The fewest levels and rings that leave the pulses their share, or else the best of all.</summary>
    /// <exception cref="QcstException">The state has too many levels, or no size meets the tolerance.</exception>
    public static SizeChoice Choose(QcstProgram program, Target? target)
    {
        program = (program.IsSized ? program : StateCentres.Centred(program, target)) with { OptimisationBudget = 0 };
        var best = (Program: program, Error: double.PositiveInfinity);
        foreach (var sizes in Candidates(program))
        {
            best = sizes.Select(sized => (Program: sized, Error: GateError(sized))).Append(best).MinBy(size => size.Error);
            if (best.Error <= ShareForGates * program.Tolerance)
            {
                break;
            }
        }

        bool isGiven = program is { Bits: not null, Spacing: not null };
        return best.Error <= program.Tolerance || isGiven
            ? new(best.Program with { PulseAim = Aim(best.Program, best.Error) })
            : throw new QcstException(
                Invariant($"nothing meets the tolerance of {program.Tolerance}: the polar construction reaches {best.Error:G3} ")
                    + $"as gates, on {best.Program.Levels} levels",
                program.Levels is null ? "Raise the tolerance, or use a state of fewer photons." : "Leave 'levels' out.")
            {
                Place = "tolerance",
            };
    }

    /// <summary>The program with ever better pulses, in case the first do worse than their infidelity suggests.</summary>
    public static IEnumerable<QcstProgram> WithBetterPulses(QcstProgram sized) => new[] { 1, 0.3, 0.1 }
        .Select(share => Steering.AimFor(2 * share * sized.PulseAim!.Value))
        .Distinct()
        .Select(aim => sized with { PulseAim = aim });

    /// <summary>Bits that the target has too few qubits for are set aside anyway.</summary>
    private static bool FixesSize(QcstProgram program, Target target) => program.Bits is null
        ? program.Spacing is not null
        : Constructions.Fits(Constructions.Open(program, target).First(), target);

    private static bool HasReader(Target target) => target.Modes.Length > 0
        && target.Qubits.Where((qubit, index) => qubit.Readout is not null && target.CanSteer(index, 0)).Any();

    /// <summary>To one of a few values, so that like programs share their pulses in the cache.</summary>
    private static double Aim(QcstProgram sized, double gateError)
    {
        double square = Math.Max(Math.Pow(sized.Tolerance, 2) - Math.Pow(gateError, 2), Math.Pow(sized.Tolerance / 4, 2));
        double distance = Math.Min(Math.Sqrt(square), sized.PulseTolerance);

        // The angle's pulses are the harder, and end nearer to their aim.
        double each = Math.Pow(distance / UsualDistance, 2) / ((2 * PolarCells.Of(sized).AngleBits) + sized.Bits!.Value);
        return Steering.AimFor(2 * Math.Pow(2, Math.Floor(Math.Log2(each))));
    }

    /// <summary>Sizes that cost the same, from the cheapest up. A level costs far more than a bit for the rings does.</summary>
    private static IEnumerable<IEnumerable<QcstProgram>> Candidates(QcstProgram program) =>
        from levels in program.Levels is { } given ? [given] : Levels(program)
        from bits in program.Bits is { } given ? [given] : RingBits
        let widths = Margins.Select(margin => Math.Round((Math.Sqrt(levels) + margin) / (1 << bits), 2))
            .Select(width => Math.Min(width, PolarCells.WidestCell))
        select (program.Spacing is { } given ? [given] : widths.Distinct())
            .Select(width => Dithered(program with { Levels = levels, Bits = bits, Spacing = width }));

    private static QcstProgram Dithered(QcstProgram sized) =>
        sized with { Dither = Math.Max(sized.Dither ?? 0, PolarCells.Of(sized).LeastDither) };

    /// <summary>What lies above the levels interferes with the rest, so a weight w there costs a good part of √w.</summary>
    private static IEnumerable<int> Levels(QcstProgram program)
    {
        var seen = ProgramSettings.Programs(program).Where(setting => setting.Input is not null)
            .Select(setting => IdealStates.BeforeSampling(setting with { Centre = program.Centre }, setting.Input!))
            .ToList();
        int For(double share) => seen.Select(state => FockLevels.Holding(state, Math.Pow(share * program.Tolerance, 2)))
            .Append(Math.Max(FewestLevels, program.MaxFock + 1 ?? 0))
            .Max();
        return For(2) <= PolarCells.MostLevels
            ? new[] { For(0.7), For(0.2) }.Select(levels => Math.Min(levels, PolarCells.MostLevels)).Distinct()
            : throw new QcstException(
                $"the state fills {For(2)} Fock levels, and the polar construction reads at most {PolarCells.MostLevels}",
                "Use a state of fewer photons, or leave 'construction' out.")
            {
                Place = "input",
            };
    }

    /// <summary>A scan is sized on the error of its worst setting.</summary>
    private static double GateError(QcstProgram sized) => ProgramSettings.Programs(sized).Max(setting =>
    {
        var registers = Stage.InPlace(Stage.RegistersName, Pipeline.Registers(setting, target: null));
        return Comparison.For(setting, registers.Circuit).ErrorOf(new GateReplay(registers));
    });
}
