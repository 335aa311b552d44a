using System.Globalization;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>An operand: a number, the index of a register, or the place of a label.</summary>
internal readonly record struct Q1Operand(long Value, bool IsRegister);

internal sealed record Q1Instruction(int Line, string Name, Q1Operand[] Operands);

/// <summary>
/// Parses the Q1ASM that exports use: a prologue, then one loop in which every other jump is forward, then stop.
/// </summary>
internal static class Q1Parser
{
    // R is a register, I a number, X either (all the same in one instruction), S a signed number, T a duration and L a label.
    private static readonly Dictionary<string, string> Signatures = """
        nop: stop: reset_ph: move:XR add:RXR sub:RXR and:RXR xor:RXR asl:RXR asr:RXR jlt:RIL loop:RL set_ph:X set_ph_delta:X
        set_awg_gain:XX set_cond:IIIT upd_param:T wait:T wait_sync:T latch_rst:T set_latch_en:IT play:IIT acquire:IRT
        jmp:L set_freq:S
        """.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Select(entry => entry.Split(':')).ToDictionary(entry => entry[0], entry => entry[1]);

    public static Q1Instruction[] Parse(string text)
    {
        var labels = new Dictionary<string, int>();
        var lines = new List<(int Number, string Text)>();
        foreach (var (index, line) in text.Split('\n').Select(line => line.Split('#')[0].Trim(' ', '\t')).Index())
        {
            bool isLabel = line.EndsWith(':') && line[..^1].All(char.IsAsciiLetterOrDigit);
            if (line != "" && !(isLabel && labels.TryAdd($"@{line[..^1]}", lines.Count)))
            {
                lines.Add((index + 1, line));
            }
        }

        Q1Instruction[] program = [.. lines.Select(line => ParseLine(line.Number, line.Text, labels))];
        return IsOneLoop(program) ? program : throw Bench.Fault($"the program is not one loop of forward jumps followed by stop");
    }

    /// <summary>This shape is what makes every shot end.</summary>
    private static bool IsOneLoop(Q1Instruction[] program)
    {
        if (program is not [.. var body, { Name: "loop", Operands: [_, { Value: var top }] }, { Name: "stop" }])
        {
            return false;
        }

        bool JumpsForwardInLoop(int from, long to) => top <= from && from < to && to <= body.Length;
        return top < body.Length && body.Index().All(step => step.Item.Name switch
        {
            "loop" or "stop" => false,
            "jlt" or "jmp" => JumpsForwardInLoop(step.Index, step.Item.Operands[^1].Value),
            _ => true,
        });
    }

    private static Q1Instruction ParseLine(int number, string text, Dictionary<string, int> labels)
    {
        string[] words = text.Split(' ', 2);
        string[] operands = words.Length == 1 ? [] : words[1].Split(',', StringSplitOptions.TrimEntries);
        var parsed = Signatures.TryGetValue(words[0], out string? kinds) && kinds.Length == operands.Length
            ? kinds.Zip(operands, (kind, operand) => (Kind: kind, Operand: ParseOperand(kind, operand, labels))).ToList()
            : null;
        return parsed is not null && parsed.All(entry => entry.Operand is not null)
            && parsed.Where(entry => entry.Kind == 'X').DistinctBy(entry => entry.Operand?.IsRegister).Count() <= 1
            ? new Q1Instruction(number, words[0], [.. parsed.Select(entry => entry.Operand.GetValueOrDefault())])
            : throw Bench.Fault($"{Quoted.Text(text)} is not a valid instruction", $"program line {number}");
    }

    private static Q1Operand? ParseOperand(char kind, string text, Dictionary<string, int> labels)
    {
        bool register = text.StartsWith('R');
        if (kind == 'L')
        {
            return labels.TryGetValue(text, out int place) ? new Q1Operand(place, false) : null;
        }

        if (kind == 'S')
        {
            return int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int signed)
                ? new Q1Operand(unchecked((uint)signed), false)
                : null;
        }

        bool valid = uint.TryParse(text.AsSpan(register ? 1 : 0), NumberStyles.None, CultureInfo.InvariantCulture, out uint value)
            && (register ? kind is 'R' or 'X' && value < 64 : kind != 'R' && (kind != 'T' || value is >= 4 and <= 65_535));
        return valid ? new Q1Operand(value, register) : null;
    }
}
