namespace SweepCluster.Engine.Fitting;

/// <summary>One round of an <see cref="ImportanceSample"/>: places in the unit cube, and the density that they were drawn from.</summary>
internal abstract class Proposal
{
    /// <summary>After so many misses of the cube for each place, the rest are left out.</summary>
    private const int MostTries = 1_000;

    public List<double[]> Places { get; } = [];

    /// <summary>The density of its places, up to a factor that is the same for every proposal of one sample.</summary>
    public abstract double Density(double[] place);

    /// <summary>Draws until so many places lie in the cube.</summary>
    /// <returns>The number of tries. The places have that many times the density of one draw.</returns>
    protected int Fill(int count, Func<double[]> draw)
    {
        var tries = 0;
        for (; Places.Count < count && tries < MostTries * count; tries++)
        {
            var place = draw();
            if (Array.TrueForAll(place, at => at is >= 0 and <= 1))
            {
                Places.Add(place);
            }
        }

        return tries;
    }
}
