using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>
/// A sequencer's classical half: registers, jumps, and the queue through which it must keep ahead of real time.
/// </summary>
internal sealed class Q1Processor(Q1Instruction[] program, Q1Player player)
{
    private const int CycleNs = 4;
    private const int QueueLength = 16;

    private readonly Queue<long> queued = new();
    private readonly int top = (int)program[^2].Operands[1].Value;
    private long written = -1;
    private long clock;
    private long realTime;

    public uint[] Registers { get; } = new uint[64];

    /// <summary>How many more times the loop would run.</summary>
    public uint ShotsLeft => Registers[program[^2].Operands[0].Value];

    /// <summary>Runs up to the loop, and returns the time from synchronisation to the first shot.</summary>
    public long RunPrologue()
    {
        Run(0, top);
        return program[..top].Any(step => step.Name == "wait_sync")
            ? realTime
            : throw Bench.Fault($"the sequencer does not wait for the others");
    }

    public void RunShot() => Run(top, program.Length - 1);

    private static uint Arithmetic(string name, uint left, uint right) => name switch
    {
        "add" => unchecked(left + right),
        "sub" => unchecked(left - right),
        "and" => left & right,
        "xor" => left ^ right,
        "asl" => right < 32 ? left << (int)right : 0,
        _ => unchecked((uint)((int)left >> (int)Math.Min(right, 31))),
    };

    private void Run(int next, int end)
    {
        while (next < end)
        {
            var step = program[next];
            try
            {
                next = Execute(step) ?? next + 1;
            }
            catch (QcstException error)
            {
                throw new QcstException(error.Cause, error.Remedy) { Place = $"program line {step.Line}" };
            }
        }
    }

    /// <summary>Runs an instruction, and returns where it jumps forward to, if it does.</summary>
    private int? Execute(Q1Instruction step)
    {
        bool writes = step.Name is "move" or "add" or "sub" or "and" or "xor" or "asl" or "asr";
        Span<uint> values = stackalloc uint[step.Operands.Length - (writes ? 1 : 0)];
        int registersRead = 0;
        for (int k = 0; k < values.Length; k++)
        {
            var (value, isRegister) = step.Operands[k];
            registersRead += isRegister ? 1 : 0;
            values[k] = !isRegister
                ? (uint)value
                : value != written ? Registers[value] : throw Bench.Fault($"R{value} is read straight after it is written");
        }

        written = writes ? step.Operands[^1].Value : -1;
        clock += CycleNs * Math.Max(1, registersRead);
        switch (step.Name)
        {
            case "move":
                Registers[written] = values[0];
                break;
            case "jlt":
                clock += CycleNs * (values[0] < values[1] ? 5 : 2);
                return values[0] < values[1] ? (int)values[2] : null;
            case "jmp":
                clock += CycleNs * 5;
                return (int)values[0];
            case "loop":
                clock += CycleNs * 5;
                Registers[step.Operands[0].Value] = unchecked(values[0] - 1);
                break;
            case "wait_sync":
                // The processor runs on while the sequencers wait for each other.
                (clock, realTime) = (-QueueLength * CycleNs, values[0]);
                queued.Clear();
                break;
            case var _ when writes:
                clock += CycleNs * 2;
                Registers[written] = Arithmetic(step.Name, values[0], values[1]);
                break;
            case not "nop":
                Enqueue(player.Execute(step.Name, values));
                break;
        }

        return null;
    }

    private void Enqueue(long duration)
    {
        if (duration == 0)
        {
            return;
        }

        // Real time starts with the first timed instruction.
        if (clock > realTime && realTime > 0)
        {
            throw Bench.Fault($"the processor falls {clock - realTime} ns behind real time, which stops a sequencer");
        }

        clock = queued.Count == QueueLength ? Math.Max(clock, queued.Dequeue()) : clock;
        queued.Enqueue(realTime);
        realTime += duration;
    }
}
