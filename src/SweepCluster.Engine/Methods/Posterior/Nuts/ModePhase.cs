using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// Looks for the modes of each region's posterior. A tile is one climb. A pooled region is taken alone, since a start that is drawn for
/// fifty regions at once would nearly always lead one of them to a poor mode.
/// </summary>
internal sealed class ModePhase(Plan plan, long seed) : IPhase
{
    public const int Climbs = 16;

    private const int MostGradients = 1500;

    public string Name => NutsMethod.PhaseName;

    public long Tiles(RegionPlan region) => Climbs;

    public int BatchSize(RegionPlan region) => Climbs;

    public double Cycles(RegionPlan region) => Climbs * 300 * NutsMethod.GradientCycles(region);

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies) => new NutsMessage();

    public IWork Open(RegionPlan region, ByteString brief, SimulatorPool pool) =>
        new Work(new(plan, new([region]), pool.Width), RandomStream.For(seed, region.Name, Purpose.Starts));

    private sealed class Work(PosteriorDensity density, RandomStream source) : IWork
    {
        /// <summary>How many draws from the priors are tried before a climb gives up on finding a possible point.</summary>
        private const int MostDraws = 500;

        private const int HopsOfStepped = 24;
        private const int MostHops = 96;
        private const int GradientsAfterHop = 100;

        private readonly Metric identity = Metric.Identity(MetricBlock.Of(density));
        private NutsMessage found = new();

        public void Begin(ByteString brief) => found = new();

        public void Run(TileBatch batch) => density.RunSideBySide(Enumerable.Range((int)batch.Tiles.First, batch.Tiles.Count).Select(Seek));

        public IMessage Collect() => found;

        private IEnumerable<PosteriorPoint> Seek(int number)
        {
            var best = density.NewPoint();
            var random = source.Branch(number);
            IEnumerable<PosteriorPoint> Ascend() => best.IsPossible ? new Climb(density, identity, best).Run(MostGradients) : [];

            // Each stage looks at the point that the one before has left.
            Func<IEnumerable<PosteriorPoint>>[] stages =
                [() => Start(number, best, random.Branch(0)), Ascend, () => Hop(best, random.Branch(1)), Ascend];
            foreach (var wanted in stages.SelectMany(stage => stage()))
            {
                yield return wanted;
            }

            if (best.IsPossible)
            {
                double[] values = [.. density.Prior.PlacesOf(0).Select(place => best.Values[place])];
                found.Modes.Add(new ModeMessage { Number = number, Values = { values }, LogDensity = best.LogDensity });
            }
        }

        /// <summary>The first climb starts where the job says, and each later one from the best of more draws than the one before.</summary>
        private IEnumerable<PosteriorPoint> Start(int number, PosteriorPoint best, RandomStream random)
        {
            if (number == 0)
            {
                density.Prior.Invert(density.Prior.Start(), density.Form, best.Coordinates);
                yield return best;
            }

            var trial = density.NewPoint();
            for (var draw = 0; draw < (best.IsPossible ? 4 * number : MostDraws); draw++)
            {
                for (var i = 0; i < density.Size; i++)
                {
                    trial.Coordinates[i] = random.NextNormal();
                }

                yield return trial;
                KeepBetter(best, trial);
            }
        }

        /// <summary>Moves one stepped coordinate at a time, and lets the others follow before it judges the move.</summary>
        private IEnumerable<PosteriorPoint> Hop(PosteriorPoint best, RandomStream random)
        {
            var (trial, stepped) = (density.NewPoint(), density.Stepped);
            for (var hop = 0; hop < Math.Min(HopsOfStepped * stepped.Length, MostHops) && best.IsPossible; hop++)
            {
                trial.CopyFrom(best);
                trial.Coordinates[stepped[hop % stepped.Length]] += random.NextNormal() * Math.Exp(-3 * random.NextDouble());
                yield return trial;
                foreach (var wanted in trial.IsPossible ? new Climb(density, identity, trial).Run(GradientsAfterHop) : [])
                {
                    yield return wanted;
                }

                KeepBetter(best, trial);
            }
        }

        private static void KeepBetter(PosteriorPoint best, PosteriorPoint trial)
        {
            if (trial.LogDensity > best.LogDensity)
            {
                best.CopyFrom(trial);
            }
        }
    }
}
