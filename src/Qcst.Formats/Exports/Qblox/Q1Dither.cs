namespace Qcst.Formats;

/// <summary>
/// Random bits on a sequencer, which has no generator. Each runs the same 32-bit xorshift in R2, whose low bits are the shot's,
/// and run.py repeats it. What depends on them is put in registers between shots, when there is time. R3 is scratch.
/// </summary>
internal sealed class Q1Dither(ExportPlan plan)
{
    private const int FirstRegister = 4;
    private const int Registers = Q1Writer.PositionRegister;
    private const int MostBits = 30;
    private const int SlowestInstructionNs = 24;
    private const string LabelMark = "LABEL";

    private readonly List<string> sums = [];
    private readonly Dictionary<string, string> registers = [];

    /// <summary>
    /// The right shift may copy the sign, so its top bits are masked off. A register cannot be read straight after it is written.
    /// </summary>
    public static ImmutableArray<string> Generator { get; } =
    [
        "asl R2,13,R3", "nop", "xor R2,R3,R2", "nop",
        "asr R2,17,R3", "nop", "and R3,32767,R3", "nop", "xor R2,R3,R2", "nop",
        "asl R2,5,R3", "nop", "xor R2,R3,R2", "nop",
    ];

    public bool IsUsed => sums.Count > 0;

    public long LongestNs => IsUsed ? Generator.Concat(sums).Sum(line => line == "nop" ? 4L : SlowestInstructionNs) : 0;

    /// <summary>The random bits of all settings, from the generator's lowest bit up.</summary>
    public static ImmutableArray<string> RandomBits(ExportPlan plan) =>
        [.. plan.Shots.SelectMany(shot => shot.Schedule.RandomBits).Distinct()];

    /// <summary>The code that fills one setting's registers, with labels that begin with a prefix of its own.</summary>
    public IEnumerable<string> Sums(string prefix) =>
        sums.Select(line => line.Replace(LabelMark, prefix, StringComparison.Ordinal));

    /// <summary>A number or register that holds, modulo a turn, the sum of the values whose masked bits are all set.</summary>
    public string Operand(List<(int Random, long Value)> terms)
    {
        if (terms is [(0, var constant)])
        {
            return $"{constant}";
        }

        string key = string.Join(' ', terms);
        if (!registers.TryGetValue(key, out string? register))
        {
            if (FirstRegister + registers.Count == Registers || RandomBits(plan).Length > MostBits)
            {
                throw plan.Limits.Refusal(
                    $"a sequencer has registers for {MostBits} random bits and {Registers - FirstRegister} values of them",
                    "Use less dither.");
            }

            registers[key] = register = $"R{FirstRegister + registers.Count}";
            sums.Add($"move {terms.Where(term => term.Random == 0).Sum(term => term.Value)},{register}");
            terms.Where(term => term.Random != 0).ToList().ForEach(term => AddTerm(register, term.Random, term.Value));
        }

        return register;
    }

    private void AddTerm(string register, int mask, long value)
    {
        string next = $"{LabelMark}{sums.Count}";
        sums.AddRange(
        [
            $"and R2,{mask},R3", "nop", $"jlt R3,{mask},@{next}",
            $"add {register},{value},{register}", "nop", $"jlt {register},{Q1Phase.StepsInTurn},@{next}",
            $"sub {register},{Q1Phase.StepsInTurn},{register}",
            $"{next}:", "nop",
        ]);
    }
}
