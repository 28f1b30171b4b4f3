using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>The filters of a phase in one region. Tile i runs one at point i, and any later tiles have nothing to do.</summary>
internal sealed record FilterRunPlan(int Particles, IReadOnlyList<double[]> Points)
{
    public static FilterRunPlan Repeat(int particles, double[] point, int times) => new(particles, [.. Enumerable.Repeat(point, times)]);
}

/// <summary>A phase whose every tile is one run of the filter, with random numbers of its own. The tally keeps each run.</summary>
/// <param name="purpose">With the round, it tells this phase's random numbers and runs from those of the others.</param>
internal class FilterRunPhase(Plan plan, string name, Purpose purpose, int round = 0) : IPhase
{
    public string Name => name;

    public required Func<RegionPlan, int> Count { get; init; }

    /// <summary>Chooses the runs from what earlier phases have found. Null means none.</summary>
    public required Func<RegionPlan, IReadOnlyList<RegionTally>, FilterRunPlan?> Choose { get; init; }

    /// <summary>Puts runs where the method's tally has this phase's.</summary>
    public required Func<IEnumerable<FilterRunMessage>, IMessage> Wrap { get; init; }

    /// <summary>About how many particles a run has, if that is not as many as a repeat. It is only for progress bars.</summary>
    public int? UsualParticles { get; init; }

    protected Plan Plan => plan;

    public long Tiles(RegionPlan region) => Count(region);

    public double Cycles(RegionPlan region) =>
        Count(region) * FilterCost.Cycles(region, UsualParticles ?? plan.Job.Random!.Particles ?? FilterCost.UsualParticles);

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        var runs = Choose(region, tallies) ?? new(0, []);
        var points = runs.Points.Skip((int)tiles.First).Take(tiles.Count).Select(point => new PointMessage { Values = { point } });
        return new FilterBrief { Particles = runs.Particles, First = tiles.First, Points = { points } };
    }

    public IWork Open(RegionPlan region, ByteString brief, SimulatorPool pool) => new Work(this, region, pool);

    protected RandomStream StreamOf(RegionPlan region) => RandomStream.For(plan.Job.Random!.Seed, region.Name, purpose).Branch(round);

    protected virtual PausingFilter FilterFor(RegionPlan region, SimulatorPool pool) =>
        new(region.Inputs, FilterModel.Of(region.Free.Kernels), pool.Width);

    /// <summary>Does one run and adds to it whatever the phase wants beyond its loss, unless the batch pauses.</summary>
    protected virtual bool Run(RegionPlan region, PausingFilter runner, TileBatch batch, FilterRunMessage run) =>
        runner.Run(batch, [.. run.Point], run.Particles, StreamOf(region).Branch(run.Number).Next());

    private FilterRunMessage Begin(long tile, FilterBrief brief) => new()
    {
        Purpose = (int)purpose,
        Round = round,
        Number = (int)tile,
        Point = { brief.Points[(int)(tile - brief.First)].Values },
        Particles = brief.Particles,
    };

    private sealed class Work(FilterRunPhase phase, RegionPlan region, SimulatorPool pool) : IWork
    {
        private readonly List<FilterRunMessage> finished = [];
        private FilterBrief known = new();

        private PausingFilter Filter => field ??= phase.FilterFor(region, pool);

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

            var run = phase.Begin(batch.Tiles.First, known);
            if (phase.Run(region, Filter, batch, run))
            {
                run.Loss = Filter.Loss;
                run.Fault = Filter.Fault;
                finished.Add(run);
            }
        }

        public IMessage Collect() => phase.Wrap(finished);
    }
}
