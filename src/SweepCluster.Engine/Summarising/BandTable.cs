using System.Runtime.CompilerServices;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Summarising;

/// <summary>The bands of some runs as numbers: for each state and output, and within that each row, the mean and quantiles.</summary>
/// <param name="rows">With row 0.</param>
internal sealed class BandTable(Model model, int rows)
{
    /// <summary>As many as have a trajectory by default.</summary>
    private const int MostPoints = 200;

    /// <summary>Points after the first get bands while those of all have no more numbers than this.</summary>
    private const int MostValues = 6_000_000;

    /// <summary>How many numbers the bands of one point have.</summary>
    public long Length => (long)model.Series.Count * rows * OrderStatistics.Length;

    /// <summary>How many of a job's points get bands, from the first on.</summary>
    public long Points => Math.Clamp(MostValues / Length, 1, MostPoints);

    /// <summary>Fills in the row that some runs have reached, from those of their values that are sound and finite.</summary>
    /// <param name="scratch">Has room for a value of each run.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(IRuns runs, int row, Span<double> bands, Span<double> scratch)
    {
        var statuses = runs.Statuses;
        for (var series = 0; series < model.Series.Count; series++)
        {
            var values = runs.Values(series);
            var count = 0;
            for (var run = 0; run < values.Length; run++)
            {
                if (statuses[run] == 0 && double.IsFinite(values[run]))
                {
                    scratch[count++] = values[run];
                }
            }

            OrderStatistics.Describe(scratch[..count], bands.Slice((series * rows + row) * OrderStatistics.Length, OrderStatistics.Length));
        }
    }

    /// <summary>Takes runs that have just started to their end.</summary>
    public RunBand[] Of(IRuns runs)
    {
        var bands = new double[Length];
        var scratch = new double[runs.Statuses.Length];
        for (var row = 0; row < rows; row++)
        {
            runs.Advance(row);
            Write(runs, row, bands, scratch);
        }

        return Read(bands);
    }

    public RunBand[] Read(IReadOnlyList<double> bands)
    {
        double[] Curve(int series, int statistic) =>
            [.. Enumerable.Range(series * rows, rows).Select(cell => bands[cell * OrderStatistics.Length + statistic])];

        double[][] Quantiles(int series) => [.. RunSpread.Levels.Select((_, level) => Curve(series, 1 + level))];
        return [.. model.Series.Select((series, i) => new RunBand(series.Name, Curve(i, 0), Quantiles(i)))];
    }
}
