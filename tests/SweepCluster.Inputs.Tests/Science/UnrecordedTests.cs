using System.Globalization;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Specs;
using SweepCluster.Inputs.Tests.Examples;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>sir-unrecorded against the values of an independent implementation.</summary>
public sealed class UnrecordedTests
{
    /// <summary>The paper's UK fit, with its 1 % region and permutation test.</summary>
    private static readonly Lazy<RegionResult> UK = new(() => Serial.Run(ReferenceSpecTests.Load("uk-half-life-8") with
    {
        Fit = new() { ShiftDays = 1, Level = 0.99 },
        Bootstrap = new() { Replicates = 10 },
    }).Regions[0]);

    /// <summary>Curves follow the estimate, so those of the paper's own values need a spec that fixes them.</summary>
    private static readonly Lazy<RegionResult> PaperPoint = new(() =>
        Serial.Run(SpecFile.Load(Repository.Path("docs", "figures", "specs", "paper-point.toml")).Job).Regions[0]);

    [Theory]
    [InlineData(ConfidenceMethod.ChiSquared, 5.25)]
    [InlineData(ConfidenceMethod.F, 5.37)]
    public void The_1_percent_region_allows_the_checked_rise_in_the_loss(ConfidenceMethod method, double percent)
    {
        var region = UK.Value.Confidence.Single(region => region.Method == method);

        Assert.Equal(percent, 100 * ((region.Set.Threshold / UK.Value.Best.Loss) - 1), 2);
    }

    [Theory]
    [InlineData(0.9, 94.3)]
    [InlineData(0.99, 80.3)]
    [InlineData(0.5, 94.8)]
    public void The_permutation_test_gives_the_checked_percentiles(double unrecorded, double percentile)
    {
        var profile = UK.Value.Profile("pi_a");

        // Three standard errors of the difference between two estimates, each from 10,000 draws.
        var error = 3 * Math.Sqrt(2 * percentile * (100 - percentile) / 10_000);
        Assert.Equal(percentile, profile.PermutationPercentiles![profile.IndexOf(unrecorded)], error);
    }

    [Fact]
    public void The_UK_fit_gives_the_checked_share_infected_and_reproduction_number()
    {
        var curves = PaperPoint.Value.Projections[0].Curves;
        var best = UK.Value.Best;

        Assert.Equal(best.Loss, PaperPoint.Value.Best.Loss, 6);
        Assert.Equal(0.465, curves.On("infected", 4, 20), 3);
        Assert.Equal(0.614, curves.On("infected", 4, 30), 3);
        Assert.Equal(0.745, curves.On("r_t", 4, 30), 3);
        Assert.Equal(1.93, best.Value("beta_l") / best.Value("gamma"), 2);
    }

    [Fact]
    public void Easing_half_way_on_10_May_leaves_the_reproduction_number_below_1() =>
        Assert.Equal(0.714, PaperPoint.Value.Projections[0].Curves.On("r_t", 5, 10), 3);

    [Fact]
    public void With_nine_in_ten_unrecorded_the_lockdown_must_do_more()
    {
        var job = ReferenceSpecTests.Load("uk-half-life-8");
        Setting[] grid = [.. job.Grid.Select(setting => setting.Parameter == "pi_a" ? new("pi_a", [0.9]) : setting)];

        Assert.Equal(0.0698, Serial.Run(job with { Grid = grid }).Regions[0].Best.Value("beta_l"), 4);
    }

    [Fact]
    public void The_UK_bootstrap_gives_the_checked_intervals()
    {
        var job = ReferenceSpecTests.Load("paper");
        job = job with { Regions = [job.Regions[0]], Bootstrap = new() { Replicates = 20_000, Permutations = 0 } };

        var bootstrap = Serial.Run(job).Regions[0].Bootstrap!;

        // The checked values are over all 8,192 sign patterns. Random replicates may land one step of the grid away.
        foreach (var (parameter, low, high, step) in new[]
        {
            ("r0", 2.415, 2.955, 0.005),
            ("beta_l", 0.099, 0.215, 0.005),
            ("pi_a", 0, 0.997, 0.001),
        })
        {
            var interval = bootstrap.Intervals.Single(interval => interval.Parameter == parameter);
            Assert.Equal(low, interval.Low, step * 1.001);
            Assert.Equal(high, interval.High, step * 1.001);
        }

        var error = 3 * Math.Sqrt(0.078 * (1 - 0.078) / 20_000);
        Assert.Equal(0.078, bootstrap.Parameters.Named("pi_a").Count(value => value < 0.9) / 20_000.0, error);
    }

    [Fact]
    public void The_table_of_what_the_counts_allow_is_what_the_example_gives()
    {
        var page = File.ReadAllText(Repository.Path("docs", "paper.md"));

        Assert.All(ExampleFolder.Result("paper").Regions, region =>
        {
            string[] cells = [Cell("half_life", "0"), Cell("r0", "0.00"), Cell("beta_drop", "0.00"), Cell("pi_a", "0.000")];
            var loss = region.Estimate!.Loss.ToString("N1", CultureInfo.InvariantCulture);
            Assert.Contains($"| {region.Region.Name} | {loss} | {string.Join(" | ", cells)} |", page, StringComparison.Ordinal);

            string Cell(string name, string format)
            {
                var allowed = region.Findings.Single(finding => finding.Allowed.Parameter == name).Allowed;
                var estimate = region.Estimate!.Parameters.Single(value => value.Parameter == name).Value;
                return $"{Text(estimate)} ({Text(allowed.Low)} to {Text(allowed.High)})";

                string Text(double value) => value == 0 ? "0" : value.ToString(format, CultureInfo.InvariantCulture);
            }
        });
    }

    [Fact]
    public void The_example_warns_that_pi_a_is_open_in_the_UK_and_that_both_surveys_disagree()
    {
        var regions = ExampleFolder.Result("paper").Regions;

        Assert.Contains(regions[0].Warnings, warning => warning is { Kind: WarningKind.OpenParameter, Parameter: "pi_a" });
        Assert.Equal(
            ["France", "Spain"],
            regions.Where(region => region.Warnings.Any(warning => warning.Kind == WarningKind.Survey))
                .Select(region => region.Region.Name));
    }
}
