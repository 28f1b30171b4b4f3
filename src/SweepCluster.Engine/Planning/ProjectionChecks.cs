using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Planning;

/// <summary>Checks a fit's projections: by themselves, against each region's kind of time, and against the end of its data.</summary>
internal static class ProjectionChecks
{
    public static void Check(IReadOnlyList<Projection> projections, Model model)
    {
        Require.That(
            projections.Count <= Limits.Projections, new(JobPart.Projection), $"A job may have {Limits.Projections} projections at most.");
        string[] names = [.. projections.Select(projection => projection.Name)];
        Require.Names(names, JobPart.Projection, "projection");
        foreach (var (index, projection) in projections.Index())
        {
            CheckOrder(projection, At(index, "until"));
            var changed = projection.WrittenChanges.Select(change => change.Parameter).ToList();
            Require.Distinct(changed, (_, name) => OfChange(index, name), "parameter");
            changed.ForEach(name => model.RequireParameter(name, OfChange(index, name)));
            if (projection.Against is { } against)
            {
                Require.That(
                    against != Projection.Fit || !names.Contains(Projection.Fit),
                    At(index, "against"),
                    $"'{Projection.Fit}' means the fit itself here, but a scenario has that name too. Give that scenario another name.");
                CheckAgainst(projection.Name, against, [.. names.Union([Projection.Fit])], At(index, "against"));
            }
        }
    }

    /// <summary>For the scenarios of a simulation too.</summary>
    /// <param name="known">All that a scenario may be set against, and its own name.</param>
    public static void CheckAgainst(string name, string against, IReadOnlyCollection<string> known, JobPlace place)
    {
        const int MostListed = 10;
        Require.That(against != name, place, $"The scenario '{name}' cannot be set against itself.");
        if (!known.Contains(against))
        {
            var others = known.Where(other => other != name).ToList();
            var listed = others.Count is > 0 and <= MostListed ? $" It may be set against '{string.Join("' or '", others)}'." : "";
            var hint = Suggestion.For(against, others) is { Length: > 0 } nearest ? nearest : listed;
            throw new JobException(place, $"There is no scenario '{against}' to set '{name}' against.{hint}");
        }
    }

    public static void CheckTimes(IReadOnlyList<Projection> projections, Region region)
    {
        foreach (var (index, projection) in projections.Index())
        {
            var place = At(index, projection.EndsWithData ? "from" : "until");
            if (region.IsNumbered)
            {
                var cause = $"The times of {region.Name} are numbers and not dates";
                var hasFrom = projection.IsFromStart || projection.FromTime is not null;
                var hasUntil = projection.EndsWithData || projection.UntilTime is not null;
                Require.That(hasFrom && hasUntil, place, $"{cause}, so a projection needs numbers too.");
                if (projection.Dates is [var dated, ..])
                {
                    throw new JobException(OfChange(index, dated.Parameter), $"{cause}, so a date has no day 0 to count from.");
                }

                continue;
            }

            Require.That(
                projection is { FromTime: null, UntilTime: null }, place, $"{region.Name} is dated, so a projection needs dates too.");
            Require.That(
                projection.EndsWithData || projection.Until.DayNumber - region.Start.DayNumber <= Limits.Days,
                place,
                $"A projection may end {Limits.Days:N0} days after the start of {region.Name} at most.");
        }
    }

    /// <summary>A projection that ends with a region's data must begin within them.</summary>
    public static void CheckEnds(IReadOnlyList<Projection> projections, IEnumerable<RegionPlan> regions)
    {
        foreach (var (index, projection) in projections.Index().Where(one => one.Item is { EndsWithData: true, IsFromStart: false }))
        {
            foreach (var region in regions)
            {
                Require.That(
                    CurveRows.StartOf(projection, region) < CurveRows.EndOf(projection, region),
                    At(index, "from"),
                    $"With no 'until' a projection ends with the data, and those of {region.Name} are over by then. Give it an 'until'.");
            }
        }
    }

    private static void CheckOrder(Projection projection, JobPlace place)
    {
        var scenario = $"The scenario '{projection.Name}'";
        Require.That(double.IsFinite((projection.UntilTime ?? 0) - (projection.FromTime ?? 0)), place, $"{scenario} needs finite times.");
        var (isInOrder, times) = projection switch
        {
            { IsFromStart: true } or { EndsWithData: true } => (true, ""),
            { FromTime: { } from, UntilTime: { } until } => (from <= until, $"'until' is {until} and 'from' is {from}"),
            _ => (projection.From <= projection.Until, $"'until' is {projection.Until:O} and 'from' is {projection.From:O}"),
        };
        Require.That(isInOrder, place, $"{scenario} cannot end before its changes begin: {times}.");
    }

    private static JobPlace At(int index, string key) => new(JobPart.Projection, Key: key) { Index = index };

    private static JobPlace OfChange(int index, string parameter) => new(JobPart.Projection, parameter) { Index = index };
}
