using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>The filters of a phase in one region. Tile i runs one at point i, and any later tiles have nothing to do.</summary>
internal sealed record TrialPlan(int Particles, IReadOnlyList<double[]> Points)
{
    public static TrialPlan Repeat(int particles, double[] point, int times) => new(particles, [.. Enumerable.Repeat(point, times)]);
}

/// <summary>A phase whose every tile is a trial: one run of the filter, with random numbers of its own, that the tally keeps.</summary>
/// <param name="purpose">With the round, it tells this phase's random numbers and trials from those of the others.</param>
internal class TrialPhase(Plan plan, string name, Purpose purpose, int round = 0) : IPhase
{
    public string Name => name;

    public required Func<RegionPlan, int> Count { get; init; }

    /// <summary>Chooses the trials from what earlier phases have found. Null means none.</summary>
    public required Func<RegionPlan, IReadOnlyList<RegionTally>, TrialPlan?> Choose { get; init; }

    /// <summary>Puts trials where the method's tally has this phase's.</summary>
    public required Func<IEnumerable<TrialMessage>, IMessage> Wrap { get; init; }

    /// <summary>About how many particles a trial has, if that is not as many as a repeat. It is only for progress bars.</summary>
    public int? UsualParticles { get; init; }

    protected Plan Plan => plan;

    public long Tiles(RegionPlan region) => Count(region);

    public double Cycles(RegionPlan region) =>
        Count(region) * Effort.Cycles(region, UsualParticles ?? plan.Job.Random!.Particles ?? Effort.UsualParticles);

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        var trials = Choose(region, tallies) ?? new(0, []);
        var points = trials.Points.Skip((int)tiles.First).Take(tiles.Count).Select(point => new PointMessage { Values = { point } });
        return new FilterBrief { Particles = trials.Particles, First = tiles.First, Points = { points } };
    }

    public IWork Open(RegionPlan region, ByteString brief, SimulatorPool pool) => new Work(this, region, pool);

    protected RandomStream StreamOf(RegionPlan region) => RandomStream.For(plan.Job.Random!.Seed, region.Name, purpose).Branch(round);

    protected virtual FilterRunner RunnerFor(RegionPlan region, SimulatorPool pool) =>
        new(region, FilterModel.Of(region.Free.Kernels), pool.Width);

    /// <summary>Runs a trial and adds to it whatever the phase wants beyond its loss, unless the batch pauses.</summary>
    protected virtual bool Run(RegionPlan region, FilterRunner runner, TileBatch batch, TrialMessage trial) =>
        runner.Run(batch, [.. trial.Point], trial.Particles, StreamOf(region).Branch(trial.Number).Next());

    private TrialMessage Begin(long tile, FilterBrief brief) => new()
    {
        Purpose = (int)purpose,
        Round = round,
        Number = (int)tile,
        Point = { brief.Points[(int)(tile - brief.First)].Values },
        Particles = brief.Particles,
    };

    private sealed class Work(TrialPhase phase, RegionPlan region, SimulatorPool pool) : IWork
    {
        private readonly List<TrialMessage> finished = [];
        private FilterBrief known = new();

        private FilterRunner Runner => field ??= phase.RunnerFor(region, pool);

        public void Begin(ByteString brief)
        {
            known = FilterBrief.Parser.Read(brief.Memory);
            finished.Clear();
        }

        public void Run(TileBatch batch)
        {
            if (batch.Tiles.First >= known.First + known.Points.Count)
            {
                return;
            }

            var trial = phase.Begin(batch.Tiles.First, known);
            if (phase.Run(region, Runner, batch, trial))
            {
                trial.Loss = Runner.Loss;
                trial.Fault = Runner.Fault;
                finished.Add(trial);
            }
        }

        public IMessage Collect() => phase.Wrap(finished);
    }
}
