namespace SweepCluster.Reports.Methods.Estimate;

/// <summary>How the loss of each start of iterated filtering fell from pass to pass.</summary>
internal static class TracesFigure
{
    /// <summary>Returns null if the fit was not by iterated filtering.</summary>
    public static Figure? Of(StartSummary starts, string subject)
    {
        if (starts.Traces.Count == 0 || starts.Losses.Count == 0)
        {
            return null;
        }

        // The first passes can be so bad that they would flatten the part that shows whether the search has settled.
        double[][] traces = [.. starts.Traces.Select(trace => trace.Select(loss => loss - starts.Losses[0]).ToArray())];
        double[] rising = [.. traces.SelectMany(trace => trace).Where(double.IsFinite).Append(0).Order()];
        var top = Math.Min(rising[^1], Math.Max(10, 4 * rising[rising.Length / 2]));
        var x = Scale.Tight([0, traces.Max(trace => trace.Length)], margin: 0.02) with { Title = "Passes through the data" };
        var chart = new Chart(x, Scale.Tight([rising[0], Math.Max(top, 1)], margin: 0.05) with { Title = "Loss above the best" });
        foreach (var (rank, trace) in traces.Index().Reverse())
        {
            var pen = rank == 0 ? Palette.Pens[0] : new(Palette.Muted, Width: 0.7);
            var label = rank > 1 ? default(Label?) : Label.Plain(rank == 0 ? "The best start" : "The others");
            chart.Line([.. trace.Select((_, pass) => pass + 1.0)], trace, pen, label);
        }

        return Figure.Of("traces", "The search, pass by pass", subject, chart, Markup.Text(
            "A search has settled when its lines are level. They stay a little above the best fit, since the parameters take random steps "
            + "in each pass. A start stops when it falls behind or gains no more, so the best need not have the longest line."));
    }
}
