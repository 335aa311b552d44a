using Qcst.Circuits;

namespace Qcst.Compiler;

internal sealed record Lowered(Circuit Circuit, Circuit Reference, ImmutableArray<StoredAncilla> Stored);
