using System.Globalization;
using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;
using static SweepCluster.Cli.Tests.Simulating.Simulations;

namespace SweepCluster.Cli.Tests.Simulating;

/// <summary>Random simulations of models whose distributions are known.</summary>
public sealed class ExactAnswerTests
{
    [Fact]
    public void A_branching_process_dies_out_as_often_as_its_generating_function_says()
    {
        var folder = Repository.SharedPath("random", "extinction");
        var expected = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "expected.json")))!["mean"]!["final_extinct"]!;
        var result = SpecFile.Load(Path.Combine(folder, "spec.toml")).Sweep.Run();

        var table = Table(result, "summaries.csv");

        double[] Column(string name) =>
            [.. table.Skip(1).Select(row => double.Parse(row[Array.IndexOf(table[0], name)], CultureInfo.InvariantCulture))];
        Assert.Equal(Enumerable.Range(1, 100_000).Select(run => (double)run), Column("run"));
        Assert.Equal((double)expected[0]!, Column("final_extinct").Average(), (double)expected[1]!);
        Assert.Equal(Column("final_extinct"), Column("died_out"));
    }

    [Fact]
    public void A_household_epidemic_has_the_final_sizes_of_Reed_and_Frost()
    {
        const int Runs = 20_000;
        var simulation = Run(
            """
            time = "discrete"
            let.cases = "Binomial(S, 1 - 0.8^I)"
            states = { S = { initial = 6, change = "-cases" }, I = { initial = 1, change = "cases - I" } }
            outputs.total = "6 - S"
            roles.infected = "total"
            """,
            $"simulate.until = 8\nrandom.runs = {Runs}");

        static double Chance(int more, int susceptible, int infected) => infected == 0
            ? more == 0 ? 1 : 0
            : Enumerable.Range(0, more + 1)
                .Sum(next => Binomial.PMF(1 - Math.Pow(0.8, infected), susceptible, next) * Chance(more - next, susceptible - next, next));

        var statistic = Enumerable.Range(0, 7).Select(size => (Found: simulation.Runs.Count(run => run.FinalSize == size), Size: size))
            .Sum(one => Math.Pow(one.Found - Runs * Chance(one.Size, 6, 1), 2) / (Runs * Chance(one.Size, 6, 1)));
        Assert.InRange(ChiSquared.CDF(6, statistic), 0, 0.999);
        Assert.Equal(1, simulation.Of(SummaryKind.DiedOut).Mean);
    }

    [Fact]
    public void A_birth_and_death_process_has_the_exact_chance_of_dying_out_by_each_time()
    {
        const double Step = 0.05;
        var simulation = Run(
            """
            time = "continuous"
            states.N.initial = 2
            transitions = { birth = { to = "N", rate = "0.6 * N" }, death = { from = "N", rate = "0.3" } }
            """,
            $"simulate.until = 25\nrandom = {{ runs = 10000, step = {Step.ToString(CultureInfo.InvariantCulture)} }}");

        // In a step each one dies or lives on, and has a Poisson number of young.
        static double ByTime(double time) => Math.Pow(
            Enumerable.Range(0, (int)Math.Round(time / Step))
                .Aggregate(0.0, (q, _) => (1 - Math.Exp(-0.3 * Step) * (1 - q)) * Math.Exp(0.6 * Step * (q - 1))),
            2);

        var time = simulation.Summaries.ToList().IndexOf(new(SummaryKind.DiedOutAt));
        foreach (var by in new[] { 1, 3, 10 })
        {
            var share = simulation.Runs.Count(run => run.Summaries[time] <= by) / 1e4;
            Assert.Equal(ByTime(by), share, 3.5 * Math.Sqrt(share * (1 - share) / 1e4));
        }

        var early = simulation.Of(SummaryKind.DiedOutEarly);
        Assert.Equal(Math.Sqrt(0.25 * 0.75 / 1e4), early.MeanError, 1e-4);
        Assert.Equal(ByTime(25), early.Mean, 3.5 * early.MeanError);
    }

    [Fact]
    public void The_bands_of_immigration_and_death_are_the_quantiles_of_a_Poisson_distribution()
    {
        const int Runs = 20_000;
        var simulation = Run(
            """
            time = "discrete"
            states.N = { initial = 0, change = "Poisson(40) - Binomial(N, 0.2)" }
            """,
            $"simulate.until = 12\nrandom.runs = {Runs}");

        var band = simulation.Ensembles[0].Bands[0];
        foreach (var row in Enumerable.Range(1, 12))
        {
            var mean = 200 * (1 - Math.Pow(0.8, row));
            Assert.Equal(mean, band.Mean[row], 4 * Math.Sqrt(mean / Runs));
            foreach (var (level, curve) in RunSpread.Levels.Zip(band.Quantiles))
            {
                var error = 4 * Math.Sqrt(level * (1 - level) / Runs);
                Assert.InRange(level, Poisson.CDF(mean, curve[row] - 1) - error, Poisson.CDF(mean, curve[row]) + error);
            }
        }

        Assert.Null(simulation.DyingOut);
    }

    [Fact]
    public void An_outbreak_in_a_town_dies_out_early_once_in_R0_times()
    {
        var simulation = Run(Seir, "simulate.until = 60\nrandom = { runs = 2000, step = 0.1 }\ngrid.r0 = [2, 4]");

        Assert.Equal(0.5, simulation.Of(SummaryKind.DiedOutEarly, 0).Mean, 0.04);
        Assert.Equal(0.25, simulation.Of(SummaryKind.DiedOutEarly, 1).Mean, 0.04);
    }
}
