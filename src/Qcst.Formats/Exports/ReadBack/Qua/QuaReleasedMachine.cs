namespace Qcst.Formats;

/// <summary>Interprets the QUA of release 1.0.0: a whole program, with each shot in one strict_timing_ block.</summary>
internal sealed class QuaReleasedMachine : QuaMachine, IStackMachine
{
    public QuaReleasedMachine(Bench bench)
        : base(bench, _ => QuaConfigReader.StandAlone(bench)) => ReadProgram("with program ( ) as shots : ", ReadOuterBlock);

    public long ShotsPerRound => 1;

    public long Lead => Bench.Lab.Lead;

    public bool CallsHooks => false;

    protected override object Call(ScriptNode call) =>
        call is { Name: "declare_stream", Parts: [] } ? new StreamCell() : base.Call(call);

    protected override void Execute(string name, ScriptNode[] arguments)
    {
        switch (name, arguments)
        {
            case ("play" or "measure", _) when !IsStrict:
                throw Bench.Fault($"a pulse is played without strict timing");
            case ("play", [var pulse, var element]):
                PlayScaled(pulse, Element(element), sounds: true);
                break;
            case ("play", [var pulse, var element, { Kind: "keyword", Name: "condition", Parts: [var condition] }]):
                PlayScaled(pulse, Element(element), Evaluate<bool>(condition));
                break;
            case ("measure", [var pulse, var element, { Kind: "call" } demodulation]):
                Measure(Evaluate<string>(pulse), Element(element), demodulation);
                break;
            case ("save", [var value, var stream]):
                Bench.Save(
                    Evaluate<StreamCell>(stream).SavedAs ?? throw Bench.Fault($"a stream is never saved"), Evaluate<bool>(value));
                break;
            default:
                base.Execute(name, arguments);
                break;
        }
    }

    private void ReadOuterBlock(ScriptTokens line)
    {
        if (Shot is null)
        {
            Shots = ReadLoop(line, "shot");
            Shot = ReadBlock(2);
            return;
        }

        line.Expect("stream_processing ( ) : ");
        while (NextLine(2) is { } saving)
        {
            var call = saving.Expression();
            saving.Expect("");
            var (stream, tag) = call is { Kind: "call", Parts: [{ Value: string text }] }
                && call.Name.Split('.') is [var name, "save_all"]
                ? (Variable<StreamCell>(name), text)
                : throw Bench.Fault($"a stream is not saved whole");
            stream.SavedAs = SavedNames.GetValueOrDefault(tag);
        }
    }

    private void PlayScaled(ScriptNode pulse, QuaElement element, bool sounds)
    {
        const double GainSteps = 1 << 16;
        var (name, gain) = pulse is { Kind: "*", Parts: [var operation, { Kind: "call", Name: "amp", Parts: [var factor] }] }
            ? (Evaluate<string>(operation), Math.Round(Evaluate<double>(factor) * GainSteps) / GainSteps)
            : (Evaluate<string>(pulse), 1);
        Play(element, name, sounds ? gain : 0);
    }

    private sealed class StreamCell
    {
        public string? SavedAs { get; set; }
    }
}
