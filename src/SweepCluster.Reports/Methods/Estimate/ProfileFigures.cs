using MathNet.Numerics.Distributions;
using SweepCluster.Reports.Figures;

namespace SweepCluster.Reports.Methods.Estimate;

/// <summary>How the loss rises as each parameter leaves its estimate, and the interval that follows from it.</summary>
/// <param name="subject">The region's name, or words for all the regions that share the parameters.</param>
internal sealed class ProfileFigures(Report report, RegionResult region, string subject)
{
    /// <summary>A profile of no more values, such as that of a list, is drawn whole, with a dot at each.</summary>
    private const int FewValues = 8;

    private readonly Job job = report.Job;
    private readonly EstimateResult estimate = region.Estimated();

    /// <summary>A region's own RMS error means something. Of a likelihood, or a loss that regions share, only the rise does.</summary>
    private bool ShowsRise => job.HasLikelihood() || estimate.Shared.Count > 0;

    /// <summary>The least span of a profile's scale, so that a flat one is drawn flat and rounding is not magnified.</summary>
    public static double LeastRise(Job job, RegionResult region, double loss)
    {
        if (job.HasLikelihood())
        {
            return 1.3 * Threshold(job.Fit.Level);
        }

        // The error of an exact fit is itself rounding.
        var largest = region.Series.SelectMany(series => series.Values).Select(value => Math.Abs(value.Observed)).DefaultIfEmpty().Max();
        return Math.Max(0.02 * loss, 1e-4 * largest);
    }

    /// <summary>Returns null for a parameter that has no profile or no interval, or is derived and never moves.</summary>
    public Figure? Of(ReportedParameter parameter)
    {
        var name = parameter.Name;
        var onGrid = region.Profiles.Where(profile => profile.Parameter == name).Select(Sorted).FirstOrDefault();
        var walked = estimate.Profiles.FirstOrDefault(profile => profile.Parameter == name);
        var continuous = walked is null ? null : new Points([.. walked.Values], [.. walked.Losses.Select(Height)]);
        if ((continuous ?? onGrid) is not { Values.Length: > 0 } line
            || parameter.Allowed is null
            || (parameter.IsDerived && new Interval(name, line.Values[0], line.Values[^1]).IsOneValue()))
        {
            return null;
        }

        var sets = EstimateReport.IntervalsOf(estimate).Where(set => set.Intervals.Of(name) is not null).ToList();
        var allowed = sets.Count > 0 ? sets[0].Intervals.Of(name)! : parameter.Allowed;
        var basis = sets.Count > 0 ? $"{Words.Percent(sets[0].Level)} calibrated interval" : parameter.Finding?.Basis ?? "interval";
        var value = estimate.Parameters.ValueOf(name);
        var span = $"{Words.Fitted(allowed.Low, allowed)} to {Words.Fitted(allowed.High, allowed)}{Reach(name)}";
        var finding = parameter.Finding is { } found && ReportedParameter.VerdictOf(found) == Verdict.OneListedValue
            ? Markup.Of($"Only one listed value of {Markup.Code(name)} fits, {Words.Number(allowed.Low)}, so the list gives no interval.")
            : Markup.Of($"With the other parameters refitted, {Markup.Code(name)} fits from {span}.");
        if (walked?.Smooth is not null)
        {
            return NoisyProfileFigure.Of(job, walked, value, allowed, subject, finding);
        }

        var least = Height(estimate.Loss);
        var y = VerticalScale(line, allowed, least);
        var chart = new Chart(HorizontalScale(name, line, allowed, value, y.To), y);
        chart.ShadeBetween(allowed.Low, allowed.High, Palette.Tint(Palette.Sky), Words.Capital(basis));

        // A grid is searched with the estimated parameters held, so beside those its losses say little.
        if (continuous is not null && onGrid is not null && job.Estimate.Count == 0)
        {
            DrawGrid(chart, onGrid);
        }

        var valleys = walked is null || line.Values.Length <= FewValues ? [Range.All] : Valleys(walked, value);
        valleys.ForEach(valley => chart.Line(line.Values[valley], line.Heights[valley], Palette.Pens[0] with { Width = 1.7 }));
        if (line.Values.Length <= FewValues)
        {
            chart.Dots(line.Values, line.Heights, Palette.Blue, 2.6);
        }

        var plain = sets.Skip(1).FirstOrDefault();
        if (plain?.Intervals.Of(name) is { } interval)
        {
            var level = Threshold(plain.Level);
            chart.Line([interval.Low, interval.High], [level, level], new(Palette.Vermilion, Width: 2.2), "Likelihood alone");
        }

        chart.Dots([value], [least], Palette.Ink, 4, "Estimate", ringed: true);
        var alone = plain?.Intervals.Of(name) is { } declared ? $" The likelihood alone gives {Words.FittedRange(declared)}." : "";
        var gaps = valleys.Count > 1 ? " The loss has more than one valley, and values between them may fit badly." : "";
        return Figure.Of(Figure.Named("profile", name), "Profile of " + Label.Symbol(name), subject, chart, Markup.Of(
            $"{finding}{gaps}{alone}{chart.X.SpacingNote(name)}"));
    }

