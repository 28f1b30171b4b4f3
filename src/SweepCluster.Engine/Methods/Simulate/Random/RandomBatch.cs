using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sampling;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Takes some random runs of one point from row to row together, and keeps only their summaries and bands.</summary>
internal sealed class RandomBatch
{
    /// <summary>Enough for any step, and few enough that three steps of 0.1 end at 0.3.</summary>
    private const int TimeDecimals = 10;

    private readonly Model model;
    private readonly RegionPlan scenario;
    private readonly RunLayout layout;
    private readonly Particles particles;
    private readonly long point;
    private readonly Piece runs;

    // The places of the roles among the model's series, or -1.
    private readonly int sizeSeries, r0Series;

    // For each run.
    private readonly double[] r0;
    private readonly bool[] isSuspect;

    private readonly double[] bands;
    private readonly double[] scratch;

    public RandomBatch(Plan plan, RegionPlan scenario, RunLayout layout, SimulatorPool pool, long point, Piece runs)
    {
        model = plan.Model;
        this.scenario = scenario;
        this.layout = layout;
        this.point = point;
        this.runs = runs;
        int PlaceOf(string? role) => role is null ? -1 : model.Series.ToList().FindIndex(series => series.Name == role);
        double[] Column(double value) => [.. Enumerable.Repeat(value, runs.Count)];

        sizeSeries = PlaceOf(model.Definition.Roles.Infected);
        r0Series = PlaceOf(model.Definition.Roles.R0);
        particles = new RandomRuns(plan, layout, scenario, pool).Start(point, runs);
        r0 = Column(Summaries.R0Parameter(model, scenario, point));
        scratch = Column(0);
        isSuspect = new bool[runs.Count];
        bands = new double[runs.First == 0 && point < layout.BandedPoints(scenario) ? layout.BandValues : 0];
    }

    public int RowsDone => particles.Row + 1;

    public bool IsFinished => particles.Row == scenario.Inputs.Rows;

    private double[][] Kept => [r0, bands];

    public void TakeRow()
    {
        var row = RowsDone;
        particles.Advance(row);
        if (row == 0 && r0Series >= 0)
        {
            Values(r0Series).CopyTo(r0);
        }

        for (var series = 0; series < model.Series.Count; series++)
        {
            // An output such as deaths over cases may well have no value at time 0.
            if (row > 0)
            {
                MarkSuspects(series);
            }

            if (bands.Length > 0)
            {
                AddToBands(series, row);
            }
        }
    }

    public void Save(BinaryWriter writer)
    {
        particles.Save(writer);
        Array.ForEach(Kept, values => writer.Write(MemoryMarshal.AsBytes(values.AsSpan())));
        writer.Write(MemoryMarshal.AsBytes(isSuspect.AsSpan()));
    }

    public void Restore(BinaryReader reader)
    {
        particles.Restore(reader);
        Array.ForEach(Kept, values => reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan())));
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(isSuspect.AsSpan()));
    }

    /// <summary>Adds the finished runs to a tile's result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(RunsMessage found)
    {
        var summaries = new List<double>();
        for (var run = 0; run < runs.Count; run++)
        {
            var id = point * layout.RunsOfPoint + runs.First + run;
            var hasFailed = particles.Slot(0)[run] != 0;
            Summarise(run, summaries);
            for (var i = 0; i < summaries.Count; i++)
            {
                var field = i < Summaries.OfRoles ? found.Summaries : found.Further;
                field.Add(hasFailed ? double.NaN : Summaries.Stored(summaries[i]));
            }

            found.Points++;
            found.Runs.Add(id);
            if (hasFailed)
            {
                found.Failed.Add(id);
            }
            else if (isSuspect[run])
            {
                found.Suspect.Add(id);
            }
        }

        if (bands.Length > 0)
        {
            found.Bands.Add(new BandsMessage { Point = point, Values = { bands } });
        }
    }

    private Span<double> Values(int series) => particles.Slot(1 + series);

    /// <summary>In the order of <see cref="Summaries.All"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Summarise(int run, List<double> summaries)
    {
        double Of(Tracked tracked) => particles.Slot(RunRecorder.SlotOf(model, tracked))[run];
        double TimeOf(Tracked tracked) => Math.Round(Of(tracked), TimeDecimals);

        summaries.Clear();
        summaries.AddRange(Of(Tracked.Peak), TimeOf(Tracked.PeakTime), sizeSeries < 0 ? double.NaN : Values(sizeSeries)[run], r0[run]);
        if (layout.Summaries.Infection is { } infection)
        {
            var hasDiedOut = !double.IsNaN(Of(Tracked.DiedOutAt));
            var isMinor = Of(Tracked.MostInfected) - Of(Tracked.FirstInfected) < infection.TakeOff;
            summaries.AddRange(hasDiedOut ? 1 : 0, hasDiedOut && isMinor ? 1 : 0, TimeOf(Tracked.DiedOutAt), Of(Tracked.MostInfected));
        }

        foreach (var series in layout.Summaries.Finals)
        {
            summaries.Add(Values(series)[run]);
        }
    }

    /// <summary>Marks the runs in which a series is not finite, or is a state below 0, for <see cref="RunCheck"/> to look into.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkSuspects(int series)
    {
        var states = model.Definition.States;
        var least = series < states.Count && !states[series].CanBeNegative ? -CountSampler.Slack : double.MinValue;
        var values = Values(series);
        for (var run = 0; run < values.Length; run++)
        {
            if (!(values[run] >= least && values[run] <= double.MaxValue))
            {
                isSuspect[run] = true;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToBands(int series, int row)
    {
        var values = Values(series);
        var statuses = particles.Slot(0);
        var count = 0;
        for (var run = 0; run < values.Length; run++)
        {
            if (statuses[run] == 0 && double.IsFinite(values[run]))
            {
                scratch[count++] = values[run];
            }
        }

        var cell = series * (scenario.Inputs.Rows + 1) + row;
        OrderStatistics.Describe(scratch.AsSpan(0, count), bands.AsSpan(cell * OrderStatistics.Length, OrderStatistics.Length));
    }
}
