using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>The elements to import, by their names in QUA. Those that are left out are picked by name and operations.</summary>
public sealed record ImportOptions
{
    /// <summary>The drives of the cavities.</summary>
    public ImmutableArray<string> Cavities { get; init; } = [];

    /// <summary>The drives of the qubits. The first is taken to be coupled to every cavity.</summary>
    public ImmutableArray<string> Qubits { get; init; } = [];

    /// <summary>The qubits' readouts, in the same order.</summary>
    public ImmutableArray<string> Readouts { get; init; } = [];
}

/// <summary>A remark on one field of an imported target.</summary>
/// <param name="Field">Its path, such as "dispersive[0].chi_hz".</param>
/// <param name="Remark">Where it was found, or what to do about it.</param>
public sealed record ImportNote(string Field, string Remark);

/// <summary>A target whose exports are added to a lab's own QUA configuration.</summary>
/// <param name="Json">The text of the target file.</param>
/// <param name="Found">The fields that the lab's files gave.</param>
/// <param name="Unknown">The fields that they cannot give, which are made up, guessed or left out.</param>
/// <param name="UnusedElements">The other elements that could have been chosen.</param>
public sealed record TargetImport(
    string Json, ImmutableArray<ImportNote> Found, ImmutableArray<ImportNote> Unknown, ImmutableArray<string> UnusedElements)
{
    private const string SaveAsJson = "Give the configuration saved by json.dump(config, file, default=lambda a: a.tolist()), "
        + "or a QUAM state.json.";

    /// <summary>Reads a QUA configuration that was saved as JSON, or a QUAM state's file or folder.</summary>
    /// <param name="path">A wiring.json beside a QUAM state is read with it.</param>
    /// <param name="name">The new target's name.</param>
    /// <param name="options">Which elements to take.</param>
    /// <exception cref="QcstException">The file is neither, or has no elements that fit.</exception>
    public static TargetImport From(string path, string name, ImportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        var elements = Elements(Directory.Exists(path) ? Path.Combine(path, "state.json") : path);
        ElementRoles roles;
        try
        {
            roles = ElementRoles.Of(elements, options ?? new ImportOptions());
        }
        catch (QcstException error)
        {
            throw error.In(path);
        }

        var draft = new TargetDraft(roles);
        string json = JsonFile.Write(draft.Json(name, Path.GetFileName(Path.TrimEndingDirectorySeparator(path))));
        RequireValid(json, path);
        return new(
            json, [.. draft.Found], [.. draft.Unknown], [.. elements.Except(roles.Elements).Select(element => element.Name)]);
    }

    private static List<FoundElement> Elements(string path)
    {
        if (path.EndsWith(".py", StringComparison.OrdinalIgnoreCase))
        {
            throw new QcstException("this is Python, which qcst does not run", SaveAsJson) { File = path };
        }

        var root = JsonFile.Read(path);
        if (root.Optional("elements") is not null)
        {
            return Some(new ConfigElements(root).All());
        }

        var state = (JObject)root.Token;
        string wiring = Path.Combine(Path.GetDirectoryName(path) ?? "", "wiring.json");
        if (!state.ContainsKey("wiring") && File.Exists(wiring))
        {
            state["wiring"] = JsonFile.Read(wiring).Optional("wiring")?.Token;
        }

        return Some(new QuamElements(new QuamState(state)).All());

        List<FoundElement> Some(List<FoundElement> found) => found.Count > 0 ? found : throw new QcstException(
            "no element with a local oscillator and an IQ or microwave output was found",
            $"{SaveAsJson} Keep its wiring.json beside it.")
        {
            File = path,
        };
    }

    /// <summary>The lab's figures are copied as they are, so one that no export could use is refused now.</summary>
    private static void RequireValid(string json, string path)
    {
        var root = new JsonField(JToken.Parse(json, new JsonLoadSettings { LineInfoHandling = LineInfoHandling.Ignore }), null);
        try
        {
            Exporters.CheckLab(root, TargetFile.Read(root));
        }
        catch (QcstException error)
        {
            string cause = $"it gives a target whose {error.Place} is not valid: {error.Cause}";
            throw new QcstException(cause, error.Remedy) { File = path };
        }
    }
}
