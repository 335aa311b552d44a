using Qcst.Circuits;

namespace Qcst.Cli;

internal static class PictureFile
{
    /// <summary>
    /// The path, if its ending suits what will be written. That also keeps a picture from replacing a schedule or shots.
    /// </summary>
    public static string Named(string path, string option, params string[] endings) =>
        endings.Any(ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase))
            ? path
            : throw new QcstException(
                $"{option} is {Quoted.Text(path)}", $"Give a name that ends in {string.Join(" or ", endings)}.");
}
