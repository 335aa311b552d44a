namespace Qcst.Compiler;

/// <summary>The leanings of one attempt at a short route.</summary>
/// <param name="Urgency">How far the work that waits on an operation moves it up the queue.</param>
/// <param name="Foresight">How much a swap's effect on later gates counts.</param>
/// <param name="Fading">The weight of each later gate against the one before it.</param>
/// <param name="AvoidsBuses">Whether two qubits go round a bus where that is shorter than a swap over it.</param>
/// <param name="Noise">Draws a number near 0, in swaps, that breaks near ties.</param>
internal sealed record RoutingStyle(double Urgency, double Foresight, double Fading, bool AvoidsBuses, Func<double> Noise)
{
    public static RoutingStyle Middling { get; } =
        new(Urgency: 0.5, Foresight: 1, Fading: 0.7, AvoidsBuses: true, Noise: () => 0);

    public static RoutingStyle Draw(Random random)
    {
        double Between(double low, double high) => low + ((high - low) * random.NextDouble());
        double noise = Between(0, 0.5);
        return new(Between(0, 1), Between(0.5, 1.5), Between(0.4, 1), random.Next(4) > 0, () => Between(-noise, noise));
    }
}
