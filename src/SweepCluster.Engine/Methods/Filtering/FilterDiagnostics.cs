using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>What a region's repeats say of each observation, and of how far their loss can be trusted.</summary>
internal sealed class FilterDiagnostics
{
    private const int MostNamed = 12;

    /// <summary>With a larger standard deviation of one filter's loss, the loss of a few is too high by about its error.</summary>
    private const double TooNoisy = 2;

    /// <summary>Weighted draws of the parameters that are worth fewer equal ones give rough bands.</summary>
    private const double FewDraws = 10;

    private readonly RegionDraft draft;
    private readonly RegionPlan region;
    private readonly List<FilterRunMessage> repeats;

    // By place.
    private readonly FilteredValue[] values;

    public FilterDiagnostics(RegionDraft draft, List<FilterRunMessage> repeats)
    {
        this.draft = draft;
        this.repeats = repeats;
        region = draft.Region;
        values = new FilteredValue[region.Scale.Observations];

        // An observation's share is the rise in the repeats' joint loss, so the shares add up to that loss.
        var losses = new double[repeats.Count];
        var before = 0.0;
        var rows = region.Inputs.Channels.SelectMany(channel => channel.Values, (_, observed) => observed.Row);
        foreach (var (place, _) in rows.Index().OrderBy(one => one.Item))
        {
            for (var repeat = 0; repeat < losses.Length; repeat++)
            {
                losses[repeat] -= repeats[repeat].Parts[place];
            }

            var loss = Likelihoods.MeanLoss(losses);
            var effective = repeats.Average(one => (double)one.Effective[place]);
            values[place] = new(loss - before, effective, repeats.Count(one => one.Unexplained[place]));
            before = loss;
        }
    }

    public FilterResult Result()
    {
        var losses = repeats.ConvertAll(repeat => repeat.Loss);
        return new(repeats[0].Particles, losses, Likelihoods.Error(losses), [.. region.ObservedSeries.Select(ValuesOf)]);
    }

    /// <summary>Each series has its share of the loss. Residuals about a path that was fitted to them would tell nothing.</summary>
    public SeriesErrors[] Errors() => [.. region.ObservedSeries.Select(series => SeriesErrors.Unknown(region, series) with
    {
        RawLoss = ValuesOf(series).Sum(value => value.Loss)
            - region.ObservationsOf(series).Sum(one => region.LossOf(series).Constant(one.Observed)),
    })];

    /// <param name="isAtCeiling">Whether the pilot wanted more particles than it may choose.</param>
    public IEnumerable<Warning> Warnings(FilterResult result, bool isAtCeiling)
    {
        foreach (var warning in region.ObservedSeries.Select(Unexplained).OfType<Warning>())
        {
            yield return warning;
        }

        if (repeats.Find(repeat => repeat.Fault.Length > 0) is { } faulty)
        {
            yield return new(WarningKind.Run, null, $"An argument went out of range, and such particles got no weight. {faulty.Fault}");
        }

        var sd = Math.Sqrt(Likelihoods.Variance(result.Losses));
        if (isAtCeiling || (repeats.Count > 1 && sd > TooNoisy))
        {
            var most = isAtCeiling ? ", the most that are chosen unasked," : "";
            var scatter = double.IsFinite(sd) ? $"scatters by {sd:0.0} from one filter to the next" : "is still very noisy";
            yield return new(
                WarningKind.Filter,
                null,
                $"With {result.Particles:N0} particles{most} the loss {scatter}, so it may be too high by more than its error. Set more "
                + "particles under [random], or allow for more noise in the model or the loss.");
        }

        if (ParameterDraws.InARound(draft.Plan, region) > 0 && result.EffectiveDraws < FewDraws)
        {
            yield return new(
                WarningKind.Filter,
                null,
                $"The bands allow only roughly for the parameters, whose weighted draws are worth {result.EffectiveDraws:F0} equal ones. "
                + "Set more runs under [random].");
        }
    }

    private FilteredValue[] ValuesOf(int series) => Array.ConvertAll(region.ObservationsOf(series), one => values[one.Place]);

    private Warning? Unexplained(int series)
    {
        var source = draft.Result.Region;
        var measurements = source.MeasurementsOf(series).ToList();
        string Describe(PlacedValue one)
        {
            var time = measurements[one.Observed.Source].Time;
            var when = source.IsNumbered ? $"at time {time}" : $"on {source.Start.AddDays((int)time + draft.Job.Fit.ShiftDays):yyyy-MM-dd}";
            var failures = values[one.Place].Unexplained;
            return $"{one.Observed.Value} {when}{(failures < repeats.Count ? $" (in {failures} of {repeats.Count} filters)" : "")}";
        }

        var found = Array.FindAll(region.ObservationsOf(series), one => values[one.Place].Unexplained > 0);
        var counts = found.Length == 1 ? "this count" : $"{found.Length:N0} counts";
        var more = found.Length > MostNamed ? ", and the others that filter.csv marks" : "";
        return found.Length == 0 ? null : new(
            WarningKind.Unexplained,
            null,
            $"No particle could explain {counts} of {draft.Plan.Series[series].Name}: "
            + $"{string.Join(", ", found.Take(MostNamed).Select(Describe))}{more}. Such a count adds about 41 to the loss, however far "
            + "off it is. Check the data, or allow for more noise or for imported cases.");
    }
}
