using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Tallies;

/// <summary>All that has been merged for one region or scenario. Within a phase, the order of merging makes no difference.</summary>
internal sealed class RegionTally(Job job, Setup setup)
{
    /// <summary>How many numbers sum up a run.</summary>
    public const int SummaryLength = 4;

    private const int MostSets = 3;

    private Minima? profiles;
    private Minima? replicates;
    private int[]? scores;

    public long Points { get; private set; }

    /// <summary>Raw losses, by profile entry.</summary>
    public Minima Profiles => profiles ??= new(setup.Grid.Entries);

    public bool HasFit => profiles?.Has(0) == true;

    public List<Extent> Sets { get; } = [];

    /// <summary>Each replicate's least sum of squares, less the best fit's.</summary>
    public Minima Replicates => replicates ??= new(job.Bootstrap?.Replicates ?? 0);

    /// <summary>By profile entry.</summary>
    public int[] PermutationScores => scores ??= new int[setup.Grid.Entries];

    public SortedDictionary<int, ChainMessage> Chains { get; } = [];

    /// <summary>Each run's summary, by its point.</summary>
    public SortedDictionary<long, double[]> Runs { get; } = [];

    /// <exception cref="InvalidDataException">It does not fit this region. The tally is unchanged.</exception>
    public void Add(Gathered gathered)
    {
        Messages.Expect(Fits(gathered), $"The results do not fit the grid of {setup.Name}.");
        Points += gathered.Points;
        if (gathered.Profiles is not null)
        {
            Profiles.Add(gathered.Profiles);
        }

        if (gathered.Replicates is not null)
        {
            Replicates.Add(gathered.Replicates);
        }

        foreach (var (index, set) in gathered.Sets.Index())
        {
            if (index == Sets.Count)
            {
                Sets.Add(new(set.Lows.Count));
            }

            Sets[index].Add(set);
        }

        for (var i = 0; i < gathered.PermutationScores.Count; i++)
        {
            PermutationScores[gathered.FirstPermuted + i] += gathered.PermutationScores[i];
        }

        foreach (var chain in gathered.Chains)
        {
            // A chain's stretches are phases, so they arrive in order.
            double[] samples = [.. Chains.GetValueOrDefault(chain.Number)?.Samples ?? [], .. chain.Samples];
            chain.Samples.Clear();
            chain.Samples.AddRange(samples);
            Chains[chain.Number] = chain;
        }

        foreach (var (point, summary) in gathered.Runs.Zip(gathered.Summaries.Chunk(SummaryLength)))
        {
            Runs[point] = summary;
        }
    }

    public Gathered Write() => new()
    {
        Points = Points,
        Profiles = HasFit ? Profiles.All() : null,
        Sets = { Sets.Select(set => set.Write()) },
        Replicates = replicates?.All() is { Gaps.Count: > 0 } all ? all : null,
        PermutationScores = { scores ?? [] },
        Chains = { Chains.Values },
        Runs = { Runs.Keys },
        Summaries = { Runs.Values.SelectMany(summary => summary) },
    };

    private bool Fits(Gathered gathered)
    {
        var (grid, varying, priors) = (setup.Grid, setup.Family.Varying.Length, job.Posterior?.Priors.Count ?? 0);
        return gathered.Points >= 0 && gathered.Points <= grid.Combinations - Points
            && Minima.Fits(gathered.Profiles, grid.Entries, grid.Combinations)
            && Minima.Fits(gathered.Replicates, job.Bootstrap?.Replicates ?? 0, grid.Combinations)
            && gathered.Sets.Count <= MostSets && gathered.Sets.All(set => set.Lows.Count == varying && set.Highs.Count == varying)
            && gathered.FirstPermuted >= 0 && gathered.FirstPermuted <= grid.Entries - gathered.PermutationScores.Count
            && gathered.Chains.All(chain => chain.Number >= 0 && chain.Number < job.Posterior?.Chains
                && chain.Position.Count == priors && chain.Mean.Count == priors && chain.Covariance.Count == priors * priors
                && chain.Samples.Count % (priors + 1) == 0)
            && gathered.Summaries.Count == SummaryLength * gathered.Runs.Count
            && gathered.Runs.All(point => point >= 0 && point < grid.Combinations);
    }
}
