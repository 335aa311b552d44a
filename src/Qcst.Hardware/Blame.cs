using Qcst.Circuits;

namespace Qcst.Hardware;

internal static class Blame
{
    /// <summary>Does some work, and names the program's file in any refusal that names no other.</summary>
    public static T On<T>(QcstProgram program, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (QcstException error) when (error.File is null && program.File is not null)
        {
            throw error.In(program.File);
        }
    }
}
