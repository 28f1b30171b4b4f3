using SweepCluster.Reports.Page;

namespace SweepCluster.Reports.Methods.Posterior;

/// <summary>The page's tables of marginals and of priors.</summary>
internal static class PosteriorTables
{
    /// <summary>Where the posterior is the whole fit, the table of estimates has the medians and the intervals.</summary>
    public static Markup Marginals(Job job, IEnumerable<Marginal> marginals)
    {
        var all = marginals.ToList();
        List<(string Heading, Func<Marginal, string> Cell)> columns = [("Mean", marginal => Words.Number(marginal.Mean))];
        if (job.IsBayesian)
        {
            columns.Add(("Standard deviation", marginal => Words.Rounded(marginal.StandardDeviation, 3)));
        }
        else
        {
            columns.Add(("Median", marginal => Words.Number(marginal.Median)));
            columns.Add(($"{Words.Percent(job.Posterior!.Level)} interval", marginal => Words.Range(marginal.Interval)));
        }

        columns.Add(("R-hat", marginal => Words.Fixed(marginal.RHat, 3)));
        columns.Add(("Effective samples", marginal => Words.Fixed(marginal.EffectiveSamples, 0)));
        if (all.Exists(marginal => marginal.TailEffectiveSamples is not null))
        {
            columns.Add(("In the tails", marginal => Words.Fixed(marginal.TailEffectiveSamples ?? double.NaN, 0)));
        }

        Markup[] Row(Marginal marginal) =>
            [Markup.Code(marginal.Prior.Parameter), .. columns.Select(column => Markup.Text(column.Cell(marginal)))];
        return Html.Table("numbers", ["Parameter", .. columns.Select(column => column.Heading)], all.Select(Row));
    }

    public static Markup Priors(Job job) => job.IsBayesian ? OfEveryParameter(job) : Html.Table(
        "words",
        ["Parameter", "Limits", "Density, up to a factor"],
        job.Priors.Select(prior => new[]
        {
            Markup.Code(prior.Parameter),
            Markup.Text(Limits(prior.From, prior.To)),
            Markup.Code(prior.Density),
        }));

    /// <summary>Such as "0 to 1" or "at least 0". Empty if both are infinite.</summary>
    public static string Limits(double from, double to) => (double.IsFinite(from), double.IsFinite(to)) switch
    {
        (true, true) => $"{Words.Number(from)} to {Words.Number(to)}",
        (true, false) => $"at least {Words.Number(from)}",
        (false, true) => $"at most {Words.Number(to)}",
        _ => "",
    };

    /// <summary>The elements of an array that have one prior share a row.</summary>
    private static Markup OfEveryParameter(Job job)
    {
        var written = job.Priors.ToDictionary(prior => prior.Parameter);
        Markup[] Row(List<EstimatedParameter> alike)
        {
            var first = alike[0];
            var given = written.GetValueOrDefault(first.Parameter);
            var prior = (first.Prior, given) switch
            {
                ({ } named, _) => Markup.Code(named),
                (_, { Density: not "1" }) => Markup.Of($"in proportion to {Markup.Code(given.Density)}"),
                _ => Markup.Text(given is null && first.LogScale ? "flat in the logarithm" : "flat"),
            };
            var limits = Limits(given?.From ?? first.From, given?.To ?? first.To);
            return
            [
                Markup.Names(alike.ConvertAll(one => one.Parameter), most: 3),
                prior,
                Markup.Text(limits is "" ? Words.Missing : limits),
                Markup.Text(first.Shared ? "all regions" : "each region"),
            ];
        }

        var rows = job.Estimate
            .GroupBy(one => (one with { Parameter = ElementName.ArrayOf(one.Parameter) }, written.GetValueOrDefault(one.Parameter)));
        string[] headings = job.Regions.Count > 1 ? ["Parameter", "Prior", "Limits", "One value for"] : ["Parameter", "Prior", "Limits"];
        return Html.Table("words", headings, rows.Select(alike => Row([.. alike])));
    }
}
