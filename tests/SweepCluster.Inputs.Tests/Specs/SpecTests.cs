using System.Globalization;
using System.Text;
using CsCheck;
using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Models;
using SweepCluster.Inputs.Specs;
using static SweepCluster.Inputs.Tests.Specs.SpecFolder;

namespace SweepCluster.Inputs.Tests.Specs;

public sealed class SpecTests : IDisposable
{
    private const string South = "[[region]]\nname = \"South\"\npopulation = 50000\n";

    private readonly SpecFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("{ from = 0.1, to = 0.3, step = 0.1 }", new[] { 0.1, 0.2, 0.3 })]
    [InlineData("{ from = 1, to = 2, step = 0.4 }", new[] { 1, 1.4, 1.8 })]
    [InlineData("{ from = 3e-9, to = 3.1e-9, step = 0.05e-9 }", new[] { 3e-9, 3.05e-9, 3.1e-9 })]
    [InlineData("{ from = 0.1, to = 0.7, count = 4 }", new[] { 0.1, 0.3, 0.5, 0.7 })]
    [InlineData("{ from = 0.001, to = 1, count = 4, log = true }", new[] { 0.001, 0.01, 0.1, 1 })]
    [InlineData("[3, 1, 2]", new[] { 3.0, 1, 2 })]
    public void An_axis_has_the_values_that_a_person_would_write(string axis, double[] expected) =>
        Assert.Equal(expected, Values(folder.Load($"{Fit}lag = {axis}").Grid, "lag"));

    [Fact]
    public void Any_stepped_range_equals_decimal_arithmetic() =>
        Gen.Select(Gen.Int[-9999, 9999], Gen.Int[1, 999], Gen.Int[0, 50], Gen.Byte[0, 8]).Sample(
            (first, stride, steps, places) =>
            {
                var unit = new decimal(1, 0, 0, false, places);
                double At(int units) => double.Parse($"{units * unit}", CultureInfo.InvariantCulture);

                Assert.Equal(steps + 1, NumberRange.Count(At(first), At(first + (steps * stride)), At(stride)));
                Assert.Equal(
                    Enumerable.Range(0, steps + 1).Select(step => At(first + (step * stride))),
                    NumberRange.Stepped(At(first), At(stride), steps + 1));
            },
            seed: "0000000specs",
            iter: 500,
            threads: 1);

    [Fact]
    public void A_date_in_the_grid_counts_from_each_regions_own_day_0_and_keeps_its_place_in_grid_order()
    {
        var spec = Edit(
            Edit(Fit, "lockdown = 2020-03-04", South), "[grid]", "[grid]\nlockdown = { from = 2020-03-04, to = 2020-03-08, step = 2 }");

        var grids = SpecFile.Load(folder.Write("spec.toml", spec)).Sweep.Grids;

        Assert.Equal([[3, 5, 7], [1, 3, 5]], grids.Select(grid => Values(grid.Axes, "lockdown")));
        Assert.Equal(["lockdown", "r0"], grids[1].Axes.Select(axis => axis.Parameter));
    }

    [Fact]
    public void A_region_sets_its_own_window_axes_and_surveys()
    {
        var job = folder.Load($$"""
            {{Fit}}{{South}}lockdown = 2020-03-08
            start = 2020-03-05
            end = 2020-03-10
            r0 = [1.5, 2.5, 3.5]
            survey = [{ date = 2020-03-09, share = 0.05, low = 0.04, high = 0.06, source = "a study" }]
            """);

        var south = job.Regions[1];
        Assert.Equal((new DateOnly(2020, 3, 5), 6), (south.Start, south.Observations.Count));
        Assert.Equal([3], Values(south.Settings, "lockdown"));
        Assert.Equal([1.5, 2.5, 3.5], Values(south.Settings, "r0"));
        Assert.Equal([new(new(2020, 3, 9), 0.05, 0.04, 0.06, "a study")], south.Surveys);
        Assert.Empty(job.Regions[0].Surveys);
    }

    [Fact]
    public void Every_option_of_a_fit_reaches_the_job()
    {
        var job = folder.Load(Edit(Fit, "pi_a = 0.5", """
            pi_a = [0.5, 0.9]
            [fit]
            output = "I"
            tolerance = 0.2
            level = 0.99
            [bootstrap]
            replicates = 50
            block_days = 2
            level = 0.8
            seed = 7
            permutations = 300
            [report]
            figures = 3
            surface = ["pi_a", "r0"]
            histogram = { pi_a = 0.9 }
            """));

        Assert.Equal(new() { Output = "I", Tolerance = 0.2, Level = 0.99 }, job.Fit);
        Assert.Equal(new() { Replicates = 50, BlockDays = 2, Level = 0.8, Seed = 7, Permutations = 300 }, job.Bootstrap);
        Assert.Equal((3, new AxisValue("pi_a", 0.9)), (job.Report.Figures, job.Report.Histogram));
        Assert.Equal(["pi_a", "r0"], job.Report.Surface);
    }

    [Fact]
    public void A_sampled_parameter_without_values_gets_an_axis_inside_its_prior()
    {
        var job = folder.Load(Fit + """
            [fit]
            loss = "Negative Binomial"
            [posterior]
            samples = 800
            chains = 4
            burn_in = 100
            thin = 2
            level = 0.9
            seed = 3
            [posterior.priors]
            r0 = { from = 1, to = 4 }
            dispersion = { from = 0.1, to = 100, density = "1 / dispersion", log = true }
            """);

        var posterior = job.Posterior!;
        Assert.Equal(
            (800, 4, 100, 2, 0.9, 3L),
            (posterior.Samples, posterior.Chains, posterior.BurnIn, posterior.Thin, posterior.Level, posterior.Seed));
        Assert.Equal([new("r0", 1, 4), new("dispersion", 0.1, 100, "1 / dispersion", LogScale: true)], posterior.Priors);
        Assert.Equal([2, 3], Values(job.Grid, "r0"));
        Assert.Equal(100, Values(job.Grid, "dispersion").Distinct().Count(value => value is > 0.1 and < 100));
    }

    [Fact]
    public void A_simulation_turns_dates_into_the_models_unit_of_time()
    {
        var job = folder.Load("""
            model = "seir"
            simulate = { start = 2020-01-01, until = 2024-01-01, every = 0.5, trajectories = 1 }
            integration = { step = 0.001 }
            scenario = [{ name = "early", release = 2020-03-14, distancing = [0.25, 0.5] }]
            """);

        var simulation = job.Simulation!;
        Assert.Equal(4, simulation.Until, 1e-12);
        Assert.Equal((0.5, 1, 0.001), (simulation.Every, simulation.Trajectories, job.Model.Step));
        Assert.Equal(73 / 365.25, Assert.Single(Values(simulation.Scenarios[0].Settings, "release")), 1e-12);
    }

    [Fact]
    public void A_simulation_without_scenarios_has_one() =>
        Assert.Equal("baseline", Assert.Single(folder.Load(Simulate).Simulation!.Scenarios).Name);

    [Fact]
    public void A_model_file_is_found_beside_the_spec_and_listed_with_the_other_files()
    {
        folder.Write("mine.toml", BuiltInModels.Text("sir-unrecorded"));

        var spec = SpecFile.Load(folder.Write("spec.toml", Edit(Fit, "sir-unrecorded", "mine.toml")));

        Assert.Equal("mine", spec.Job.Model.Name);
        Assert.Equal(["spec.toml", "mine.toml", "cases.csv"], spec.Files.Select(file => Path.GetFileName(file.Path)));
    }

    [Theory]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\r")]
    public void Encodings_line_ends_and_comments_do_not_change_a_sweeps_id(string encoding, string lineEnd)
    {
        var plain = SpecFile.Load(folder.Write("spec.toml", Fit));
        File.WriteAllText(folder.Path("saved.toml"), $"# Lourenço\n{Fit}".ReplaceLineEndings(lineEnd), Encoding.GetEncoding(encoding));

        Assert.Equal(plain.Sweep.Id, SpecFile.Load(folder.Path("saved.toml")).Sweep.Id);
        Assert.NotEqual(plain.Sweep.Id, SpecFile.Load(folder.Write("other.toml", $"{Fit}lag = 7")).Sweep.Id);
    }

    private static IReadOnlyList<double> Values(IEnumerable<Setting> settings, string parameter) =>
        settings.Single(setting => setting.Parameter == parameter).Values;
}
