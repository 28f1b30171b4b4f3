using SweepCluster.Reports.Page;

namespace SweepCluster.Reports.Dashboard;

/// <summary>One region of a sweep that has not finished: its data's warnings, its best values so far, and their figures.</summary>
internal static class PreviewSection
{
    public static RegionPage Of(Job job, RegionResult region) => RegionPage.Of(
        new(region.Region.Name, "region", [.. new PreviewFigures(job, region).All()]),
        set => Html.Section(
            set,
            index: 0,
            Html.List("warnings", region.Region.Warnings.Select(warning => Markup.Text(job.Reworded(warning)))),
            Values(job, region),
            Html.Figures(set.Figures)));

    /// <summary>The grid's best point and the optimiser's stand side by side, since the list shows one and the figures the other.</summary>
    private static Markup Values(Job job, RegionResult region)
    {
        List<(string Heading, IEnumerable<AxisValue> Point)> columns = [];
        if (region.HasGrid())
        {
            var swept = region.Best.Parameters.IntersectBy(region.Profiles.Select(axis => axis.Parameter), value => value.Parameter);
            columns.Add(("Best grid point so far", swept));
        }

        if (region.Estimate is { } estimate)
        {
            columns.Add(("Optimiser's best so far", estimate.Parameters));
        }

        var free = region.FittedNames(job).Concat(job.Priors.Select(prior => prior.Parameter)).ToHashSet();
        var values = region.Estimated().Parameters.ToLookup(value => free.Contains(value.Parameter));
        var table = Html.Table(
            "numbers parameters",
            ["Parameter", .. columns.Select(column => column.Heading)],
            values[true].Select(value => Row(value.Parameter)));
        var others = values[false].Any()
            ? Markup.Of($"<p class=\"note\">Fixed, or derived from the last column: {Html.Values(values[false])}.</p>")
            : Markup.Empty;
        return columns.Count == 0 ? Markup.Empty : Markup.Join([table, others]);

        Markup[] Row(string name) =>
            [Html.Parameter(job.Model, name), .. columns.Select(column => Markup.Text(Words.Number(column.Point.ValueOf(name))))];
    }
}
