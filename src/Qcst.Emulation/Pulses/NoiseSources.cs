namespace Qcst.Emulation;

/// <summary>The kinds of noise that the pulse engine applies, at the rates that the target gives.</summary>
[Flags]
internal enum NoiseSources
{
    /// <summary>No noise.</summary>
    None = 0,

    /// <summary>A mode loses photons.</summary>
    PhotonLoss = 1,

    /// <summary>A mode gains thermal photons.</summary>
    ModeHeating = 2,

    /// <summary>A mode's frequency jitters.</summary>
    ModeDephasing = 4,

    /// <summary>A qubit falls by one level.</summary>
    QubitDecay = 8,

    /// <summary>A qubit goes from |0⟩ to |1⟩.</summary>
    QubitHeating = 16,

    /// <summary>A qubit's frequency jitters.</summary>
    QubitDephasing = 32,

    /// <summary>The wrong bit is recorded.</summary>
    ReadoutError = 64,

    /// <summary>A readout turns a mode by a random angle.</summary>
    ReadoutBlur = 128,

    /// <summary>A mode's frequency differs from shot to shot.</summary>
    ModeDrift = 256,

    /// <summary>A qubit's frequency differs from shot to shot.</summary>
    QubitDrift = 512,

    /// <summary>Every source.</summary>
    All = PhotonLoss | ModeHeating | ModeDephasing | QubitDecay | QubitHeating | QubitDephasing | ReadoutError
        | ReadoutBlur | ModeDrift | QubitDrift,
}
