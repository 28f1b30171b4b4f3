namespace SweepCluster.Reports.Methods.Estimate;

/// <summary>Where the optimiser's starts ended, best first. Each level step is a minimum that several of them found.</summary>
internal static class StartsFigure
{
    private const int MostDots = 300;
    private const int MostDecades = 8;

    /// <summary>Returns null if there was nothing to optimise.</summary>
    public static Figure? Of(Job job, StartSummary starts, string subject)
    {
        var losses = starts.Losses;
        if (losses.Count == 0)
        {
            return null;
        }

        var reached = Math.Min(starts.ReachedBest, losses.Count);
        var y = VerticalScale([.. losses.Skip(reached).Select(loss => loss - losses[0])], out var best);
        var x = Scale.Tight([0, Math.Max(5, starts.Count)], margin: 0.02) with { Title = "Starts, from best to worst" };
        var chart = new Chart(x, y with { Title = $"{(job.HasLikelihood() ? "Loss" : "RMS error")} above the best" });
        var radius = losses.Count <= 40 ? 3.2 : 2.2;
        Draw(reached, losses.Count, Palette.Muted, "Ended elsewhere");
        Draw(0, reached, Palette.Blue, "Reached the best");

        var failed = starts.Count - losses.Count;
        var failures = failed > 0 ? $", and {Words.Number(failed)} found no finite loss" : "";
        var advice = reached <= 1 && starts.Count > 1
            ? "A better fit may exist: try more starts."
            : "The more that agree, the less likely it is that a better fit was missed.";
        return Figure.Of("starts", "The optimiser's starts", subject, chart, Markup.Of(
            $"{starts.ReachedBest} of {Words.Counted(starts.Count, "start")} reached the best fit{failures}. {advice}"));

        void Draw(int from, int to, OxyPlot.OxyColor colour, string label)
        {
            var ranks = new List<double>();
            var heights = new List<double>();
            for (var i = from; i < to; i += 1 + (losses.Count / MostDots))
            {
                ranks.Add(i + 1);
                heights.Add(i < reached ? best : Math.Clamp(losses[i] - losses[0], best, y.To));
            }

            if (ranks.Count > 0)
            {
                chart.Dots(ranks, heights, colour, radius, label);
            }
        }
    }

    /// <summary>A logarithmic scale whose lowest tick, <paramref name="best"/>, stands for no difference at all.</summary>
    private static Scale VerticalScale(double[] excesses, out double best)
    {
        var positive = Array.FindAll(excesses, excess => excess > 0);
        var low = positive.Length > 0 ? (int)Math.Floor(Math.Log10(positive[0])) - 1 : -1;
        var high = positive.Length > 0 ? (int)Math.Ceiling(Math.Log10(positive[^1])) : 1;
        high = Math.Clamp(high, low + 2, low + MostDecades);
        best = Math.Pow(10, low);
        List<Tick> ticks = [new(best, "0")];
        for (var power = low + 1; power <= high; power++)
        {
            var value = Math.Pow(10, power);
            ticks.Add(new(value, Label.Number(power >= 5 ? $"1e{Words.Number(power)}" : Words.Rounded(value, 1))));
        }

        return new(Math.Pow(10, low - (0.05 * (high - low))), Math.Pow(10, high), ticks, Spacing.Logarithmic);
    }
}
