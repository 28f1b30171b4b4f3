namespace SweepCluster.Reports.Tables;

/// <summary>Many points that a method drew or refitted in one region.</summary>
/// <param name="Columns">One for each parameter that varies.</param>
/// <param name="WriteKeys">Writes the cells that number a row.</param>
internal sealed record Draws(IReadOnlyList<Column> Columns, IReadOnlyList<double> Losses, Action<int> WriteKeys);

/// <summary>The tables of parameters' values.</summary>
internal static class ParameterTables
{
    public static void Intervals(CsvWriter csv, Report report)
    {
        csv.Header(["region", "method", "level", "parameter", "best", "low", "high"]);
        foreach (var region in report.Regions)
        {
            foreach (var set in report.Intervals(region))
            {
                foreach (var interval in set.Intervals)
                {
                    csv.Text(region.Region.Name).Text(set.Key).Number(set.Level).Text(interval.Parameter);
                    csv.Number(set.Best.ValueOf(interval.Parameter)).Number(interval.Low).Number(interval.High).EndRow();
                }
            }
        }
    }

    /// <summary>One point for each region, with every parameter.</summary>
    public static void Points(CsvWriter csv, SweepResult result, Func<RegionResult, BestFit> pointOf)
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

    /// <summary>A column for each parameter that varies in any region. Where it does not, it has its fixed value.</summary>
    /// <param name="keys">The headings of the cells that number a row.</param>
    public static void Draws(CsvWriter csv, SweepResult result, string[] keys, Func<RegionResult, Draws?> drawsOf)
    {
        var varying = result.Regions.SelectMany(region => drawsOf(region)?.Columns ?? []).Select(column => column.Name).ToHashSet();
        var names = result.Job.Model.Parameters.Select(parameter => parameter.Name).Where(varying.Contains).ToList();
        csv.Header(["region", .. keys, "loss"], names);
        foreach (var region in result.Regions)
        {
            if (drawsOf(region) is not { } draws)
            {
                continue;
            }

            var sources = names.Select(name => draws.Columns.FirstOrDefault(column => column.Name == name)?.Values).ToArray();
            var best = names.Select(region.BestValue).ToArray();
            for (var row = 0; row < draws.Losses.Count; row++)
            {
                csv.Text(region.Region.Name);
                draws.WriteKeys(row);
                csv.Number(draws.Losses[row]);
                for (var i = 0; i < sources.Length; i++)
                {
                    csv.Number(sources[i]?[row] ?? best[i]);
                }

                csv.EndRow();
            }
        }
    }
}
