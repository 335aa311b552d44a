namespace Qcst.Formats;

/// <summary>
/// Interprets an exported QUA macro. It also holds the text to the rule that a stall can only delay all lines together: pulses
/// play under strict timing with nothing to compute, and whatever may stall is followed by an align.
/// </summary>
internal sealed partial class QuaMacroMachine : QuaMachine, IStackMachine
{
    private readonly List<long> repeats = [];

    /// <summary>The elements that may be late, or were left out of an align while others were.</summary>
    private readonly HashSet<QuaElement> adrift = [];

    /// <summary>Whether a branch of the chain of conditions being run has been taken, or null outside a chain.</summary>
    private bool? taken;

    public QuaMacroMachine(Bench bench)
        : base(bench, settings => bench.Lab.Lines.Any(line => line.Element is not null)
            ? QuaConfigReader.Added(bench, settings["elements"])
            : QuaConfigReader.StandAlone(bench))
    {
        bench.RequireScript("qua/run.py", QuaScripts.Runner);
        bench.RequireScript("qua/qcst_qua.py", QuaScripts.Library);
        ReadProgram("def experiment ( lab ) : ", ReadLoops);
        if (Shots != Settings["shots"].Long(1, long.MaxValue))
        {
            throw Bench.Fault($"the loop runs {Shots} shots, and settings.json expects {Settings["shots"].Token}");
        }
    }

    public long ShotsPerRound => Math.Max(1, repeats.Sum());

    /// <summary>The hooks take no time here. They play on resonance, so their length changes no phase.</summary>
    public long Lead => 0;

    public bool CallsHooks => true;

    private int Setting
    {
        get
        {
            long end = 0;
            return repeats.FindIndex(count => Position < (end += count));
        }
    }

    protected override Action ReadInnerBlock(ScriptTokens line, int depth) => line.Next switch
    {
        "switch_" when repeats.Count > 0 => ReadSwitch(line, depth),
        "if_" or "elif_" or "else_" => ReadBranch(line, depth),
        _ => Sequence([() => RequireTogether("a run of pulses starts"), base.ReadInnerBlock(line, depth)]),
    };

    protected override void Execute(string name, ScriptNode[] arguments)
    {
        taken = IsStrict ? taken : null;
        if (IsStrict && !IsPlain(name, arguments))
        {
            throw Bench.Fault($"strict timing may hold only plain pulses, waits and phases that have been waited for");
        }

        switch (name, arguments)
        {
            case ("play", [var pulse, var element, { Kind: "keyword", Name: "condition", Parts: [var condition] }]):
                RequireTogether("a conditional pulse starts");
                Play(Element(element), Evaluate<string>(pulse), Evaluate<bool>(condition) ? 1 : 0);
                adrift.Add(Element(element));
                break;
            case ("play", [var pulse, var element, .. { Length: <= 1 } stamp]) when IsStrict:
                Array.ForEach(stamp, option => Stamp(option, Element(element)));
                Play(Element(element), Evaluate<string>(pulse), 1);
                break;
            case ("play", _):
                throw Bench.Fault($"a pulse is played without strict timing");
            case ("measure", [var pulse, var element, { Kind: "call" } demodulation, var stamp]):
                RequireTogether("a readout starts", Element(element));
                Stamp(stamp, Element(element));
                Measure(Evaluate<string>(pulse), Element(element), demodulation);
                break;
            case ("assign", [{ Kind: "name" } into, var value]) when Variable<object>(into.Name) is FixedCell cell:
                (cell.Value, cell.ReadyAt) = (Evaluate<double>(value), NewestRead);
                held.RemoveWhere(entry => entry.Variable == into.Name);
                break;
            case ("update_frequency", [var element, var hertz]) when !hasOpened:
                Element(element).Line.Retune(Evaluate<double>(hertz), keepPhase: false);
                break;
            case ("update_frequency", [var element, var hertz, { Name: "keep_phase", Parts: [{ Kind: "name", Name: "True" }] }]):
                Element(element).Line.Retune(Evaluate<double>(hertz), keepPhase: true);
                adrift.Add(Element(element));
                break;
            case ("align", _):
                base.Execute(name, arguments);
                Gather(Listed(arguments));
                break;
            case ("reset_frame" or "reset_if_phase", _) when Bench.IsPrepared:
                throw Bench.Fault($"a phase is reset after the state has been prepared");
            case (['l', 'a', 'b', '.', .. var helper], _):
                CallHelper(helper, arguments);
                break;
            default:
                base.Execute(name, arguments);
                break;
        }
    }

