using Qcst.Analysis;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>
/// How well Husimi, quadrature, Wigner and characteristic-function tomography would each reconstruct one state on one device,
/// with its noise.
/// </summary>
public sealed class TomographyForecast
{
    /// <summary>The most Fock levels that can be compared.</summary>
    public const int MostLevels = 24;

    // The weight that the state may have above the default levels.
    private const double FaintTail = 1e-3;

    private const int Experiments = 100, ExperimentsElsewhere = 20, ShotsStep = 4, StepsEachWay = 2;

    // A median of that many experiments is good to about a twelfth, so two this close cannot be told apart.
    private const double Tie = 1.25;

    private TomographyForecast(string target, int levels, ForecastOptions options, ImmutableArray<MethodForecast> methods) =>
        (Target, Levels, Options, Methods) = (target, levels, options, methods);

    /// <summary>The device's name.</summary>
    public string Target { get; }

    /// <summary>The Fock levels of each fit.</summary>
    public int Levels { get; }

    /// <summary>What was asked.</summary>
    public ForecastOptions Options { get; }

    /// <summary>The four methods, the one with the least median error first and any that the target cannot run last.</summary>
    public ImmutableArray<MethodForecast> Methods { get; }

    /// <summary>The method with the least median error for the shots.</summary>
    public MethodForecast Best => Methods[0];

    /// <summary>The best of those whose pulses meet their tolerance, or null if none does.</summary>
    public MethodForecast? BestVerified => Methods.FirstOrDefault(method => method.Verified);

    /// <summary>The other methods that do about as well.</summary>
    public IEnumerable<MethodForecast> Tied => Methods.Skip(1).Where(method => method.Error?.Median <= Tie * Best.Error!.Median);

    /// <summary>
    /// Compiles each method, works out what its pulses measure under noise, and fits many emulated experiments.
    /// </summary>
    /// <param name="program">Its input is the state. If it is one of the four methods, that one is compiled as it says.</param>
    /// <param name="target">The device.</param>
    /// <param name="options">The shots and the fit.</param>
    /// <exception cref="QcstException">
    /// There is no state of one mode, it is too large, or the target can run no method.
    /// </exception>
    public static TomographyForecast For(QcstProgram program, Target target, ForecastOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(program);
        ArgumentNullException.ThrowIfNull(target);
        options ??= new ForecastOptions();
        int levels = Blame.On(program, () => LevelsFor(program, options));
        ImmutableArray<MethodForecast> methods =
        [
            .. MethodPrograms.For(program, levels)
                .Select(method => Forecast(method, target, levels, options))
                .OrderBy(method => method.Error?.Median ?? double.PositiveInfinity),
        ];
        return methods[0].Refusal is { } refusal
            ? throw new QcstException($"the target can run none of the methods: {refusal}", "Give another target.")
            : new TomographyForecast(target.Name, levels, options, methods);
    }

    /// <summary>The forecast as the text of a JSON object.</summary>
    public string ToJson() => JsonFile.Write(ForecastOutput.Json(this));

    /// <summary>An SVG picture of each method's error against the shots.</summary>
    public string Plot() => ForecastOutput.Plot(this);

    private static int LevelsFor(QcstProgram program, ForecastOptions options)
    {
        ProgramRules.Require(program);
        if (program.Input is not { Modes: 1 } input)
        {
            throw new QcstException("the methods are compared on a state of one mode", "Give the program such an 'input'.");
        }

        int filled = Math.Max(2, FockLevels.Holding(input, FaintTail));
        int levels = options.Levels ?? Math.Max(filled, program.MaxFock + 1 ?? 0);
        long fewest = FewestShots(levels);
        const long Most = ForecastOptions.MostShots;
        var (cause, remedy) =
            levels > MostLevels ? ($"the fits have {levels} levels, and the limit is {MostLevels}", "Compare a smaller state.")
            : levels < filled ? ($"the state fills {filled} levels, and the fits have {levels}", $"Give {filled} levels or more.")
            : options.Shots < fewest || options.Shots > Most
                ? ($"{options.Shots} shots cannot be compared on {levels} levels", $"Give from {fewest} to {Most}.")
            : (null, "");
        return cause is null ? levels : throw new QcstException(cause, remedy);
    }

    /// <summary>About two for each setting of a point-by-point method.</summary>
    private static long FewestShots(int levels) => 2L * TomographyPoints.Settings(levels);

    private static MethodForecast Forecast(QcstProgram method, Target target, int levels, ForecastOptions options)
    {
        var forecast = new MethodForecast(ProgramFile.NameOf(method.Protocol));
        Compilation compiled;
        try
        {
            compiled = Compile(method, target);
        }
        catch (QcstException refusal)
        {
            return forecast with { Refusal = refusal.Cause };
        }

        var emulator = compiled.Scan is { } scan
            ? Emulator.ForScan(scan, new RunOptions { Noise = true })
            : Emulator.ForFolder(compiled.Folder, noise: true);
        var povm = emulator.Povm(levels, seed: options.Seed);
        TomographyOptions model = new() { Povm = povm, Settings = emulator.SettingColumns, Levels = levels, Pure = options.Pure };
        var fits = new RehearsedFits(method.Input!, model);
        ImmutableArray<ErrorSpread> errors =
        [
            .. Enumerable.Range(-StepsEachWay, (2 * StepsEachWay) + 1)
                .Select(step => (long)(options.Shots * Math.Pow(ShotsStep, step)))
                .Where(shots => shots >= FewestShots(levels))
                .Select(shots => fits.Spread(shots, shots == options.Shots ? Experiments : ExperimentsElsewhere, options.Seed)),
        ];
        double shotNs = compiled.Report.Scan?.Settings.Average(setting => setting.DurationNs) ?? compiled.Report.DurationNs;
        return forecast with
        {
            Program = compiled.Report.Program,
            Verified = compiled.Report.Verified,
            Settings = fits.Settings,
            ShotNs = shotNs,
            FridgeSeconds = options.Shots * (shotNs + BetweenShotsNs(target)) * 1e-9,
            Error = errors.Single(error => error.Shots == options.Shots),
            ByShots = errors,
        };
    }

    /// <summary>
    /// The fit uses what the pulses really measure, so a method that no size suits may still run with a wider tolerance.
    /// </summary>
    private static Compilation Compile(QcstProgram method, Target target)
    {
        const double WidestTolerance = 0.4;
        try
        {
            return Toolchain.Compile(method, target, new VerifyOptions { ForecastsTomography = false });
        }
        catch (QcstException) when (method.NeedsRegisters && 2 * method.Tolerance <= WidestTolerance)
        {
            return Compile(method with { Tolerance = 2 * method.Tolerance }, target);
        }
    }

    /// <summary>The wait for the device to relax and the time to prepare the state, as an export has them.</summary>
    private static double BetweenShotsNs(Target target)
    {
        var lab = LabReader.Read(target, StackNames.Parse(["openpulse"])[0]);
        return (lab.Rest + lab.Lead) * lab.SampleNs;
    }
}
