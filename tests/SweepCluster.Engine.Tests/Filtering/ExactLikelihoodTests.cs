using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tests.Estimating;

namespace SweepCluster.Engine.Tests.Filtering;

/// <summary>The particle filter against likelihoods that are known exactly.</summary>
public sealed class ExactLikelihoodTests
{
    private const int People = 12;
    private const int Particles = 100_000;

    /// <summary>Five standard errors or so of the whole log likelihood, with so many particles.</summary>
    private const double Tolerance = 0.04;

    private static readonly double LogFloor = Math.Log(1e-18);

    /// <summary>An infection among twelve people, so few that the forward algorithm can visit every state.</summary>
    private static readonly ModelDefinition Household = new()
    {
        Name = "household",
        States = [new("I", $"Binomial({People}, 0.3)", $"Binomial({People} - I, 1 - exp(-0.1 - 0.05 * I)) - Binomial(I, 0.3)")],
        Outputs = [new("share", $"I / {People}"), new("more", "I + 1")],
    };

    private static readonly Dictionary<string, (SeriesOptions Options, Func<double, double, double> Chance)> Losses = new()
    {
        ["poisson"] = (new("I", LossKind.Poisson), (count, i) => i == 0 ? Is(count == 0) : Poisson.PMF(i, (int)count)),
        ["negative binomial"] = (
            new("I", LossKind.NegativeBinomial) { Dispersion = "3" },
            (count, i) => i == 0 ? Is(count == 0) : NegativeBinomial.PMF(3, 3 / (3 + i), (int)count)),
        ["normal"] = (new("I", LossKind.Normal) { Sd = "1.5" }, (value, i) => Normal.PDF(i, 1.5, value)),
        ["normal by state"] = (new("more", LossKind.Normal) { Sd = "1 + I / 4" }, (value, i) => Normal.PDF(i + 1, 1 + i / 4, value)),
        ["log-normal"] = (new("more", LossKind.LogNormal) { Sd = "0.4" }, (value, i) => LogNormal.PDF(Math.Log(i + 1), 0.4, value)),
        ["trials"] = (new("share", LossKind.Binomial), (count, i) => Binomial.PMF(i / People, 10, (int)count)),
        ["chance"] = (new("I", LossKind.Binomial) { Chance = "0.7" }, (count, i) => Binomial.PMF(0.7, (int)i, (int)count)),
        ["rounded normal"] = (new("I", LossKind.RoundedNormal) { Sd = "sqrt(predicted)" }, RoundedNormal),
    };

    public static TheoryData<string> LossNames => [.. Losses.Keys];

    /// <summary>The times start at 0, and have a gap and a repeat.</summary>
    [Theory]
    [MemberData(nameof(LossNames))]
    public void Each_loss_gives_the_likelihood_of_the_forward_algorithm(string name)
    {
        var (options, chance) = Losses[name];
        Measurement[] values = [new(0, 2), new(1, 4), new(2, name == "log-normal" ? 2 : 0), new(5, 6), new(5, 3), new(6, 5), new(9, 4)];
        values = [.. values.Select(one => one with { Trials = name == "trials" ? 10 : null })];
        var (filter, region) = Run(Household, [options], Fits.Numbered("Home", values));

        var exact = Forward([.. values.Select(one => new Seen((int)one.Time, i => chance(one.Value, i)))]);
        Assert.Equal(exact.Sum(), filter.LogLikelihood, Tolerance);
        Assert.All(
            region.ObservationsOf(0).Zip(exact),
            pair => Assert.Equal(pair.Second, filter.Parts[pair.First.Place].LogLikelihood, Tolerance));
        Assert.Equal(filter.LogLikelihood, filter.Parts.ToArray().Sum(part => part.LogLikelihood), 1e-9);
    }

