using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;

namespace SweepCluster.Reports.Tables;

/// <summary>The tables of fitted points, and of the loss around them.</summary>
internal static class FitTables
{
    public static void Best(CsvWriter csv, SweepResult result) => Points(csv, result, region => region.Best);

    public static void Estimates(CsvWriter csv, SweepResult result) =>
        Points(csv, result, region => new(region.Estimated().Loss, region.Estimated().Parameters));

    public static void Profiles(CsvWriter csv, IReadOnlyList<RegionResult> regions)
    {
        var tested = regions.Any(region => region.Profiles.Any(profile => profile.PermutationPercentiles is not null));
        csv.Header(["region", "parameter", "value", "loss"], tested ? ["permutation_percentile"] : null);
        foreach (var region in regions)
        {
            var name = CsvWriter.Cell(region.Region.Name);
            foreach (var profile in region.Profiles)
            {
                var parameter = CsvWriter.Cell(profile.Parameter);
                for (var i = 0; i < profile.Values.Count; i++)
                {
                    csv.Text(name).Text(parameter).Number(profile.Values[i]).Number(profile.Losses[i]);
                    if (tested)
                    {
                        csv.Number(profile.PermutationPercentiles?[i] ?? double.NaN);
                    }

                    csv.EndRow();
                }
            }
        }
    }

    public static void ContinuousProfiles(CsvWriter csv, IReadOnlyList<RegionResult> regions)
    {
        csv.Header(["region", "parameter", "value", "loss", "p_value"]);
        foreach (var region in regions)
        {
            var name = CsvWriter.Cell(region.Region.Name);
            foreach (var profile in region.Estimated().Profiles)
            {
                var parameter = CsvWriter.Cell(profile.Parameter);
                for (var i = 0; i < profile.Values.Count; i++)
                {
                    csv.Text(name).Text(parameter).Number(profile.Values[i]).Number(profile.Losses[i]).Number(profile.PValues[i]).EndRow();
                }
            }
        }
    }

    public static void Starts(CsvWriter csv, IReadOnlyList<RegionResult> regions)
    {
        csv.Header(["region", "rank", "loss"]);
        foreach (var region in regions)
        {
            var name = CsvWriter.Cell(region.Region.Name);
            var losses = region.Estimated().Starts.Losses;
            for (var i = 0; i < losses.Count; i++)
            {
                csv.Text(name).Count(i + 1).Number(losses[i]).EndRow();
            }
        }
    }

    private static void Points(CsvWriter csv, SweepResult result, Func<RegionResult, BestFit> pointOf)
    {
        var names = result.Job.Model.Parameters.Select(parameter => parameter.Name).ToList();
        csv.Header(["region", "days", "points", "loss"], names);
        foreach (var region in result.Regions)
        {
            var point = pointOf(region);
            csv.Text(region.Region.Name).Count(region.Observations()).Count(region.Points).Number(point.Loss);

            // A contact matrix may have 250,000 elements, which is too many to search for one by one.
            var values = point.Parameters.ToLookup(value => value.Parameter, value => value.Value);
            names.ForEach(name => csv.Number(values[name].FirstOrDefault(double.NaN)));
            csv.EndRow();
        }
    }
}
