using Qcst.Circuits;

namespace Qcst.Formats;

// What the macro calls in qcst_qua.py: hooks, holds, time stamps and saves.
internal sealed partial class QuaMacroMachine
{
    /// <summary>The variables that each element has waited for since they were assigned.</summary>
    private readonly HashSet<(string Variable, QuaElement Element)> held = [];

    /// <summary>Whether the shot has got as far as the lab's reset.</summary>
    private bool hasOpened;

    private void StartShot()
    {
        foreach (var cell in Variables.Values.OfType<FixedCell>())
        {
            cell.Value = null;
        }

        held.Clear();
        (hasOpened, taken) = (false, null);
    }

    private void EndShot()
    {
        if (!hasOpened)
        {
            throw Bench.Fault($"the reset hook is never called");
        }
    }

    private void CallHelper(string helper, ScriptNode[] arguments)
    {
        switch (helper, arguments)
        {
            case ("reset", []) when !hasOpened:
                Untimed();
                hasOpened = true;
                break;
            case ("prepare", []) when hasOpened && !Bench.IsPrepared && Elements.TrueForAll(IsAtPhaseZero):
                Untimed();
                Bench.IsPrepared = true;
                break;
            case ("prepare", []):
                throw Bench.Fault($"the preparation hook plays with phases that have not been reset");
            case ("finish", []):
                adrift.UnionWith(Elements);
                break;
            case ("gate", [{ Value: double index }, var element, var cycles]) when IsStrict:
                var line = Element(element).Line;
                var gate = Settings["gates"].Items().Where((_, k) => k == index).Select(name => name.Text());
                Bench.Gates.Add((gate.FirstOrDefault(""), line.Id, line.Now, Duration(cycles)));
                line.Now += Duration(cycles);
                break;
            case ("hold", [var cycles, { Kind: "list", Parts: [_, ..] values }, _, ..]):
                Hold(Duration(cycles), values, Listed(arguments[2..]));
                break;
            case ("save", [{ Value: string tag }, var bit, .. { Length: <= 1 } value])
                when SavedNames.TryGetValue(tag, out string? name):
                Bench.Save(name, Evaluate<bool>(bit));
                Array.ForEach(value, analogue => RequireSource(analogue, Evaluate<bool>(bit)));
                break;
            case ("save_setting", [{ Kind: "name", Name: "setting" }]) when Bench.SavedSetting is null:
                Bench.SavedSetting = Setting;
                break;
            default:
                throw Bench.Fault($"the call is not one that exports use, or is out of its place");
        }
    }

    private static bool IsAtPhaseZero(QuaElement element) => element.Line.TurnsAt(element.Line.Now) == 0;

    /// <summary>
    /// A hook of unknown length must come before the timed part, and find each drive at its element's frequency.
    /// </summary>
    private void Untimed()
    {
        var drives = Bench.Lab.Channels.Values.Join(Elements, line => line.Id, element => element.Line.Id, (line, element) =>
            element.Line.LoHz + (line.Sign * element.Line.Hertz) - line.CarrierHz);
        if (!IsUntimed() || drives.Any(detuning => !(Math.Abs(detuning) <= ShotCheck.HertzTolerance)))
        {
            throw Bench.Fault($"a hook is called in the timed part of the shot, or with a drive off resonance");
        }

        adrift.UnionWith(Elements);
    }

    private bool IsUntimed() => Elements.TrueForAll(element => element.Line.Now == Bench.Lab.Rest);

    /// <summary>A wait that cannot end before its values are known. This is where the instrument stalls.</summary>
    private void Hold(long length, ScriptNode[] values, List<QuaElement> elements)
    {
        Array.ForEach(values, value => Evaluate(value.Kind == "name" ? value : throw Bench.Fault($"only variables can be held")));
        held.UnionWith(values.SelectMany(_ => elements, (value, element) => (value.Name, element)));
        adrift.UnionWith(elements);
        if (IsUntimed())
        {
            return;
        }

        string bit = SavedNames.FirstOrDefault(saved => values[0].Name == $"bit_{saved.Key}").Value
            ?? throw Bench.Fault($"a hold does not name its bit first");
        elements.ForEach(element => element.Line.Now = Math.Max(element.Line.Now + length, NewestRead) + Bench.Stall(bit));
        Bench.Pauses.RemoveAll(pause => pause.Bit == bit);
        Bench.Pauses.Add((bit, elements.Max(element => element.Line.Now)));
    }

    private void Stamp(ScriptNode option, QuaElement element) => Bench.Stamps.Add(
        option is { Name: "timestamp_stream", Parts: [{ Kind: "call", Name: "lab.stamp", Parts: [var stamped] }] }
        && Element(stamped) == element
            ? new TimeStamp(element.Name, element.Line.Now, Bench.Pauses.Count, !element.IsDrive)
            : throw Bench.Fault($"the time stamp of {Quoted.Text(element.Name)} is not saved as its own"));

    private void RequireSource(ScriptNode value, bool bit)
    {
        if (Evaluate(value) is Signal signal ? Bench.Outcome(signal.Line, signal.Window.Start) != bit : bit)
        {
            throw Bench.Fault($"a readout's value is saved beside another readout's bit");
        }
    }
}
