using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Examples;
using SweepCluster.Inputs.Specs;
using SweepCluster.Inputs.Tests.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>Posteriors whose means and standard deviations come from Stan.</summary>
public sealed class PriorProblemTests
{
    [Theory]
    [InlineData("schools")]
    [InlineData("lynx")]
    [InlineData("rt")]
    public void A_problem_with_priors_gives_the_expected_posterior_with_default_settings(string problem)
    {
        var expected = JsonNode.Parse(File.ReadAllText(Repository.SharedPath("priors", problem, "expected.json")))!;

        var result = Serial.Run(SpecFile.Load(Repository.SharedPath("priors", problem, "spec.toml")).Job);

        foreach (var (name, moments) in expected["mean_and_sd"]!.AsObject())
        {
            var region = result.Regions.Single(one => name == "*" || one.Region.Name == name);
            Assert.DoesNotContain(region.Warnings, warning => warning.Kind is WarningKind.Mixing or WarningKind.Divergence);
            Assert.All(moments!.AsObject(), parameter =>
            {
                var samples = region.Posterior!.Samples.Named(parameter.Key);
                var (mean, sd) = ((double)parameter.Value![0]!, (double)parameter.Value[1]!);
                Assert.Equal(mean, samples.Mean(), 0.15 * sd);
                Assert.Equal(sd, samples.StandardDeviation(), 0.15 * sd);
            });
        }
    }

    [Fact]
    public void A_year_of_weekly_levels_mixes_and_its_intervals_hold_the_truth()
    {
        Repository.RequireLongTests();
        double[] levels = [.. Enumerable.Range(0, 53).Select(week => 0.08 + (0.3 * Math.Cos(week / 3.0)))];
        using var folder = new TempFolder();
        string Shared(string file) => File.ReadAllText(Repository.SharedPath("priors", "rt", file));
        folder.Write("model.toml", SpecFolder.Edit(Shared("model.toml"), "k = 27", "k = 53"));
        folder.Write("counts.csv", $"day,cases\n{string.Concat(Reports(levels).Select((count, day) => $"{day},{count}\n").Skip(8))}");

        var fit = Serial.Run(SpecFile.Load(folder.Write("spec.toml", Shared("spec.toml"))).Job).Regions[0];

        Assert.DoesNotContain(fit.Warnings, warning => warning.Kind is WarningKind.Mixing or WarningKind.Divergence);
        var intervals = fit.Posterior!.Marginals.ToDictionary(one => one.Prior.Parameter, one => one.Interval);
        var ofLevels = levels.Select((truth, week) => (Truth: truth, Interval: intervals[$"level[{week + 1}]"])).ToList();
        Assert.InRange(ofLevels.Count(one => one.Interval.Low < one.Truth && one.Truth < one.Interval.High), 48, 53);
        Assert.InRange(ofLevels.Select(one => one.Interval.High - one.Interval.Low).Median(), 0.1, 0.4);
    }

    /// <summary>With no drift at all, the walk's centred density is infinite. Chains that started there would hardly move.</summary>
    [Fact]
    public void An_R_t_that_may_be_constant_is_sampled_with_no_more_work_than_usual()
    {
        Repository.RequireLongTests();
        int[] counts =
        [
            177, 302, 362, 244, 291, 228, 146, 126, 206, 198, 221, 241, 141, 70, 94, 132, 173, 140, 140, 91, 72, 63, 92, 77, 86, 105, 72,
            47, 45, 55, 65, 68, 54, 44, 36, 30, 54, 56, 42, 41, 36, 18, 18, 62, 45, 36, 36, 23, 24, 19, 31, 30, 26, 28, 15, 13, 12, 25,
            23, 27, 17, 17, 12, 11, 10, 23, 14, 13, 22, 18, 10,
        ];
        using var folder = new TempFolder();
        var example = Example.Find("rt")!;
        example.WriteTo(folder.Root);
        var rows = counts.Select((count, day) => $"{new DateOnly(2021, 3, 7).AddDays(day):O},{count}\n");
        folder.Write(example.Needs[0], $"date,new_cases\n{string.Concat(rows)}");
        var job = SpecFile.Load(folder.Path(example.Spec)).Job with
        {
            Posterior = new() { Priors = [], Samples = 800, BurnIn = 120, Thin = 1, UntilMixed = false },
        };

        var posterior = Serial.Run(job).Regions[0].Posterior!;

        Assert.InRange(posterior.Sampler!.Gradients, 0, 100_000);
        Assert.InRange(posterior.Samples.Named("drift").Median(), 0.01, 0.2);
    }

    /// <summary>The counts of the rt problem's model on each day from 0, with a dispersion of 25.</summary>
    private static IEnumerable<int> Reports(double[] levels)
    {
        const double Population = 5e6;
        var random = new Random(1);
        var (susceptible, exposed, infectious) = (Population - 200, 100.0, 100.0);
        var infections = new List<double> { 0 };
        static double Chance(int delay) => Gamma.CDF(4, 0.5, delay + 0.5) - Gamma.CDF(4, 0.5, Math.Max(0, delay - 0.5));

        yield return 0;
        for (var day = 1; day < 7 * (levels.Length - 1); day++)
        {
            var r = Math.Exp(double.Lerp(levels[day / 7], levels[(day / 7) + 1], day % 7 / 7.0));
            infections.Add(susceptible * (1 - Math.Exp(-r * infectious / (4 * Population))));
            susceptible -= infections[day];
            infectious += (exposed / 3) - (infectious / 4);
            exposed += infections[day] - (exposed / 3);
            var mean = 0.3 * infections.Select((count, then) => count * Chance(day - then)).Sum();
            yield return Poisson.Sample(random, mean * Gamma.Sample(random, 25, 25));
        }
    }
}
