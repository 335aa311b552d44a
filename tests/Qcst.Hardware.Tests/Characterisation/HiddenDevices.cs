using MathNet.Numerics.Distributions;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Emulation;
using Qcst.Files;
using Qcst.Hardware;

namespace Qcst.Testing;

/// <summary>Devices that differ from their targets as real ones do, and the shots that a plan gets from them.</summary>
internal static class HiddenDevices
{
    /// <summary>A strongly dispersive cavity and transmon. The figures are invented.</summary>
    public static Target Strong { get; } = TargetFile.Read(JsonFile.Parse(
        """
        {
          "format": "qcst-target", "version": 1, "name": "strong",
          "timing": {"sample_ns": 1, "granularity": 4, "min_pulse": 16, "feedback_latency_ns": 250},
          "modes": [{"name": "cavity", "frequency_hz": 4452600000, "kerr_hz": -3700, "max_photons": 30, "t1_us": 1000,
                     "thermal_population": 0.01}],
          "qubits": [{"name": "q0", "frequency_hz": 5664000000, "anharmonicity_hz": -236000000, "t1_us": 100, "t2_us": 60,
                      "thermal_population": 0.01, "readout": {"duration_ns": 800, "error_0": 0.005, "error_1": 0.015}}],
          "dispersive": [{"qubit": "q0", "mode": "cavity", "chi_hz": -2200000, "chi_prime_hz": 19000}],
          "channels": [
            {"name": "cavity.drive", "kind": "mode", "mode": "cavity", "full_scale_hz": 200000000, "pulse_ns": 24},
            {"name": "q0.drive", "kind": "qubit", "qubit": "q0", "full_scale_hz": 80000000, "pulse_ns": 24}
          ]
        }
        """,
        file: null));

    /// <summary>
    /// χ and the drives ±5%, cavities ±3 kHz, qubits ±100 kHz, readout phases ±0.05, and Kerr, χ′, coherence times and readout
    /// errors from half to twice. A T2 that the other figures do not allow is cut to the longest that they do.
    /// </summary>
    public static Target Draw(Target rough, Random random)
    {
        double Within(double half) => half * ((2 * random.NextDouble()) - 1);
        double? Drawn(TargetFigure figure) => figure.Path.Split('.')[^1] switch
        {
            "chi_hz" or "full_scale_hz" => figure.Value * (1 + Within(0.05)),
            "frequency_hz" => figure.Value + Within(figure.Path.StartsWith("modes", StringComparison.Ordinal) ? 3e3 : 100e3),
            "kerr_hz" or "chi_prime_hz" or "t1_us" or "t2_us" or "error_0" or "error_1" => figure.Value * Math.Pow(2, Within(1)),
            _ => figure.Path.Contains(".mode_phases.", StringComparison.Ordinal) ? figure.Value + Within(0.05) : null,
        };

        var device = TargetFigures.Of(rough)
            .Aggregate(rough, (sofar, figure) => Drawn(figure) is { } value ? figure.With(sofar, value) : sofar);
        return WithRealT2(device);
    }

    /// <summary>The device with each T2 as a Ramsey experiment would show it.</summary>
    public static Target WithRealT2(Target device) => device with
    {
        Modes = [.. device.Modes.Select(mode => mode with
        {
            Coherence = mode.Coherence with { T2Us = Dephasing.OfMode(device, mode).RamseyUs },
        })],
        Qubits = [.. device.Qubits.Select(qubit => qubit with
        {
            Coherence = qubit.Coherence with { T2Us = Dephasing.OfQubit(qubit).RamseyUs },
        })],
    };

    /// <summary>A device in the model's terms.</summary>
    public static DeviceFigures FiguresOf(Target device, Target planned, bool noise = true)
    {
        var figures = new Expectation(device).Figures;
        foreach (var (k, qubit) in device.Qubits.Index())
        {
            figures[Quantity.QubitDetuning, k] = (qubit.FrequencyHz - planned.Qubits[k].FrequencyHz) * DeviceFigures.Hertz;
            figures[Quantity.QubitGain, k] = device.QubitDrive(k)!.FullScaleHz / planned.QubitDrive(k)!.FullScaleHz;
        }

        double Late(Func<Target, Channel?> line) => line(device)!.DelayNs - line(planned)!.DelayNs;
        foreach (var (k, mode) in device.Modes.Index())
        {
            figures[Quantity.ModeDetuning, k] = (mode.FrequencyHz - planned.Modes[k].FrequencyHz) * DeviceFigures.Hertz;
            figures[Quantity.ModeGain, k] = device.ModeDrive(k)!.FullScaleHz / planned.ModeDrive(k)!.FullScaleHz;
            figures[Quantity.Skew, k] = Late(target => target.ModeDrive(k)) - Late(target => target.QubitDrive(0));
        }

        var unknowns = device.Qubits.SelectMany((_, k) => Unknown.OfQubit(k))
            .Concat(device.Modes.SelectMany((_, k) => Unknown.OfMode(k)))
            .Concat(device.Dispersive.SelectMany((_, k) => Unknown.OfCoupling(k)));
        foreach (var unknown in unknowns.Where(unknown => !noise && IsNoise(unknown)))
        {
            figures[unknown] = 0;
        }

        return figures;
    }

