using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>The steps of a Gram–Schmidt factorisation.</summary>
internal static class ComplexVectors
{
    /// <summary>The squared norm.</summary>
    public static double Weight(Complex[] vector) => vector.Sum(entry => entry.Norm());

    /// <summary>Takes from a vector, in place, its part along a unit vector.</summary>
    /// <returns>⟨unit|vector⟩, as it was before.</returns>
    public static Complex RemoveComponent(Complex[] vector, Complex[] unit)
    {
        var component = StateMap.Inner(unit, vector);
        for (int k = 0; k < vector.Length; k++)
        {
            vector[k] -= component * unit[k];
        }

        return component;
    }
}
