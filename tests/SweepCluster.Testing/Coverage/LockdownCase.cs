using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Testing.Coverage;

/// <param name="Difference">In all cases, had the lockdown come earlier.</param>
/// <param name="WithOtherLuck">The same, if the random numbers had been new ones from that earlier day on.</param>
public sealed record LockdownEpidemic(Region Region, double Difference, double WithOtherLuck);

/// <summary>
/// SIR epidemics with a lockdown, and one way to fit them. Each has its own transmission and effect, from the ranges that a posterior
/// takes as its priors. They are simulated as they were and with the lockdown five days earlier, by none of the engine's code unless
/// <see cref="IsPairedByEngine"/>.
/// </summary>
/// <param name="Key">What to type to run it alone.</param>
/// <param name="Method">Adds what is fitted, and how, to a job.</param>
public sealed record LockdownCase(string Key, string Name, Func<Job, Job> Method)
{
    private const int Population = 20_000, First = 30, Lockdown = 15, Earlier = 5, Days = 35;
    private const double Gamma = 0.2, Share = 0.3;

    // A random fit's grid has these values.
    private static readonly double[] Betas = [.. Enumerable.Range(0, 9).Select(i => 0.32 + 0.01 * i)];
    private static readonly double[] Effects = [.. Enumerable.Range(0, 9).Select(i => 0.3 + 0.05 * i)];

    private static readonly Setting[] Grid = [new("beta", Betas), new("effect", Effects)];

    private static readonly LockdownCase OfQuantiles = new("quantiles", "A random model; each true draw keeps its quantile", OnRandomGrid)
    {
        IsRandom = true,
    };

    public static IReadOnlyList<LockdownCase> All { get; } =
    [
        new("estimate", "An estimate", job => job with { Estimate = [new("beta", 0.1, 1), new("effect", 0, 1), new("share", 0.02, 1)] }),
        new("walk", "A posterior, by the random walk", job => job with
        {
            Grid = Grid,
            Posterior = new() { Priors = [.. Grid.Select(Range)], Samples = 4_000, BurnIn = 1_000, Level = job.Fit.Level },
        }),
        new("nuts", "A posterior, by the No-U-Turn sampler", job => job with
        {
            Estimate = [.. Grid.Select(Range).Select(Named)],
            Posterior = PosteriorOptions.ForNuts with { Samples = 1_000, Level = job.Fit.Level },
        }),
        OfQuantiles with { Key = "random", Name = "A random model; the truth is a pair of simulated runs", IsPairedByEngine = true },
        OfQuantiles,
    ];

    public bool IsRandom { get; private init; }

    /// <summary>Whether the truth is a pair of a simulation's runs, whose draws are tied together as those of a fit's paths are.</summary>
    public bool IsPairedByEngine { get; private init; }

    public Job JobOf(IEnumerable<LockdownEpidemic> epidemics, double level) => Method(new()
    {
        Model = Model(),
        Fit = new() { Loss = LossKind.Poisson, Level = level },
        Regions = [.. epidemics.Select(epidemic => epidemic.Region)],
        Projections =
        [
            new("earlier", default, default, [new("lockdown", $"lockdown - {Earlier}")])
            {
                IsFromStart = true,
                EndsWithData = true,
                Against = Projection.Fit,
            },
        ],
    });

    public LockdownEpidemic Simulate(int seed)
    {
        var random = Noises.Seeded(seed);
        double Drawn(double[] values) =>
            IsRandom ? values[random.Next(values.Length)] : double.Lerp(values[0], values[^1], random.NextDouble());
        double[] Uniforms(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];

        var (beta, effect) = (Drawn(Betas), Drawn(Effects));
        var luck = Uniforms(2 * Days);
        double[] otherLuck = [.. luck[..(2 * (Lockdown - Earlier))], .. Uniforms(2 * (Days - Lockdown + Earlier))];
        var (cases, earlier) = IsPairedByEngine
            ? PairOfRuns(beta, effect, seed)
            : (Cases(beta, effect, Lockdown, luck), Cases(beta, effect, Lockdown - Earlier, luck));

        Observation[] counts = [.. Noises.Counted(cases, random).Select((count, i) => new Observation(i + 1, count))];
        var region = new Region { Name = $"Epidemic {seed}", Start = new(2020, 3, 1), Observations = counts };
        return new(region, earlier.Sum() - cases.Sum(), Cases(beta, effect, Lockdown - Earlier, otherLuck).Sum() - cases.Sum());
    }

    private static Job OnRandomGrid(Job job) => job with { Grid = Grid, Random = new() { Particles = 200, Repeats = 2, Runs = 200 } };

    private static Prior Range(Setting axis) => new(axis.Parameter, axis.Values[0], axis.Values[^1]);

    private static EstimatedParameter Named(Prior flat) =>
        new(flat.Parameter, flat.From, flat.To) { Prior = FormattableString.Invariant($"Uniform({flat.From}, {flat.To})") };

    /// <summary>By inversion, so that one uniform gives the same quantile whatever the arguments are.</summary>
    private static double BinomialQuantile(double trials, double chance, double uniform)
    {
        var count = 0;
        var below = 0.0;
        while (count < trials && (below += Binomial.PMF(chance, (int)trials, count)) < uniform)
        {
            count++;
        }

        return count;
    }

    /// <summary>The expected count on each day from day 1 on.</summary>
    /// <param name="luck">Two uniforms for each day.</param>
    private double[] Cases(double beta, double effect, int lockdown, double[] luck)
    {
        double Moving(double people, double chance, double uniform) =>
            IsRandom ? BinomialQuantile(people, chance, uniform) : people * chance;

        var cases = new double[Days];
        double susceptible = Population - First, infectious = First;
        for (var i = 0; i < Days; i++)
        {
            var contact = i < lockdown ? beta : beta * (1 - effect);
            var infections = Moving(susceptible, 1 - Math.Exp(-contact * infectious / Population), luck[2 * i]);
            susceptible -= infections;
            infectious += infections - Moving(infectious, Gamma, luck[2 * i + 1]);
            cases[i] = Share * infections;
        }

        return cases;
    }

    private (double[] Cases, double[] Earlier) PairOfRuns(double beta, double effect, int seed)
    {
        Scenario On(int day) => new($"day {day}", [new("beta", [beta]), new("effect", [effect]), new("lockdown", [day])]);
        var job = new Job
        {
            Model = Model(),
            Simulation = new(Days, [On(Lockdown), On(Lockdown - Earlier)]),
            Random = new() { Runs = 1, Seed = 1_000 + seed },
        };
        var runs = Sweep.Create(job).Run().Simulation!.Runs;
        return ([.. runs[0].Trajectory![^1].Values.Skip(1)], [.. runs[1].Trajectory![^1].Values.Skip(1)]);
    }

    private ModelDefinition Model()
    {
        string Moving(string people, FormattableString chance) =>
            IsRandom ? $"Binomial({people}, {FormattableString.Invariant(chance)})" : $"{people} * ({FormattableString.Invariant(chance)})";

        var share = FormattableString.Invariant($"{Share}");
        return new()
        {
            Name = "lockdown",
            Parameters = [new("beta"), new("effect"), new("share", share), new("lockdown", $"{Lockdown}")],
            Lets = [new("infections", Moving("S", $"1 - exp(-beta * if(t <= lockdown, 1, 1 - effect) * I / {Population})"))],
            States = [new("S", $"{Population - First}", "-infections"), new("I", $"{First}", $"infections - {Moving("I", $"{Gamma}")}")],
            Outputs = [new("cases", "share * infections", Initial: "0")],
        };
    }
}
