namespace SweepCluster.Engine.Sampling;

/// <summary>What <see cref="CountSampler"/> asks of a distribution of counts with mean n p. A Poisson's n is 1.</summary>
internal interface ICountLaw
{
    /// <summary>Whether there are n trials. Then a p above a half is drawn as n less the failures.</summary>
    static abstract bool HasTrials { get; }

    /// <summary>The terms of the recursion P(k) = P(k - 1) (a / k + b).</summary>
    static abstract (Doubles A, Doubles B) Recursion(Doubles n, Doubles p);

    /// <summary>The hat of transformed rejection (Hörmann, 1993), for a mean of 10 or more.</summary>
    static abstract Hat HatFor(Doubles n, Doubles p);

    /// <summary>The log of P(k) in the units of <see cref="Hat.Height"/>, for columns. It is NaN for a k that cannot occur.</summary>
    static abstract unsafe void LogChances(int count, double* ns, double* ps, double* ks, double* logs);
}
