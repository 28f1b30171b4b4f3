using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>Says what the data have done to each prior.</summary>
/// <remarks>
/// The posterior is judged in normal scores of the prior, in which the prior itself is a standard normal distribution whatever its shape.
/// </remarks>
internal static class PriorFindings
{
    /// <summary>A posterior with this share of its prior's width has about a quarter of its precision from the data.</summary>
    private const double Narrower = 0.85;

    /// <summary>A median that has moved less lies between the prior's quantiles at 38 and 62 %.</summary>
    private const double LeastShift = 0.3;

    /// <summary>The prior gives values this far out, on either side, a chance of 1 % in all.</summary>
    private const double FarShift = 2.576;

    /// <summary>The width of the central 80 % of the standard normal distribution.</summary>
    private const double PriorWidth = 2.563;

    /// <summary>A further score cannot be told from the rounding of a distribution function.</summary>
    private const double MostScore = 7;

    private const int MostNamed = 6;

    public static void AddTo(RegionDraft draft, PosteriorResult posterior)
    {
        var parameters = draft.Region.Free.Parameters;
        var reached = ReachedByData(draft);
        Contrast ContrastOf(FreeParameter parameter, int i) =>
            reached.Contains(i) ? Compare(parameter, posterior.Marginals[i], posterior.Samples[i]) : new(PriorUpdate.Unmoved, Shift: 0);
        Contrast[] contrasts = [.. parameters.Select(ContrastOf)];
        draft.Result = draft.Result with
        {
            Findings = [.. parameters.Select((parameter, i) => FindingOf(draft, parameter, posterior.Marginals[i], contrasts[i].Update))],
        };

        // The summary speaks of shared parameters once for all regions.
        var isAlone = draft.Plan.Groups[draft.Region.Index].Regions.Count == 1;
        bool IsUnmoved(FreeParameter parameter, int i) => contrasts[i].Update == PriorUpdate.Unmoved && (isAlone || !parameter.IsShared);
        string[] unmoved = [.. parameters.Where(IsUnmoved).Select(parameter => parameter.Name)];
        if (unmoved.Length > 0)
        {
            draft.Warnings.Add(new(
                WarningKind.OpenParameter,
                unmoved is [var only] ? only : null,
                $"The data have hardly moved the prior of {Listed(unmoved)}, so the posterior there is mostly what was assumed."));
        }

        foreach (var (marginal, contrast) in posterior.Marginals.Zip(contrasts))
        {
            if (marginal.Distribution is not null && Math.Abs(contrast.Shift) > FarShift)
            {
                draft.Warnings.Add(new(
                    WarningKind.Prior,
                    marginal.Prior.Parameter,
                    $"The data pull {marginal.Prior.Parameter} to {marginal.Median:G4}, {(contrast.Shift > 0 ? "above" : "below")} more "
                    + "than 99.5 % of its prior. The answer is a compromise between the two, so check the prior and the model."));
            }
        }
    }

    public static void WarnOfCuts(RegionDraft draft, IReadOnlyList<string> cut)
    {
        if (cut.Count > 0)
        {
            draft.Warnings.Add(new(
                WarningKind.Prior,
                null,
                $"Limits cut off much of the prior of {Listed(cut)}, whose arguments are sampled. That favours the arguments under which "
                + "less is cut off, whatever the data say. Prefer a prior that keeps within the limits, such as LogNormal or Beta."));
        }
    }

    private static string Listed(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(MostNamed)) + (names.Count > MostNamed ? $" and {names.Count - MostNamed} more" : "");

