using System.Runtime.Intrinsics.X86;

namespace Qcst.Emulation;

internal static class Bits
{
    /// <summary>Spreads the low bits of a value over the set bits of a mask.</summary>
    public static int Deposit(int value, int mask)
    {
        if (Bmi2.IsSupported)
        {
            return (int)Bmi2.ParallelBitDeposit((uint)value, (uint)mask);
        }

        int spread = 0;
        for (; value != 0 && mask != 0; value >>= 1, mask &= mask - 1)
        {
            spread |= (value & 1) * (mask & -mask);
        }

        return spread;
    }

    /// <summary>Gathers the bits of a value that a mask selects into the low bits.</summary>
    public static int Extract(int value, int mask)
    {
        int gathered = 0;
        for (int bit = 1; mask != 0; bit <<= 1, mask &= mask - 1)
        {
            gathered |= (value & mask & -mask) != 0 ? bit : 0;
        }

        return gathered;
    }
}
