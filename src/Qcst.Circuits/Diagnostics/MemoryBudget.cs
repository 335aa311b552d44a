using System.Globalization;

namespace Qcst.Circuits;

/// <summary>Refuses work that will not fit, before anything is allocated for it.</summary>
internal static class MemoryBudget
{
    /// <summary>Three quarters of what the machine or its container has.</summary>
    public static double Bytes => 0.75 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <param name="bytes">What the work would need.</param>
    /// <param name="work">The work, as the subject of a sentence.</param>
    /// <param name="remedy">How to make it smaller.</param>
    public static void Require(double bytes, string work, string remedy)
    {
        if (!(bytes <= Bytes))
        {
            throw new QcstException(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{work} would need at least {bytes / 1e9:G3} GB of memory, and {Bytes / 1e9:G3} GB can be used here"),
                remedy)
            {
                IsMachineLimit = true,
            };
        }
    }
}
