namespace Qcst.Formats;

/// <summary>
/// Random bits on a sequencer, which has no generator. Each runs the same 32-bit xorshift in R2, whose low bits are the shot's,
/// and run.py repeats it. What depends on them is put in registers between shots, when there is time. R3 is scratch.
/// </summary>
internal sealed class Q1Dither(ExportPlan plan)
{
    private const int FirstRegister = 4;
    private const int Registers = 64;
    private const int MostBits = 30;
    private const int SlowestInstructionNs = 24;

    // The right shift may copy the sign, so its top bits are masked off. A register cannot be read straight after it is written.
    private static readonly string[] Generator =
    [
        "asl R2,13,R3", "nop", "xor R2,R3,R2", "nop",
        "asr R2,17,R3", "nop", "and R3,32767,R3", "nop", "xor R2,R3,R2", "nop",
        "asl R2,5,R3", "nop", "xor R2,R3,R2", "nop",
    ];

    private readonly List<string> sums = [];
    private readonly Dictionary<string, string> registers = [];

    public string[] Seeding => sums.Count == 0 ? [] : [$"move {plan.Lab.Seed},R2"];

    public string[] Lines => sums.Count == 0 ? [] : [.. Generator, .. sums];

    public long LongestNs => Lines.Sum(line => line == "nop" ? 4L : SlowestInstructionNs);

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
            if (FirstRegister + registers.Count == Registers || plan.Schedule.RandomBits.Length > MostBits)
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
        string next = $"term{sums.Count}";
        sums.AddRange(
        [
            $"and R2,{mask},R3", "nop", $"jlt R3,{mask},@{next}",
            $"add {register},{value},{register}", "nop", $"jlt {register},{Q1Phase.StepsInTurn},@{next}",
            $"sub {register},{Q1Phase.StepsInTurn},{register}",
            $"{next}:", "nop",
        ]);
    }
}
