using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sampling;
using SweepCluster.Engine.Summarising;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Takes some random runs of one ensemble from row to row together, and keeps only their summaries and bands.</summary>
internal sealed class RandomBatch
{
    private readonly Model model;
    private readonly RegionPlan scenario;
    private readonly RunLayout layout;
    private readonly Particles particles;
    private readonly ParticleRuns batch;
    private readonly long ensemble;

    // For each run.
    private readonly long[] ids;
    private readonly double[] r0;
    private readonly bool[] isSuspect;

    private readonly double[] bands;
    private readonly double[] scratch;

    /// <param name="place">Among the ensemble's batches.</param>
    public RandomBatch(Plan plan, RegionPlan scenario, RunLayout layout, SimulatorPool pool, long ensemble, long place)
    {
        model = plan.Model;
        this.scenario = scenario;
        this.layout = layout;
        this.ensemble = ensemble;
        ids = layout.RunsIn(ensemble, place);
        var runs = new RandomRuns(plan, layout, scenario, pool);
        particles = runs.Start(ids);
        r0 = runs.R0Of(ids);
        batch = new(model, layout.Summaries, particles, r0);
        scratch = new double[ids.Length];
        isSuspect = new bool[ids.Length];
        bands = new double[place == 0 && ensemble < layout.BandedEnsembles(scenario) ? layout.BandValues : 0];
    }

    public int RowsDone => particles.Row + 1;

    public bool IsFinished => particles.Row == scenario.Inputs.Rows;

    private double[][] Kept => [r0, bands];

    public void TakeRow()
    {
        var row = RowsDone;
        batch.Advance(row);

        // An output such as deaths over cases may well have no value at time 0.
        for (var series = 0; series < model.Series.Count && row > 0; series++)
        {
            MarkSuspects(series);
        }

        if (bands.Length > 0)
        {
            layout.Bands.Write(batch, row, bands, scratch);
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
        var summaries = new double[layout.Summaries.All.Count];
        for (var run = 0; run < ids.Length; run++)
        {
            var id = ids[run];
            batch.Summarise(run, summaries);
            found.AddRun(id, summaries);
            if (batch.Statuses[run] != 0)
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
            found.Bands.Add(new BandsMessage { Ensemble = ensemble, Values = { bands } });
        }
    }

    /// <summary>Marks the runs in which a series is not finite, or is a state below 0, for <see cref="RunCheck"/> to look into.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkSuspects(int series)
    {
        var states = model.Definition.States;
        var least = series < states.Count && !states[series].CanBeNegative ? -CountSampler.Slack : double.MinValue;
        var values = batch.Values(series);
        for (var run = 0; run < values.Length; run++)
        {
            if (!(values[run] >= least && values[run] <= double.MaxValue))
            {
                isSuspect[run] = true;
            }
        }
    }
}