    [Fact]
    public void Series_with_their_own_times_and_totals_over_several_days_are_weighed_together()
    {
        Measurement[] totals = [new(3, 11) { Since = 0 }, new(4, 6), new(8, 13) { Since = 5 }];
        Measurement[] levels = [new(2, 3), new(4, 5), new(7, 2)];
        var (poisson, thinned) = (Losses["poisson"], Losses["chance"]);
        var home = Fits.Numbered("Home", totals, levels) with { IsNumbered = false, Start = new(2020, 3, 1) };
        var (filter, _) = Run(Household, [poisson.Options with { Name = "totals" }, thinned.Options], home);

        Seen[] seen =
        [
            .. totals.Select(one => new Seen((int)one.Time, sum => poisson.Chance(one.Value, sum), (int)(one.Since ?? one.Time - 1) + 1)),
            .. levels.Select(one => new Seen((int)one.Time, i => thinned.Chance(one.Value, i))),
        ];
        Assert.Equal(Forward(seen).Sum(), filter.LogLikelihood, Tolerance);
    }

    [Fact]
    public void A_linear_model_gives_the_likelihood_of_the_Kalman_filter()
    {
        var model = new ModelDefinition
        {
            Name = "drift",
            States = [new("x", "Normal(1, 2)", "Normal(-0.2 * x + sin(t), 0.7)") { CanBeNegative = true }],
        };
        Measurement[] values =
            [.. Enumerable.Range(0, 16).Where(day => day % 5 != 3).Select(day => new Measurement(day, 2 * Math.Cos(day)))];
        var (filter, _) = Run(model, [new("x", LossKind.Normal) { Sd = "2" }], Fits.Numbered("Line", values));

        var (mean, variance, exact) = (1.0, 4.0, 0.0);
        for (var day = 0; day < 16; day++)
        {
            (mean, variance) = day == 0 ? (mean, variance) : (0.8 * mean + Math.Sin(day), 0.64 * variance + 0.49);
            if (Array.Find(values, one => one.Time == day) is { } seen)
            {
                exact += Normal.PDFLn(mean, Math.Sqrt(variance + 4), seen.Value);
                var gain = variance / (variance + 4);
                (mean, variance) = (mean + gain * (seen.Value - mean), (1 - gain) * variance);
            }
        }

        Assert.Equal(exact, filter.LogLikelihood, Tolerance);
    }

    /// <summary>Arrivals that are each counted with a chance are Poisson counts again, and independent.</summary>
    [Fact]
    public void A_flow_is_counted_over_uneven_spans_of_continuous_time()
    {
        var model = new ModelDefinition
        {
            Name = "arrivals",
            Time = TimeKind.Continuous,
            States = [new("here", "0", "")],
            Transitions = [new("arrival", null, "here", "4")],
            Outputs = [new("arrivals", "arrival", Initial: "0")],
        };
        Measurement[] counts =
            [new(0.7, 1) { Since = 0 }, new(3.1, 6) { Since = 0.7 }, new(4.45, 0) { Since = 4 }, new(5, 2) { Since = 4.45 }];
        var (filter, _) = Run(model, [new("arrivals", LossKind.Binomial) { Chance = "0.5" }], Fits.Numbered("Gate", counts));
        Assert.Equal(counts.Sum(one => Poisson.PMFLn(2 * (one.Time - one.Since!.Value), (int)one.Value)), filter.LogLikelihood, Tolerance);
    }

    [Theory]
    [InlineData("poisson")]
    [InlineData("negative binomial")]
    [InlineData("chance")]
    [InlineData("rounded normal")]
    public void A_mean_of_0_is_sure_to_give_a_count_of_0_and_explains_no_other(string name)
    {
        var nobody = Household with { States = [new("I", "0", "Poisson(I)")] };
        var (filter, _) = Run(nobody, [Losses[name].Options], Fits.Daily("Home", [0, 1, 0]), particles: 50);
        Assert.All(filter.Parts.ToArray().Zip([0, LogFloor, 0]), pair => Assert.Equal(pair.Second, pair.First.LogLikelihood, 1e-12));
        Assert.Equal([false, true, false], filter.Parts.ToArray().Select(part => part.IsUnexplained));
        Assert.All(filter.Parts.ToArray(), part => Assert.Equal(50, part.EffectiveParticles, 1e-9));
    }

