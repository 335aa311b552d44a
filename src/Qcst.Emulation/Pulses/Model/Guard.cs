namespace Qcst.Emulation;

/// <summary>The values that some bits must have. With no tests it always holds.</summary>
internal readonly record struct Guard((int Bit, bool IsSet)[] Tests)
{
    public IEnumerable<int> Bits => Tests.Select(test => test.Bit);

    public bool Holds(bool[] bits)
    {
        foreach (var (bit, isSet) in Tests)
        {
            if (bits[bit] != isSet)
            {
                return false;
            }
        }

        return true;
    }
}