    private bool IsPlain(string name, ScriptNode[] arguments) => (name, arguments) switch
    {
        ("play", _) => !arguments.Any(argument => argument.Name == "condition"),
        ("frame_rotation_2pi", [{ Kind: "name" } turn, var element]) => held.Contains((turn.Name, Element(element))),
        ("frame_rotation_2pi", [{ Kind: "value" } or { Kind: "-", Parts: [{ Kind: "value" }] }, _]) => true,
        _ => name is "wait" or "lab.gate",
    };

    private void RequireTogether(string what, QuaElement? readout = null)
    {
        if (adrift.Any(element => element.IsDrive || element == readout))
        {
            throw Bench.Fault($"{what} with no align since a step that may stall, so the lines could drift apart");
        }
    }

    /// <summary>
    /// An align helps only if it has every drive. A readout that it leaves out cannot follow the others' stall.
    /// </summary>
    private void Gather(List<QuaElement> aligned)
    {
        if (Elements.TrueForAll(element => !element.IsDrive || aligned.Contains(element)))
        {
            adrift.UnionWith(adrift.Any(element => element.IsDrive) ? Elements : []);
            adrift.ExceptWith(aligned);
        }
    }

    private void ReadLoops(ScriptTokens line)
    {
        long rounds = Shot is null ? ReadLoop(line, "shot") : throw Bench.Fault($"there are two shot loops");
        bool isScan = Variables.ContainsKey("repeats");
        if (isScan)
        {
            repeats.AddRange(Variable<object[]>("repeats").Select(As<double>).Select(
                count => double.IsInteger(count) && count is >= 1 and <= int.MaxValue
                    ? (long)count
                    : throw Bench.Fault($"a repeat is no count")));
            var settings = Line(2);
            settings.Expect("with");
            rounds = ReadLoop(settings, "setting") == repeats.Count && Variable<object>("repeat") is "int" ? rounds : 0;
            Line(3).Expect("with for_ ( repeat , 0 , repeat < repeats [ setting ] , repeat + 1 ) : ");
        }

        Shots = rounds * ShotsPerRound;
        Shot = Sequence([StartShot, ReadBlock(isScan ? 4 : 2), EndShot]);
    }

    private Action ReadSwitch(ScriptTokens line, int depth)
    {
        line.Expect("switch_ ( setting ) : ");
        var cases = new List<Action>();
        while (NextLine(depth + 1) is { } opening)
        {
            opening.Expect($"with case_ ( {cases.Count} ) : ");
            cases.Add(ReadBlock(depth + 2));
        }

        return cases.Count == repeats.Count ? () => cases[Setting]() : throw Bench.Fault($"a setting has no case");
    }

    private Action ReadBranch(ScriptTokens line, int depth)
    {
        var opening = line.Expression();
        line.Expect(": ");
        var body = ReadBlock(depth + 1);
        return () =>
        {
            NewestRead = 0;
            bool holds = (opening.Name, opening.Parts, taken) switch
            {
                ("if_", [var condition], _) => Evaluate<bool>(condition),
                ("elif_", [var condition], { } done) => !done && Evaluate<bool>(condition),
                ("else_", [], { } done) => !done,
                _ => throw Bench.Fault($"a branch has no condition, or follows no other"),
            };
            taken = holds || (opening.Name != "if_" && taken == true);
            Elements.FindAll(element => element.IsDrive).ForEach(element => RequireBitsBy(element.Line));
            if (holds && !IsStrict)
            {
                body();
                adrift.UnionWith(Elements.Where(element => element.IsDrive));
            }
        };
    }
}
