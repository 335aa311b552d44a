namespace Qcst.Formats;

/// <summary>Finds a shot's setting from its position in the round by halving, for stacks that have no switch statement.</summary>
internal static class SettingTree
{
    /// <param name="shots">The settings, in the order of play.</param>
    /// <param name="leaf">The code of the setting with an index.</param>
    /// <param name="branch">Joins the code for positions below a bound with the code for the others.</param>
    public static List<string> Of(
        ImmutableArray<ShotPlan> shots, Func<int, List<string>> leaf, Func<long, List<string>, List<string>, List<string>> branch)
    {
        return Between(0, shots.Length);

        List<string> Between(int first, int end)
        {
            int middle = (first + end) / 2;
            return end - first == 1
                ? leaf(first)
                : branch(shots.Take(middle).Sum(shot => (long)shot.Repeats), Between(first, middle), Between(middle, end));
        }
    }
}
