using System.Globalization;
using Qcst.Circuits;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>Works out a sweep's rows on one thread, keeping the last compilation for the points that share it.</summary>
internal sealed class SweepWorker(SweepPlan plan)
{
    public static readonly ImmutableArray<string> ResultColumns =
    [
        "status",
        "construction",
        "bits",
        "spacing",
        "qubits",
        "measurements",
        "duration_ns",
        "error_discretisation",
        "error_pulse",
        "error_total",
        "error_shots",
        "error_noisy",
        "error_noisy_uncertainty",
        "message",
    ];

    private (int Group, Lazy<Compilation> Result)? last;

    /// <summary>The cells of a point under <see cref="ResultColumns"/>. A point that is refused is a row too.</summary>
    public string[] Results(int point)
    {
        try
        {
            return Measure(point);
        }
        catch (QcstException refusal)
        {
            return ["refused", .. Enumerable.Repeat("", ResultColumns.Length - 2), refusal.Cause];
        }
    }

    private string[] Measure(int point)
    {
        int group = point / plan.PointsPerCompilation;
        if (last?.Group != group)
        {
            var quick = new VerifyOptions { ForecastsTomography = false };
            last = (group, new(() => Toolchain.Compile(plan.ProgramAt(point), plan.TargetAt(point), quick)));
        }

        var compilation = last.Value.Result.Value;
        var options = new VerifyOptions
        {
            Device = plan.DeviceAt(point),
            Noise = plan.Noise,
            Shots = plan.Shots,
            Seed = plan.SeedAt(point),
            HoldsCarriers = true,
            ByCause = false,
        };
        var report = options is { Device: null, Noise: false } ? compilation.Report
            : compilation.Scan?.Verify(options) ?? compilation.Folder.Verify(options);
        var program = report.Program;
        return
        [
            report.Verified ? "verified" : "failed",
            program.Construction is { } construction ? ProgramFile.NameOf(construction) : "",
            .. new double?[] { program.Bits, program.Spacing, report.Qubits, report.Measurements, report.DurationNs }.Select(
                value => Cell(value, "G12")),
            .. new[]
            {
                report.DiscretisationError,
                report.PulseError,
                report.TotalError,
                ShotError(compilation, options),
                report.Noise?.Total.Value,
                report.Noise?.Total.Uncertainty,
            }.Select(ErrorCell),
            report.Stages.Select(stage => stage.Fault).FirstOrDefault(fault => fault is not null) ?? "",
        ];
    }

    /// <summary>
    /// The distance from the ideal that a lab would see in the histogram of this many shots, sampling noise included.
    /// </summary>
    private double? ShotError(Compilation compilation, VerifyOptions options)
    {
        if (plan.Shots is not { } shots || compilation.Scan is not null || compilation.Circuit.Outputs.IsEmpty)
        {
            return null;
        }

        var (folder, program) = (compilation.Folder, compilation.Folder.Program);
        var emulator = Emulator.Pulses(
            folder.ScheduleAsPlayed(options),
            options.Device ?? folder.Target,
            program with { Input = MeasurementProbes.For(program).First() },
            plan.Noise,
            file: null);
        return new OutcomeComparison(program, compilation.Circuit).ErrorOf(emulator.Shots(shots, options.Seed), shots);
    }

    /// <summary>
    /// The last bits of an emulation depend on the processor's vector width, and a cluster's nodes must agree to the byte.
    /// </summary>
    private static string ErrorCell(double? error) => Cell(error is { } value ? Math.Round(value, 11) : null, "G6");

    private static string Cell(double? value, string format) => value?.ToString(format, CultureInfo.InvariantCulture) ?? "";
}
