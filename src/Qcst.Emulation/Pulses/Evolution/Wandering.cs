using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// The random turns of the elements in a trajectory: a mode's jitter and readout blur, and each element's drift. A turn commutes
/// with everything but the element's own drives, so it is left owing until the next of those. Until then shots can share a state.
/// </summary>
internal sealed class Wandering
{
    // A drift that turns a qubit by less than this during a pulse is put half before and half after it, so that the pulse's
    // propagator serves every shot. That moves a probability by under 1e-5.
    private const double SlightTurn = 0.005;

    private readonly DeviceRates device;

    // For each step, and then for the end.
    private readonly List<Debt>[] modeDebts, qubitDebts;

    public Wandering(Timeline timeline)
    {
        device = timeline.Device;
        modeDebts = [.. Enumerable.Range(0, timeline.Steps.Length + 1).Select(_ => new List<Debt>())];
        qubitDebts = [.. modeDebts.Select(_ => new List<Debt>())];
        for (int mode = 0; mode < device.Modes.Length; mode++)
        {
            NoteMode(timeline, mode);
        }

        for (int qubit = 0; qubit < device.Qubits.Length; qubit++)
        {
            NoteQubit(timeline, qubit);
        }
    }

    /// <summary>Whether shots with different histories part at a step.</summary>
    public bool ActsAt(int index) => modeDebts[index].Count + qubitDebts[index].Count > 0;

    /// <summary>Applies the turns that are owed before a step.</summary>
    public PulseBranch CaughtUp(PulseBranch branch, int index, History history)
    {
        var (angles, state, random) = (new double[device.Modes.Length], branch.State, history.Before(index));
        foreach (var (mode, time, variance, _) in modeDebts[index])
        {
            angles[mode] = (Math.Sqrt(variance) * Normal(random)) + (time * ModeDrift(mode, history));
        }

        foreach (var (qubit, time, _, _) in qubitDebts[index])
        {
            state = state.TurnQubit(qubit, -time * QubitDrift(qubit, history));
        }

        return branch with { Controller = branch.Controller.Jittered(device, angles), State = state };
    }

    /// <summary>Puts a history's noise on the drives of a step. Returns the controller as the step leaves it.</summary>
    public Controller Shake(Drives drives, Controller controller, int index, History history)
    {
        var (angles, random) = (new double[device.Modes.Length], history.During(index));
        foreach (var (mode, _, _, _) in modeDebts[index])
        {
            angles[mode] = device.Modes[mode].Noise.Dephasing > 0 ? drives.Jitter(mode, random) : 0;
            drives.ModeShifts[mode] += ModeDrift(mode, history);
        }

        foreach (var (qubit, _, _, isDetuned) in qubitDebts[index])
        {
            drives.QubitShifts[qubit] += isDetuned ? QubitDrift(qubit, history) : 0;
        }

        return controller.Jittered(device, angles);
    }

    private static double Normal(ShotRandom random) => NormalDraw.From(random.NextDouble(), random.NextDouble());

    private double ModeDrift(int mode, History history) =>
        device.Modes[mode].Drift is > 0 and var drift ? drift * Normal(history.Lasting(2 * mode)) : 0;

    private double QubitDrift(int qubit, History history) =>
        device.Qubits[qubit].Drift * Normal(history.Lasting((2 * qubit) + 1));

    private void NoteMode(Timeline timeline, int mode)
    {
        var (white, drift) = (device.Modes[mode].Noise.Dephasing, device.Modes[mode].Drift);
        double time = 0, blur = 0;
        for (int index = 0; index < modeDebts.Length; index++)
        {
            var step = timeline.Steps.ElementAtOrDefault(index);
            if (step is null || timeline.ModesMovedBy(step).Contains(mode))
            {
                modeDebts[index].AddRange(white + drift + blur > 0 ? [new Debt(mode, time, blur + (white * time))] : []);
                (time, blur) = (0, 0);
                continue;
            }

            time += (step as Stretch)?.Length ?? 0;
            blur += (step as QubitReading)?.Kicks.Where(kick => kick.Mode == mode).Sum(kick => kick.Blur * kick.Blur) ?? 0;
        }
    }

    private void NoteQubit(Timeline timeline, int qubit)
    {
        bool Drives(Tone tone) =>
            device.Channels[tone.Shape.Channel] is { Kind: Devices.ChannelKind.Qubit } channel && channel.Qubit == qubit;
        double drift = device.Qubits[qubit].Drift, time = 0;
        for (int index = 0; drift > 0 && index < timeline.Steps.Length; index++)
        {
            if (timeline.Steps[index] is not Stretch stretch)
            {
                continue;
            }

            if (!Array.Exists(stretch.Tones, Drives))
            {
                time += stretch.Length;
                continue;
            }

            bool isDetuned = drift * stretch.Length > SlightTurn;
            double half = isDetuned ? 0 : stretch.Length / 2.0;
            qubitDebts[index].Add(new Debt(qubit, time + half, 0, isDetuned));
            time = half;
        }

        qubitDebts[^1].AddRange(drift > 0 ? [new Debt(qubit, time, 0)] : []);
    }

    /// <summary>The random numbers of one family of shots. They do not depend on the order in which they are asked for.</summary>
    public readonly record struct History(long Seed, long Family)
    {
        public ShotRandom Before(int step) => Stream(3L * step);

        public ShotRandom During(int step) => Stream((3L * step) + 1);

        public ShotRandom Lasting(int element) => Stream((3L * element) + 2);

        private ShotRandom Stream(long number) => new(Seed ^ ((number + 1) << 36), Family);
    }

    /// <summary>
    /// What an element owes at a step: its drift over some time, and a Gaussian turn. A qubit may also be detuned during the
    /// step.
    /// </summary>
    private readonly record struct Debt(int Element, double Time, double Variance, bool IsDetuned = false);
}