    /// <summary>Counts drawn from the fit's own model, at a thousandth of the cost of emulating each shot.</summary>
    public static TrialCounts[] ModelledCounts(PlanDesign plan, Target device, Random random)
    {
        var figures = FiguresOf(device, plan.Target);
        TrialCounts Drawn(TrialModel model, (Trial Trial, Range Settings) entry)
        {
            var settings = plan.Scan.Settings[entry.Settings];
            var counts = model.Chances(figures).Chunk(model.Outcomes).Zip(settings, (chances, setting) =>
            {
                double heldNs = entry.Trial.IsChecked ? setting.Schedule.Duration * plan.Target.Timing.SampleNs : 0;
                double passes = entry.Trial.Level == 0 ? 1 : figures.Relaxed(entry.Trial.Qubit, 1, heldNs);
                return Multinomial(chances, (int)(passes * setting.Repeats * plan.Scan.Rounds!.Value), random);
            });
            return new TrialCounts(model, [.. counts.SelectMany(setting => setting)]);
        }

        return [.. plan.Models().Zip(plan.Layout(), Drawn)];
    }

    /// <summary>The pulse engine, set to play one of a plan's schedules on a device.</summary>
    public static PulseEmulator Playing(Schedule schedule, Target planned, Target device, NoiseSources noise)
    {
        // One output numbers the record of bits.
        var record = new Formula { Linear = [.. schedule.Bits.Select((bit, k) => new Term(bit, 1 << k))] };
        return new(TrueDevice.Plays(schedule with { Outputs = [new("record", record)] }, planned, device), device, noise);
    }

    /// <summary>The pulse engine's chance of each outcome of a trial, in the model's order.</summary>
    public static double[] EmulatedChances(
        PlanDesign plan, (Trial Trial, Range Settings) entry, Target device, NoiseSources noise) =>
    [
        .. plan.Scan.Settings[entry.Settings].SelectMany(setting =>
        {
            double[] records = new double[1 << setting.Schedule.Bits.Length];
            foreach (var outcome in Playing(setting.Schedule, plan.Target, device, noise).Exact(PureState.Vacuum).Outcomes)
            {
                records[(int)outcome.Values[0]] += outcome.Probability;
            }

            double[] kept = TrialCounts.Kept(entry.Trial, records);
            return kept.Select(chance => chance / kept.Sum());
        }),
    ];

    /// <summary>The pulse engine's noisy shots of one setting, counted by the model's outcomes.</summary>
    public static double[] EmulatedCounts(Trial trial, ScanSetting setting, Target planned, Target device, long shots)
    {
        double[] records = new double[1 << setting.Schedule.Bits.Length];
        var engine = Playing(setting.Schedule, planned, device, NoiseSources.All);
        foreach (var shot in engine.Sample(PureState.Vacuum, shots, seed: (long)setting.Values[^1]))
        {
            records[(int)shot.Values[0]]++;
        }

        return TrialCounts.Kept(trial, records);
    }

    /// <summary>For each measured figure, by how many of its standard deviations it misses the device's.</summary>
    public static IEnumerable<(string Path, double Miss)> Misses(DeviceFit fit, Target device) =>
        from figure in fit.Figures
        where figure.Measurement is not null
        let measured = figure.Measurement!.Value
        select (figure.Path, (measured.Value - TargetFigures.Get(device, figure.Path)!.Value) / measured.Uncertainty);

    private static bool IsNoise(Unknown unknown) =>
        unknown.Dephases || unknown.Quantity is Quantity.Relaxation or Quantity.Loss or Quantity.Error0 or Quantity.Error1;

    private static double[] Multinomial(double[] chances, int shots, Random random)
    {
        double[] counts = new double[chances.Length];
        double left = 1;
        for (int k = 0; k < counts.Length; k++)
        {
            int drawn = k == counts.Length - 1 ? shots : Binomial.Sample(random, Math.Clamp(chances[k] / left, 0, 1), shots);
            (counts[k], shots, left) = (drawn, shots - drawn, left - chances[k]);
        }

        return counts;
    }
}
