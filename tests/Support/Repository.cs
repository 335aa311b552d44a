namespace Qcst.Testing;

internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    private static string FindRoot()
    {
        var directory = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(directory.FullName, "Qcst.Hardware.sln")))
        {
            directory = directory.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return directory.FullName;
    }
}
