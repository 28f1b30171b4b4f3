using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Inputs.Tests.Specs;

/// <summary>The job of an origin depends on the spec and on what was known then, and on nothing else.</summary>
public sealed class KnownAtOriginTests : IDisposable
{
    private const string Model = """
        time = "discrete"
        indices.k = { every = 3 }
        parameters = { "rate[k]" = { about = "growth" }, population = { min = 1 }, lockdown = { default = 99 } }
        inputs.tests = { about = "tests done" }
        states.X = { initial = 2, change = "interpolate(rate, 1 + t / 3) * X * if(t < lockdown, 1, 0.5)" }
        outputs = { cases = "X * tests", share = "X / population" }
        roles.infected = "share"
        """;

    private const string Spec = """
        model = "growth.toml"
        data = { file = "cases.csv", as_of_column = "as_of", counts = "daily" }
        inputs.tests = { file = "cases.csv", as_of_column = "as_of" }
        regions = { min_cases = 30, lockdowns = { file = "index.csv", column = "index" } }
        fit.loss = "poisson"
        estimate.rate = { prior = "Normal(0, 1)" }

        [[region]]
        name = "A"
        survey = [{ date = 2020-03-04, share = 0.1, low = 0, high = 1 }, { date = 2020-03-11, share = 0.2, low = 0, high = 1 }]

        """;

    private static readonly DateOnly First = new(2020, 3, 1);
    private static readonly DateOnly[] Origins = [First.AddDays(5), First.AddDays(9), First.AddDays(14)];

    private readonly SpecFolder folder = new();

    public KnownAtOriginTests() => folder.Write("growth.toml", Model);

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Taking_away_later_rows_and_other_origins_changes_no_byte_of_an_origins_job(int seed)
    {
        var rows = Rows(new(seed));
        var whole = Load(rows, DateOnly.MaxValue, Origins);
        Job[] jobs = [.. whole.Backtest!.Earlier, whole with { Backtest = null }];

        Assert.Equal(Origins.Length, jobs.Select(Id).Distinct().Count());
        Assert.Contains(jobs[1].Regions[0].Warnings, warning => warning.Contains("suppressed", StringComparison.Ordinal));
        foreach (var (origin, job) in Origins.Zip(jobs))
        {
            Assert.Equal(Id(job), Id(Load(rows, origin, [origin]) with { Backtest = null }));
        }
    }

    [Fact]
    public void Populations_inputs_lockdowns_and_surveys_are_those_known_at_the_origin()
    {
        var job = Load(Rows(new(1)), DateOnly.MaxValue, Origins);

        var early = job.Backtest!.Earlier[0].Regions[0];
        var late = job.Regions[0];
        Assert.Equal((1005, 1014), (Value(early, "population"), Value(late, "population")));
        Assert.Equal((5, 14), (Value(early, "lockdown"), Value(late, "lockdown")));
        Assert.Equal((6, 15), (early.Inputs[0].Values.Count, late.Inputs[0].Values.Count));
        Assert.Equal((1, 2), (early.Surveys.Count, late.Surveys.Count));

        static double Value(Region region, string name) => region.Settings.Single(setting => setting.Parameter == name).Values[0];
    }

    private static string Id(Job job) => Sweep.Create(job).Id;

    /// <summary>In no order. Regions join late and overtake each other, and revisions change counts, populations and tests.</summary>
    private static (DateOnly AsOf, string Text)[] Rows(Random random)
    {
        var rows = new List<(DateOnly, string)>();
        foreach (var (region, joins, size) in new[] { ("A", 0, 9), ("B", 2, 20), ("C", 7, 90) })
        {
            for (var known = joins; known < 20; known++)
            {
                for (var day = Math.Max(joins, known - 3); day <= known; day++)
                {
                    var count = day == 3 ? "<5" : day > 3 && random.Next(9) == 0 ? "NA" : $"{random.Next(1, size)}";
                    var asOf = First.AddDays(known);
                    rows.Add((asOf, $"{asOf:O},{First.AddDays(day):O},{region},{1000 + known},{count},{random.Next(1, 9)}\n"));
                }
            }
        }

        return [.. rows.OrderBy(_ => random.Next())];
    }

    private Job Load((DateOnly AsOf, string Text)[] rows, DateOnly until, DateOnly[] origins)
    {
        var known = rows.Where(row => row.AsOf <= until).Select(row => row.Text);
        var index = Enumerable.Range(0, 20).Where(day => First.AddDays(day) <= until)
            .Select(day => $"{First.AddDays(day):O},{day * day}\n");
        folder.Write("cases.csv", $"as_of,date,region,population,cases,tests\n{string.Concat(known)}");
        folder.Write("index.csv", $"date,index\n{string.Concat(index)}");
        return folder.Load($"{Spec}[forecast]\norigins = [{string.Join(", ", origins.Select(origin => $"{origin:O}"))}]");
    }
}
