using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Testing;

namespace SweepCluster.Reports.Tests.Support;

/// <summary>Results with every part filled in. No engine makes them, so the files they give change only when this project does.</summary>
internal static class MadeUp
{
    public static readonly string[] HostileNames =
    [
        "<script>",
        "=1+1",
        "../x",
        "</title></svg><img src=x onerror=alert(1)>",
        "\"a\", b; & 'c'",
        "x_{1}^{2}",
        "..\\X",
        "CON",
        "日本",
        "中国",
    ];

    private static readonly DateOnly Start = new(2020, 3, 1);
    private static readonly Setting R0 = new("r0", [2, 2.5, 3]);
    private static readonly Setting Recorded = new("recorded", [0.25, 0.5]);
    private static readonly Projection Easing = new("easing", Start.AddDays(3), Start.AddDays(4), [new("drop", "drop / 2")]);
    private static readonly Prior[] Priors = [new("r0", 1, 4), new("recorded", 0.01, 1, "1 / recorded", LogScale: true)];

    public static SweepResult Fit(params string[] names)
    {
        var regions = names.DefaultIfEmpty("Côte d'Ivoire").Select(Region).ToList();
        var job = new Job
        {
            Model = Samples.Model,
            Grid = [R0, Recorded],
            Regions = [.. regions.Select(region => region.Region)],
            Bootstrap = new() { Replicates = 2, Permutations = 4 },
            Posterior = new() { Priors = Priors, Samples = 4, Chains = 2 },
            Projections = [Easing],
            Sources = ["Made-up counts."],
        };
        return new("0123456789abcdef", job, regions, [new("Atlantis", "It has no counts.")], null);
    }

    public static SweepResult Simulation(params Run[] runs)
    {
        runs = runs.Length > 0
            ? runs
            : [Run("plain"), Run("eased", new AxisValue("drop", 0.1)), Run("eased", new AxisValue("drop", 0.2)) with { Trajectory = null }];
        var job = new Job
        {
            Model = Samples.Model,
            Simulation = new(2, [.. runs.Select(run => new Scenario(run.Scenario, [])).DistinctBy(s => s.Name)]),
        };
        return new("fedcba9876543210", job, [], [], new([0, 1, 2], runs, [new(WarningKind.IntegrationStep, null, "Halve the step.")]));
    }

    public static Run Run(string scenario, params AxisValue[] axes) => new(
        scenario,
        axes,
        Peak: 40 + axes.Sum(axis => axis.Value),
        PeakTime: 2,
        FinalSize: 0.07,
        R0: 2.5,
        [new("S", [990, 970, 930]), new("I", [10, 25, 40]), new("cases", [5, 10, 20]), new("r_t", [2.5, 2.25, double.NaN]), new(
            "infected", [0.01, 0.03, 0.07])]);

    public static SweepResult With(this SweepResult result, Func<RegionResult, RegionResult> change) =>
        result with { Regions = [.. result.Regions.Select(change)] };

    public static SweepResult WithFigures(this SweepResult result, int regions) =>
        result with { Job = result.Job with { Report = new() { Figures = regions } } };

    private static RegionResult Region(string name)
    {
        var survey = new Survey(Start.AddDays(3), 0.05, 0.04, 0.06, $"A survey of {name}");
        Interval[] ranges = [new("r0", 2.5, 2.5), new("recorded", 0.25, 0.5)];
        return new()
        {
            Region = new()
            {
                Name = name,
                Start = Start,
                Observations = [new(0, 5), new(1, 12), new(3, 1_250, Span: 2)],
                Surveys = [survey],
            },
            Output = "cases",
            Points = 6,
            Best = new(
                10.5,
                [new("population", 200_000), new("gamma", 0.2), new("r0", 2.5), new("beta_0", 0.5), new("drop", 0.1), new(
                    "beta_l", 0.4), new("lockdown", -3), new("recorded", 0.5)]),
            Fit = [new(Start, 0, 1, 5, 5), new(Start.AddDays(1), 1, 1, 12, 20.25), new(Start.AddDays(3), 3, 2, 1_250, 1_234.5)],
            Profiles =
            [
                new("r0", R0.Values, [30, 10.5, double.PositiveInfinity], [99.5, 50, double.NaN]),
                new("recorded", Recorded.Values, [11, 10.5], [75, 50]),
            ],
            NearBest = new(11.55, 2, ranges),
            Confidence = [new(ConfidenceMethod.ChiSquared, 0.95, 2, new(12, 2, ranges), "The errors are independent and normal.")],
            Findings =
            [
                new(ranges[0], "95 % bootstrap interval", 0.25, IsOpen: false),
                new(ranges[1], "95 % bootstrap interval", 1, IsOpen: true),
            ],
            Curves =
            [
                new("cases", Start, [5, 20.25, 400, 834.5], [5, 18, 350, 700], [5, 22, 450, 900]),
                new("r_t", Start, [2.5, 2.25, double.NaN, 0.75], null, null),
                new("infected", Start, [0, 0.1, 0.2, 0.4], null, null),
            ],
            Projections = [new(
                Easing with { Name = $"easing in {name}" },
                [new("drop", 0.05)],
                [new("cases", Start, [5, 20.25, 400, 900, 1e3], null, null)])],
            Surveys = [new(survey, 0.4, Agrees: false)],
            Warnings = [new(WarningKind.Edge, "recorded", "The best recorded is the last value of its axis.")],
            Bootstrap = new(ranges, [9.5, 10.25], [new("r0", [2.5, 2.5]), new("recorded", [0.5, 0.25])]),
            Posterior = new(
                2,
                2,
                [new("r0", [2.4, 2.5, 2.6, 2.55]), new("recorded", [0.02, 0.5, 0.3, 0.25])],
                [11, 10.5, 10.75, 10.6],
                [new(Priors[0], 2.51, 2.52, new("r0", 2.4, 2.6), 1.004, 3.5), new(
                    Priors[1], 0.27, 0.28, new("recorded", 0.02, 0.5), double.PositiveInfinity, 2)],
                0.25),
            Surface = new(R0, Recorded, [40, 11, double.NaN, 30, 10.5, 50]),
            Histogram = new(new("recorded", 0.25), 10.75, 75, [-20, -5, 5, 20]),
        };
    }
}
