using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>
/// Estimates a few parameters from samples of the Q function, in the columns <c>re</c> and <c>im</c>, or <c>re_1</c>,
/// <c>im_1</c>, <c>re_2</c>, ... for several modes. Each method throws <see cref="QcstException"/> for wrong columns, NaN or too
/// few shots.
/// </summary>
public static class Estimators
{
    /// <summary>The amplitude of each mode of a coherent state. One shot is enough.</summary>
    public static CoherentEstimate Coherent(ShotTable shots)
    {
        var moments = Read(shots, modes: null, "a coherent amplitude");
        var noise = MeanNoise.OfCoherent(moments);
        return new([.. Enumerable.Range(0, moments.Mean.Length / 2).Select(mode => noise.Around(moments.Amplitude(mode)))])
        {
            Shots = moments.Shots,
            Warnings = noise.Warnings,
        };
    }

    /// <summary>The mean and covariance of a Gaussian state. It needs one shot more than there are columns.</summary>
    public static GaussianEstimate Gaussian(ShotTable shots) => GaussianFit.Run(new CheckedShots(shots));

    /// <summary>Calibrates a rotation. One shot is enough.</summary>
    /// <param name="shots">Q samples of the mode after the gate.</param>
    /// <param name="probe">The coherent state that went in.</param>
    public static RotationEstimate Rotation(ShotTable shots, Complex probe)
    {
        double size = ProbeSize(probe);
        var moments = Read(shots, modes: 1, "a rotation's calibration");
        var noise = MeanNoise.OfCoherent(moments);
        var turned = Complex.Conjugate(moments.Amplitude(0)) * probe / size;
        string[] misfit = [.. Misfit(Math.Abs(turned.Magnitude - size), 1, noise, "rotation")];
        return new(noise.Direction(turned, misfit.Length == 0 ? size : turned.Magnitude))
        {
            Shots = moments.Shots,
            Warnings = [.. noise.Warnings, .. misfit],
        };
    }

    /// <summary>Calibrates a beam splitter. One shot is enough.</summary>
    /// <param name="shots">Q samples of both modes after the gate.</param>
    /// <param name="first">The coherent state that went into mode a.</param>
    /// <param name="second">The one that went into mode b.</param>
    public static BeamSplitterEstimate BeamSplitter(ShotTable shots, Complex first, Complex second)
    {
        double size = ProbeSize(first, second);
        var moments = Read(shots, modes: 2, "a beam splitter's calibration");
        var noise = MeanNoise.OfCoherent(moments);
        var (a, b) = (moments.Amplitude(0), moments.Amplitude(1));

        // The outputs are linear in (cos θ/2, e^{iφ} sin θ/2), so these estimate that unit vector, times the probes' size,
        // with equal and independent noise on its three axes.
        var sine = Complex.ImaginaryOne * ((a * Complex.Conjugate(second)) - (first * Complex.Conjugate(b))) / size;
        double cosine = ((a * Complex.Conjugate(first)).Real + (b * Complex.Conjugate(second)).Real) / size;
        double length = double.Hypot(cosine, sine.Magnitude);
        double stray = Math.Sqrt(Math.Max(0, a.Norm() + b.Norm() - (length * length)));
        string[] misfit = [.. Misfit(double.Hypot(length - size, stray), 2, noise, "beam splitter")];
        var theta = noise.Direction(new Complex(cosine, sine.Magnitude), misfit.Length == 0 ? size : length).Affine(2);
        if (sine.Magnitude < Estimate.PlaneZ * noise.Error)
        {
            // Noise on two axes pushes the estimate away from the poles, where φ means nothing.
            theta = cosine > 0 ? theta with { Low = 0 } : theta with { High = Math.Tau };
        }

        return new(theta.Within(0, Math.Tau), noise.Direction(sine, sine.Magnitude))
        {
            Shots = moments.Shots,
            Warnings = [.. noise.Warnings, .. misfit],
        };
    }

    /// <summary>Calibrates a squeeze by maximum likelihood. One shot of a bright probe is enough; the vacuum needs ten.</summary>
    /// <param name="shots">Q samples of the mode after the gate.</param>
    /// <param name="probe">The coherent state that went in.</param>
    public static SqueezingEstimate Squeezing(ShotTable shots, Complex probe)
    {
        bool faint = probe == Complex.Zero || ProbeSize(probe) < 1;
        var moments = faint
            ? Read(shots, 1, "a squeeze's calibration with so faint a probe", 10)
            : Read(shots, 1, "a squeeze's calibration");
        return new SqueezingFit(moments, probe).Run();
    }

    /// <summary>Calibrates a displacement, from shots whose <c>re</c> and <c>im</c> are each an estimate of α.</summary>
    /// <param name="shots">The outputs of the calibration circuit.</param>
    /// <param name="deviation">
    /// The standard deviation of one shot on each axis. Without it, two shots or more must show it.
    /// </param>
    public static DisplacementEstimate Displacement(ShotTable shots, double? deviation = null)
    {
        if (deviation is not { } known)
        {
            var sample = Read(shots, modes: 1, "a displacement whose deviation a shot is not given", least: 2);
            return sample.Scatter(0, 0) > 1e-24 && sample.Scatter(1, 1) > 1e-24
                ? new(new ComplexEstimate(sample.MeanOf(0), sample.MeanOf(1))) { Shots = sample.Shots }
                : throw new QcstException(
                    "too few shots differ to show their scatter", "Take more shots, or give the deviation of one shot.");
        }

        if (known is not (> 1e-100 and < 1e100))
        {
            throw new QcstException(Invariant($"the deviation of a shot is {known}"), "Give a positive number.");
        }

        var moments = Read(shots, modes: 1, "a displacement's calibration");
        var noise = MeanNoise.Of(moments, known * known, "The circuit is noisy, or the deviation is that of another program.");
        return new(noise.Around(moments.Amplitude(0))) { Shots = moments.Shots, Warnings = noise.Warnings };
    }

    private static SampleMoments Read(ShotTable table, int? modes, string work, int least = 1)
    {
        var shots = new CheckedShots(table);
        var columns = modes is { } count ? shots.Amplitudes(count, work) : shots.Amplitudes();
        shots.RequireSamples();
        shots.RequireShots(least, work);
        return new SampleMoments(columns, shots);
    }

    private static double ProbeSize(params Complex[] probes)
    {
        double size = Math.Sqrt(probes.Sum(probe => probe.Norm()));
        return size is > 0 and < 1e15
            ? size
            : throw new QcstException(
                size == 0
                    ? "the probe is the vacuum, which this gate leaves as it is"
                    : "the probe's amplitude is not a usable number",
                "Give the amplitude of the coherent state that went into the gate.");
    }

    private static IEnumerable<string> Misfit(double distance, int freedom, MeanNoise noise, string gate)
    {
        if (ChiSquare.TooLarge(Math.Pow(distance / noise.Error, 2), freedom))
        {
            yield return Invariant($"The mean output lies {distance:G3} from the nearest that a {gate} makes of this probe. ")
                + "The probe is not the one given, photons were lost, or the shots are from another program.";
        }
    }
}
