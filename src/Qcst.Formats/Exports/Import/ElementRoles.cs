using System.Text.RegularExpressions;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Which of a lab's elements drive its cavities and qubits, and which read the qubits.</summary>
/// <param name="Cavities">Empty if none could be told by its name.</param>
/// <param name="Qubits">Each with its readout, if one was found.</param>
internal sealed partial record ElementRoles(List<FoundElement> Cavities, List<(FoundElement Drive, FoundElement? Readout)> Qubits)
{
    /// <summary>Takes the elements that were named, and picks the others by their names and operations.</summary>
    public static ElementRoles Of(List<FoundElement> elements, ImportOptions named)
    {
        var drives = elements.FindAll(element => element.Readout is null && !Helper().IsMatch(element.Name));
        var cavities = named.Cavities.IsEmpty
            ? drives.FindAll(
                element => Cavity().IsMatch($"{element.Owner} {element.Name}") && !named.Qubits.Contains(element.Name))
            : [.. named.Cavities.Select(Named)];
        var qubits = named.Qubits.IsEmpty
            ? drives.Except(cavities).Where(element => element.Flip is not null || Qubit().IsMatch(element.Name))
                .OrderBy(element => element.Flip is null).Take(1).ToList()
            : [.. named.Qubits.Select(Named)];
        if (qubits.Count == 0 || named.Readouts.Length > qubits.Count)
        {
            throw new QcstException(
                qubits.Count == 0 ? "no element could be told to be a qubit's drive" : "there are more readouts than qubits",
                $"Name one with --qubit, from {Listed(elements)}.");
        }

        var roles = new ElementRoles(cavities, [.. qubits.Select((qubit, k) => (qubit, ReadoutOf(qubit, k)))]);
        var used = roles.Elements.ToList();
        if (used.Find(element => element.Obstacle is not null || used.Count(other => other.Name == element.Name) > 1) is { } bad)
        {
            throw new QcstException(
                $"the element {Quoted.Text(bad.Name)} {bad.Obstacle ?? "would have two jobs"}",
                "Name others with --cavity, --qubit and --readout.");
        }

        return roles;

        FoundElement Named(string name) => elements.Find(element => element.Name == name) ?? throw new QcstException(
            $"there is no element {Quoted.Text(name)} with an IQ or microwave output",
            Spelling.Suggest(name, elements.Select(element => element.Name)));

        // Of several readouts, a qubit's own is in the same QUAM component, or has the same number.
        FoundElement? ReadoutOf(FoundElement qubit, int index) => index >= named.Readouts.Length
            ? elements.Where(element => element.Readout is not null && element.Owner == qubit.Owner)
                .MinBy(element => Digits(element) != Digits(qubit))
            : Named(named.Readouts[index]) is { Readout: not null } chosen ? chosen
            : throw new QcstException(
                $"the element {Quoted.Text(named.Readouts[index])} has no measurement operation", "Name another with --readout.");
    }

    public IEnumerable<FoundElement> Elements =>
        Cavities.Concat(Qubits.SelectMany(qubit => new[] { qubit.Drive, qubit.Readout }).OfType<FoundElement>());

    public static string Listed(IEnumerable<FoundElement> elements) =>
        string.Join(", ", elements.Take(12).Select(element => Quoted.Text(element.Name)))
        + (elements.Count() > 12 ? " and more" : "");

    private static string Digits(FoundElement element) => string.Concat(element.Name.Where(char.IsAsciiDigit));

    [GeneratedRegex("cav|stor|memory|oscillator|alice|bob", RegexOptions.IgnoreCase)]
    private static partial Regex Cavity();

    [GeneratedRegex(@"qubit|qb|transmon|ancilla|xy|\Aq\d", RegexOptions.IgnoreCase)]
    private static partial Regex Qubit();

    /// <summary>Drives that belong to a cavity or a qubit, and are not at its frequency.</summary>
    [GeneratedRegex(@"pump|sideband|f0g1|stark|(\b|_)ef\b", RegexOptions.IgnoreCase)]
    private static partial Regex Helper();
}