    /// <summary>
    /// A profile that has left its interval may go on in another valley, where the loss is lower again. Nothing is known of the values
    /// that it has leapt over, so no line crosses them.
    /// </summary>
    private List<Range> Valleys(ContinuousProfile profile, double best)
    {
        var valleys = new List<Range>();
        var first = 0;
        for (var i = 1; i < profile.Values.Count; i++)
        {
            var (inner, outer) = profile.Values[i] <= best ? (i, i - 1) : (i - 1, i);
            if (profile.PValues[inner] < 1 - job.Fit.Level && profile.Losses[outer] < profile.Losses[inner])
            {
                valleys.Add(first..i);
                first = i;
            }
        }

        return [.. valleys, first..];
    }

    /// <summary>How far a negative log-likelihood rises at the ends of its own interval.</summary>
    private static double Threshold(double level) => ChiSquared.InvCDF(1, level) / 2;

    private static void DrawGrid(Chart chart, Points onGrid)
    {
        var inView = 0;
        for (var i = 0; i < onGrid.Values.Length; i++)
        {
            inView += chart.X.Position(onGrid.Values[i]) is >= 0 and <= 1 && onGrid.Heights[i] <= chart.Y.To ? 1 : 0;
        }

        if (inView > 30)
        {
            chart.Line(onGrid.Values, onGrid.Heights, new(Palette.Muted, Width: 0.7), "Grid");
        }
        else if (inView > 0)
        {
            chart.Dots(onGrid.Values, onGrid.Heights, Palette.Muted, 1.8, "Grid");
        }
    }

    /// <summary>What set the ends of the calibrated interval, even where another leads. A derived parameter has no finding.</summary>
    private string Reach(string name) => estimate.Findings.FirstOrDefault(finding => finding.Allowed.Parameter == name) switch
    {
        null when region.Finding(name) is null => ", within the ranges of the fitted parameters",
        { Causes: { } causes } => $"; {causes}",
        _ => "",
    };

    /// <summary>Far from the estimate the loss can be so large that it would flatten the part that matters.</summary>
    private Scale VerticalScale(Points line, Interval allowed, double least)
    {
        var atEnds = Math.Max(line.HeightAt(allowed.Low), line.HeightAt(allowed.High)) - least;
        var smallest = LeastRise(job, region, estimate.Loss);
        var highest = line.Heights.Where(double.IsFinite).Append(least).Max() - least;
        var rise = Math.Max(smallest, atEnds > 0 && line.Values.Length > FewValues ? Math.Min(highest, 2.5 * atEnds) : highest);
        var title = ShowsRise ? $"Rise in {job.LossName()}" : $"Least {job.LossName()}";
        return Scale.Tight([least, least + rise], margin: 0.05) with { Title = title };
    }

    /// <summary>The interval and the valley around it, with some room on each side as far as the profile goes.</summary>
    private Scale HorizontalScale(string name, Points line, Interval allowed, double value, double top)
    {
        List<double> shown = [allowed.Low, allowed.High, value];
        for (var i = 0; i < line.Values.Length; i++)
        {
            if (line.Heights[i] <= top || line.Values.Length <= FewValues || allowed.Low == allowed.High)
            {
                shown.Add(line.Values[i]);
            }
        }

        var valley = Scale.Tight(shown, job.SpacingOf(name, shown, value));
        shown.Add(Math.Max(line.Values[0], valley.ValueAt(-0.12)));
        shown.Add(Math.Min(line.Values[^1], valley.ValueAt(1.12)));
        return Scale.Tight(shown, valley.Spacing, margin: 0.02).Of(job.Model, name);
    }

    private double Height(double loss) => ShowsRise ? loss - estimate.Loss : loss;

    private Points Sorted(Profile profile)
    {
        double[] values = [.. profile.Values];
        double[] heights = [.. profile.Losses.Select(Height)];
        Array.Sort(values, heights);
        return new(values, heights);
    }

    /// <param name="Values">In rising order.</param>
    private sealed record Points(double[] Values, double[] Heights)
    {
        /// <summary>Along the straight line between the neighbouring points. Minus infinity where the loss is not finite.</summary>
        public double HeightAt(double value)
        {
            var next = Array.FindIndex(Values, other => other >= value);
            var height = next < 0 ? Heights[^1] : Heights[next];
            if (next > 0 && Values[next] > value)
            {
                height += (Heights[next - 1] - Heights[next]) * (Values[next] - value) / (Values[next] - Values[next - 1]);
            }

            return double.IsFinite(height) ? height : double.NegativeInfinity;
        }
    }
}