    /// <summary>The axes on which the data can bear: those of a likelihood, and all that priors tie to them.</summary>
    private static HashSet<int> ReachedByData(RegionDraft draft)
    {
        var space = draft.Region.Free;
        var axes = Enumerable.Range(0, space.Parameters.Count).ToList();

        // A density that is written out may tie any parameters together.
        if (draft.Job.Priors.Any(prior => prior.Density != "1"))
        {
            return [.. axes];
        }

        var group = draft.Plan.Groups[draft.Region.Index].Regions;
        var reached = space.Kernels.ActingAxes.ToHashSet();
        if (group.Count > 1)
        {
            var elsewhere = group
                .SelectMany(region => region.Free.Kernels.ActingAxes.Select(axis => region.Free.Parameters[axis].Name))
                .ToHashSet();
            reached.UnionWith(axes.Where(axis => elsewhere.Contains(space.Parameters[axis].Name)));
        }

        var families = axes.ConvertAll(axis => space.ParentsOf(axis).Append(axis).ToList());
        while (families.Find(family => reached.Overlaps(family) && !reached.IsSupersetOf(family)) is { } tied)
        {
            reached.UnionWith(tied);
        }

        return reached;
    }

    private static Contrast Compare(FreeParameter parameter, Marginal marginal, Column samples)
    {
        // A written density that names others is judged by its range.
        var chanceOf = marginal.UnderPrior ?? (parameter.Prior is null ? parameter.PositionOf : _ => double.NaN);
        double Score(double value) => Math.Clamp(Normal.InvCDF(0, 1, chanceOf(value)), -MostScore, MostScore);
        var (low, high) = Quantiles.Central(samples.Values, 0.8);
        var shift = Score(marginal.Median);
        var width = (Score(high) - Score(low)) / PriorWidth;
        var update = (width, Math.Abs(shift)) switch
        {
            ( < Narrower, < MostScore) => PriorUpdate.Narrowed,
            ( < 1 / Narrower, < LeastShift) => PriorUpdate.Unmoved,
            _ => PriorUpdate.Shifted,
        };
        return new(update, shift);
    }

    private static AxisFinding FindingOf(RegionDraft draft, FreeParameter parameter, Marginal marginal, PriorUpdate update)
    {
        var interval = marginal.Interval;
        IntervalEnd EndAt(double end, double limit, int direction)
        {
            if (update == PriorUpdate.Unmoved)
            {
                return new(EndCause.Prior);
            }

            double Place(double value) => parameter.IsLog ? Math.Log(value) : value;
            var isNear = Math.Abs(Place(end) - Place(limit)) <= PosteriorFindings.NearEnd * (Place(interval.High) - Place(interval.Low));

            // The spread of another's prior is cut at 0 because it is a size, and not for want of room.
            var beyond = limit + (direction * 1e-6 * (interval.High - interval.Low));
            var mayGoOn = !(limit == 0 && IsArgument(parameter, draft.Region.Free))
                && draft.Plan.Model.Parameters[parameter.Index].Bounds().All(bound => bound.Allows(beyond));
            var cause = mayGoOn ? EndCause.Prior : EndCause.Bound;
            return isNear ? new(cause, parameter.Name) : IntervalEnd.Data;
        }

        var low = EndAt(interval.Low, parameter.From, -1);
        var high = EndAt(interval.High, parameter.To, 1);
        var share = marginal.UnderPrior is { } chanceOf ? chanceOf(interval.High) - chanceOf(interval.Low) : double.NaN;
        return new(interval, PosteriorFindings.Basis(draft.Job.Posterior!.Level), share, IsOpen: update == PriorUpdate.Unmoved)
        {
            Range = new(parameter.Name, parameter.From, parameter.To),
            ReachesLowEnd = low.LimitOf is not null,
            ReachesHighEnd = high.LimitOf is not null,
            LowEnd = low,
            HighEnd = high,
            Update = update,
        };
    }

    private static bool IsArgument(FreeParameter parameter, ParameterSpace space) =>
        Enumerable.Range(0, space.Parameters.Count).SelectMany(space.ParentsOf).Any(axis => space.Parameters[axis].Name == parameter.Name);

    /// <param name="Shift">The score of the posterior's median.</param>
    private sealed record Contrast(PriorUpdate Update, double Shift);
}
