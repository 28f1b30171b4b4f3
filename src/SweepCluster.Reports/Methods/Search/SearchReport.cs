using System.Text.Json;
using SweepCluster.Reports.Page;
using SweepCluster.Reports.Tables;

namespace SweepCluster.Reports.Methods.Search;

/// <summary>The best point of the grid, the sets of points around it, and each axis's profile.</summary>
/// <remarks>A random model has no such sets, since they would be made of its luckiest filters.</remarks>
internal sealed class SearchReport : IMethodReport
{
    public bool IsOnGrid => true;

    public IEnumerable<IntervalSet> Intervals(Job job, RegionResult region)
    {
        if (job.IsRandom)
        {
            yield break;
        }

        yield return new("near_best", Within(job), double.NaN, region.NearBest.Ranges, region.Best.Parameters);
        foreach (var confidence in region.Confidence)
        {
            // The estimate's profile likelihood has taken the plain name.
            var set = Of(confidence, region);
            var isReplaced = confidence.Method == ConfidenceMethod.ProfileLikelihood && region.Estimate is not null;
            yield return isReplaced ? set with { Key = $"grid_{set.Key}" } : set;
        }
    }

    public IEnumerable<OutputFile> Tables(SweepResult result)
    {
        if (result.IsFit())
        {
            yield return CsvWriter.File("best.csv", csv => ParameterTables.Points(csv, result, region => region.Best));
            yield return CsvWriter.File("profiles.csv", csv => Profiles(csv, result.Regions));
        }
    }

    public IEnumerable<JsonField> Fields(Job job, RegionResult region) =>
    [
        JsonField.Object("best", json =>
        {
            json.Number("loss", region.Best.Loss);
            json.Values("parameters", region.Best.Parameters);
        }),
        .. job.IsRandom ? [] : new[] { NearBest(job, region) },
        JsonField.Objects("confidence", region.Confidence, (json, confidence) =>
        {
            json.WriteString("method", Of(confidence, region).Key);
            json.Number("level", confidence.Level);
            json.WriteNumber("degrees_of_freedom", confidence.DegreesOfFreedom);
            Points(json, confidence.Set);
            json.WriteString("assumptions", confidence.Assumptions);
        }),
    ];

    public IEnumerable<Figure> Figures(Report report, RegionResult region) =>
        region.Surface is { } surface ? Topic.Grid.Of([new SurfaceFigure(report.Job, region).Draw(surface)]) : [];

    /// <summary>The other methods on the grid have their intervals and figures here too.</summary>
    public Markup Section(Report report, RegionResult region, FigureSet figures)
    {
        if (!region.HasGrid())
        {
            return Markup.Empty;
        }

        var job = report.Job;
        if (region.Filter is { GridParticles: { } particles })
        {
            var chosen = job.Estimate.Count > 0
                ? "The best point only gave the estimate a start."
                : "The leading points then had a run-off, and the winner's loss is from fresh filters.";
            return Html.About(Topic.Grid, figures, Markup.Of(
                $"<p class=\"about\">Each of {Words.Counted(region.Points, "point")} had one filter of "
                + $"{Words.Counted(particles, "particle")}. The least of such noisy losses is too low. {chosen}</p>"));
        }

        var near = region.NearBest.Points;
        var swept = region.Best.Parameters.Where(value => region.NearBest.Ranges.Of(value.Parameter) is not null);
        var table = Html.Intervals(
            "Best point", swept, report.Intervals(region, onGrid: true), Markup.Code, (value, _) => Words.Number(value), Words.Range);
        return Html.About(Topic.Grid, figures, Markup.Of(
            $"<p class=\"about\">The best of {Words.Counted(region.Points, "point")} has a loss of {job.LossText(region.Best.Loss)}, "
            + $"and {near} {(near == 1 ? "is" : "are")} within {Words.Percent(job.Fit.Tolerance)} of it. These ranges are made of grid "
            + $"points and take the errors as they are declared, so they hold the truth less often than their levels say.</p>\n{table}"));
    }

    public IEnumerable<(string Name, string Text)> Facts(SweepResult result) => result.HasGrid() && !result.Job.IsRandom
        ? result.Regions.SelectMany(region => region.Confidence.Select(one => (Of(one, region).Heading, one.Assumptions)))
            .DistinctBy(fact => fact.Heading)
            .Prepend((Within(result.Job), "The grid points whose loss is at most so much above the least. It is no confidence region."))
        : [];

    private static JsonField NearBest(Job job, RegionResult region) => JsonField.Object("near_best", json =>
    {
        json.Number("tolerance", job.Fit.Tolerance);
        Points(json, region.NearBest);
    });

    private static string Within(Job job) => $"Within {Words.Percent(job.Fit.Tolerance)}";

    private static IntervalSet Of(ConfidenceRegion confidence, RegionResult region)
    {
        var (key, title) = confidence.Method switch
        {
            ConfidenceMethod.ChiSquared => ("chi_squared", "Chi-squared region"),
            ConfidenceMethod.F => ("f", "F region"),
            ConfidenceMethod.LikelihoodRatio => ("likelihood_ratio", "Likelihood-ratio region"),
            _ => ("profile_likelihood", "Profile on the grid"),
        };
        return new(key, title, confidence.Level, confidence.Set.Ranges, region.Best.Parameters);
    }

    private static void Points(Utf8JsonWriter json, PointSet set)
    {
        json.Number("threshold", set.Threshold);
        json.WriteNumber("points", set.Points);
        json.Ranges("ranges", set.Ranges);
    }

    private static void Profiles(CsvWriter csv, IReadOnlyList<RegionResult> regions)
    {
        var tested = regions.Any(region => region.Profiles.Any(profile => profile.PermutationPercentiles is not null));
        csv.Header(["region", "parameter", "value", "loss"], tested ? ["permutation_percentile"] : null);
        foreach (var region in regions)
        {
            foreach (var profile in region.Profiles)
            {
                for (var i = 0; i < profile.Values.Count; i++)
                {
                    csv.Text(region.Region.Name).Text(profile.Parameter).Number(profile.Values[i]).Number(profile.Losses[i]);
                    if (tested)
                    {
                        csv.Number(profile.PermutationPercentiles?[i]);
                    }

                    csv.EndRow();
                }
            }
        }
    }
}
