namespace Qcst.Testing;

/// <summary>Maps of a qubit and three levels with no symmetry, each of two pairs of unequal weight.</summary>
internal static class TestMaps
{
    private static readonly Complex I = Complex.ImaginaryOne;

    /// <summary>Takes |0⟩ with <see cref="TestStates.Skew"/> to <see cref="FirstGoal"/>.</summary>
    public static StateMap First => new(
    [
        new([0.6, 0.48, 0.64 * I, 0, 0, 0], FirstGoal),
        new([0, 0, 0, 0.3, 0.4 * I, 0], [0, 0.5 * I, 0, 0, 0, 0]),
    ]);

    public static Complex[] FirstGoal => [0.36, 0, -0.48 * I, 0, 0.48 + (0.64 * I), 0];

    /// <summary>Takes the same state to <see cref="SecondGoal"/>.</summary>
    public static StateMap Second => new(
    [
        new([0.6, 0.48, 0.64 * I, 0, 0, 0], SecondGoal),
        new([0, 0, 0, 0, 0, 0.5], [0.4, 0, 0, 0, 0, 0.3 * I]),
    ]);

    public static Complex[] SecondGoal => [0, 0.8 * I, 0, -0.6, 0, 0];
}
