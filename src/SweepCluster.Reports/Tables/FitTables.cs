using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;

namespace SweepCluster.Reports.Tables;

internal static class FitTables
{
    public static void Best(CsvWriter csv, SweepResult result)
    {
        var names = result.Job.Model.Parameters.Select(parameter => parameter.Name).ToList();
        csv.Header(["region", "days", "points", "loss"], names);
        foreach (var region in result.Regions)
        {
            csv.Text(region.Region.Name).Count(region.Fit.Count).Count(region.Points).Number(region.Best.Loss);
            names.ForEach(name => csv.Number(region.BestValue(name)));
            csv.EndRow();
        }
    }

    public static void Fit(CsvWriter csv, IReadOnlyList<RegionResult> regions)
    {
        csv.Header(["region", "date", "observed", "predicted"]);
        foreach (var region in regions)
        {
            var name = CsvWriter.Cell(region.Region.Name);
            foreach (var count in region.Fit)
            {
                csv.Text(name).Date(count.Date).Number(count.Observed).Number(count.Predicted).EndRow();
            }
        }
    }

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

    public static void Curves(CsvWriter csv, IReadOnlyList<RegionResult> regions)
    {
        csv.Header(["region", "output", "t", "date", "value", "low", "high"]);
        foreach (var region in regions)
        {
            CurveRows(csv, [region.Region.Name], region.Curves);
        }
    }

    public static void Projections(CsvWriter csv, IReadOnlyList<RegionResult> regions)
    {
        csv.Header(["region", "scenario", "output", "t", "date", "value", "low", "high"]);
        foreach (var region in regions)
        {
            foreach (var projected in region.Projections)
            {
                CurveRows(csv, [region.Region.Name, projected.Projection.Name], projected.Curves);
            }
        }
    }

    private static void CurveRows(CsvWriter csv, string[] keys, IReadOnlyList<Curve> curves)
    {
        foreach (var curve in curves)
        {
            var cells = keys.Append(curve.Output).Select(CsvWriter.Cell).ToArray();
            for (var day = 0; day < curve.Values.Count; day++)
            {
                foreach (var cell in cells)
                {
                    csv.Text(cell);
                }

                csv.Count(day).Date(curve.Start.AddDays(day)).Number(curve.Values[day]);
                csv.Number(curve.Low?[day] ?? double.NaN).Number(curve.High?[day] ?? double.NaN).EndRow();
            }
        }
    }
}
