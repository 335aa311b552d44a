namespace Qcst.Analysis;

/// <summary>The amplitudes of a coherent state.</summary>
/// <param name="Amplitudes">α for each mode.</param>
public sealed record CoherentEstimate(ImmutableArray<ComplexEstimate> Amplitudes) : Findings;

/// <summary>The first two moments of a distribution on phase space, two axes a mode.</summary>
/// <param name="Mean">The mean of each axis.</param>
/// <param name="Covariance">The covariance matrix, row by row.</param>
public sealed record GaussianMoments(ImmutableArray<Estimate> Mean, ImmutableArray<ImmutableArray<Estimate>> Covariance);

/// <summary>A Gaussian state of one or more modes. In both descriptions the vacuum has variance 1/2.</summary>
/// <param name="Husimi">The moments of the Q function, over Re α₁, Im α₁, Re α₂ and so on.</param>
/// <param name="Quadratures">The symmetrised moments of q₁, p₁, q₂ and so on, where a = (q + ip)/√2.</param>
public sealed record GaussianEstimate(GaussianMoments Husimi, GaussianMoments Quadratures) : Findings;

/// <summary>The rotation exp(−iθn).</summary>
/// <param name="Theta">θ in radians, from −π to π.</param>
public sealed record RotationEstimate(Estimate Theta) : Findings;

/// <summary>The beam splitter exp(−i(θ/2)(e^{iφ}a†b + e^{−iφ}ab†)).</summary>
/// <param name="Theta">θ in radians, from 0 to 2π. A negative θ shows as φ + π.</param>
/// <param name="Phi">φ in radians, from −π to π.</param>
public sealed record BeamSplitterEstimate(Estimate Theta, Estimate Phi) : Findings;

/// <summary>The squeeze exp((ζ*a² − ζa†²)/2) with ζ = r e^{iθ}.</summary>
/// <param name="R">r, which is never negative.</param>
/// <param name="Theta">θ in radians, from −π to π.</param>
public sealed record SqueezingEstimate(Estimate R, Estimate Theta) : Findings
{
    /// <summary>The best estimate of ζ.</summary>
    public Complex Zeta => Complex.FromPolarCoordinates(R.Value, Theta.Value);
}

/// <summary>The displacement D(α).</summary>
/// <param name="Alpha">α.</param>
public sealed record DisplacementEstimate(ComplexEstimate Alpha) : Findings;
