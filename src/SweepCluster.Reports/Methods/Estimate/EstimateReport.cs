using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Tables;

namespace SweepCluster.Reports.Methods.Estimate;

/// <summary>The continuous optimum, its starts and its profiles.</summary>
internal sealed class EstimateReport : IMethodReport
{
    public Doubt Doubt { get; } = new(WarningKind.Optimiser, "The starts disagree", ", so a better fit may exist");

    /// <summary>The calibrated profile's intervals, and then those of the profile likelihood, or a random model's.</summary>
    public IEnumerable<IntervalSet> Intervals(Job job, RegionResult region) => IntervalsOf(region.Estimated());

    public static IEnumerable<IntervalSet> IntervalsOf(EstimateResult estimate) => estimate.Intervals.Select(set => set.Method switch
    {
        IntervalMethod.CalibratedProfile => new("calibrated_profile", "Calibrated profile", set.Level, set.Intervals, estimate.Parameters)
        {
            Lead = new("estimate", "calibrated", AllowsForResiduals: true),
        },
        IntervalMethod.MonteCarloProfile =>
            new("monte_carlo_profile", "Monte Carlo adjusted profile", set.Level, set.Intervals, estimate.Parameters)
            {
                Lead = new("estimate", "adjusted", AllowsForResiduals: false),
            },
        _ => new IntervalSet("profile_likelihood", "Profile likelihood", set.Level, set.Intervals, estimate.Parameters),
    });

    public IEnumerable<OutputFile> Tables(SweepResult result)
    {
        if (result.Regions.Any(region => region.Estimate is not null))
        {
            yield return CsvWriter.File("estimates.csv", csv =>
                ParameterTables.Points(csv, result, region => new(region.Estimated().Loss, region.Estimated().Parameters)));
            yield return CsvWriter.File("continuous_profiles.csv", csv => Profiles(csv, result.Regions));
            yield return CsvWriter.File("starts.csv", csv => Starts(csv, result.Regions));
        }
    }

    public IEnumerable<JsonField> Fields(Job job, RegionResult region)
    {
        if (region.Estimate is not { } estimate)
        {
            yield break;
        }

        yield return JsonField.Object("estimate", json =>
        {
            json.Number("loss", estimate.Loss);
            json.Values("parameters", estimate.Parameters);
            json.Strings("shared", estimate.Shared);
            json.WriteNumber("starts", estimate.Starts.Count);
            json.WriteNumber("starts_at_best", estimate.Starts.ReachedBest);
            json.OptionalNumber("aic", estimate.Aic);
        });
        var sets = IntervalsOf(estimate).ToList();
        yield return JsonField.Object("intervals", json => sets.ForEach(set => json.Ranges(set.Key, set.Intervals)));
    }

    /// <summary>Regions that share parameters have the same profiles of them and the same starts, so those are drawn once.</summary>
    public IEnumerable<FigurePlan> Figures(Report report) => report.Result.SharedNames() is [_, ..] shared
        ? [new(null, () => Draw(report, report.Regions[0], "All regions", shared.Contains, withStarts: true))]
        : [];

    public IEnumerable<Figure> Figures(Report report, RegionResult region)
    {
        var shared = report.Result.SharedNames();
        return Draw(report, region, region.Region.Name, name => !shared.Contains(name), withStarts: shared.Count == 0);
    }

    public IEnumerable<(string Name, string Text)> Facts(SweepResult result)
    {
        var job = result.Job;
        var starts = result.Regions.Select(region => region.Estimated().Starts.Count).DefaultIfEmpty().Max();
        if (starts > 0)
        {
            var method = job.IsRandom ? "iterated filtering" : "an optimiser";
            var between = result.HasGrid() ? " It may lie between the values of a range, but keeps to those of a list." : "";
            var seed = job.IsRandom && job.Optimiser.Seed == new OptimiserOptions().Seed ? "" : $" {Words.Seed(job.Optimiser.Seed)}";
            yield return ("Estimate", $"The least loss that {method} found from up to {Words.Counted(starts, "start")}.{between}{seed}");
        }

        foreach (var (method, set) in result.Regions.Select(region => region.Estimated())
            .SelectMany(estimate => estimate.Intervals.Select(one => one.Method).Zip(IntervalsOf(estimate))).DistinctBy(one => one.First))
        {
            yield return (set.Heading, Explain(method));
        }
    }

    private static string Explain(IntervalMethod method) => method switch
    {
        IntervalMethod.CalibratedProfile =>
            "The values of a parameter that fit nearly as well as the estimate once the others are refitted. How near is judged by the "
            + "residuals, so it allows for overdispersion, correlation, a weekly rhythm and running totals. It assumes that the model's "
            + "curve is right.",
        IntervalMethod.MonteCarloProfile =>
            "The values of a parameter that fit nearly as well as the estimate once the others are refitted. It allows for the chance in "
            + "the epidemic and in its counting, as far as the model and the loss declare them, and for the noise of the particle filter.",
        _ => "The same, with the likelihood taken at its word. It is too narrow if the errors are larger than the likelihood expects, or "
            + "are not independent.",
    };

    private static IEnumerable<Figure> Draw(Report report, RegionResult region, string subject, Func<string, bool> isDrawn, bool withStarts)
    {
        // A matrix that follows from one or two parameters would fill the page with hundreds of like profiles.
        var profiles = report.Parameters(region)
            .Where(parameter => isDrawn(parameter.Name) && !(parameter.IsDerived && SmallMultiples.IsElement(parameter.Name)))
            .Select(new ProfileFigures(report, region, subject).Of);
        var starts = region.Estimated().Starts;
        Figure?[] search = withStarts ? [StartsFigure.Of(report.Job, starts, subject), TracesFigure.Of(starts, subject)] : [];
        return Topic.Parameters.Of(search.Concat(profiles));
    }

    private static void Profiles(CsvWriter csv, IReadOnlyList<RegionResult> regions)
    {
        csv.Header(["region", "parameter", "value", "loss", "p_value"]);
        foreach (var region in regions)
        {
            foreach (var profile in region.Estimated().Profiles)
            {
                for (var i = 0; i < profile.Values.Count; i++)
                {
                    csv.Text(region.Region.Name).Text(profile.Parameter);
                    csv.Number(profile.Values[i]).Number(profile.Losses[i]).Number(profile.PValues[i]).EndRow();
                }
            }
        }
    }

    private static void Starts(CsvWriter csv, IReadOnlyList<RegionResult> regions)
    {
        csv.Header(["region", "rank", "loss"]);
        foreach (var region in regions)
        {
            foreach (var (i, loss) in region.Estimated().Starts.Losses.Index())
            {
                csv.Text(region.Region.Name).Count(i + 1).Number(loss).EndRow();
            }
        }
    }
}
