using SweepCluster.Engine.Language;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Summarising;

internal static class Trajectories
{
    /// <summary>Takes runs that have just started to their end. The curves of one that fails are NaN from there on.</summary>
    /// <returns>By run, then series and then row.</returns>
    public static double[][][] Trace(IRuns runs, Model model, int lastRow)
    {
        var count = runs.Statuses.Length;
        double[][][] curves = [.. Enumerable.Range(0, count).Select(_ => model.Series.Select(_ => new double[lastRow + 1]).ToArray())];
        for (var row = 0; row <= lastRow; row++)
        {
            runs.Advance(row);
            var statuses = runs.Statuses;
            for (var series = 0; series < model.Series.Count; series++)
            {
                var values = runs.Values(series);
                for (var run = 0; run < count; run++)
                {
                    curves[run][series][row] = statuses[run] == 0 ? values[run] : double.NaN;
                }
            }
        }

        return curves;
    }

    /// <summary>As <see cref="Trace"/>, with each curve under its name.</summary>
    public static Column[][] Of(IRuns runs, Model model, int lastRow) => Array.ConvertAll(
        Trace(runs, model, lastRow), curves => model.Series.Zip(curves, (series, curve) => new Column(series.Name, curve)).ToArray());
}