    [Fact]
    public void Each_observation_of_a_row_has_its_own_floor_however_many_there_are()
    {
        var (filter, _) = Run(
            Household, [Losses["chance"].Options], Fits.Numbered("Home", Enumerable.Repeat(new Measurement(1, 99), 40)), particles: 50);
        Assert.Equal(40 * LogFloor, filter.LogLikelihood, 1e-9);
    }

    [Fact]
    public void A_particle_whose_output_is_NaN_has_no_chance_and_is_no_ancestor()
    {
        var coin = Household with { States = [new("x", "Binomial(1, 0.25)", "0")], Outputs = [new("y", "sqrt(x - 1)")] };
        var (filter, _) = Run(coin, [new("y", LossKind.Poisson)], Fits.Daily("Toss", [0, 0]));
        Assert.Equal(Math.Log(0.25), filter.Parts[0].LogLikelihood, Tolerance);
        Assert.Equal(Math.Exp(filter.Parts[0].LogLikelihood) * Particles, filter.Parts[0].EffectiveParticles, 1e-3);
        Assert.Equal(0, filter.Parts[1].LogLikelihood, 1e-12);
    }

    private static double Is(bool truth) => truth ? 1 : 0;

    private static double RoundedNormal(double count, double mean) => mean == 0
        ? Is(count == 0)
        : Normal.CDF(mean, Math.Sqrt(mean), count + 0.5) - (count == 0 ? 0 : Normal.CDF(mean, Math.Sqrt(mean), count - 0.5));

    private static (ParticleFilter, RegionPlan) Run(ModelDefinition model, SeriesOptions[] series, Region place, int particles = Particles)
    {
        var region = new Plan(new() { Model = model, Series = series, Regions = [place], Random = new() }, new()).Regions[0];
        var filter = new ParticleFilter(FilterModel.Of(region.Kernels), Simd.Widest);
        filter.Run(region.Inputs, [], particles, key: 1);
        Assert.Null(filter.Fault);
        return (filter, region);
    }

    /// <summary>The log chance of each observation of <see cref="Household"/> given the earlier ones, in order of time.</summary>
    private static List<double> Forward(Seen[] seen)
    {
        static IEnumerable<(int To, double Chance)> Moves(int i) =>
            from infected in Enumerable.Range(0, People - i + 1)
            let ofInfected = Binomial.PMF(1 - Math.Exp(-0.1 - 0.05 * i), People - i, infected)
            from recovered in Enumerable.Range(0, i + 1)
            select (i + infected - recovered, ofInfected * Binomial.PMF(0.3, i, recovered));

        // A state is the infected, and their sum since the latest total began.
        var chances = Enumerable.Range(0, People + 1).ToDictionary(i => (I: i, Sum: i), i => Binomial.PMF(0.3, People, i));
        var parts = new List<double>();
        for (var day = 0; day <= seen.Max(one => one.Day); day++)
        {
            var goesOn = seen.Any(one => one.FirstDay < day && day <= one.Day);
            chances = day == 0 ? chances : chances
                .SelectMany(from => Moves(from.Key.I), (from, move) => (from.Key.Sum, move.To, Chance: from.Value * move.Chance))
                .AggregateBy(move => (move.To, move.To + (goesOn ? move.Sum : 0)), 0.0, (sum, move) => sum + move.Chance)
                .ToDictionary();
            foreach (var one in seen.Where(one => one.Day == day))
            {
                var joint = chances.ToDictionary(
                    state => state.Key, state => state.Value * one.Chance(one.FirstDay is null ? state.Key.I : state.Key.Sum));
                var total = joint.Values.Sum();
                parts.Add(Math.Log(total));
                chances = joint.ToDictionary(state => state.Key, state => state.Value / total);
            }
        }

        return parts;
    }

    /// <param name="Chance">Of what was seen, given the infected, or their sum from <paramref name="FirstDay"/> on.</param>
    private sealed record Seen(int Day, Func<double, double> Chance, int? FirstDay = null);
}
