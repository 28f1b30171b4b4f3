using System.Runtime.CompilerServices;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Summarising;

/// <summary>Runs of a model without draws, one in each lane. They share the trajectories' kernel, and so their digits.</summary>
internal sealed class DeterministicRuns : IRuns
{
    /// <summary>Whole blocks of any kernel, and few enough that their slots stay in the cache from row to row.</summary>
    private const int UsualBatch = 240;

    private readonly Summaries summaries;
    private readonly KernelCache kernels;
    private readonly RegionInputs inputs;
    private readonly Simulator simulator;
    private double[][] points = [];
    private Peak[] peaks = [];
    private double[] r0 = [];

    // Null unless every point breaks a bound, and the simulator has not started.
    private double[]? unstarted;
    private int row;

    /// <param name="kernels">They say which parameters a point gives.</param>
    /// <param name="expected">About how many runs there will be in all. The kernel is made to suit that.</param>
    public DeterministicRuns(SimulatorPool pool, Summaries summaries, KernelCache kernels, RegionInputs inputs, long expected)
    {
        this.summaries = summaries;
        this.kernels = kernels;
        this.inputs = inputs;
        simulator = pool.For(kernels.Trace(kernels.Bound.Model.Series, inputs.Timeline, null), (int)Math.Min(expected, UsualBatch));
    }

    /// <inheritdoc cref="Simulator.RunsInPart"/>
    public int RunsInPart => simulator.RunsInPart(inputs);

    /// <summary>How many runs are best started together.</summary>
    public int BatchSize => Math.Min(UsualBatch, RunsInPart);

    public ReadOnlySpan<double> Statuses => unstarted ?? simulator.Slot(0);

    /// <param name="batch">At most <see cref="CompiledModel.MaxLanes"/> points.</param>
    public DeterministicRuns Start(double[][] batch)
    {
        points = batch;
        row = -1;
        r0 = Array.ConvertAll(batch, point => summaries.R0Parameter(kernels, inputs, point));
        peaks = new Peak[batch.Length];
        Array.Fill(peaks, new());
        unstarted = simulator.StartAt(inputs, batch) ? null : Array.ConvertAll(batch, _ => double.NaN);
        return this;
    }

    /// <summary>Whether a run keeps every bound. One that does not has a status of NaN, but so has one whose steps have stalled.</summary>
    public bool IsPoint(int run) => Statuses[run] == 0 || !kernels.BrokenAt(inputs, points[run]).Any();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(int toRow)
    {
        while (row < toRow && unstarted is null)
        {
            // After the first row, only a peak needs them all.
            row = row < 0 || summaries.PeakSeries >= 0 ? row + 1 : toRow;
            simulator.Advance(row);
            if (row == 0 && summaries.R0Series >= 0)
            {
                r0 = [.. r0.Select((_, run) => ValueOf(summaries.R0Series, run))];
            }

            var values = summaries.PeakSeries < 0 ? [] : Values(summaries.PeakSeries);
            for (var run = 0; run < values.Length; run++)
            {
                peaks[run].Add(values[run]);
            }
        }
    }

    public ReadOnlySpan<double> Values(int series) => simulator.Slot(1 + series);

    public void Summarise(int run, Span<double> into)
    {
        var hasPeak = summaries.PeakSeries >= 0 && Statuses[run] == 0;
        var (peak, peakRow) = hasPeak ? peaks[run].Top(isSmooth: kernels.Bound.Model.IsContinuous) : (double.NaN, double.NaN);
        into[0] = peak;
        into[1] = peakRow * inputs.TimeOf(1);
        into[2] = ValueOf(summaries.SizeSeries, run);
        into[3] = r0[run];
        for (var i = 0; i < summaries.Finals.Length; i++)
        {
            into[Summaries.OfRoles + i] = ValueOf(summaries.Finals[i], run);
        }

        Summaries.MakeStorable(into);
    }

    private double ValueOf(int series, int run) => series >= 0 && Statuses[run] == 0 ? Values(series)[run] : double.NaN;
}
